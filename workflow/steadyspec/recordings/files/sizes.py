"""How much a file holds once it is unpacked, and how much memory it takes to read."""

import re
import struct
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from steadyspec.io.text import read_start
from steadyspec.recordings.files.identify import TEXT_FORMATS, first_bytes, format_of, parts_of

_COMPRESSED = 15  # MATLAB's type of element.
# Bytes of memory for each byte of a file that is loaded whole.
_PER_BYTE = 3
# Bytes of memory for each cell of a text file.
_PER_CELL = 24
# The same where a row is a channel, since the whole row is then split into strings at once.
_PER_CELL_ACROSS = 100
# Bytes of memory for each line of a text file.
_PER_LINE = 250


def unpacked_bytes(path: Path) -> int:
    """By what its headers declare. Nothing is unpacked."""
    size = path.stat().st_size
    start = first_bytes(path, 520)
    if start.startswith(b"PK") and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            return sum(member.file_size for member in archive.infolist())
    if start.startswith(b"\x89HDF") or start[512:].startswith(b"\x89HDF"):
        return max(size, _in_hdf5(path))
    if start.startswith(b"PAR1"):
        from pyarrow.parquet import read_metadata

        table = read_metadata(path)
        return 8 * table.num_rows * table.num_columns
    if start[126:128] in (b"IM", b"MI"):
        return _in_matlab_5(path, "<II" if start[126:128] == b"IM" else ">II")
    return size


def bytes_to_read(path: Path) -> float:
    """The memory that a reader takes. Those of other formats hold a little at a time."""
    with suppress(Exception):  # The job will say what is wrong with the file.
        form = format_of(path) or format_of(path, "text")
        if form in TEXT_FORMATS:
            start = read_start(path)
            cells = len(re.findall(r"[^\s,;|]+", start))
            lines = start.count("\n")
            per_cell = _PER_CELL if lines > 8 else _PER_CELL_ACROSS
            return path.stat().st_size * (
                _PER_BYTE + (per_cell * cells + _PER_LINE * lines) / len(start)
            )
        if form in ("matlab", "numpy", "eeglab", "xdf", "curry", "parquet"):
            return _PER_BYTE * sum(map(unpacked_bytes, [path, *parts_of(path)]))
    return 0


def _in_hdf5(path: Path) -> int:
    import h5py

    sizes: list[int] = []
    with h5py.File(path) as file:
        file.visititems(lambda _, item: sizes.append(getattr(item, "nbytes", 0)))
    return sum(sizes)


def _in_matlab_5(path: Path, tag: str) -> int:
    total = 0
    with path.open("rb") as file:
        file.seek(128)
        while len(header := file.read(8)) == 8:
            (kind, size) = struct.unpack(tag, header)
            start = file.tell()
            inner = (
                zlib.decompressobj().decompress(file.read(512), 8) if kind == _COMPRESSED else b""
            )
            total += struct.unpack(tag, inner)[1] if len(inner) == 8 else size
            file.seek(start + size)
    return total
