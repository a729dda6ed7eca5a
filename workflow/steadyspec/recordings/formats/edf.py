"""EDF, EDF+ and BDF.

MNE's reader takes unknown units for volts, closes EDF+D gaps and upsamples slow channels, all
silently, and edfio loads a BDF whole. The format is small, so it is read here; the tests compare
with both.
"""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError, counted
from steadyspec.notes import Note
from steadyspec.recordings.channels import units
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.source import PIECE_VALUES, Channel, Source
from steadyspec.recordings.formats import biosemi, prose
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.spans import Event

_SIGNAL_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical minimum": 8,
    "physical maximum": 8,
    "digital minimum": 8,
    "digital maximum": 8,
    "filters": 80,
    "samples per record": 8,
    "reserved": 32,
}
_ANNOTATION = re.compile(rb"([+-]\d+\.?\d*)(?:\x15(\d+\.?\d*))?\x14([^\x00]*)")
# Gaps are filled so that times stay true, which takes scratch space. They may last this many times
# as long as the data.
_MOST_GAP_RATIO = 4
# They may also last this many seconds more, so that a short recording can have a long pause.
_FREE_GAP_SECONDS = 3600
_DAMAGED = "The file is damaged or is not EDF: copy or export it again."


@dataclass(frozen=True)
class _Signal:
    label: str
    unit: str
    filters: str
    gain: float
    offset: float
    first: int
    count: int
    """Samples per record, which begin at ``first`` in it."""

    @property
    def is_annotations(self) -> bool:
        return self.label in ("EDF Annotations", "BDF Annotations")


@dataclass(frozen=True)
class _Layout:
    path: Path
    signals: list[_Signal]
    sample_bytes: int
    record_seconds: float
    declared_records: int
    discontinuous: bool
    start_time: datetime | None

    @property
    def header_bytes(self) -> int:
        return 256 * (len(self.signals) + 1)

    @property
    def record_bytes(self) -> int:
        return self.sample_bytes * sum(signal.count for signal in self.signals)

    def records(self, first: int, last: int) -> Iterator[NDArray[np.uint8]]:
        """The bytes of these records, a few records at a time."""
        step = max(1, PIECE_VALUES // self.record_bytes)
        with self.path.open("rb") as file:
            file.seek(self.header_bytes + first * self.record_bytes)
            for start in range(first, last, step):
                content = file.read(min(step, last - start) * self.record_bytes)
                yield np.frombuffer(content, np.uint8).reshape(-1, self.record_bytes)

    def bytes_of(self, signal: _Signal, records: NDArray[np.uint8]) -> NDArray[np.uint8]:
        first = signal.first * self.sample_bytes
        return records[:, first : first + signal.count * self.sample_bytes]

    def digits_of(self, signal: _Signal, records: NDArray[np.uint8]) -> NDArray[np.int32]:
        if self.sample_bytes == 2:
            return self.bytes_of(signal, records).view("<i2").astype(np.int32).ravel()
        # Put each sample in the top of four bytes, so that shifting it down extends its sign.
        padded = np.zeros((len(records) * signal.count, 4), np.uint8)
        padded[:, -self.sample_bytes :] = self.bytes_of(signal, records).reshape(len(padded), -1)
        return padded.view("<i4")[:, 0] >> 8 * (4 - self.sample_bytes)

    def values_of(self, signal: _Signal, records: NDArray[np.uint8]) -> FloatArray:
        digital = self.digits_of(signal, records)
        if self.is_status(signal):
            return (digital & biosemi.TRIGGER_BITS).astype(float)
        return digital * signal.gain + signal.offset

    def is_status(self, signal: _Signal) -> bool:
        return self.sample_bytes == 3 and signal.label.casefold() == "status"


def open_edf(path: Path, hints: Hints) -> Source:
    with path.open("rb") as file:
        layout = _read_layout(path, file)
    signals = [signal for signal in layout.signals if not signal.is_annotations]
    if not signals:
        raise InputError("it holds annotations only. Give the file that holds the signals.")
    notes: list[Note] = []
    n_records = _count_records(layout, notes)
    fastest = max(signal.count for signal in signals)
    limits.check_header(len(signals), fastest / layout.record_seconds, n_records * fastest)
    start_fraction, onsets, events = _read_annotations(layout, n_records)
    runs = _place_runs(layout, onsets, n_records, events, notes)
    n_slots = int(runs[-1, 2] + runs[-1, 1] - runs[-1, 0])
    limits.check_header(len(signals), fastest / layout.record_seconds, n_slots * fastest)

    def pieces(picks: Sequence[int]) -> Iterator[list[FloatArray]]:
        filled = 0
        for first, last, slot in runs:
            step = max(1, PIECE_VALUES // layout.record_bytes)
            for start in range(filled, slot, step):
                yield [np.zeros(min(step, slot - start) * signals[pick].count) for pick in picks]
            for records in layout.records(first, last):
                yield [layout.values_of(signals[pick], records) for pick in picks]
            filled = slot + last - first

    channels = [_channel(signal, layout.record_seconds, n_slots) for signal in signals]
    name = ("EDF" if layout.sample_bytes == 2 else "BDF") + "+D" * layout.discontinuous
    ends = (runs[:-1, 2] + runs[:-1, 1] - runs[:-1, 0]) * layout.record_seconds
    gaps = list(
        zip(ends.tolist(), (runs[1:, 2] * layout.record_seconds - ends).tolist(), strict=True)
    )
    source = Source(
        name, [path], channels, pieces, events, notes, start_time=layout.start_time, gaps=gaps
    )
    source.start_fraction = start_fraction
    for status in filter(layout.is_status, signals) if len(runs) == 1 else ():
        words = (layout.digits_of(status, records) for records in layout.records(0, n_records))
        biosemi.add_status(source, words, status.count / layout.record_seconds)
    # Programs that convert and re-reference write BDF+, and the amplifier's own does not.
    is_plain = layout.sample_bytes == 3 and len(signals) == len(layout.signals)
    source.is_unreferenced = is_plain and biosemi.has_its_labels(
        [signal.label for signal in signals]
    )
    return source


def read_annotations(path: Path) -> tuple[datetime | None, list[Event]]:
    """The time in a file's header, and its annotations from then. It need hold no signal."""
    with path.open("rb") as file:
        layout = _read_layout(path, file)
    start_fraction, _, events = _read_annotations(layout, _count_records(layout, []))
    return layout.start_time, [
        event._replace(onset=event.onset + start_fraction) for event in events
    ]


def _text(field: bytes) -> str:
    field = field.replace(b"\0", b" ")
    try:
        return field.decode().strip()
    except UnicodeDecodeError:
        return field.decode("latin-1").strip()


def _number(text: str, name: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"its header gives {text!r} as the {name}. {_DAMAGED}")
    return value


def _read_layout(path: Path, file: BinaryIO) -> _Layout:
    header = file.read(256)
    if len(header) < 256 or header[:1] not in (b"0", b"\xff"):
        raise InputError(f"it does not begin with a whole EDF or BDF header. {_DAMAGED}")
    n_signals = int(_number(_text(header[252:256]), "number of signals"))
    limits.check_header(n_signals, 1, 1)
    fields = {
        name: [file.read(width) for _ in range(n_signals)] for name, width in _SIGNAL_FIELDS.items()
    }
    if file.tell() < 256 * (n_signals + 1):
        raise InputError("it is truncated: it ends inside its header. Copy or export it again.")
    signals: list[_Signal] = []
    for index in range(n_signals):
        first = signals[-1].first + signals[-1].count if signals else 0
        signals.append(_signal({name: _text(row[index]) for name, row in fields.items()}, first))
    record_seconds = _number(_text(header[244:252]), "record duration")
    if record_seconds <= 0 and not all(signal.is_annotations for signal in signals):
        raise InputError(f"its header says that a record lasts {record_seconds:g} s. {_DAMAGED}")
    return _Layout(
        path,
        signals,
        sample_bytes=3 if header[0] == 0xFF else 2,
        record_seconds=record_seconds,
        declared_records=int(_number(_text(header[236:244]), "number of records")),
        discontinuous=header[195:197] == b"+D",
        start_time=_start_time(header),
    )


def _start_time(header: bytes) -> datetime | None:
    """The header's years run from 1985 to 2084. EDF+ repeats the date with its century."""
    words = _text(header[88:168]).split(" ")
    day = header[168:176]
    clock = header[176:184]
    times = [int(part) for part in re.findall(rb"\d+", clock)] if clock.count(b".") == 2 else []
    # MNE ignores a repeated date that further words follow, and annotations must agree with it.
    repeated = words[1] if len(words) == 5 else ""
    for text, form in ((repeated, "%d-%b-%Y"), (_text(day).replace(" ", ""), "%d.%m.%y")):
        with suppress(ValueError):
            date = datetime.strptime(text, form)
            year = date.year if text is repeated else 1985 + (date.year - 1985) % 100
            hour, minute, second = times if len(times) == 3 else (0, 0, 0)
            return datetime(year, date.month, date.day, hour, minute, second, tzinfo=UTC)
    return None


def _signal(fields: dict[str, str], first: int) -> _Signal:
    low, high, digital_low, digital_high, count = (
        _number(fields[name], f"{name} of {fields['label']}")
        for name in list(_SIGNAL_FIELDS)[3:9]
        if name != "filters"
    )
    if count < 1:
        raise InputError(f"its header gives {fields['label']} no samples per record. {_DAMAGED}")
    gain = (high - low) / (digital_high - digital_low) if digital_high != digital_low else 0.0
    return _Signal(
        fields["label"],
        fields["unit"],
        fields["filters"],
        gain,
        low - gain * digital_low,
        first,
        int(count),
    )


def _channel(signal: _Signal, record_seconds: float, n_records: int) -> Channel:
    sfreq = round(signal.count / record_seconds, 9)
    channel = Channel(signal.label, sfreq, signal.count * n_records, units.volts_per(signal.unit))
    channel.filtered(*prose.stated_filters(signal.filters))
    if signal.gain == 0:
        channel.kind = "misc"
        channel.why_not_eeg = "its header gives it no range"
    elif channel.volts is None and not units.is_blank(signal.unit):
        channel.why_not_eeg = f"its unit is {signal.unit!r}"
    return channel


def _count_records(layout: _Layout, notes: list[Note]) -> int:
    present = (layout.path.stat().st_size - layout.header_bytes) // layout.record_bytes
    declared = layout.declared_records
    seconds = layout.record_seconds
    if present < 1:
        raise InputError("it is truncated, and holds no complete record. Copy or export it again.")
    if declared > present:
        message = (
            f"The file is truncated: its header states {declared * seconds:g} s, and it holds "
            f"{present * seconds:g} s. That part was read."
        )
        notes.append(doubt("truncated", message, "Copy the file again to get the rest."))
    elif 0 < declared < present:
        message = (
            f"The file holds {(present - declared) * seconds:g} s more than its header says. That "
            "part was not read."
        )
        notes.append(information("unread_end", message, "Export the file again if you need it."))
    # A recorder that never closed the file leaves -1 or 0.
    return min(declared, present) if declared > 0 else present


def _read_annotations(layout: _Layout, n_records: int) -> tuple[float, list[float], list[Event]]:
    """In seconds, when the first record starts; and, counted from then, each record and event."""
    tracks = [signal for signal in layout.signals if signal.is_annotations]
    onsets = []
    events = []
    for records in layout.records(0, n_records if tracks else 0):
        for track in tracks:
            for record in layout.bytes_of(track, records):
                found = _ANNOTATION.findall(record.tobytes())
                if track is tracks[0] and found and found[0][2].startswith(b"\x14"):
                    onsets.append(float(found[0][0]))
                events += [
                    Event(float(onset), float(duration or 0), _text(text))
                    for onset, duration, texts in found
                    for text in texts.split(b"\x14")
                    if text
                ]
    start = onsets[0] if onsets else 0.0
    return (
        start,
        [onset - start for onset in onsets],
        [_of_its_channel(event._replace(onset=event.onset - start)) for event in events],
    )


def _of_its_channel(event: Event) -> Event:
    """EDF+ ties an annotation to a channel as "text@@label"."""
    text, _, label = event.text.partition("@@")
    return event._replace(text=text, channels=(label,)) if label else event


def _place_runs(
    layout: _Layout, onsets: list[float], n_records: int, events: list[Event], notes: list[Note]
) -> IntArray:
    """Rows of (first record, last record, slot): each unbroken run, and where in time it goes.

    Gaps are filled and marked BAD, as MNE does for FIF, so that times stay true to within half a
    record. The events are moved along with their run.
    """
    if not layout.discontinuous:
        return np.array([[0, n_records, 0]])
    if len(onsets) != n_records:
        raise InputError(f"it is EDF+D, but not every record says when it begins. {_DAMAGED}")
    seconds = layout.record_seconds
    half_sample = seconds / max(signal.count for signal in layout.signals) / 2
    firsts = np.r_[0, np.flatnonzero(np.abs(np.diff(onsets) - seconds) > half_sample) + 1]
    starts = np.array(onsets)[firsts]
    skipped = np.maximum.accumulate(np.maximum(0, np.round(starts / seconds) - firsts))
    if skipped[-1] * seconds > _MOST_GAP_RATIO * n_records * seconds + _FREE_GAP_SECONDS:
        skipped = np.arange(len(firsts))
        message = "Its gaps are far longer than its data, so each gap was shortened to one record."
        advice = "After a gap, times from another file, such as a hypnogram, will not fit."
        notes.append(doubt("gaps_shortened", message, advice))
    slots = firsts + skipped.astype(int)
    for index, event in enumerate(events):
        run = max(0, int(np.searchsorted(starts, event.onset, side="right")) - 1)
        events[index] = event._replace(onset=event.onset - starts[run] + slots[run] * seconds)
    for slot, gap in zip(slots[1:], np.diff(skipped), strict=True):
        events.append(Event((slot - gap) * seconds, gap * seconds, "BAD_ACQ_SKIP"))
    if len(firsts) > 1:
        message = f"The recording has {counted(len(firsts) - 1, 'gap')}; no segment crosses one."
        notes.append(information("gaps", message))
    return np.c_[firsts, np.r_[firsts[1:], n_records], slots]
