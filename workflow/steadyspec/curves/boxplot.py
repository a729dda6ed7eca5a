"""Functional and surface boxplots.

Curves are ordered by depth, from the most central outward. The deepest curve is the median, and the
deepest half span the central region. A curve is an outlier if it crosses a fence at any point.
Curves are (curves, points), in any unit, and the region and the fences are (2, points) in that
unit. Surfaces have more axes in place of points.

References: Sun and Genton (2011); Ngo et al. (2015), sections 2.4 and 2.5.
"""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.curves.depth import band_depth, modified_band_depth
from steadyspec.errors import InputError, check_choice, check_not_negative, counted, listing

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FEWEST_CURVES = 3
"""Depth measures whether a curve lies between two others."""
LINES = ("median", "central_low", "central_high", "envelope_low", "envelope_high")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FunctionalBoxplot:
    """The deepest curve, the spread around it and the outliers, from `functional_boxplot`.

    Attributes
    ----------
    curves
        As they were given.
    depth
        Each curve's band depth. The more central, the larger.
    median_index
        That of the deepest curve.
    outliers
        The indices of the curves that cross a fence.
    central
        The lower and upper bound of the deepest half.
    fences
        Likewise, ``factor`` times that region's height beyond it.
    envelope
        Likewise, of the curves that stay inside the fences.

    Examples
    --------
    >>> import steadyspec as ss
    >>> ss.functional_boxplot([[0, 0], [1, 2], [5, 5]]).median.tolist()
    [1.0, 2.0]

    References
    ----------
    Ngo et al. (2015). An exploratory data analysis of electroencephalograms using the functional
    boxplots approach.
    """

    curves: FloatArray
    depth: FloatArray
    median_index: int
    outliers: IntArray
    central: FloatArray
    fences: FloatArray
    envelope: FloatArray

    @property
    def median(self) -> FloatArray:
        """The deepest curve."""
        return self.curves[self.median_index]

    def __repr__(self) -> str:
        return (
            f"<FunctionalBoxplot: {counted(len(self.depth), 'curve')}, median at index "
            f"{self.median_index}, {counted(len(self.outliers), 'outlier')}>"
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row per curve.

        Returns
        -------
        DataFrame
            With its ``depth``, and whether it is the ``median`` or an ``outlier``.
        """
        import pandas as pd

        index = np.arange(len(self.depth))
        flags = {"median": index == self.median_index, "outlier": np.isin(index, self.outliers)}
        return pd.DataFrame({"curve": index, "depth": self.depth, **flags})

    def plot(self, x: ArrayLike | None = None) -> "Figure":
        """Draw it against ``x``, such as the frequencies. A surface is drawn unrolled.

        Parameters
        ----------
        x
            A value for each point. By default, its index.

        Returns
        -------
        Figure
            A new Matplotlib figure. Nothing is shown or saved.
        """
        from steadyspec.figures.results import plot_boxplot

        return plot_boxplot(lines_of(self, np.arange(self.median.size) if x is None else x))


def functional_boxplot(
    curves: ArrayLike,
    *,
    factor: float = 1.5,
    depth: str = "modified",
    weights: ArrayLike | None = None,
) -> FunctionalBoxplot:
    """Order curves from the centre outward, and find the outlying ones.

    Parameters
    ----------
    curves
        As (curves, points). With more axes they are surfaces, ordered by modified volume depth.
    factor
        How many heights of the central region the fences lie beyond it.
    depth
        "modified" band depth, or plain "band" depth, which is slow past some hundreds of curves.
    weights
        The length or area that each point stands for, where points are not evenly spread.

    Returns
    -------
    FunctionalBoxplot
        The median curve, the central region, the fences and the outliers.

    Examples
    --------
    >>> import steadyspec as ss
    >>> curves = [[level, level + 1] for level in (0, 1, 2, 3, 50)]
    >>> boxplot = ss.functional_boxplot(curves)
    >>> boxplot.median_index, boxplot.outliers.tolist()
    (2, [4])

    References
    ----------
    Sun and Genton (2011). Functional boxplots.

    Ngo et al. (2015). An exploratory data analysis of electroencephalograms using the functional
    boxplots approach.
    """
    check_not_negative("factor", factor)
    check_choice("depth", depth, ("modified", "band"))
    values = _checked(curves)
    flat = values.reshape(len(values), -1)
    if weights is not None:
        weights = np.asarray(weights, dtype=float).ravel()
        if (
            len(weights) != flat.shape[1]
            or not (weights >= 0).all()
            or not 0 < weights.sum() < np.inf
        ):
            raise InputError(
                f"weights must be {flat.shape[1]} numbers, one for each point of a curve. They "
                "must be finite, not negative, and not all zero."
            )
    depths = band_depth(flat) if depth == "band" else modified_band_depth(flat, weights)
    deepest = np.argsort(-depths, kind="stable")[: math.ceil(len(values) / 2)]
    central = _span(values[deepest])
    reach = factor * (central[1] - central[0])
    fences = np.array([central[0] - reach, central[1] + reach])
    # Strictly outside: where all curves agree the fences have no height, and none crosses them.
    is_outlier = ((values < fences[0]) | (values > fences[1])).reshape(flat.shape).any(axis=1)
    return FunctionalBoxplot(
        curves=values,
        depth=depths,
        median_index=int(deepest[0]),
        outliers=np.flatnonzero(is_outlier),
        central=central,
        fences=fences,
        envelope=_span(values[~is_outlier]),
    )


def curves_of(boxplot: FunctionalBoxplot, most_outliers: int) -> dict[str, FloatArray]:
    """The lines that draw a boxplot. If there are too many outliers, the least deep are kept."""
    shown = boxplot.outliers[np.argsort(boxplot.depth[boxplot.outliers])[:most_outliers]]
    lines = dict(zip(LINES, [boxplot.median, *boxplot.central, *boxplot.envelope], strict=True))
    return lines | {f"outlier_{index}": boxplot.curves[index] for index in shown}


def lines_of(boxplot: FunctionalBoxplot, x: ArrayLike, most_outliers: int = 40) -> "pd.DataFrame":
    """The lines of `curves_of`, as a table."""
    import pandas as pd

    lines = curves_of(boxplot, most_outliers)
    values = np.array(list(lines.values())).reshape(len(lines), -1)
    columns = {"line": np.repeat(list(lines), values.shape[1]), "x": np.tile(x, len(lines))}
    return pd.DataFrame(columns | {"value": values.ravel()})


def _span(values: FloatArray) -> FloatArray:
    return np.array([values.min(axis=0), values.max(axis=0)])


def _checked(curves: ArrayLike) -> FloatArray:
    try:
        values = np.ma.filled(np.ma.array(curves).astype(float, casting="same_kind"), np.nan)
    except (TypeError, ValueError):
        raise InputError("curves must be real numbers, in rows of equal length.") from None
    if values.ndim < 2 or not values.size:
        raise InputError(
            f"curves has the shape {values.shape}. Give an array of (curves, points), with a row "
            "for each curve."
        )
    if len(values) < FEWEST_CURVES:
        raise InputError(
            f"Too few curves ({len(values)}): a boxplot needs at least {FEWEST_CURVES}."
        )
    flawed = np.flatnonzero(~np.isfinite(values).reshape(len(values), -1).all(axis=1))
    if len(flawed):
        raise InputError(
            f"There is a NaN or an infinity in curve {listing(list(map(str, flawed)))}. Remove "
            "those curves, or remove the affected points from all curves. A common cause is the "
            "logarithm of zero power."
        )
    return values
