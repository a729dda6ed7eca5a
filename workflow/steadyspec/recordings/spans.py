"""The stretches of a recording that no BAD annotation or boundary interrupts.

Annotations (`Event`) are in seconds, and spans are in samples. A span includes its first sample and
excludes its last. An array of spans is (spans, 2).
"""

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray

if TYPE_CHECKING:
    import mne

Span = tuple[int, int]
"""Samples from the first up to, but not including, the second."""

# MNE writes BAD and EDGE, EEGLAB writes boundary, and BrainVision marks a pause as a New Segment.
_JOINS = ("edge", "boundary", "new segment")
# Where events have numeric types, as in ERPLAB, EEGLAB's boundary has this one.
_NUMERIC_JOIN = ("-99", "-99.0")


class Event(NamedTuple):
    """An annotation, in seconds from the first sample."""

    onset: float
    duration: float
    text: str
    channels: tuple[str, ...] = ()
    """The labels of those that it is about, if not all."""


def is_bad(description: str) -> bool:
    return description.casefold().startswith("bad")


def is_join(description: str) -> bool:
    """Whether an annotation marks an instant at which two separate stretches were joined."""
    return description.casefold().startswith(_JOINS) or description in _NUMERIC_JOIN


def interrupts(description: str) -> bool:
    return is_bad(description) or is_join(description)


def without_namesakes(in_file: Iterable[Event], listed: Iterable[Event]) -> list[Event]:
    """Two scorings of one recording must not be mixed. No BAD span or join is ever lost."""
    names = {event.text for event in listed if not interrupts(event.text)}
    return [event for event in in_file if event.text not in names]


def events_of(raw: "mne.io.BaseRaw") -> list[Event]:
    annotations = raw.annotations
    columns = (
        annotations.onset - raw.first_time,
        annotations.duration,
        annotations.description,
        annotations.ch_names,
    )
    return [
        Event(at, length, str(text), tuple(names))
        for at, length, text, names in zip(*columns, strict=True)
    ]


def good_spans(raw: "mne.io.BaseRaw") -> list[Span]:
    return split_at_events(events_of(raw), raw.info["sfreq"], raw.n_times)


def among(events: Iterable[Event], channels: Collection[str]) -> list[Event]:
    """The events as they bear on these channels. One that names them all is about all."""
    return [
        event._replace(channels=()) if set(channels) <= set(event.channels) else event
        for event in events
    ]


def bad_stretches(events: Iterable[Event], channel: str, sfreq: float, n_samples: int) -> IntArray:
    """What BAD annotations take from this channel alone, as rows of (first, last) sample."""
    of_channel = [
        event._replace(channels=())
        for event in events
        if channel in event.channels and is_bad(event.text)
    ]
    edges = np.array(
        [0, *np.ravel(split_at_events(of_channel, sfreq, n_samples)), n_samples], np.intp
    )
    stretches = edges.reshape(-1, 2)
    return stretches[stretches[:, 1] > stretches[:, 0]]


def split_at_events(events: Iterable[Event], sfreq: float, n_samples: int) -> list[Span]:
    """The spans between boundaries, and the BAD annotations that are about all channels."""
    breaks = []
    for onset, duration, description, channels in events:
        if is_bad(description) and not channels:
            breaks.append((round(onset * sfreq), round((onset + duration) * sfreq)))
        elif is_join(description):
            # EEGLAB puts a boundary midway between two samples, and its duration is that of the
            # data removed there, not of data to skip.
            first_after = int(np.floor(onset * sfreq + 0.75))
            breaks.append((first_after, first_after))
    return spans_between(breaks, n_samples)


def run_edges(mask: BoolArray) -> IntArray:
    """The spans in which a mask is true, as rows."""
    # Screening calls this hundreds of times, and np.diff with padding takes four times as long.
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    return (padded[1:] != padded[:-1]).nonzero()[0].reshape(-1, 2)


def inside(spans: Iterable[Span] | IntArray, n_samples: int) -> BoolArray:
    mask = np.zeros(n_samples, dtype=bool)
    for first, last in spans:
        mask[first:last] = True
    return mask


def runs(mask: BoolArray) -> list[Span]:
    return [(first, last) for first, last in run_edges(mask).tolist()]


def repeated(counts: IntArray) -> tuple[IntArray, IntArray]:
    """Each index as often as its count says, and which of its repeats each is."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def overlaps(spans: IntArray, others: IntArray) -> IntArray:
    """What two sets of spans share. Each is rows of (first, last), in order and apart."""
    begin = np.searchsorted(others[:, 1], spans[:, 0], side="right")
    counts = np.maximum(np.searchsorted(others[:, 0], spans[:, 1]) - begin, 0)
    of_spans, within = repeated(counts)
    of_others = begin[of_spans] + within
    return np.c_[
        np.maximum(spans[of_spans, 0], others[of_others, 0]),
        np.minimum(spans[of_spans, 1], others[of_others, 1]),
    ]


def without(spans: Sequence[Span], holes: IntArray, n_samples: int) -> list[Span]:
    rest = spans_between([(first, last) for first, last in holes.tolist()], n_samples)
    shared = overlaps(*(np.array(group, np.intp).reshape(-1, 2) for group in (spans, rest)))
    return [(first, last) for first, last in shared.tolist()]


def spans_between(breaks: Iterable[Span], n_samples: int) -> list[Span]:
    """What is left of the samples outside the breaks. A break of no length splits a span."""
    spans = []
    start = 0
    for first, last in [*sorted(breaks), (n_samples, n_samples)]:
        if min(first, n_samples) > start:
            spans.append((start, min(first, n_samples)))
        start = max(start, last)
    return spans


def epoch_onsets(epochs: "mne.BaseEpochs") -> FloatArray:
    """On the clock of their Raw, whose samples events count even after resampling."""
    return (
        epochs.events[:, 0] / getattr(epochs, "_raw_sfreq", epochs.info["sfreq"]) + epochs.times[0]
    )


def spoiled_epochs(epochs: "mne.BaseEpochs") -> list[Event]:
    """A BAD event for each epoch that one overlaps or a boundary cuts, as they lie end to end."""
    firsts = epoch_onsets(epochs)
    seconds = len(epochs.times) / epochs.info["sfreq"]
    lasts = firsts + np.ptp(epochs.times)
    spoiled = []
    for annotation in epochs.annotations or ():
        text = annotation["description"]
        onset = annotation["onset"]
        if interrupts(text):
            end = onset + annotation["duration"] * is_bad(text)
            spoiled += [
                Event(index * seconds, seconds, "BAD epoch", tuple(annotation.get("ch_names", ())))
                for index in np.flatnonzero((onset <= lasts) & (end > firsts + 1e-9))
            ]
    return spoiled


def states_of_epochs(
    epochs: "mne.BaseEpochs", kept: BoolArray | slice = slice(None)
) -> list[Event]:
    """Each epoch's event, and any annotation that covers it whole, as those kept lie end to end."""
    seconds = len(epochs.times) / epochs.info["sfreq"]
    slack = 0.5 / epochs.info["sfreq"]
    firsts = epoch_onsets(epochs)[kept]
    codes = epochs.events[kept, 2]
    # Epochs that were cut at fixed lengths all have the one nameless event 1.
    members = [
        (name, codes == code)
        for name, code in epochs.event_id.items()
        if list(epochs.event_id) != [str(code)]
    ]
    for annotation in epochs.annotations or ():
        if not is_bad(annotation["description"]):
            end = annotation["onset"] + annotation["duration"]
            covered = (firsts >= annotation["onset"] - slack) & (firsts + seconds <= end + slack)
            members.append((str(annotation["description"]), covered))
    return [
        Event(index * seconds, seconds, name)
        for name, mask in members
        for index in np.flatnonzero(mask).tolist()
    ]
