"""steadyspec analyze: write a config for the given paths, and run the workflow quietly."""

import argparse
import csv
import hashlib
import os
import re
import sys
from contextlib import chdir, redirect_stderr
from pathlib import Path
from types import SimpleNamespace

import yaml

from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.commands.notes import note_lines
from steadyspec.commands.progress import LOG, Progress, open_log
from steadyspec.commands.run import snakemake
from steadyspec.datasets.cohorts import Cohort, load_cohort
from steadyspec.datasets.corrections import with_corrections
from steadyspec.datasets.entries import RecordingPaths, contrast_failure
from steadyspec.datasets.sheet import is_sheet
from steadyspec.errors import InputError, counted
from steadyspec.io.files import write_text
from steadyspec.project.config import Config, load_config, merge, read_yaml, schema
from steadyspec.project.edited import warnings_of_edits
from steadyspec.project.layout import PROJECT_CONFIG
from steadyspec.project.lock import lock
from steadyspec.recordings.channels.units import parse_unit

DATASET = "recordings"
_BANNER = (
    "# Written by steadyspec analyze ({}). To go on from here, edit it and use steadyspec run.\n"
)


def analyze(options: argparse.Namespace) -> int:
    out = options.out.expanduser().absolute()
    settings = _settings(options)
    config = load_config(overrides=settings, source="the command's options")
    cohort = with_corrections(load_cohort(config), out)
    for name in config["contrasts"]:
        resolve_contrast(name, cohort)
    if not cohort.entries:
        raise InputError(f"{options.paths[0]}: the sheet lists no recording. Add a row for each.")
    lock(out).close()
    _write_config(out / PROJECT_CONFIG, settings)
    print(f"Analysing {counted(len(cohort.entries), 'recording')}.", flush=True)
    with chdir(out):
        folders = [RecordingPaths(folder).results for folder in cohort.entries]
        for warning in warnings_of_edits(folders, keep_copies=False):  # The workflow keeps them.
            print(f"Warning: {warning}", file=sys.stderr)
    log = out / LOG
    summary = out / "results" / "cohort" / "recordings.tsv"
    before = _modified(summary)
    explained = False
    status = _run(out, options.cores)
    if not status or _modified(summary) != before:
        if config["outputs"]["cleaned"]:
            _tell_of_cleaned(summary.with_name("cleaned.tsv"))
        explained = _summarise(summary, cohort)
    for failure in (out / contrast_failure(name) for name in config["contrasts"]):
        if status and failure.exists():
            print(f"Failed, {failure.read_text(encoding='utf-8')}", file=sys.stderr)
            explained = True
    if status and not explained:
        tail = log.read_text(encoding="utf-8").strip().splitlines()[-12:]
        print(*tail, f"The workflow stopped. Its output is in {log}.", sep="\n", file=sys.stderr)
    return 1 if status else 0


def _modified(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


def _settings(options: argparse.Namespace) -> Config:
    for path in options.paths:
        if not Path(path).expanduser().exists() and len(options.paths) == 1:
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
    if options.unit:
        parse_unit(options.unit)
    if options.cores is not None and options.cores < 1:
        raise InputError(f"--cores must be 1 or more, not {options.cores}.")
    given = {name: value for name, value in vars(options).items() if value is not None}
    for name, word in (("reference", "average"), ("bipolar", "double_banana")):
        if [text.lower().replace("-", "_") for text in given.get(name, [])] == [word]:
            given[name] = word
    steps = schema()["properties"]["example"]["properties"]["preprocessing"]["properties"]
    dataset: Config = {
        "paths": [os.path.abspath(Path(path).expanduser()) for path in options.paths],  # noqa: PTH100
        **{
            name: given[name]
            for name in ("sfreq", "unit", "read_as", "column_names")
            if name in given
        },
        "preprocessing": {name: given[name] for name in steps if name in given},
    }
    if any(is_sheet(Path(path)) for path in dataset["paths"]):
        dataset["working_folder"] = str(Path.cwd())  # The workflow itself runs in --out.
    settings: Config = {"papers": [], "datasets": {DATASET: dataset}}
    if "segment_seconds" in given:
        settings["spectra"] = {"segment_seconds": given["segment_seconds"]}
    if "cleaned" in given:
        settings["outputs"] = {"cleaned": given["cleaned"]}
    if "bands" in given:
        settings["bands"] = _bands(given["bands"])
    if not options.config:
        return settings
    from_file = read_yaml(options.config)
    # The paths on the command line replace the file's own data sets.
    from_file["datasets"] = {DATASET: (from_file.get("datasets") or {}).get(DATASET) or {}}
    from_file["datasets"][DATASET]["paths"] = dataset["paths"]
    load_config(overrides=from_file, source=str(options.config))
    return merge(from_file, settings) | {
        key: settings[key] for key in ("bands",) if key in settings
    }


def _bands(text: str) -> str | Config:
    if "=" not in text:
        return text.lower()
    bands = [
        re.fullmatch(r"\s*(.+?)\s*=\s*(\d*\.?\d+)\s*-\s*(\d*\.?\d+)\s*", part)
        for part in text.split(",")
    ]
    if not all(bands):
        raise InputError(f"--bands is {text!r}. Name a set, or write such as theta=4-8,alpha=8-13.")
    return {band[1]: [float(band[2]), float(band[3])] for band in bands if band}


def _write_config(path: Path, settings: Config) -> None:
    """Replace a config that this command wrote, and never one that a person has touched."""

    def signed(body: str) -> str:
        return _BANNER.format(hashlib.sha256(body.encode()).hexdigest()[:8]) + body

    if path.exists():
        text = path.read_text(encoding="utf-8", errors="replace")
        if text != signed(text.partition("\n")[2]):
            raise InputError(
                f"{path} holds settings of your own, which this would replace. Use 'steadyspec "
                f"run' in {path.parents[1]}, or choose another --out."
            )
    write_text(path, signed(yaml.safe_dump(settings, sort_keys=False, allow_unicode=True)))


def _run(out: Path, cores: int | None) -> int:
    """What Snakemake and its jobs print goes to the log, since the summary says it better."""
    arguments = ["recordings", "--nocolor", *(["--cores", str(cores)] if cores else [])]
    with chdir(out), open_log(out) as log, os.fdopen(os.dup(2), "w") as screen:
        os.dup2(log.fileno(), 2)
        try:
            # On Windows, the stream of a console cannot write to a file that takes its place.
            with redirect_stderr(log):
                return snakemake(arguments, Progress(screen, None))
        finally:
            os.dup2(screen.fileno(), 2)


def _tell_of_cleaned(listing: Path) -> None:
    if not listing.exists():
        return
    with listing.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    for row in (row for row in rows if row["note"]):
        print(f"Warning, {row['recording']}: {row['note']}", file=sys.stderr)
    print(f"{listing} lists {counted(len(rows), 'cleaned signal')}.")


def _summarise(summary: Path, cohort: Cohort) -> bool:
    """Print what came of each recording, and return whether any failed."""
    with summary.open(encoding="utf-8", newline="") as file:  # pandas is slow to load.
        rows = [SimpleNamespace(**row) for row in csv.DictReader(file, delimiter="\t")]
    failed = [row for row in rows if row.status != "done"]
    for line in note_lines(summary.with_name("notes.tsv")):
        print(line, file=sys.stderr)
    for row in failed:
        print(f"Failed, {row.recording}: {row.message}", file=sys.stderr)
    if cohort.passed_over:
        print(f"Passed over {counted(len(cohort.passed_over), 'other file')}; the index says why.")
    page = summary.with_name("index.html")
    if len(rows) == 1 and not failed:
        page = summary.parents[1] / "recordings" / rows[0].folder / "report.html"
    print(f"{len(rows) - len(failed)} of {counted(len(rows), 'recording')} analysed. Open {page}")
    return bool(failed)
