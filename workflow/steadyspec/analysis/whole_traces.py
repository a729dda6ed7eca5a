"""The whole signal, as read and as cleaned, packed small for the report's viewer.

The recording is cut into pieces, each of which holds one compressed block for every channel and
signal. pages/templates/viewer_data.js reads them. These are pictures of the signal: no result is
computed from them.

A piece is a row of blocks, each a little-endian uint32 of its size and then zlib's stream of:

- three float64: the first value, the size of a step, and 1 if the block is to be added to the
  channel's signal as read;
- an int8 for each sample: the steps from the sample before, or one of the two codes below;
- a float64 of steps for each sample that has the code for a jump.
"""

import base64
import math
import struct
import tempfile
import weakref
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import pairwise
from typing import Any

import numpy as np

from steadyspec.analysis.findings import TRACES_FOLDER, Findings
from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.artifacts.screen import Screen
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.preprocessing import filters
from steadyspec.recordings.signals import SENSOR_TYPES
from steadyspec.recordings.spans import spans_between
from steadyspec.threads import side_by_side, thread_map

_FASTEST_HZ = 300
"""A faster recording is shown at a half, a third and so on of its rate. Muscle still shows."""
_SLOWEST_HZ = 16
"""A slower channel holds no waves to look at."""
_MOST_EMBEDDED = 4_000_000
"""Samples of all channels. Up to this many, which take 3 to 5 MB, go into the report itself."""
_PIECE_SAMPLES = 2**19
"""Of all channels. A browser unpacks so many without a delay that one would notice."""
_STEPS_PER_CHANGE = 3
"""A usual change from one sample to the next takes so many steps, or about four bits."""
_MISSING = -127
"""The byte for a sample without a value."""
_JUMP = -128
"""The byte for a change that is too large for one byte."""


def whole_traces(
    prepared: Prepared, screen: Screen, in_files: bool, workers: int
) -> Findings | None:
    """``in_files`` allows files beside the report. Without it a long recording gets no traces."""
    excerpt = prepared.excerpt
    picks = _shown_picks(prepared)
    in_file = [excerpt.source.channels[pick] for pick in picks]
    names = [channel.name for channel in in_file]
    analysed = prepared.signals.channels
    names += [name for name in analysed if name not in names]
    sfreq = excerpt.sfreq / math.ceil(excerpt.sfreq / _FASTEST_HZ)
    n_samples = max(1, round(excerpt.n_samples * sfreq / excerpt.sfreq))
    is_embedded = len(names) * n_samples <= _MOST_EMBEDDED
    if not (is_embedded or in_files):
        return None
    length = max(1024, _PIECE_SAMPLES // len(names))
    firsts = range(0, n_samples, length)

    def shown(samples: FloatArray, spans: list[tuple[int, int]], rate: float) -> FloatArray:
        samples = filters.resample(samples, spans, rate, sfreq)[:n_samples]
        missing = n_samples - len(samples)
        return np.pad(samples, (0, missing), constant_values=np.nan) if missing else samples

    checksums: dict[int, int] = {}

    def pack_channel(row: int) -> list[bytes]:
        as_read = cleaned = None
        if row < len(in_file):
            samples = store[row] * (_microvolts_per_number(in_file[row], prepared) or 1.0)
            samples[np.isinf(samples)] = np.nan
            as_read = shown(samples, [(0, len(samples))], in_file[row].sfreq)
            # The reader fills the file's gaps with zeros.
            for onset, seconds in excerpt.source.gaps:
                ends = np.rint((np.array([onset, onset + seconds]) - excerpt.start) * sfreq)
                as_read[slice(*np.maximum(ends, 0).astype(int))] = np.nan
            checksums[row] = zlib.crc32(np.ascontiguousarray(samples[:length]).data)
        if names[row] in analysed:
            samples = _cleaned(screen, analysed.index(names[row])) * MICROVOLTS_PER_VOLT
            cleaned = shown(samples, prepared.signals.spans, excerpt.sfreq)
        return [_blocks(as_read, cleaned, slice(first, first + length)) for first in firsts]

    pieces = _Pieces(len(firsts))
    workers = side_by_side(workers, excerpt.n_samples)
    with closing(excerpt.spool(picks)) as store:
        for first in range(0, len(names), workers):
            rows = range(first, min(len(names), first + workers))
            for blocks in thread_map(pack_channel, rows, workers):
                pieces.add_channel(blocks)

    about = {
        "sfreq": sfreq,
        "samples": n_samples,
        "piece_samples": length,
        "checksum": sum(checksums.values()),
        "folder": None if is_embedded else TRACES_FOLDER,
        "channels": [
            {
                "name": name,
                "kind": "eeg" if name in analysed else in_file[row].kind,
                "read": row < len(in_file),
                "cleaned": name in analysed,
                "has_unit": name in analysed
                or bool(_microvolts_per_number(in_file[row], prepared)),
            }
            for row, name in enumerate(names)
        ],
    }
    left_out = spans_between(prepared.signals.spans, excerpt.n_samples)
    joins = [last for (_, last), (first, _) in pairwise(prepared.signals.spans) if last == first]
    views: dict[str, Any] = {
        "left_out_spans": np.reshape(left_out, (-1, 2)) / excerpt.sfreq,
        "join_times": np.array(joins) / excerpt.sfreq,
    }
    if not is_embedded:
        return Findings(views=views, sidecar={"traces": about}, files=pieces)
    for index in range(len(firsts)):
        views[f"traces_piece_{index}"] = np.frombuffer(pieces.piece(index), np.uint8)
    return Findings(views=views, sidecar={"traces": about})


def _shown_picks(prepared: Prepared) -> list[int]:
    """The EEG that was chosen, whether good or bad, and below it the EOG, ECG and EMG."""
    channels = prepared.excerpt.source.channels
    eeg = [
        index
        for index, channel in enumerate(channels)
        if channel.name in prepared.record.volts
        or (channel.bad and channel.kind == "eeg" and channel.sfreq >= _SLOWEST_HZ)
    ]
    sensors = [
        index
        for index, channel in enumerate(channels)
        if channel.kind in SENSOR_TYPES and channel.sfreq >= _SLOWEST_HZ and index not in eeg
    ]
    return eeg + sensors


def _microvolts_per_number(channel: Channel, prepared: Prepared) -> float | None:
    if volts := prepared.record.volts.get(channel.name):
        return volts * MICROVOLTS_PER_VOLT
    return channel.volts and channel.volts / channel.applied * MICROVOLTS_PER_VOLT


def _cleaned(screen: Screen, row: int) -> FloatArray:
    """Without steady interference and without the eyes' weak share, as screening takes it."""
    signals = screen.cleaned().signals
    samples = signals.read(row, 0, signals.n_samples)
    screen.artifacts().subtract_eye_leakage(row, samples)
    return samples


def _blocks(as_read: FloatArray | None, cleaned: FloatArray | None, part: slice) -> bytes:
    """One channel's, in one piece."""
    blocks = b""
    if as_read is not None:
        read_step = _step(as_read[part])
        blocks += _block(as_read[part], read_step)
    if cleaned is not None:
        step = _step(cleaned[part])
        # Cleaning often changes little, and then the change takes far less room than the signal.
        if as_read is not None and read_step < 1.5 * step:
            change = cleaned[part] - as_read[part]
            is_complete = np.array_equal(np.isnan(change), np.isnan(cleaned[part]))
            if is_complete and _usual_change(change) < _usual_change(cleaned[part]):
                return blocks + _block(change, step, is_change=True)
        blocks += _block(cleaned[part], step)
    return blocks


def _usual_change(samples: FloatArray) -> float:
    """The median from one sample to the next, where they differ. About a thousand tell it."""
    stride = len(samples) // 1000 | 1
    changes = np.abs(samples[1::stride] - samples[:-1:stride])
    changes = changes[changes > 0]
    return float(np.partition(changes, len(changes) // 2)[len(changes) // 2]) if len(changes) else 0


def _step(samples: FloatArray) -> float:
    # A channel that only jumps now and then must still show its small values.
    return _usual_change(samples) / _STEPS_PER_CHANGE or 0.01


def _block(samples: FloatArray, step: float, is_change: bool = False) -> bytes:
    is_known = ~np.isnan(samples)
    known = samples if is_known.all() else samples[is_known]
    origin = float(known[0]) if len(known) else 0.0
    steps = np.diff(np.rint((known - origin) / step), prepend=0)
    is_jump = np.abs(steps) >= -_MISSING
    codes = np.full(len(samples), _MISSING, np.int8)
    codes[is_known] = np.where(is_jump, _JUMP, steps)
    content = struct.pack("<3d", origin, step, is_change) + codes.tobytes()
    # Noise has no repeated phrases to look for, so this strategy is as small and much faster.
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    packed = packer.compress(content + steps[is_jump].astype("<f8").tobytes()) + packer.flush()
    return struct.pack("<I", len(packed)) + packed


class _Pieces(Mapping[str, bytes]):
    """The pieces as files, by name. They wait on disk, since a night's would fill much memory.

    Each is a script, which is the only kind of data that a page may load without a server.
    """

    def __init__(self, count: int) -> None:
        self._file = tempfile.SpooledTemporaryFile(2**23)  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._places: list[list[tuple[int, int]]] = [[] for _ in range(count)]
        self._indices = {f"{TRACES_FOLDER}/{index}.js": index for index in range(count)}

    def add_channel(self, blocks: list[bytes]) -> None:
        for places, block in zip(self._places, blocks, strict=True):
            places.append((self._file.tell(), self._file.write(block)))

    def piece(self, index: int) -> bytes:
        blocks = []
        for offset, size in self._places[index]:
            self._file.seek(offset)
            blocks.append(self._file.read(size))
        return b"".join(blocks)

    def __getitem__(self, name: str) -> bytes:
        text = base64.b64encode(self.piece(self._indices[name]))
        return b'document.currentScript.piece = "%s";\n' % text

    def __iter__(self) -> Iterator[str]:
        return iter(self._indices)

    def __len__(self) -> int:
        return len(self._indices)

    def __reduce__(self) -> tuple[Any, ...]:
        """So that a result can be sent to another process."""
        return dict, (dict(self),)
