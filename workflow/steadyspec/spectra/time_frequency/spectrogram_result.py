"""The result of a spectrogram."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, IntArray, decibels
from steadyspec.errors import InputError, counted
from steadyspec.recordings.signals import in_volts
from steadyspec.spectra.channel_names import pick_names

if TYPE_CHECKING:
    import mne
    import pandas as pd
    from matplotlib.figure import Figure

_VERTEX = (0.0, 0.025)
"""The x and y of Cz in metres, in MNE's head coordinates. The quadrants meet there."""
_ON_THE_LINE = 0.015
"""In metres. An electrode this near to a dividing line counts for both sides."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spectrogram:
    """Spectra through time, from `spectrogram`.

    Attributes
    ----------
    times
        The windows' middles in seconds.
    freqs
        The frequencies in Hz.
    power
        As (channels, freqs, times), in the input's unit squared per hertz.
    n_segments
        The segments in each window, as (channels, times).
    channels
        The channels' names, in order.
    estimator
        What combined each window's segments.
    info
        MNE's description of the channels, if the data had one.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, seed=1)
    >>> mean = ss.spectrogram(eeg.data, eeg.sfreq, estimator="mean")
    >>> bool(mean.difference_db(ss.spectrogram(eeg.data, eeg.sfreq)).mean() > 3)  # The bursts.
    True

    References
    ----------
    Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 4.
    """

    times: FloatArray
    freqs: FloatArray
    power: FloatArray
    n_segments: IntArray
    channels: tuple[str, ...]
    estimator: str
    info: "mne.Info | None" = None

    def __repr__(self) -> str:
        return (
            f"<Spectrogram: {self.estimator}, {counted(len(self.channels), 'channel')}, "
            f"{counted(len(self.times), 'window')} of {2 * self.times[0]:g} s, "
            f"{self.freqs[0]:.4g} to {self.freqs[-1]:.4g} Hz>"
        )

    def difference_db(self, other: "Spectrogram") -> FloatArray:
        """This one minus the other. The mean minus the median shows what comes and goes.

        Parameters
        ----------
        other
            One with the same channels, frequencies and windows.

        Returns
        -------
        ndarray
            In dB, as (channels, freqs, times).
        """
        axes = ("times", "freqs", "channels")
        if not all(np.array_equal(getattr(self, name), getattr(other, name)) for name in axes):
            raise InputError(
                "The two spectrograms differ in their times, frequencies or channels, so they "
                "cannot be subtracted. Make both with the same settings."
            )
        return decibels(self.power / other.power)

    def quadrant_median(self) -> "Spectrogram":
        """One spectrogram for the head: the median over each quadrant's channels, summed.

        Activity that a quadrant shares shows, and one electrode's artifact does not (Yan et al.,
        2017, as Melman's thesis describes it). Short windows suit it.

        Returns
        -------
        Spectrogram
            With one channel.
        """
        positions = (
            {channel["ch_name"]: channel["loc"] for channel in self.info["chs"]}
            if self.info
            else {}
        )
        groups = quadrants(self.channels, positions)
        if not groups:
            raise InputError(
                "Each quadrant of the head needs at least one electrode of known position. Give "
                "an MNE object with a montage. read_recording sets a montage when the channels "
                "have 10-20 labels."
            )
        power = sum_of_medians(self.power[group] for group in groups)
        counts = self.n_segments.max(axis=0, keepdims=True)
        return replace(self, power=power[np.newaxis], n_segments=counts, channels=("quadrants",))

    def to_frame(self) -> "pd.DataFrame":
        """A row per channel, frequency and time.

        Returns
        -------
        DataFrame
            With ``channel``, ``frequency_hz``, ``time_s`` and ``power``.
        """
        import pandas as pd

        names = ["channel", "frequency_hz", "time_s"]
        index = pd.MultiIndex.from_product([self.channels, self.freqs, self.times], names=names)
        columns = {"estimator": self.estimator, "power": self.power.ravel()}
        return pd.DataFrame(columns, index).reset_index()

    def plot(self, channel: str | None = None, minus: "Spectrogram | None" = None) -> "Figure":
        """Draw one channel, by default the first, or its difference from another spectrogram.

        Parameters
        ----------
        channel
            Its name.
        minus
            The spectrogram to subtract, in dB.

        Returns
        -------
        Figure
            A new Matplotlib figure. Nothing is shown or saved.
        """
        from steadyspec.figures.results import plot_spectrogram

        (name,) = pick_names(channel or self.channels[0], self.channels)
        row = self.channels.index(name)
        title = f"{name}, {self.estimator}"
        if minus is not None:
            levels = self.difference_db(minus)[row]
            title = f"{title} − {minus.estimator}"
            unit = None
        elif in_volts(self.info):
            levels = decibels(self.power[row] * MICROVOLTS_PER_VOLT**2)
            unit = "µV²/Hz"
        else:
            levels = decibels(self.power[row])
            unit = "unit²/Hz"
        return plot_spectrogram(self.times, self.freqs, levels, title, unit)


def quadrants(channels: Sequence[str], positions: Mapping[str, Sequence[float]]) -> list[list[int]]:
    """The channels in each quadrant of the head, or nothing if one of them is empty."""
    offsets = np.array([positions.get(name, [np.nan] * 2)[:2] for name in channels]) - _VERTEX
    sides = [(x, y) for x in (-1, 1) for y in (-1, 1)]
    groups = [
        np.flatnonzero((offsets * side > -_ON_THE_LINE).all(axis=1)).tolist() for side in sides
    ]
    return groups if all(groups) and len({tuple(group) for group in groups}) == len(sides) else []


def sum_of_medians(groups: Iterable[FloatArray]) -> FloatArray:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # Gaps are all NaN.
        return np.sum([np.nanmedian(group, axis=0) for group in groups], axis=0)
