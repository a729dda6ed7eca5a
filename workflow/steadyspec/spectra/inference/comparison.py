"""The result of comparing two conditions."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.spectra.channel_names import channel_and_frequency, pick_names
from steadyspec.spectra.inference.significance import FDR

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

_COLUMNS = ("a_db", "b_db", "difference_db", "lower_db", "upper_db", "p", "q")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comparison:
    """A test at each channel and frequency, from `compare`. The values are (channels, freqs).

    Attributes
    ----------
    freqs
        The frequencies in Hz.
    p, q
        The p-value, and Benjamini and Hochberg's correction of it with all of them as one family.
    a_db, b_db, difference_db
        Each side's level, and a minus b: the medians for a robust test, else the means.
    lower_db, upper_db
        The Bayes box's credible interval, and NaN for other tests.
    channels
        The channels' names, in order.
    test, alternative
        Which test was run; see `compare`.
    n_a, n_b
        The segments of each side, by channel.

    Examples
    --------
    >>> import steadyspec as ss
    >>> a, b = (ss.simulate(60, bursts_per_segment=0, seed=seed).data for seed in (1, 2))
    >>> bool((ss.compare(2 * a, b, 250, fmin=2, fmax=40).q < 0.05).all())
    True

    References
    ----------
    Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 3.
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
        """A row per channel and frequency.

        Returns
        -------
        DataFrame
            With ``channel``, ``frequency_hz`` and the values.
        """
        import pandas as pd

        return pd.DataFrame(
            {
                **channel_and_frequency(self.channels, self.freqs),
                **{name: getattr(self, name).ravel() for name in _COLUMNS},
            }
        )

    def plot(self, channel: str | None = None) -> "Figure":
        """Draw one channel's difference, by default that of the channel with the smallest p.

        Parameters
        ----------
        channel
            Its name.

        Returns
        -------
        Figure
            A new Matplotlib figure. Nothing is shown or saved.
        """
        from steadyspec.figures.results import plot_comparison

        table = self.to_frame()
        (name,) = pick_names(channel or table["channel"][table["p"].idxmin()], self.channels)
        return plot_comparison(table[table["channel"] == name], FDR)
