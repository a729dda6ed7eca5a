"""steadyspec run: the packaged workflow, in the current folder."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from steadyspec.project.layout import WORKFLOW


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    snakefile = str(WORKFLOW / "Snakefile")
    return [sys.executable, "-P", "-m", "snakemake", "--snakefile", snakefile, *arguments]


def run(arguments: Sequence[str]) -> NoReturn:
    # The generic profile calls commands of this environment, which need not be activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    os.execv(sys.executable, snakemake_command(arguments))
