"""What every script of the workflow does around its work."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from steadyspec.errors import InputError
from steadyspec.io.files import write_text
from steadyspec.project.provenance import Provenance, record_of
from steadyspec.project.stopping import KILLED


@contextmanager
def running(job: Any, failure: Path | None = None) -> Iterator[list[Path]]:
    """Do the work of ``job``, the script's ``snakemake`` object, and record what it was made from.

    What the block prints goes to the job's log. If it fails, the cause is shown without a
    traceback, and left in ``failure`` for the cohort's summary. The block gets a list, to which it
    adds any files that it writes beside the rule's outputs.
    """
    log = job.log[0]
    more_outputs: list[Path] = []
    try:
        if failure:
            write_text(failure, KILLED)  # A killed job cannot say why afterwards.
        with _printing_to(log), _recorded(job, more_outputs):
            # A job's threads are our own. Those of BLAS would multiply them, and change roundings.
            with threadpool_limits(1):
                yield more_outputs
            if failure:
                failure.unlink(missing_ok=True)
    except Exception as error:
        print(f"\n{describe(error, log)}\n", file=sys.stderr)
        if failure:
            write_text(failure, describe(error, log))
        sys.exit(1)


@contextmanager
def _printing_to(log: str) -> Iterator[None]:
    with Path(log).open("w", encoding="utf-8", errors="backslashreplace") as file:
        try:
            with redirect_stdout(file), redirect_stderr(file):
                yield
        except Exception:
            traceback.print_exc(file=file)
            raise


@contextmanager
def _recorded(job: Any, more_outputs: list[Path]) -> Iterator[None]:
    parameters = dict(job.params.items())
    if "code" not in parameters:  # A download, which is held to its published checksum.
        yield
        return
    record_of(job.output[0]).unlink(missing_ok=True)
    provenance = Provenance.before_job(parameters, job.input)
    yield
    provenance.save([*job.output, *more_outputs])


def describe(error: Exception, log: str) -> str:
    if isinstance(error, InputError | OSError):
        return str(error)
    if isinstance(error, MemoryError):
        return "The job ran out of memory. Give it more, or run fewer jobs at once."
    return f"Unexpected {type(error).__name__}: {error}. The details are in {log}."
