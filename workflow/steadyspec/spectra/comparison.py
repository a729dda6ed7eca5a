"""The result of comparing two conditions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.spectra.significance import FDR
from steadyspec.spectra.spectrum import pick_names

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_COLUMNS = ("a_db", "b_db", "difference_db", "lower_db", "upper_db", "p", "q")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison:
    """A test at each channel and frequency. The values are (channels, freqs).

    ``q`` is Benjamini and Hochberg's correction of ``p``, with all of them as one family.
    ``difference_db`` is ``a_db`` minus ``b_db``: the medians for a robust test, else the means.
    ``lower_db`` and ``upper_db`` are the Bayes box's credible interval, and NaN for other tests.
    """

    freqs: FloatArray
    p: FloatArray
    q: FloatArray
    difference_db: FloatArray
    lower_db: FloatArray
    upper_db: FloatArray
    a_db: FloatArray
    b_db: FloatArray
    channels: tuple[str, ...]
    test: str
    alternative: str
    n_a: IntArray
    n_b: IntArray

    def __repr__(self) -> str:
        found = self.q <= FDR
        return (
            f"<Comparison: {self.test}, {self.alternative}, {self.n_a.max()} against "
            f"{self.n_b.max()}; of {np.isfinite(self.p).sum()} tests, q ≤ {FDR:g} with a higher in "
            f"{(found & (self.difference_db > 0)).sum()} and lower in "
            f"{(found & (self.difference_db < 0)).sum()}>"
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row per channel and frequency."""
        import pandas as pd

        return pd.DataFrame(
            {
                "channel": np.repeat(self.channels, len(self.freqs)),
                "frequency_hz": np.tile(self.freqs, len(self.channels)),
                **{name: getattr(self, name).ravel() for name in _COLUMNS},
            }
        )

    def plot(self, channel: str | None = None) -> "Figure":
        """Draw one channel's difference, by default that of the channel with the smallest p."""
        from steadyspec.figures.results import plot_comparison

        table = self.to_frame()
        (name,) = pick_names(channel or table["channel"][table["p"].idxmin()], self.channels)
        return plot_comparison(table[table["channel"] == name], FDR)
