"""The steadyspec command."""

import argparse
import os
import sys
from collections.abc import Sequence

from steadyspec import __version__
from steadyspec.project.layout import WORKFLOW


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="steadyspec", description="EEG spectra that survive artifacts."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("run", add_help=False, help="run the workflow; takes Snakemake's arguments")
    _, rest = parser.parse_known_args(arguments)
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(WORKFLOW / "Snakefile")]
    os.execv(sys.executable, [*command, *rest])
