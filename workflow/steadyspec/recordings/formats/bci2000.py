"""BCI2000's .dat: a header in text, and then each sample's channels and its state bits.

MNE's reader ignores the gains, the offsets and the channels' names, so the file is read here.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from urllib.parse import unquote

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError
from steadyspec.recordings.channels import units
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.identify import first_bytes
from steadyspec.recordings.files.source import PIECE_VALUES, Channel, Source
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.reading import Hints

_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}
_TRIGGER_STATES = ("StimulusCode", "TargetCode")
_QUANTITY = re.compile(r"([-+]?[\d.]+(?:[eE][-+]?\d+)?)(.*)")
_DAMAGED = "The file is damaged: copy it again."


def open_bci2000(path: Path, hints: Hints) -> Source:
    first_line = first_bytes(path, 256).decode("latin-1").partition("\n")[0]
    fields = dict(re.findall(r"(\w+)= *(\S+)", first_line.casefold()))
    if not {"headerlen", "sourcech", "statevectorlen"} <= fields.keys():
        raise InputError(f"it does not begin with a whole BCI2000 header. {_DAMAGED}")
    header_bytes = int(fields["headerlen"])
    n_channels = int(fields["sourcech"])
    limits.check_header(n_channels, 1, 1)
    frame = np.dtype(
        [
            ("signals", _TYPES[fields.get("dataformat", "int16")], (n_channels,)),
            ("states", np.uint8, (int(fields["statevectorlen"]),)),
        ]
    )
    n_samples, extra = divmod(path.stat().st_size - header_bytes, frame.itemsize)
    if n_samples < 1:
        raise InputError(f"it holds no samples after its header. {_DAMAGED}")
    header = first_bytes(path, header_bytes).decode("latin-1")
    rate, rate_unit = _quantity(next(iter(_parameter(header, "SamplingRate")), "0"))
    sfreq = rate * (1000 if rate_unit == "kHz" else 1) or hints.required_sfreq()
    limits.check_header(n_channels, sfreq, n_samples)

    names = _list(header, "ChannelNames")
    names += [f"ch{number + 1}" for number in range(len(names), n_channels)]
    gains = [_quantity(word) for word in _list(header, "SourceChGain")]
    offsets = [_quantity(word)[0] for word in _list(header, "SourceChOffset")] + [0.0] * n_channels
    # A gain without a unit gives microvolts. Without a gain, the scale is unknown.
    volts = [units.volts_per(unit or "uV") for _, unit in gains] + [None] * n_channels
    gains += [(1.0, "")] * n_channels
    channels = [Channel(names[at], sfreq, n_samples, volts[at]) for at in range(n_channels)]
    states = re.findall(rf"(?m)^({'|'.join(_TRIGGER_STATES)}) +(\d+) +\d+ +(\d+) +(\d+)", header)
    for name, *_ in states:
        why = "it holds trigger codes"
        channels.append(Channel(name, sfreq, n_samples, None, kind="stim", why_not_eeg=why))

    def values(frames: np.ndarray, index: int) -> FloatArray:
        if index < n_channels:
            return (frames["signals"][:, index].astype(float) - offsets[index]) * gains[index][0]
        n_bits, byte, bit = map(int, states[index - n_channels][1:])
        bits = np.unpackbits(frames["states"][:, byte:], axis=1, bitorder="little")
        return bits[:, bit : bit + n_bits] @ 2.0 ** np.arange(n_bits)

    def pieces(picks: Sequence[int]) -> Iterator[list[FloatArray]]:
        step = max(1, PIECE_VALUES // frame.itemsize)
        for start in range(0, n_samples, step):
            count = min(step, n_samples - start)
            frames = np.fromfile(path, frame, count, offset=header_bytes + start * frame.itemsize)
            yield [values(frames, pick) for pick in picks]

    source = Source("BCI2000", [path], channels, pieces)
    if extra:
        message = "The file is truncated. The samples that it holds were read."
        source.notes.append(doubt("truncated", message, "Copy the file again to get the rest."))
    return source


def _parameter(header: str, name: str) -> list[str]:
    """The words after "Section type Name=", up to the comment."""
    found = re.search(rf"(?m)^\S+ +\S+ +{name}=(.*)$", header)
    return found[1].partition("//")[0].split() if found else []


def _list(header: str, name: str) -> list[str]:
    """A list begins with its length, or with its entries' labels in braces."""
    words = _parameter(header, name) or ["0"]
    if labelled := re.match(r"[{\[](.*?)[}\]](.*)", " ".join(words)):
        words = [str(len(labelled[1].split())), *labelled[2].split()]
    entries = words[1 : 1 + int(words[0])]
    return [] if entries == ["auto"] else [unquote(word) for word in entries]


def _quantity(word: str) -> tuple[float, str]:
    """A number and its unit, from such as "0.1muV"."""
    if not (match := _QUANTITY.fullmatch(word)):
        raise InputError(f"its header has {word!r} where a number is expected. {_DAMAGED}")
    return float(match[1]), match[2]
