"""Checksums of files, remembered so that an unchanged file is not read again.

What is remembered lies in Snakemake's hidden folder. Losing it costs time, and nothing else.
"""

import hashlib
import os
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path

from steadyspec.io.files import AnyPath, sha256, write_text

_MEMORY = Path(".snakemake/checksums")
_SECOND_NS = 10**9
_FINE_TICK_NS = _SECOND_NS // 20
"""Most file systems give two changes the same time only if they are a few milliseconds apart."""
_COARSE_TICK_NS = 2 * _SECOND_NS
"""Those that store whole seconds, such as a memory stick's FAT, can take this long."""


def checksum(path: AnyPath) -> str | None:
    """The SHA-256 of a file, or of all files in a folder. None if it is missing or unreadable."""
    path = Path(path).absolute()
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            return _of_folder(path)
        return _of_file(path, status) if stat.S_ISREG(status.st_mode) else None
    except OSError:
        return None


def _of_folder(folder: Path) -> str:
    # Snakemake keeps a time stamp in each folder that a job makes.
    files = sorted(path for path in folder.rglob("[!.]*") if path.is_file())
    contents = [(path.relative_to(folder).as_posix(), checksum(path)) for path in files]
    return hashlib.sha256(ascii(contents).encode()).hexdigest()


def _of_file(path: Path, status: os.stat_result) -> str:
    # Two files can share a size and a date. The inode and the time of the last change of status
    # tell them apart, and a program cannot set those.
    changed_ns = _change_time_ns(path, status)
    stamp = f"{status.st_size} {status.st_mtime_ns} {changed_ns} {status.st_ino}"
    entry = _MEMORY / hashlib.sha256(os.fsencode(path)).hexdigest()[:32]
    with suppress(OSError):
        known_stamp, _, known_checksum = entry.read_text("ascii", "replace").rpartition(" ")
        if known_stamp == stamp and len(known_checksum) == 64:
            return known_checksum
    can_remember = changed_ns > 0 and not _has_just_changed(status.st_mtime_ns, changed_ns)
    result = sha256(path)
    if can_remember:
        with suppress(OSError):
            write_text(entry, f"{stamp} {result}")
    return result


def _change_time_ns(path: Path, status: os.stat_result) -> int:
    """Not positive where Windows knows none, as on a memory stick. The file is then always read."""
    if sys.platform == "win32":
        from steadyspec.project import windows

        with suppress(OSError):
            return windows.change_time_ns(path)
        return 0
    return status.st_ctime_ns


def _has_just_changed(modified_ns: int, changed_ns: int) -> bool:
    """If so, it could change again and keep its stamp."""
    tick_ns = _FINE_TICK_NS if modified_ns % _SECOND_NS else _COARSE_TICK_NS
    return abs(time.time_ns() - max(modified_ns, changed_ns)) < tick_ns
