"""The areas of channels and frequencies in which a contrast found something, and their values."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.cohort.contrasts.comparisons import Comparison, Comparisons, Tested
from steadyspec.cohort.contrasts.stacking import Stack, pooled
from steadyspec.cohort.measures import default_regions
from steadyspec.people.corrections import joined_points
from steadyspec.spectra.inference.significance import FDR

# A map can hold hundreds of single points, so only the largest areas are described and checked.
MOST_AREAS = 8


class Area(NamedTuple):
    """A cluster or, under the other corrections, neighbouring findings of one direction."""

    name: str
    comparison: Comparison
    points: BoolArray
    """As the stack's (channels, freqs)."""
    q: float
    """The smallest in it."""
    strongest: tuple[str, float]
    """The channel and frequency with the smallest p."""

    def values(self, stack: Stack) -> FloatArray:
        """Each spectrum's mean level over the area, in dB."""
        return pooled(stack.levels[:, self.points])


def areas_in(tested: Tested, comparison: Comparison) -> list[Area]:
    """The heaviest comes first."""
    stack = tested.stack
    table = tested.table[tested.table["comparison"] == comparison.name]
    q, p = (_on_grid(table, column, stack) for column in ("q", "p"))
    if "cluster" in table:
        word = "cluster"
        labels = np.where(q <= FDR, _on_grid(table, "cluster", stack), 0).astype(int)
    else:
        word = "area"
        sizes = _on_grid(table, "f" if comparison.kind == "f_test" else "difference_db", stack)
        labels = joined_points(np.nan_to_num(sizes), q <= FDR, stack.neighbours)
    areas = []
    for label in np.unique(labels[labels > 0]):
        points = labels == label
        row, column = np.unravel_index(np.where(points, p, np.inf).argmin(), p.shape)
        strongest = (stack.channels[row], float(stack.freqs[column]))
        areas.append(Area(f"{word} {label}", comparison, points, float(q[points].min()), strongest))
    return areas


def _on_grid(table: pd.DataFrame, column: str, stack: Stack) -> FloatArray:
    grid = np.full(stack.levels.shape[1:], np.nan)
    rows = pd.Index(stack.channels).get_indexer(table["channel"])
    bins = np.rint(table["frequency_hz"].to_numpy() / stack.freqs[1]).astype(int)
    grid[rows, bins] = table[column]
    return grid


def described(area: Area, tested: Tested, confidence: float) -> dict[str, Any]:
    """For the sidecar. The effect is that of the linear model on the area's mean level."""
    stack = tested.stack
    comparison = area.comparison
    values = area.values(stack)
    model = comparison.fit(np.c_[values])
    lower, upper = model.limits(confidence)
    freqs = stack.freqs[area.points.any(axis=0)]
    means = _by_person(np.where(comparison.rows, values, np.nan), tested.comparisons)
    return {
        "name": area.name,
        "comparison": comparison.name,
        "channels": np.array(stack.channels)[area.points.any(axis=1)].tolist(),
        "low_hz": float(freqs[0]),
        "high_hz": float(freqs[-1]),
        "points": int(area.points.sum()),
        "strongest": area.strongest,
        "q": area.q,
        **{"effect": model.effect[0], "lower": lower[0], "upper": upper[0]},
        "n": int(model.n_people()[0]),
        "means": means[0].groupby(level=0, observed=True).mean().to_dict(),
    }


def shown_in_figure(areas: Sequence[Area], tested: Tested, confidence: float) -> dict[str, Any]:
    """Each group's spectrum and each person's level: in the largest area, or on the whole scalp."""
    stack = tested.stack
    comparisons = tested.comparisons
    table = tested.table[tested.table["comparison"] == comparisons.main.name]
    is_tested = np.isfinite(_on_grid(table, "p", stack))
    on_scalp = np.c_[np.isin(stack.channels, default_regions(stack.channels)["all"])]
    points = is_tested & on_scalp if (is_tested & on_scalp).any() else is_tested
    area = next((area for area in areas if (area.points & points).any()), None)
    if area:
        points = points & area.points
    in_range = is_tested.any(axis=0)
    spectra = _by_person(pooled(stack.levels[:, points.any(axis=1)][..., in_range]), comparisons)
    levels = _by_person(pooled(stack.levels[:, points]), comparisons)[0]
    inside = stack.freqs[points.any(axis=0)]

    def summary(rows: pd.DataFrame | pd.Series) -> dict[str, Any]:
        margin = special.stdtrit(rows.count() - 1, (1 + confidence) / 2) * rows.sem()
        return {"mean": np.round(rows.mean(), 4).tolist(), "margin": np.round(margin, 4).tolist()}

    groups = [
        {
            "name": name,
            "spectrum": summary(spectra.loc[name]),
            "level": summary(levels.loc[name]),
            "people": levels.loc[name].round(4).to_dict(),
        }
        for name in levels.index.unique(0)
    ]
    return {
        "area": area.name if area else None,
        "channels": np.array(stack.channels)[points.any(axis=1)].tolist(),
        "range_hz": [float(inside[0]), float(inside[-1])],
        "freqs": stack.freqs[in_range].round(4).tolist(),
        "groups": groups,
        "number": _number_between_people(comparisons),
    }


def _by_person(values: FloatArray, comparisons: Comparisons) -> pd.DataFrame:
    """The mean of each person's spectra in each group. ``values`` has a row for each spectrum."""
    groups = comparisons.groups
    keys = [pd.Categorical(groups.of_spectra, groups.names), np.array(comparisons.people)]
    return pd.DataFrame(values).groupby(keys, observed=True).mean().dropna(how="all")


def _number_between_people(comparisons: Comparisons) -> dict[str, Any] | None:
    """A term's number, such as age, against which each person can be drawn."""
    for factor in comparisons.main.design.factors:
        if not factor.levels and not factor.is_within:
            values = dict(zip(comparisons.people, factor.values.tolist(), strict=True))
            return {"name": factor.name, "values": values}
    return None
