"""One view of the kinds of data that the public functions take: Raw, Epochs and arrays."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_positive, warn
from steadyspec.recordings import spans as in_time
from steadyspec.recordings.defects import flat_stretches, may_be_flat
from steadyspec.recordings.spans import Span

if TYPE_CHECKING:
    import mne

Data: TypeAlias = "mne.io.BaseRaw | mne.BaseEpochs | ArrayLike | Signals"

OWN_RATES = "steadyspec_own_rates"
"""The key in an MNE object's info["temp"] under which slower channels keep their rates."""
BRAIN_VOLTAGE_TYPES = ("eeg", "seeg", "ecog", "dbs")
_VOLTAGE_TYPES = (*BRAIN_VOLTAGE_TYPES, "eog", "ecg", "emg")
_SHAPES = "(samples,), (channels, samples) or (segments, channels, samples)"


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
            if (own := holes.get(self.channels[row])) is not None:
                at = starts[:, np.newaxis] + np.arange(windows.shape[-1])
                windows[np.searchsorted(own.ravel(), at, "right") % 2 == 1] = np.nan
        return windows

    def cropped(self, first: int, last: int) -> "Signals":
        """Some of the samples of continuous data in memory."""
        spans = [(max(a, first) - first, min(b, last) - first) for a, b in self.spans]
        return replace(
            self,
            samples=self.samples[:, first:last],
            spans=[(a, b) for a, b in spans if a < b],
            flat={name: own - first for name, own in self.flat.items()},
            marked={name: own - first for name, own in self.marked.items()},
        )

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
        known = {one["ch_name"]: one["loc"][:3] for one in self.info["chs"]} if self.info else {}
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


def as_signals(data: Data, sfreq: float | None = None) -> Signals:
    """Flat stretches count as missing, as they do in a file that the workflow prepares."""
    if isinstance(data, Signals):
        return data
    signals = _checked(data, sfreq)
    found = {
        name: flat_stretches(signals.samples[..., row, :].ravel(), signals.stretches, signals.sfreq)
        for row, name in enumerate(signals.channels)
        if may_be_flat(signals.samples[..., row, :], signals.sfreq)
    }
    return replace(signals, flat={name: own for name, own in found.items() if len(own)})


def _checked(data: Data, sfreq: float | None) -> Signals:
    if sfreq is not None:
        check_positive("sfreq", sfreq)
    # Whoever holds an MNE object has imported MNE; others need not wait for it.
    mne = sys.modules.get("mne")
    if mne and isinstance(data, mne.io.BaseRaw | mne.BaseEpochs):
        return _from_mne(data, sfreq)
    samples = _checked_array(data)
    if sfreq is None:
        raise InputError("An array does not say its sampling rate. Give it in Hz, as in sfreq=250.")
    names = tuple(str(index) for index in range(samples.shape[-2]))
    return Signals(samples, float(sfreq), names, [(0, samples.shape[-1])])


def _from_mne(data: Any, sfreq: float | None) -> Signals:
    import mne

    own = float(data.info["sfreq"])
    if sfreq is not None and not np.isclose(sfreq, own):
        raise InputError(
            f"sfreq={sfreq:g} contradicts the recording's own rate of {own:g} Hz. Leave sfreq out."
        )
    picks = _pick_channels(data.info)
    info = mne.pick_info(data.info, picks, verbose="error")
    names, temporary = tuple(info.ch_names), info.get("temp")
    slower = temporary.get(OWN_RATES, {}) if isinstance(temporary, dict) else {}
    rates = tuple(slower.get(name, own) for name in names)
    if any(
        not one["active"] and set(names) & set(one["data"]["col_names"]) for one in info["projs"]
    ):
        warn("The recording has projectors that are not applied. To use them, call apply_proj().")
    if isinstance(data, mne.io.BaseRaw):
        events = in_time.among(in_time.events_of(data), names)
        spans = in_time.split_at_events(events, own, data.n_times)
        signals = Signals(data.get_data(picks), own, names, spans, info, rates)
    else:
        # Loading drops rejected epochs in place, and the caller's object must not change.
        epochs = data if data.preload else data.copy().drop_bad(verbose="error")
        keep, events = _good_epochs(epochs, names)
        samples = epochs.get_data(picks, item=np.flatnonzero(keep), verbose="error")
        onsets = tuple(in_time.epoch_onsets(epochs)[keep])
        signals = Signals(samples, own, names, [], info, rates, onsets)
    named = {name for event in events for name in event.channels}.intersection(names)
    lowpass = info["lowpass"] if 0 < (info["lowpass"] or 0) < own / 2 else np.inf
    return replace(
        signals,
        marked={
            name: in_time.bad_stretches(events, name, own, signals.n_samples) for name in named
        },
        passbands=dict.fromkeys(names, (info["highpass"] or 0.0, lowpass)),
    )


def _good_epochs(epochs: Any, names: Sequence[str]) -> tuple[BoolArray, list[in_time.Event]]:
    """Those that serve some channel, and what is BAD in them once they lie end to end."""
    seconds, keep = len(epochs.times) / epochs.info["sfreq"], np.ones(len(epochs.events), bool)
    spoiled = [
        (round(one.onset / seconds), one)
        for one in in_time.among(in_time.spoiled_epochs(epochs), names)
    ]
    keep[[index for index, one in spoiled if not one.channels]] = False
    if not keep.any():
        raise InputError(
            "No epoch is left: each was dropped, or overlaps a BAD annotation or a boundary. "
            "Check epochs.drop_log and the annotations."
        )
    onsets = (np.cumsum(keep) - 1) * seconds
    return keep, [one._replace(onset=onsets[index]) for index, one in spoiled if keep[index]]


def _pick_channels(info: "mne.Info") -> list[int]:
    """The EEG channels not marked bad or, with no EEG at all, every other signal."""
    types = info.get_channel_types()
    candidates = [index for index, kind in enumerate(types) if kind in BRAIN_VOLTAGE_TYPES] or [
        index for index, kind in enumerate(types) if kind != "stim"
    ]
    picks = [index for index in candidates if info.ch_names[index] not in info["bads"]]
    if not picks:
        raise InputError(
            "No channel is left: each is a trigger channel or is listed in info['bads']. "
            "Set the channel types, or take a channel off that list."
        )
    return picks


def _checked_array(data: Any) -> NDArray[Any]:
    if isinstance(data, str | os.PathLike):
        raise InputError(
            f"data is the path {str(data)!r}. Read the file first, with read_recording."
        )
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    try:
        samples = np.asarray(data)
    except ValueError:
        raise InputError(f"data has rows of unequal length. Give an array of {_SHAPES}.") from None
    if samples.dtype.kind not in "iuf":
        raise InputError(
            "data must be an MNE Raw, an MNE Epochs or an array of real numbers, "
            f"not {type(data).__name__} of {samples.dtype}."
        )
    if not 1 <= samples.ndim <= 3 or samples.size == 0:
        raise InputError(f"data has the shape {samples.shape}. Give an array of {_SHAPES}.")
    samples = np.atleast_2d(samples)
    n_channels, n_samples = samples.shape[-2:]
    if n_channels > n_samples:
        problem = (
            f"data has the shape {samples.shape}, which means {n_channels} channels of "
            f"{n_samples} samples. Time goes on the last axis: if it is not there, pass "
            "data.swapaxes(-1, -2)."
        )
        # Short epochs from a dense cap can have this shape; a whole recording cannot.
        if samples.ndim == 2:
            raise InputError(problem)
        warn(problem)
    return samples
