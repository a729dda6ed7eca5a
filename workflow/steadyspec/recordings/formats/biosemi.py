"""What BioSemi's amplifiers put in a BDF file."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from steadyspec.recordings.channels.labels import sockets_in
from steadyspec.recordings.files.source import Source
from steadyspec.recordings.notes import information
from steadyspec.recordings.spans import Event, runs

# The Status channel has the triggers in its lower 16 bits, and the amplifier's flags above them.
TRIGGER_BITS = 0xFFFF
# This flag is set when the recording goes on after a pause.
_NEW_EPOCH = 1 << 16
# This flag is set while the CMS electrode has contact.
_CMS_IN_RANGE = 1 << 20


def has_its_labels(labels: Sequence[str]) -> bool:
    return bool(sockets_in(labels)) or any(re.fullmatch(r"Status|EXG\d", label) for label in labels)


def add_status(source: Source, pieces: Iterable[NDArray[np.int32]], sfreq: float) -> None:
    """The Status channel's triggers, its pauses, and the time in which the CMS lost contact."""
    rows = [np.zeros(0, int)]
    words = [np.zeros(0, np.int32)]
    count = 0
    for piece in pieces:
        changes = np.flatnonzero(np.diff(piece, prepend=~piece[0]))
        rows.append(changes + count)
        words.append(piece[changes])
        count += len(piece)
    times = np.r_[np.concatenate(rows), count] / sfreq
    word = np.concatenate(words)
    triggers = word & TRIGGER_BITS
    rises = np.flatnonzero(np.diff(triggers) > 0) + 1
    source.events += [Event(times[at], 0.0, str(triggers[at])) for at in rises]
    pauses = [first for first, _ in runs(word & _NEW_EPOCH > 0) if first]
    source.events += [Event(times[at], 0.0, "EDGE pause") for at in pauses]
    # Files from other programs leave this bit low throughout.
    if (word & _CMS_IN_RANGE).any() and (lost := runs(word & _CMS_IN_RANGE == 0)):
        source.events += [
            Event(times[first], times[last] - times[first], "BAD_CMS") for first, last in lost
        ]
        seconds = sum(times[last] - times[first] for first, last in lost)
        message = f"BioSemi's CMS was out of range for {seconds:.3g} s, which count as BAD."
        source.notes.append(information("cms_out_of_range", message))
