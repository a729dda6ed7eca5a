"""What every script of the workflow does around its work."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

from threadpoolctl import threadpool_limits

from steadyspec.errors import InputError
from steadyspec.io.files import write_text


@contextmanager
def logged(log: str, failure: Path | None = None) -> Iterator[None]:
    """Send the block's output to the job's log. If it fails, show the cause without a traceback.

    The cause is also left in ``failure``, for the cohort's summary.
    """
    if failure:
        # A killed job cannot say why afterwards.
        write_text(failure, "Its job was killed, perhaps for lack of memory or time. Run it again.")
    with Path(log).open("w", encoding="utf-8", errors="backslashreplace") as file:
        try:
            # A job's threads are our own. Those of BLAS would multiply them, and change roundings.
            with redirect_stdout(file), redirect_stderr(file), threadpool_limits(1):
                yield
        except Exception as error:
            print(f"\n{describe(error, log)}\n", file=sys.stderr)
            traceback.print_exc(file=file)
            if failure:
                write_text(failure, describe(error, log))
            sys.exit(1)
    if failure:
        failure.unlink()


def describe(error: Exception, log: str) -> str:
    if isinstance(error, InputError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The job ran out of memory. Give it more, or run fewer jobs at once."
    return f"Unexpected {type(error).__name__}: {error}. The details are in {log}."
