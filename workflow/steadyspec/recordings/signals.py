"""Checked samples, with what is known about their channels and their time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.recordings.spans import Span

if TYPE_CHECKING:
    import mne

OWN_RATES = "steadyspec_own_rates"
"""The key in an MNE object's info["temp"] under which slower channels keep their rates."""
BRAIN_VOLTAGE_TYPES = ("eeg", "seeg", "ecog", "dbs")
SENSOR_TYPES = ("eog", "ecg", "emg")
_VOLTAGE_TYPES = (*BRAIN_VOLTAGE_TYPES, *SENSOR_TYPES)


@dataclass(frozen=True, eq=False)
class Signals:
    """Checked samples, as (channels, samples) or, if already cut, (segments, channels, samples)."""

    samples: Any
    """An array, or a ChannelStore."""
    sfreq: float
    channels: tuple[str, ...]
    spans: list[Span]
    """The usable stretches of continuous data."""
    info: "mne.Info | None" = None
    own_rates: tuple[float, ...] | None = None
    """The rate at which each channel was recorded, where some were slower and are upsampled."""
    epoch_onsets: tuple[float, ...] = ()
    """When each of an MNE object's epochs began, in seconds on the clock of its Raw."""
    flat: Mapping[str, IntArray] = field(default_factory=dict)
    """Channels' flat stretches, as rows of (first, last) sample. They read as NaN."""
    marked: Mapping[str, IntArray] = field(default_factory=dict)
    """Likewise, what is marked BAD in some channels only."""
    passbands: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """In Hz, by the filters that are known to have been applied."""
    has_sockets: bool = False
    """Whether the channels are some of a numbered cap's, and so have no 10-20 names."""
    origins: tuple[int, ...] = ()
    """Where each span began, if they were taken out of a longer recording."""
    statuses: Mapping[str, str] | None = None
    """The channels', if they have been checked."""
    sensors: Mapping[str, "Signals"] = field(default_factory=dict)
    """The "eog", "ecg" and "emg" channels, on the same clock. Their unit is unknown, and they may
    be flat or not connected."""
    sleep: Mapping[str, IntArray] = field(default_factory=dict)
    """The time scored as "N1", "N2", "N3" or "REM", as rows of (first, last) sample."""
    good: Mapping[str, IntArray] = field(default_factory=dict)
    """Likewise by channel, the time that the user marked as good. Screening keeps all of it."""

    @property
    def is_cut(self) -> bool:
        return self.samples.ndim == 3

    @property
    def n_samples(self) -> int:
        """Of one channel. Here and below, data that came cut count as lying end to end."""
        return self.samples.shape[-1] * (len(self.samples) if self.is_cut else 1)

    @property
    def stretches(self) -> list[Span]:
        """The spans or, of data that came cut, the segments."""
        length = self.samples.shape[-1]
        if self.is_cut:
            return [(first, first + length) for first in range(0, self.n_samples, length)]
        return self.spans

    def seconds_of(self, samples: IntArray) -> FloatArray:
        """From the recording's first sample."""
        if not self.origins:
            return samples / self.sfreq
        firsts = np.array(self.spans)[:, 0]
        shifts = (self.origins - firsts)[np.searchsorted(firsts, samples, "right") - 1]
        return (samples + shifts) / self.sfreq

    def read(self, row: int, first: int, last: int) -> FloatArray:
        """A copy of part of one channel."""
        if self.is_cut:
            length = self.samples.shape[-1]
            segments = np.array(self.samples[first // length : -(-last // length), row], float)
            samples = segments.ravel()[first % length :][: last - first]
        else:
            samples = np.array(self.samples[row][first:last], dtype=float)
        return self._blanked(row, np.array([first]), samples[np.newaxis])[0]

    def windows(self, row: int, starts: IntArray, n_samples: int) -> FloatArray:
        """Copies of one channel's windows, as (windows, samples). None may cross a break."""
        if self.is_cut:
            every = sliding_window_view(self.samples[:, row], n_samples, axis=1)
            windows = every[np.divmod(starts, self.samples.shape[-1])]
        else:
            windows = sliding_window_view(self.samples[row], n_samples)[starts]
        return self._blanked(row, starts, np.asarray(windows, float))

    def touches_flat(self, row: int, starts: IntArray, n_samples: int) -> BoolArray:
        firsts, lasts = self.flat.get(self.channels[row], np.zeros((0, 2))).T
        return np.searchsorted(firsts, starts + n_samples) > np.searchsorted(lasts, starts, "right")

    def _blanked(self, row: int, starts: IntArray, windows: FloatArray) -> FloatArray:
        for holes in (self.flat, self.marked):
            if (times := holes.get(self.channels[row])) is not None:
                at = starts[:, np.newaxis] + np.arange(windows.shape[-1])
                windows[np.searchsorted(times.ravel(), at, "right") % 2 == 1] = np.nan
        return windows

    def cropped(self, first: int, last: int) -> "Signals":
        """Some of the samples of continuous data in memory."""
        spans = [(max(start, first) - first, min(stop, last) - first) for start, stop in self.spans]
        return replace(
            self,
            samples=self.samples[:, first:last],
            spans=[(start, stop) for start, stop in spans if start < stop],
            flat={name: times - first for name, times in self.flat.items()},
            marked={name: times - first for name, times in self.marked.items()},
            sensors={kind: sensor.cropped(first, last) for kind, sensor in self.sensors.items()},
            sleep={stage: times - first for stage, times in self.sleep.items()},
            good={name: np.maximum(times - first, 0) for name, times in self.good.items()},
        )

    def in_memory(self) -> "Signals":
        """A copy that outlives any scratch file."""
        sensors = {kind: sensor.in_memory() for kind, sensor in self.sensors.items()}
        return replace(self, samples=np.array(list(self.samples)), sensors=sensors)

    def scaled(self, factor: float) -> "Signals":
        """The same signals in another unit, of which ``info`` knows nothing."""
        return replace(self, samples=self.samples * factor)

    def of_rows(self, rows: list[int]) -> "Signals":
        """Some of the channels."""
        is_array = isinstance(self.samples, np.ndarray)
        samples = self.samples[..., rows, :] if is_array else self.samples.of_rows(rows)
        rates = self.own_rates and tuple(self.own_rates[row] for row in rows)
        return replace(
            self,
            samples=samples,
            channels=tuple(self.channels[row] for row in rows),
            own_rates=rates,
        )

    def named(self, names: Sequence[str]) -> "Signals":
        return self.of_rows([self.channels.index(name) for name in names])

    @property
    def positions(self) -> FloatArray:
        """In metres, as (channels, 3). NaN where they are not known."""
        known = (
            {details["ch_name"]: details["loc"][:3] for details in self.info["chs"]}
            if self.info
            else {}
        )
        return np.array([known.get(name, [np.nan] * 3) for name in self.channels])

    @property
    def slowest_rate(self) -> float:
        """Of any channel, as it was recorded or as it is now."""
        return min([self.sfreq, *(self.own_rates or ())])

    def beyond_nyquist(self, freqs: FloatArray) -> BoolArray:
        """Where a channel cannot hold anything, as (channels, freqs)."""
        rates = np.array(self.own_rates or [self.sfreq] * len(self.channels))
        return freqs > rates[:, np.newaxis] / 2 * (1 + 1e-12)


def in_volts(info: "mne.Info | None") -> bool:
    return info is not None and set(info.get_channel_types()) <= set(_VOLTAGE_TYPES)
