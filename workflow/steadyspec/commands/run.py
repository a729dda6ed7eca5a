"""steadyspec run: the packaged workflow, in the current folder."""

import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from steadyspec.project.layout import WORKFLOW


def snakemake_command(arguments: Sequence[str]) -> list[str]:
    snakefile = str(WORKFLOW / "Snakefile")
    return [sys.executable, "-P", "-m", "snakemake", "--snakefile", snakefile, *arguments]


def run(arguments: Sequence[str]) -> NoReturn:
    os.execv(sys.executable, snakemake_command(arguments))
