"""How many channels and samples a file has, for planning. No reader is loaded, and no sample read.

The answer serves only to request memory. Where a header is not simple, it is a cautious guess.
"""

import ast
import re
import struct
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from steadyspec.recordings.files.identify import first_bytes, format_of, parts_of
from steadyspec.recordings.files.sizes import unpacked_bytes

_HEADER_BYTES = 2**18
"""The headers that are searched here lie within this many bytes."""
_USUAL_VALUE_BYTES = 4
"""Most formats store a sample as a 32-bit number."""
# Few channels make each one long, and a short duration makes the rate high. Both take memory.
_GUESSED_CHANNELS = 16
_GUESSED_SECONDS = 120.0
_HIGHEST_GUESSED_HZ = 16_384.0
# The tags of FIF with the number of channels, an integer, and with the rate, a float.
_FIF_CHANNELS = re.compile(re.escape(struct.pack(">4i", 200, 3, 4, 0)) + b"(.{4})", re.S)
_FIF_RATE = re.compile(re.escape(struct.pack(">4i", 201, 4, 4, 0)) + b"(.{4})", re.S)


class Shape(NamedTuple):
    n_channels: int
    sfreq: float
    """Of the fastest channel, in Hz."""
    n_samples: float
    """Of that channel."""


@cache
def shape_of(path: Path, stated_sfreq: float | None = None) -> Shape:
    """A file that is missing or damaged gets an answer too. Its job will say what is wrong."""
    size = 0
    with suppress(Exception):
        files = [path, *parts_of(path), *path.glob("**/*")]
        size = sum(unpacked_bytes(file) for file in dict.fromkeys(files) if file.is_file())
        shape = _from_header(path, size, stated_sfreq)
        if shape and min(shape) > 0 and shape.n_samples <= size:
            return shape
    n_samples = size / _USUAL_VALUE_BYTES / _GUESSED_CHANNELS
    return Shape(_GUESSED_CHANNELS, stated_sfreq or _guessed_rate(n_samples), n_samples)


def _guessed_rate(n_samples: float) -> float:
    return min(max(1.0, n_samples / _GUESSED_SECONDS), _HIGHEST_GUESSED_HZ)


def _from_header(path: Path, size: int, stated_sfreq: float | None) -> Shape | None:
    form = format_of(path)
    if form not in ("edf", "brainvision", "fif", "numpy"):
        return None
    header = first_bytes(path, _HEADER_BYTES)
    if form == "edf":
        return _of_edf(header, size)
    if form == "brainvision":
        return _of_brainvision(header, size)
    if form == "fif":
        return _of_fif(header, size)
    return _of_numpy(header, stated_sfreq)


def _of_edf(header: bytes, size: int) -> Shape:
    n_signals = int(header[252:256])
    first = 256 + 216 * n_signals
    per_record = [int(header[at : at + 8]) for at in range(first, first + 8 * n_signals, 8)]
    value_bytes = 3 if header.startswith(b"\xff") else 2
    # The header's own number of records is -1 in a file that was not closed.
    n_records = (size - 256 * (n_signals + 1)) / (value_bytes * sum(per_record))
    labels = [header[at : at + 16] for at in range(256, 256 + 16 * n_signals, 16)]
    counts = [n for n, label in zip(per_record, labels, strict=True) if b"Annotations" not in label]
    return Shape(len(counts), max(counts) / float(header[244:252]), max(counts) * n_records)


def _of_brainvision(header: bytes, size: int) -> Shape:
    fields = dict(re.findall(rb"^(\w+)\s*=\s*(\S+)", header.lower(), re.M))
    n_channels = int(fields[b"numberofchannels"])
    value_bytes = 2 if fields.get(b"binaryformat", b"").endswith(b"16") else _USUAL_VALUE_BYTES
    sfreq = 1e6 / float(fields[b"samplinginterval"])
    return Shape(n_channels, sfreq, size / value_bytes / n_channels)


def _of_fif(header: bytes, size: int) -> Shape:
    n_channels = max(struct.unpack(">i", found)[0] for found in _FIF_CHANNELS.findall(header))
    sfreq = max(struct.unpack(">f", found)[0] for found in _FIF_RATE.findall(header))
    return Shape(n_channels, sfreq, size / _USUAL_VALUE_BYTES / n_channels)


def _of_numpy(header: bytes, stated_sfreq: float | None) -> Shape | None:
    """An array of channels and samples, either way round."""
    found = re.match(rb"\x93NUMPY.*?'shape': (\([\d, ]+\))", header, re.S)
    lengths = sorted(ast.literal_eval(found[1].decode())) if found else []
    if len(lengths) not in (1, 2):
        return None
    n_channels = lengths[0] if len(lengths) == 2 else 1
    return Shape(n_channels, stated_sfreq or _guessed_rate(lengths[-1]), lengths[-1])
