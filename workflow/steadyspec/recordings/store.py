"""Channels kept on disk, so that memory holds one at a time however long the recording."""

import copy
import math
import mmap
import tempfile
import threading
import weakref
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from steadyspec.arrays import FloatArray


class ChannelStore:
    """Rows of samples in a nameless temporary file, which not even a killed job leaves behind.

    Where its rows are equally long, it can be used like an array of (channels, samples).
    """

    ndim = 2

    def __init__(self, lengths: Sequence[int], capacity: int = 0) -> None:
        """Each row can later grow to ``capacity`` samples."""
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        self._lengths = list(lengths)
        self._writing = threading.Lock()
        self._offsets = [0, *accumulate(8 * max(length, capacity) for length in lengths[:-1])]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self._lengths), self._lengths[0]

    def __getitem__(self, row: int) -> FloatArray:
        """A read-only view. Its pages leave memory again when it is dropped."""
        page, inside = divmod(self._offsets[row], mmap.ALLOCATIONGRANULARITY)
        size = inside + 8 * self._lengths[row]
        start = page * mmap.ALLOCATIONGRANULARITY
        view = mmap.mmap(self._file.fileno(), size, access=mmap.ACCESS_READ, offset=start)
        return np.frombuffer(view, offset=inside)

    def __iter__(self) -> Iterator[FloatArray]:
        return map(self.__getitem__, range(len(self._lengths)))

    def __mul__(self, factor: float) -> "ChannelStore":
        """A scaled copy, on disk too."""
        scaled = ChannelStore(self._lengths)
        for row in range(len(self._lengths)):
            scaled.write(row, self[row] * factor)
        return scaled

    def write(self, row: int, samples: FloatArray, start: int = 0) -> None:
        try:
            with self._writing:
                self._file.seek(self._offsets[row] + 8 * start)
                self._file.write(np.ascontiguousarray(samples, dtype=float).data)
                self._file.flush()
        except OSError as error:
            size_mib = math.ceil((self._offsets[-1] + 8 * self._lengths[-1]) / 2**20)
            raise OSError(
                f"Cannot write a temporary copy of the samples in {tempfile.gettempdir()} "
                f"({error.strerror}). It needs at least {size_mib:,} MiB. Free some space there, "
                "or set TMPDIR to a folder on another disk."
            ) from error

    def replace(self, row: int, samples: FloatArray) -> None:
        """Replace a row by as many samples as fit in its capacity."""
        self.write(row, samples)
        self._lengths[row] = len(samples)

    def keep(self, rows: Sequence[int]) -> None:
        self._lengths = [self._lengths[row] for row in rows]
        self._offsets = [self._offsets[row] for row in rows]

    def of_rows(self, rows: Sequence[int]) -> "ChannelStore":
        """A view of some rows, in the same file."""
        view = copy.copy(self)
        view.keep(rows)
        return view

    def close(self) -> None:
        self._file.close()
