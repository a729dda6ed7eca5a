"""The result of comparing people."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.spectra.estimation.spectrum import channel_and_frequency, pick_names
from steadyspec.spectra.inference.significance import FDR

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = ("difference_db", "lower_db", "upper_db", "t", "p", "q", "cluster", "n_people")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PeopleComparison:
    """A linear model at each channel and frequency. Every array but ``freqs`` is (channels, freqs).

    Attributes
    ----------
    difference_db, lower_db, upper_db
        The term's coefficient, with its interval: the second of ``levels`` minus the first or, for
        a number, the change for each unit of it. For an interaction it is the difference of such
        differences. An F test has no one difference, so these and ``t`` are NaN: see ``pairwise``.
    effect
        What the difference is, in words.
    t, f, p
        The test at each point, two-sided and uncorrected. With one difference, F is t squared.
    pairwise
        After an F test, the comparison of each pair of levels, by ``(first, second)``. Their q is
        corrected for the number of pairs too. For an interaction, a key has a pair for each column.
    equal_variances
        Whether the test took the variances to be equal.
    q
        The corrected p. With clusters it is that of the cluster as a whole, and 1 outside any. It
        says that there is an effect, and not that it holds at that very channel or frequency.
    cluster
        Clusters are numbered from 1, the heaviest first. It is 0 outside them.
    n_people
        Those who have that channel.
    freqs
        The frequencies in Hz.
    channels
        The channels' names, in order.
    term, levels
        What was tested, and its groups or None for a number. An interaction has each column's.
    covariates, correction
        As given to `compare_people`.
    paired
        Whether the term differs within people.

    Examples
    --------
    >>> import steadyspec as ss
    >>> import pandas as pd
    >>> people = pd.DataFrame({"person": sorted([*"abcdef"] * 2), "eyes": ["closed", "open"] * 6})
    >>> spectra = [ss.psd(ss.simulate(seed=row).data, 250, fmax=20) for row in people.index]
    >>> result = ss.compare_people(spectra, people, "eyes", correction="fdr")
    >>> result.levels, result.paired
    (('closed', 'open'), True)

    References
    ----------
    Maris and Oostenveld (2007). Journal of Neuroscience Methods 164:177.
    """

    freqs: FloatArray
    difference_db: FloatArray
    lower_db: FloatArray
    upper_db: FloatArray
    t: FloatArray
    p: FloatArray
    q: FloatArray
    cluster: IntArray
    n_people: IntArray
    channels: tuple[str, ...]
    term: str
    levels: tuple[Any, ...] | None
    covariates: tuple[str, ...]
    correction: str
    paired: bool
    f: FloatArray | None = None
    effect: str = ""
    equal_variances: bool = True
    pairwise: dict[Any, "PeopleComparison"] = field(default_factory=dict)

    def __repr__(self) -> str:
        given = f", given {', '.join(self.covariates)}" * bool(self.covariates)
        scope = "within" if self.paired else "between"
        return (
            f"<PeopleComparison: {self.effect or self.term}{given}, {scope} "
            f"{self.n_people.max()} people; of {np.isfinite(self.p).sum()} tests, "
            f"{np.sum(self.q <= FDR)} have q ≤ {FDR:g} by {self.correction}>"
        )

    @property
    def _is_f_test(self) -> bool:
        return self.f is not None and bool(np.isnan(self.t).all())

    def to_frame(self) -> pd.DataFrame:
        """A row per channel and frequency.

        Returns
        -------
        DataFrame
            With ``channel``, ``frequency_hz`` and the values. An F test also has ``f``.
        """
        columns = (*_COLUMNS, "f") if self._is_f_test else _COLUMNS
        return pd.DataFrame(
            {
                **channel_and_frequency(self.channels, self.freqs),
                **{name: getattr(self, name).ravel() for name in columns},
            }
        )

    def plot(self, channel: str | None = None) -> "Figure":
        """Draw one channel's difference, by default that of the channel with the smallest p.

        After an F test, it draws F, and the difference of each pair.

        Parameters
        ----------
        channel
            Its name.

        Returns
        -------
        Figure
            A new Matplotlib figure. Nothing is shown or saved.
        """
        from steadyspec.figures.comparing import plot_f_test
        from steadyspec.figures.results import plot_comparison

        table = self.to_frame()
        (name,) = pick_names(channel or table["channel"][table["p"].idxmin()], self.channels)
        rows = table[table["channel"] == name]
        if self._is_f_test:
            pairs = {
                pair.effect: pair.to_frame().loc[rows.index] for pair in self.pairwise.values()
            }
            return plot_f_test(rows, pairs, FDR)
        if self.levels is None:
            names = (f"high {self.term}", f"low {self.term}")
            return plot_comparison(rows, FDR, names, f"dB per unit of {self.term}")
        if any(isinstance(levels, tuple) for levels in self.levels) or not any(self.levels):
            return plot_f_test(None, {self.effect: rows}, FDR)
        return plot_comparison(rows, FDR, (str(self.levels[1]), str(self.levels[0])))


def clusters_in(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each cluster in a table by channel and frequency, the heaviest first."""
    groups = table[table["cluster"] > 0].groupby("cluster")
    return groups.agg(
        p=("q", "first"),
        mass=("t" if table["t"].notna().any() else "f", "sum"),
        low_hz=("frequency_hz", "min"),
        high_hz=("frequency_hz", "max"),
        channels=("channel", lambda names: list(dict.fromkeys(names))),
    ).reset_index()
