"""The signal that the screened spectra rest on, as an MNE object."""

from collections.abc import Iterator

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.screen import Screen
from steadyspec.recordings.corrections import BAD_BY_USER
from steadyspec.recordings.files.opening import MneRecording
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.spans import Event, interrupts, run_edges, spans_between


def cleaned_recording(prepared: Prepared, screen: Screen, workers: int = 1) -> MneRecording:
    """Preprocessed, and without steady interference or the eyes' weak share of distant channels.

    Transient artifacts stay in the samples, and are marked by BAD annotations on their channels.
    Missing samples become 0 and are marked too, since MNE's filters cannot take NaN.
    """
    signals = screen.cleaned(workers).signals
    artifacts = screen.artifacts(workers)
    sfreq = signals.sfreq
    n_samples = signals.n_samples
    samples = np.array([signals.read(row, 0, n_samples) for row in range(len(signals.channels))])
    for row, channel in enumerate(samples):
        artifacts.subtract_eye_leakage(row, channel)
    spans = artifacts.to_frame(signals).groupby(["onset_s", "duration_s", "kind"])["channel"]
    events = [
        Event(onset, duration, f"BAD_{kind}", channels)
        for (onset, duration, kind), channels in spans.agg(tuple).items()
    ]
    events += _missing(samples, prepared)
    events += _marked_by_user(prepared)
    np.nan_to_num(samples, copy=False, posinf=0, neginf=0)
    if prepared.epoch_seconds:
        return _as_epochs(samples, events, prepared)
    first_sample = round((prepared.excerpt.source.first_time + prepared.start) * sfreq)
    raw = mne.io.RawArray(samples, _info(prepared), first_sample)
    return raw.set_annotations(_annotations([*events, *_breaks(prepared), *_states(prepared)]))


def _info(prepared: Prepared) -> mne.Info:
    channels = prepared.channels
    source = prepared.excerpt.source
    info = mne.create_info([channel.name for channel in channels], prepared.signals.sfreq, "eeg")
    info.set_meas_date(source.date)
    info["line_freq"] = source.mains
    info["bads"] = [channel.name for channel in channels if not channel.is_sound]
    if positions := {channel.name: channel.position for channel in channels if channel.position}:
        montage = mne.channels.make_dig_montage(positions, coord_frame="head")
        info.set_montage(montage, on_missing="ignore")
    lows, highs = zip(*(channel.passband for channel in channels), strict=True)
    # MNE's own filters write these two, and it has no public way to state them.
    with info._unlock():
        info["highpass"] = max(lows)
        info["lowpass"] = min(*highs, info["sfreq"] / 2)
    return info


def _missing(samples: FloatArray, prepared: Prepared) -> Iterator[Event]:
    """What single channels lack. What all lack lies between the spans."""
    signals = prepared.signals
    is_usable = np.zeros(signals.n_samples, bool)
    for first, last in signals.spans:
        is_usable[first:last] = True
    for name, channel in zip(signals.channels, samples, strict=True):
        for first, last in run_edges(~np.isfinite(channel) & is_usable).tolist():
            yield Event(
                first / signals.sfreq, (last - first) / signals.sfreq, "BAD_missing", (name,)
            )


def _marked_by_user(prepared: Prepared) -> Iterator[Event]:
    """Not in epochs: those that are marked are gone, or missing in some channels."""
    names = prepared.signals.channels
    sfreq = prepared.signals.sfreq
    channels_by_span: dict[tuple[int, int], list[str]] = {}
    for name in names:
        for first, last in prepared.decisions.samples(name, "bad", prepared.excerpt).tolist():
            channels_by_span.setdefault((first, last), []).append(name)
    for (first, last), channels in channels_by_span.items():
        in_some = tuple(channels) if len(channels) < len(names) else ()
        if not prepared.epoch_seconds:
            yield Event(first / sfreq, (last - first) / sfreq, BAD_BY_USER, in_some)


def _breaks(prepared: Prepared) -> Iterator[Event]:
    signals = prepared.signals
    for first, last in spans_between(signals.spans, signals.n_samples):
        yield Event(first / signals.sfreq, (last - first) / signals.sfreq, "BAD_left_out")
    ends = {last for _, last in signals.spans}
    for first in (first for first, _ in signals.spans if first in ends):
        # MNE marks a join with both: one stops its filters, and the other its epochs.
        yield Event(first / signals.sfreq, 0.0, "EDGE boundary")
        yield Event(first / signals.sfreq, 0.0, "BAD boundary")


def _states(prepared: Prepared) -> Iterator[Event]:
    """The states, and the file's markers, which have no duration."""
    sfreq = prepared.signals.sfreq
    for name, spans in prepared.states.items():
        yield from (Event(first / sfreq, (last - first) / sfreq, name) for first, last in spans)
    for event in prepared.excerpt.events:
        is_inside = 0 <= event.onset < prepared.signals.n_samples / sfreq
        if is_inside and not (event.duration or interrupts(event.text)):
            yield Event(event.onset, 0.0, event.text)


def _annotations(events: list[Event]) -> mne.Annotations:
    onsets, durations, texts, channels = zip(*events, strict=True) if events else ([],) * 4
    return mne.Annotations(onsets, durations, list(texts), ch_names=list(channels))


def _as_epochs(samples: FloatArray, events: list[Event], prepared: Prepared) -> mne.BaseEpochs:
    """Epochs that were marked BAD as a whole are left out."""
    source = prepared.excerpt.source
    sfreq = prepared.signals.sfreq
    seconds = source.seconds / (source.n_epochs or 1)
    length = min(last - first for first, last in prepared.signals.spans)
    firsts = np.array([first for first, _ in prepared.signals.spans])
    numbers = np.floor((prepared.start + (firsts + length / 2) / sfreq) / seconds).astype(int)
    cut = np.array([samples[:, first : first + length] for first in firsts])
    native = source.native
    if isinstance(native, mne.BaseEpochs):
        markers = native.events[numbers].copy()
        markers[:, 0] = np.rint(markers[:, 0] * sfreq / native._raw_sfreq)
        metadata = None if native.metadata is None else native.metadata.iloc[numbers]
        details = {"tmin": native.tmin, "event_id": native.event_id, "metadata": metadata}
    else:
        markers = np.c_[numbers * length, np.zeros_like(numbers), np.ones_like(numbers)]
        details = {}
    epochs = mne.EpochsArray(cut, _info(prepared), markers, on_missing="ignore", **details)
    # Annotations of epochs are timed on the clock of the Raw that they were cut from.
    shifts = markers[:, 0] / sfreq + epochs.tmin - firsts / sfreq
    moved = [
        event._replace(
            onset=event.onset + shifts[np.searchsorted(firsts, event.onset * sfreq + 0.5) - 1]
        )
        for event in events
    ]
    return epochs.set_annotations(_annotations(moved))
