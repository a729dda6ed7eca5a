"""What every script of the workflow does around its work."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from steadyspec.errors import InputError


@contextmanager
def logged(log: str) -> Iterator[None]:
    """Send the block's output to the job's log. If it fails, show the cause without a traceback."""
    with Path(log).open("w", encoding="utf-8") as file:
        try:
            with redirect_stdout(file), redirect_stderr(file):
                yield
        except Exception as error:
            traceback.print_exc(file=file)
            sys.exit(f"\n{describe(error, log)}\n")


def describe(error: Exception, log: str) -> str:
    if isinstance(error, InputError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The job ran out of memory. Give it more, or run fewer jobs at once."
    return f"Unexpected {type(error).__name__}: {error}. The details are in {log}."
