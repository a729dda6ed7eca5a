"""The result of a coherence estimate."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from steadyspec.arrays import ComplexArray, FloatArray, IntArray
from steadyspec.errors import counted
from steadyspec.spectra.channel_names import pick_names

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from steadyspec.spectra.connectivity.regions import LeftOut

_COLUMNS = (
    "coherence",
    "lower",
    "upper",
    "null_level",
    "phase",
    "phase_error",
    "gain",
    "imaginary",
    "wpli",
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Coherence:
    """Coupling between channels. Every array but ``freqs`` is (channels, channels, freqs).

    Attributes
    ----------
    freqs
        The frequencies in Hz.
    coherence, lower, upper
        Magnitude-squared coherence, and its confidence limits.
    null_level
        Independent channels stay under it with probability ``confidence``.
    phase, phase_error
        In radians, with its standard error. ``phase[i, j]`` is positive when i leads.
    gain
        The size of ``transfer``.
    imaginary
        The imaginary part of coherency, positive when i leads. Volume conduction has no lag, and
        cannot by itself raise it.
    wpli
        The debiased, squared weighted phase-lag index, which is 0 on average without lagged
        coupling. It takes two segments or more.
    cross_spectrum
        The one-sided density of Xᵢ·conj(Xⱼ), where Xᵢ is channel i's Fourier transform.
    channels
        The channels' names, in order.
    estimator, interval, confidence
        How it was estimated; see `coherence`.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(60, n_channels=2, coherence=0.5, lag_seconds=0.004, seed=1)
    >>> result = ss.coherence(eeg.data, eeg.sfreq, fmin=20, fmax=40)
    >>> bool((result.phase[0, 1] > 0).all())  # The first channel leads.
    True

    References
    ----------
    Dumermuth and Molinari. Spectral analysis of the EEG: some fundamentals revisited and some open
    problems.
    """

    freqs: FloatArray
    coherence: FloatArray
    lower: FloatArray
    upper: FloatArray
    null_level: FloatArray
    phase: FloatArray
    phase_error: FloatArray
    gain: FloatArray
    imaginary: FloatArray
    wpli: FloatArray
    cross_spectrum: ComplexArray
    channels: tuple[str, ...]
    estimator: str
    interval: str | None
    confidence: float
    _left_out: "LeftOut | None" = None

    @property
    def transfer(self) -> ComplexArray:
        """The linear filter that best predicts channel j from channel i."""
        return self.gain * np.exp(-1j * self.phase)

    def __repr__(self) -> str:
        interval = f", {100 * self.confidence:g}% {self.interval} interval" if self.interval else ""
        return (
            f"<Coherence: {self.estimator}, {counted(len(self.channels), 'channel')}, "
            f"{self.freqs[0]:.4g} to {self.freqs[-1]:.4g} Hz{interval}>"
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row per frequency and pair, each pair once.

        Returns
        -------
        DataFrame
            With ``channel``, ``other_channel``, ``frequency_hz`` and the measures.
        """
        return self._rows(*np.triu_indices(len(self.channels), 1))

    def plot(self, channel: str | None = None, other: str | None = None) -> "Figure":
        """Draw coherence and phase for one pair, by default the first two channels.

        Parameters
        ----------
        channel, other
            The names of the pair.

        Returns
        -------
        Figure
            A new Matplotlib figure. Nothing is shown or saved.
        """
        from steadyspec.figures.results import plot_coherence

        channel = channel or next(name for name in self.channels if name != other)
        other = other or next(name for name in self.channels if name != channel)
        first, second = map(self.channels.index, pick_names([channel, other], self.channels))
        return plot_coherence(self._rows(np.array([first]), np.array([second])))

    def _rows(self, first: IntArray, second: IntArray) -> "pd.DataFrame":
        import pandas as pd

        names = np.array(self.channels)
        n_freqs = len(self.freqs)
        return pd.DataFrame(
            {
                "channel": np.repeat(names[first], n_freqs),
                "other_channel": np.repeat(names[second], n_freqs),
                "frequency_hz": np.tile(self.freqs, len(first)),
                "estimator": self.estimator,
                **{name: getattr(self, name)[first, second].ravel() for name in _COLUMNS},
            }
        )
