"""The stretches of a recording that no BAD annotation or boundary interrupts."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from steadyspec.arrays import BoolArray, IntArray

if TYPE_CHECKING:
    import mne

Span = tuple[int, int]
"""Samples from the first up to, but not including, the second."""

# MNE writes BAD and EDGE, EEGLAB writes boundary, and BrainVision marks a pause as a New Segment.
_JOINS = ("edge", "boundary", "new segment")


def is_bad(description: str) -> bool:
    return description.casefold().startswith("bad")


def is_join(description: str) -> bool:
    """Whether an annotation marks an instant at which two separate stretches were joined."""
    return description.casefold().startswith(_JOINS)


def good_spans(raw: "mne.io.BaseRaw") -> list[Span]:
    notes = raw.annotations
    events = zip(notes.onset - raw.first_time, notes.duration, notes.description, strict=True)
    return split_at_events(events, raw.info["sfreq"], raw.n_times)


def split_at_events(
    events: Iterable[tuple[float, float, str]], sfreq: float, n_samples: int
) -> list[Span]:
    """The spans between BAD annotations and boundaries, given as (onset, duration, text)."""
    breaks = []
    for onset, duration, description in events:
        if is_bad(description):
            breaks.append((round(onset * sfreq), round((onset + duration) * sfreq)))
        elif is_join(description):
            # EEGLAB puts a boundary midway between two samples, and its duration is that of the
            # data removed there, not of data to skip.
            first_after = int(np.floor(onset * sfreq + 0.75))
            breaks.append((first_after, first_after))
    return spans_between(breaks, n_samples)


def run_edges(mask: BoolArray) -> IntArray:
    """The spans in which a mask is true, as rows."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def runs(mask: BoolArray) -> list[Span]:
    return [(first, last) for first, last in run_edges(mask).tolist()]


def repeated(counts: IntArray) -> tuple[IntArray, IntArray]:
    """Each index as often as its count says, and which of its repeats each is."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]


def overlaps(a: IntArray, b: IntArray) -> IntArray:
    """What two sets of spans share. Each is rows of (first, last), in order and apart."""
    begin = np.searchsorted(b[:, 1], a[:, 0], side="right")
    counts = np.maximum(np.searchsorted(b[:, 0], a[:, 1]) - begin, 0)
    of_a, within = repeated(counts)
    of_b = begin[of_a] + within
    return np.c_[np.maximum(a[of_a, 0], b[of_b, 0]), np.minimum(a[of_a, 1], b[of_b, 1])]


def spans_between(breaks: Iterable[Span], n_samples: int) -> list[Span]:
    """What is left of the samples outside the breaks. A break of no length splits a span."""
    spans, start = [], 0
    for first, last in [*sorted(breaks), (n_samples, n_samples)]:
        if min(first, n_samples) > start:
            spans.append((start, min(first, n_samples)))
        start = max(start, last)
    return spans


def good_epochs(epochs: "mne.BaseEpochs") -> BoolArray:
    """Which epochs no BAD annotation overlaps and no boundary cuts."""
    first, last = epochs.times[[0, -1]]

    def interrupts(onset: float, duration: float, description: str) -> bool:
        if is_bad(description):
            return onset <= last and onset + duration > first + 1e-9
        return is_join(description) and first + 1e-9 < onset <= last

    return np.array(
        [
            not any(interrupts(*note[:3]) for note in notes)
            for notes in epochs.get_annotations_per_epoch()
        ],
        dtype=bool,
    )
