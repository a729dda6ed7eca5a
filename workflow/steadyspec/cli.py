"""The steadyspec command: its arguments. The work is in commands/, loaded once they are known."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from steadyspec import InputError, __version__

REFUSED = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # File names may hold anything.
    try:
        if arguments[:1] == ["run"]:
            from steadyspec.commands.run import run

            return run(arguments[1:])
        options = _parser().parse_args(arguments)
        if options.command == "init":
            from steadyspec.commands.init import init

            return init(options.folder)
        if options.command == "merge":
            from steadyspec.commands.merge import merge

            return merge(options.paths, options.into)
        from steadyspec.project import worker_server

        worker_server.start()  # Its imports then run beside ours.
        from steadyspec.commands.analyze import analyze

        return analyze(options)
    except (InputError, OSError) as error:
        print(error, file=sys.stderr)
        return REFUSED
    except KeyboardInterrupt:
        print("\nStopped with Ctrl-C. Run the same command to go on from here.", file=sys.stderr)
        return INTERRUPTED


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "steadyspec", description="EEG spectra that survive artifacts."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    summary = "make spectra and a report for each recording, and a table for the cohort"
    _add_analyze(
        commands.add_parser("analyze", help=summary, description=summary, allow_abbrev=False)
    )
    init = commands.add_parser("init", help="start a project: an editable config and sheet")
    init.add_argument("folder", metavar="DIR", type=Path)
    commands.add_parser("run", help="run the workflow in this folder; takes Snakemake's arguments")
    summary = "add corrections that were saved from reports to the study's corrections.tsv"
    add = commands.add_parser("merge", help=summary, description=summary).add_argument
    add("paths", nargs="+", metavar="PATH", type=Path, help="saved files, or a folder of them")
    add("--into", metavar="DIR", type=Path, default=Path(), help="the study (default: this folder)")
    return parser


def _add_analyze(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="files, a folder, a BIDS root or a sheet")
    add("--out", required=True, metavar="DIR", type=Path, help="where results and logs go")
    add("--config", metavar="FILE", type=Path, help="more settings, as in config/README.md")
    add("--cleaned", choices=("fif", "edf"), help="also write each recording's cleaned signal")
    add("--cores", metavar="N", type=int, help="how many cores to use (default: all)")

    add = parser.add_argument_group("for files that do not say").add_argument
    add("--sfreq", metavar="HZ", type=float, help="the sampling rate")
    add("--unit", help="the unit of the stored numbers: V, mV, uV or nV")
    add("--read-as", metavar="FORMAT", help="such as text, text_rows or text_stacked")
    add("--column-names", metavar="A,B", type=_names, help="a name for each column, or skip")

    add = parser.add_argument_group("preprocessing (none by default)").add_argument
    add("--channels", metavar="A,B", type=_names, help="use these channels alone")
    add("--exclude", metavar="A,B", type=_names, help="leave these channels out")
    add("--reference", metavar="HOW", type=_names, help="average, or channels such as A1,A2")
    add(
        "--bipolar", metavar="HOW", type=_names, help="double_banana, or pairs such as Fp1-F7,F7-T7"
    )
    add("--highpass", metavar="HZ", type=float, help="filter out what is slower")
    add("--lowpass", metavar="HZ", type=float, help="filter out what is faster")
    add("--notch", metavar="HZ", type=float, help="filter out mains and its harmonics")
    add("--resample", metavar="HZ", type=float, help="change the sampling rate")
    add("--bad-channels", metavar="HOW", help="keep (the default), drop or interpolate them")
    add("--cleaner", metavar="HOW", help="h_infinity, volterra, regression, fastica or sobi")
    add("--start", metavar="S", type=float, help="skip this many seconds")
    add("--stop", metavar="S", type=float, help="end at this second")

    add = parser.add_argument_group("spectra").add_argument
    add("--segment-seconds", metavar="S", type=float, help="the length of a segment (default: 3)")
    add("--bands", metavar="SET", help="nahmias, ifcn or sleep; or such as theta=4-8,alpha=8-13")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
