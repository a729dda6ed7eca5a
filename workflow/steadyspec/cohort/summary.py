"""Gather a cohort's results. This also runs after a failure, so that the rest are not held up."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from steadyspec.analysis.cleanliness import Cleanliness
from steadyspec.analysis.findings import read_sidecar
from steadyspec.cohort.levels import Levels, levels_of
from steadyspec.cohort.measures import CohortFits, MeasureOverview
from steadyspec.cohort.notes import notes_table
from steadyspec.cohort.overview import Overview, overview_of
from steadyspec.datasets.entries import DESCRIPTORS, Entry, RecordingPaths
from steadyspec.io.descriptions import describe_table
from steadyspec.io.files import write_text
from steadyspec.io.tables import columns_of, write_joined, write_table
from steadyspec.notes import stored_notes
from steadyspec.project.settings import ExclusionRules

GATHERED = (
    *("measures", "band_power", "parameters", "peaks", "stationarity", "interference"),
    *("states", "state_spectrum", "state_band_power", "state_parameters", "state_measures"),
)
"""The tables of each recording that are joined into one for the cohort."""
FOLDER = Path("results/cohort")
_REMOVED = (
    "This recording is no longer listed. Its results are not kept up to date, and are not in the "
    "cohort's tables.\n"
)


class Summary(NamedTuple):
    recordings: pd.DataFrame
    passed_over: pd.DataFrame
    removed: list[str]
    """The folders of results whose recordings are no longer listed."""
    overview: Overview
    """Of those that are done."""
    measures: MeasureOverview
    notes: pd.DataFrame
    levels: Levels


def gather(
    entries: Sequence[Entry],
    passed_over: Mapping[str, str],
    rules: ExclusionRules,
    unfinished: Collection[str] = (),
) -> Summary:
    """Write the cohort's tables. Any results in the ``unfinished`` folders are outdated."""
    extra = [name for entry in entries for name in entry.labels]
    labels = list(dict.fromkeys([*DESCRIPTORS, *extra]))
    rows = ((entry, _status(entry, rules, entry.folder in unfinished)) for entry in entries)
    status = pd.DataFrame([_labels(entry, labels, row) | row for entry, row in rows])
    done = [
        entry for entry, state in zip(entries, status["status"], strict=True) if state == "done"
    ]
    folders = [RecordingPaths(entry.folder).results for entry in done]
    overview = overview_of(done)
    mapped, bands = (overview.band_power[name].unique().tolist() for name in ("channel", "band"))
    levels = levels_of(folders, mapped, bands)
    fits = CohortFits(folders, levels.states)
    for name in GATHERED:
        paths = [(entry, RecordingPaths(entry.folder).table(name)) for entry in done]
        paths = [(entry, path) for entry, path in paths if path.exists()]
        columns = list(dict.fromkeys(column for _, path in paths for column in columns_of(path)))
        parts = ((_labels(entry, labels, columns), fits.table(path)) for entry, path in paths)
        write_joined(parts, columns, FOLDER / f"{name}.tsv")
        leading = _labels(entries[0], labels, columns) if paths else {}
        describe_table(FOLDER / f"{name}.tsv", [*leading, *columns], _of_the_user(leading))
    sidecars = ((entry.id, read_sidecar(RecordingPaths(entry.folder).results)) for entry in done)
    notes = notes_table({name: stored_notes(sidecar) for name, sidecar in sidecars})
    status.loc[status["status"] == "done", "outlying"] = overview.outlying.astype(object)
    write_table(status, FOLDER / "recordings.tsv")
    leading_columns = status.columns[: status.columns.get_loc("status")]
    describe_table(FOLDER / "recordings.tsv", status.columns, _of_the_user(leading_columns))
    others = pd.DataFrame(passed_over.items(), columns=["path", "reason"])
    tables = {"notes": notes, "group_band_power": overview.band_power, "passed_over": others}
    for name, table in tables.items():
        write_table(table, FOLDER / f"{name}.tsv")
        describe_table(FOLDER / f"{name}.tsv", table.columns)
    removed = _mark_removed({entry.folder for entry in entries})
    return Summary(status, others, removed, overview, fits.overview(), notes, levels)


def _of_the_user(labels: Iterable[str]) -> set[str]:
    return set(labels) - {"recording", "dataset", *DESCRIPTORS}


def _mark_removed(listed: Collection[str]) -> list[str]:
    """Their results are the user's to delete."""
    folders = sorted(path for path in RecordingPaths("").results.glob("*") if path.is_dir())
    removed = [folder for folder in folders if folder.name not in listed and any(folder.iterdir())]
    for folder in folders:
        if folder in removed:
            write_text(folder / "REMOVED.txt", _REMOVED)
        else:
            (folder / "REMOVED.txt").unlink(missing_ok=True)
    return [folder.name for folder in removed]


def _labels(entry: Entry, labels: list[str], taken: Collection[str]) -> dict[str, str]:
    """They go before a recording's own columns. A label that would clash gets a prefix."""
    first = {"recording": entry.id, "dataset": entry.dataset}
    named = {
        f"sheet_{name}" if name in taken or name in first else name: entry.labels.get(name, "")
        for name in labels
    }
    return first | named


def _status(entry: Entry, rules: ExclusionRules, is_unfinished: bool) -> dict[str, Any]:
    paths = RecordingPaths(entry.folder)
    row: dict[str, Any] = {
        "status": "failed",
        "message": "",
        "path": entry.path,
        "folder": entry.folder,
    }
    row |= dict.fromkeys(("seconds", "sfreq", "channels", "segments", "bad_channels"))
    row |= dict.fromkeys((*Cleanliness._fields, "excluded", "verdict", "outlying"))
    row["verdict_reasons"] = ""
    if is_unfinished or not (paths.sidecar.exists() and paths.report.exists()):
        if paths.failure.exists():
            return row | {"message": paths.failure.read_text(encoding="utf-8", errors="replace")}
        return row | {"message": "It was not analysed: an earlier step failed, or the run stopped."}
    sidecar = read_sidecar(paths.results)
    bad = sidecar.get("bad_channels", ())
    clean = sidecar.get("cleanliness", {})
    if clean:
        row["excluded"] = rules.why_excluded(clean["clean_seconds"], clean["clean_share"], len(bad))
    return (
        row
        | clean
        | {
            "status": "done",
            "verdict": sidecar.get("verdict"),
            "verdict_reasons": "; ".join(sidecar.get("verdict_reasons", ())),
            "message": " ".join(sidecar["warnings"]),
            "seconds": sidecar["input"]["seconds"],
            "sfreq": sidecar["segments"]["sfreq"],
            "channels": len(sidecar["segments"]["kept"]),
            "segments": sidecar["segments"]["count"],
            "bad_channels": ", ".join(bad),
        }
    )
