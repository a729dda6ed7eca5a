"""One run in a folder at a time.

Snakemake's own lock outlives a killed run, and then blocks the next. The system frees this one.
"""

import sys
from contextlib import suppress
from pathlib import Path
from typing import TextIO

from steadyspec.errors import InputError


def lock(folder: Path) -> TextIO:
    """The lock lasts while the file that this returns stays open."""
    path = folder / ".snakemake" / "steadyspec.lock"
    path.parent.mkdir(parents=True, exist_ok=True)
    file = path.open("a")
    try:
        _take(file)
    except BlockingIOError:
        file.close()
        raise InputError(
            f"Another run is at work in {folder.absolute()}. Wait for it to end, or use "
            "another folder."
        ) from None
    except OSError:
        print("This file system has no locks, so start only one run here.", file=sys.stderr)
    return file


def _take(file: TextIO) -> None:
    """Raises BlockingIOError if another holds the lock."""
    if sys.platform == "win32":
        import msvcrt

        try:
            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise BlockingIOError from None
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def remove_partial_files(folder: Path) -> None:
    """Those that a killed run was writing. Call it only with the lock held."""
    for path in folder.glob("results/**/.partial-*"):
        with suppress(OSError):
            path.unlink()
