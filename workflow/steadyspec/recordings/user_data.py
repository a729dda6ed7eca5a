"""From the data that the public functions take (Raw, Epochs and arrays) to `Signals`."""

import os
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from steadyspec.arrays import BoolArray, IntArray
from steadyspec.errors import InputError, check_positive, warn
from steadyspec.recordings import spans as in_time
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.overlap import notes_on_overlap
from steadyspec.recordings.preprocessing.defects import flat_stretches, may_be_flat
from steadyspec.recordings.signals import BRAIN_VOLTAGE_TYPES, OWN_RATES, SENSOR_TYPES, Signals
from steadyspec.recordings.states.sleep import sleep_stages
from steadyspec.recordings.states.timing import lasting, spans_by_state

if TYPE_CHECKING:
    import mne

Data: TypeAlias = "mne.io.BaseRaw | mne.BaseEpochs | ArrayLike | Signals"

_SHAPES = "(samples,), (channels, samples) or (segments, channels, samples)"


def as_signals(data: Data, sfreq: float | None = None) -> Signals:
    """Flat stretches count as missing, as they do in a file that the workflow prepares."""
    if isinstance(data, Signals):
        return data
    signals = _checked(data, sfreq)
    if signals.is_cut:
        epochs = signals.samples[:, :2]
        for note in notes_on_overlap(epochs.__getitem__, len(epochs)):
            warn(note)
    found = {
        name: flat_stretches(signals.samples[..., row, :].ravel(), signals.stretches, signals.sfreq)
        for row, name in enumerate(signals.channels)
        if may_be_flat(signals.samples[..., row, :], signals.sfreq)
    }
    return replace(
        signals, flat={name: stretches for name, stretches in found.items() if len(stretches)}
    )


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

    true_rate = float(data.info["sfreq"])
    if sfreq is not None and not np.isclose(sfreq, true_rate):
        raise InputError(
            f"sfreq={sfreq:g} contradicts the recording's own rate of {true_rate:g} Hz. "
            "Leave sfreq out."
        )
    picks = _pick_channels(data.info)
    info = mne.pick_info(data.info, picks, verbose="error")
    names = tuple(info.ch_names)
    temporary = info.get("temp")
    slower = temporary.get(OWN_RATES, {}) if isinstance(temporary, dict) else {}
    rates = tuple(slower.get(name, true_rate) for name in names)
    if any(
        not projector["active"] and set(names) & set(projector["data"]["col_names"])
        for projector in info["projs"]
    ):
        message = "The recording has projectors that are not applied."
        warn(doubt("projectors_not_applied", message, "To use them, call apply_proj()."))
    if isinstance(data, mne.io.BaseRaw):
        events = in_time.among(in_time.events_of(data), names)
        spans = in_time.split_at_events(events, true_rate, data.n_times)
        signals = Signals(data.get_data(picks), true_rate, names, spans, info, rates)
        states = in_time.events_of(data)
        read = data.get_data
    else:
        # Loading drops rejected epochs in place, and the caller's object must not change.
        epochs = data if data.preload else data.copy().drop_bad(verbose="error")
        keep, events = _good_epochs(epochs, names)
        read = partial(epochs.get_data, item=np.flatnonzero(keep), verbose="error")
        onsets = tuple(in_time.epoch_onsets(epochs)[keep])
        signals = Signals(read(picks), true_rate, names, [], info, rates, onsets)
        states = in_time.states_of_epochs(epochs, keep)
    named = {name for event in events for name in event.channels}.intersection(names)
    lowpass = info["lowpass"] if 0 < (info["lowpass"] or 0) < true_rate / 2 else np.inf
    return replace(
        signals,
        marked={
            name: in_time.bad_stretches(events, name, true_rate, signals.n_samples)
            for name in named
        },
        passbands=dict.fromkeys(names, (info["highpass"] or 0.0, lowpass)),
        sensors=_sensors(data.info, read, signals),
        sleep=_sleep(states, signals),
    )


def _sensors(
    info: "mne.Info", read: Callable[[list[int]], NDArray[Any]], signals: Signals
) -> dict[str, Signals]:
    """The EOG, ECG and EMG channels that are neither bad nor analysed themselves."""
    sensors = {}
    types = info.get_channel_types()
    for kind in SENSOR_TYPES:
        picks = [
            index
            for index, name in enumerate(info.ch_names)
            if types[index] == kind and name not in info["bads"] and name not in signals.channels
        ]
        if picks:
            names = tuple(info.ch_names[index] for index in picks)
            sensors[kind] = Signals(read(picks), signals.sfreq, names, signals.spans)
    return sensors


def _sleep(events: Sequence[in_time.Event], signals: Signals) -> dict[str, IntArray]:
    states = spans_by_state(lasting(events, signals.sfreq), signals.sfreq, signals.n_samples)
    return sleep_stages(states, signals.n_samples)


def _good_epochs(epochs: Any, names: Sequence[str]) -> tuple[BoolArray, list[in_time.Event]]:
    """Those that are usable in some channel, and what is BAD in them once they lie end to end."""
    seconds = len(epochs.times) / epochs.info["sfreq"]
    keep = np.ones(len(epochs.events), bool)
    spoiled = [
        (round(event.onset / seconds), event)
        for event in in_time.among(in_time.spoiled_epochs(epochs), names)
    ]
    keep[[index for index, event in spoiled if not event.channels]] = False
    if not keep.any():
        raise InputError(
            "No epoch is left: each was dropped, or overlaps a BAD annotation or a boundary. "
            "Check epochs.drop_log and the annotations."
        )
    onsets = (np.cumsum(keep) - 1) * seconds
    return keep, [event._replace(onset=onsets[index]) for index, event in spoiled if keep[index]]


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
        warn(doubt("axes_swapped", problem, ""))
    return samples
