"""What a file is, by its content where its name leaves doubt, and which other files belong to it.

Kept apart from the readers so that planning stays quick.
"""

import gzip
import os
import re
import struct
from collections import deque
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

from steadyspec.errors import InputError, did_you_mean
from steadyspec.io import delimited
from steadyspec.io.text import read_start

TEXT = (".csv", ".tsv", ".txt")
TEXT_FORMATS = ("text", "text_rows", "text_stacked", "enobio")
"""A column for each channel; a row for each; one after another in one column; and Enobio's."""
FORMATS = (
    *TEXT_FORMATS,
    *("bci2000", "edf", "eeglab", "egi", "fif", "matlab", "numpy", "parquet", "xdf"),
)
"""What a user may say that a file is."""
HOW_TO_STATE_FORMAT = (
    'If it is text, say how it is laid out with --read-as, in the sheet\'s "read_as" column, or '
    "as read_as= in Python: text (a column for each channel), text_rows (a row for each channel) "
    "or text_stacked (the channels one after another in a single column). Name the columns or "
    "channels in the same way, with column_names."
)
FOLDERS = (".mff", ".mefd", ".ds")
"""Formats in which a recording is a folder."""
_BY_SUFFIX = {
    **dict.fromkeys((".edf", ".bdf", ".rec"), "edf"),
    **dict.fromkeys((".fif", ".fif.gz"), "fif"),
    **dict.fromkeys((".npy", ".npz"), "numpy"),
    **dict.fromkeys(TEXT, "text"),
    **{".mat": "matlab", ".set": "eeglab", ".vhdr": "brainvision", ".xdf": "xdf", ".cdt": "curry"},
    **dict.fromkeys(
        (".eeg", ".ahdr", ".gdf", ".nxe", ".nedf", ".lay", ".ns3", ".sqd", ".con"), "mne"
    ),
    **dict.fromkeys(FOLDERS, "mne"),
    ".cnt": "neuroscan",
    ".easy": "enobio",
    ".parquet": "parquet",
}
SHARED_SUFFIXES = (".asc", ".dat", ".data", ".raw")
"""Many programs use these, so only the content can tell the format."""
SUFFIXES = tuple(sorted([*_BY_SUFFIX, *SHARED_SUFFIXES]))
_SIGNATURES = {
    "edf": rb"(0 {7}|\xffBIOSEMI).{160}\d\d\W\d\d\W\d\d",
    "xdf": rb"XDF:",
    "bci2000": rb"BCI2000V=|HeaderLen=",
    "parquet": rb"PAR1\x15",
    # Given to the other vendor's reader, a .cnt file can crash the process.
    "ant": rb"(RIFF.{4}|RF64.{8})CNT ",
}
_BESIDE = {
    ".set": (".fdt", ".dat"),
    ".cdt": (".cdt.dpa", ".cdt.dpo", ".cdt.cef", ".cdt.ceo"),
    ".dat": (".dap", ".rs3", ".cef", ".ceo"),
    ".data": (".head",),
    ".easy": (".info",),
    ".eeg": (".21e", ".pnt", ".log"),
    ".cnt": (".evt", ".seg", ".sen"),
    ".lay": (".dat",),
    ".vhdr": (".eeg", ".vmrk"),
    ".ahdr": (".eeg", ".amrk"),
}
_TIME = re.compile(r"(\d{4}-\d\d-\d\dT?)?(\d\d?:\d\d:\d\d[\d.:+Z]*)?")
_FIF_BLOCK = partial(struct.pack, ">5i", 104, 3, 4, 0)
# The blocks that hold raw data, continuous data, raw data under active shielding, and epochs.
_FIF_SAMPLES = (_FIF_BLOCK(102), _FIF_BLOCK(112), _FIF_BLOCK(119), _FIF_BLOCK(373))
# A reference in the role "next file", and then its name's tag.
_FIF_NEXT = re.compile(
    re.escape(struct.pack(">5i", 115, 3, 4, 0, 2)) + rb".{0,80}?\0\0\0\x76\0\0\0\x0a(.{4})\0{4}",
    re.S,
)


def suffix_of(path: Path) -> str:
    # MNE numbers the later parts of a packed file as in raw.fif-1.gz.
    return ".fif.gz" if re.search(r"\.fif(-\d+)?\.gz$", path.name, re.I) else path.suffix.lower()


def stem_of(path: Path) -> str:
    return path.name[: len(path.name) - len(suffix_of(path))]


def first_bytes(path: Path, count: int) -> bytes:
    """Unpacked, and none of a file that cannot be read."""
    with suppress(OSError, EOFError), _opened(path) as file:
        return file.read(count)
    return b""


def parse_format(name: str) -> str:
    """The format that a user names, in any case and with "-" or a space for "_"."""
    form = re.sub(r"[\s-]+", "_", str(name).strip(" .").casefold())
    form = form if form in FORMATS else _BY_SUFFIX.get(f".{form}", form)
    if form not in FORMATS:
        raise InputError(
            f"read_as is {name!r}, which is not a known format.{did_you_mean(name, FORMATS)} "
            f"Choose from {', '.join(FORMATS)}."
        )
    return form


def format_of(path: Path, read_as: str | None = None) -> str | None:
    """The reader that it takes, or None if it is no recording that we know.

    ``read_as`` overrules the extension, but not the content. So one setting can serve a folder in
    which only some of the files need it.
    """
    suffix = suffix_of(path)
    start = first_bytes(path, 256) if path.is_file() else b""
    for name, signature in _SIGNATURES.items():
        if re.match(signature, start, re.S) and not path.name.lower().endswith(".gz"):
            return name
    if stated := read_as and parse_format(read_as):
        is_unclaimed = suffix in TEXT or suffix not in _BY_SUFFIX
        if stated not in TEXT_FORMATS or holds_numbers(path) or (is_unclaimed and read_start(path)):
            return stated
    if suffix == ".raw" and start[:3] == b"\0\0\0" and start[3:4] in b"\2\3\4\5\6\7":
        return "egi"
    if suffix == ".dat" and path.with_suffix(".dap").exists():
        return "curry"
    if suffix == ".data" and path.with_suffix(".head").exists():
        return "nicolet"
    if suffix in SHARED_SUFFIXES and holds_numbers(path):
        return "text"
    return _BY_SUFFIX.get(suffix)


def holds_numbers(path: Path) -> bool:
    """Whether it is text in which, under any title, most cells are numbers."""
    start = read_start(path) if path.is_file() else ""
    lines = [line for line in start.split("\n") if line.strip(" \t,;")]
    later = " ".join(lines[len(lines) // 2 :])
    cells = re.findall(r'[^\s;,|"]+', later)[:2000]
    # A time of day counts too, and so does its date.
    numbers = [cell for cell in cells if delimited.is_number(cell) or _TIME.fullmatch(cell)]
    return 3 * len(numbers) > 2 * len(cells)


def holds_no_signals(path: Path, form: str) -> str | None:
    """What a file in a recording's format holds instead, such as a hypnogram or an ICA."""
    if form == "edf" and (count := first_bytes(path, 256)[252:].strip()).isdigit():
        labels = first_bytes(path, 256 + 16 * int(count))[256:]
        if labels and not re.sub(rb"[EB]DF Annotations ", b"", labels):
            return "it holds annotations only"
    if form == "fif" and not re.search(r"(raw|eeg|meg|epo|sss)(-\d+)?\.fif", path.name):
        start = first_bytes(path, 2**22)
        if start.startswith(b"\0\0\0\x64") and not any(block in start for block in _FIF_SAMPLES):
            return "it is a FIF file that holds neither a recording nor epochs"
    return None


def parts_of(path: Path) -> list[Path]:
    """The other files that make up the recording, as far as they exist."""
    suffix = suffix_of(path)
    parts = [path.with_name(stem_of(path) + ending) for ending in _BESIDE.get(suffix, ())]
    if suffix in (".vhdr", ".ahdr"):
        named = re.findall(r"^(?:Data|Marker)File=(.+)$", read_start(path), re.MULTILINE)
        parts += [path.parent / _file_name(name.replace("$b", path.stem)) for name in named]
    while suffix.startswith(".fif") and (following := _next_split([path, *parts][-1])):
        if following in (path, *parts):
            break
        parts.append(following)
    found = dict.fromkeys(map(in_either_case, parts))
    return [part for part in found if part.is_file() or part.is_symlink()]


def in_either_case(path: Path) -> Path:
    """Sets from Windows may have their suffixes in capitals, whatever their headers say."""
    in_capitals = path.with_suffix(path.suffix.upper()) if path.suffix else path
    return in_capitals if not os.path.lexists(path) and os.path.lexists(in_capitals) else path


def _file_name(written: str) -> str:
    return written.strip().replace("\\", "/").rpartition("/")[2]


def _next_split(path: Path) -> Path | None:
    """A FIF file that was split names its next part near its end."""
    with suppress(OSError, EOFError, ValueError), _opened(path) as file:
        if suffix_of(path) == ".fif":
            file.seek(max(0, path.stat().st_size - 2**17))
        end = b"".join(deque(iter(partial(file.read, 2**17), b""), 2))
        if match := _FIF_NEXT.search(end):
            name = end[match.end() :][: int.from_bytes(match[1])]
            return path.with_name(_file_name(name.decode(errors="replace")))
    return None


def _opened(path: Path) -> BinaryIO | gzip.GzipFile:
    return gzip.open(path) if suffix_of(path) == ".fif.gz" else path.open("rb")
