"""Checksums, and writes that leave either a whole file or none."""

import errno
import hashlib
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from steadyspec.errors import InputError

AnyPath = str | os.PathLike[str]


def sha256(path: AnyPath) -> str:
    with Path(path).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def check_fetched(path: Path) -> None:
    """DataLad, git-annex and Git LFS leave a link or a stub where the content is yet to come."""
    is_small = path.is_file() and path.stat().st_size < 1024 and os.access(path, os.R_OK)
    is_stub = is_small and re.match(
        rb"[./]*(git/)?annex/objects/|version \S+git-lfs", path.read_bytes()
    )
    if is_stub or (path.is_symlink() and not path.exists()):
        raise InputError(
            f"{path}: it is only a link, and its content was never fetched. Download it with "
            "'datalad get', 'git annex get' or 'git lfs pull'."
        )


@contextmanager
def atomic(path: AnyPath) -> Iterator[Path]:
    """A path to write to, which takes the final name only if the block succeeds."""
    final = Path(path)
    final.parent.mkdir(parents=True, exist_ok=True)
    # The name's end stays, since writers choose their format by it.
    partial = final.with_name(f".partial-{os.getpid()}-{final.name}")
    try:
        yield partial
        partial.replace(final)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        # The system's own message names no file.
        raise OSError(
            f"Cannot write {final} ({error.strerror}). Free some space on that disk, or raise "
            "your quota, and run the same command again."
        ) from error
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: AnyPath, text: str) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", errors="backslashreplace", newline="")
