"""steadyspec run: the packaged workflow, in the current folder."""

import gc
import io
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import closing, redirect_stderr, redirect_stdout
from pathlib import Path

from steadyspec.commands.progress import LOG, Diverted, Progress
from steadyspec.project import stopping
from steadyspec.project.layout import WORKFLOW

_OWN_FLAG = "--show-snakemake"
_FIRST_PAGES = ("results/index.html", "results/cohort/index.html")


def run(arguments: Sequence[str]) -> int:
    from snakemake.cli import parse_args

    given = [word for word in arguments if word != _OWN_FLAG]
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            options = parse_args(_with_snakefile(given))[1]
    except (SystemExit, Exception):  # Snakemake itself then gives its help, or the mistake.
        return snakemake(given, None)
    # Whoever asks for Snakemake's own output, or for none, gets that.
    wishes = (
        options.dryrun,
        options.verbose,
        options.printshellcmds,
        options.logger,
        options.quiet is not None,
    )
    if any(wishes) or _OWN_FLAG in arguments:
        return snakemake(given, None)
    with closing(Diverted(sys.stderr)) as output:
        progress = Progress(sys.stderr, output)
        with redirect_stderr(output):
            status = snakemake(given, progress)
    if status and progress.has_begun:
        lines = progress.failures() or progress.errors
        print(
            *lines,
            f"The workflow stopped. Its output is in {progress.folder / LOG}.",
            sep="\n",
            file=sys.stderr,
        )
    if progress.pages:
        first = [page for page in _FIRST_PAGES if page in progress.pages]
        for page in first or progress.pages[-3:]:
            print(f"Open {progress.folder / page}")
    return status


def snakemake(arguments: Sequence[str], progress: Progress | None) -> int:
    """In this process, which saves starting another."""
    from snakemake.cli import main
    from snakemake.logging import logger

    # The generic profile calls commands of this environment, which need not be activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    if progress:
        logger.addFilter(progress)
    try:
        main(_with_snakefile(arguments))
    except SystemExit as exit:
        if stopping.ctrl_c.is_set():
            raise KeyboardInterrupt from None
        return int(exit.code or 0)
    finally:
        if progress:
            progress.finish()
        # A timer that Snakemake leaves, and a last search for garbage, would delay the exit.
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.cancel()
        gc.freeze()
    return 0


def _with_snakefile(arguments: Sequence[str]) -> list[str]:
    return ["--snakefile", str(WORKFLOW / "Snakefile"), *arguments]
