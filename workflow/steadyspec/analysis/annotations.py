"""What was found in a recording, as annotation files for the Raw that MNE reads from it."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.artifacts.transient.find import as_annotations, first_onset
from steadyspec.errors import listing
from steadyspec.io.files import atomic
from steadyspec.recordings.files.source import Source

WITH_GAPS = "artifacts_with_gaps-annot.fif"
"""For EDF+D alone, where `read_recording` keeps the gaps and MNE closes them."""


def clock_of(source: Source) -> dict[str, Any]:
    """What it takes to turn seconds from the file's first sample into MNE's onsets."""
    date = source.date
    return {
        "date": date and date.isoformat(),
        "first_seconds": first_onset(source.native, date),
        "gaps": source.gaps,
    }


def write_annotations(findings: Findings, folder: Path) -> None:
    clock, tables = findings.sidecar["input"]["clock"], findings.tables
    files = {
        "artifacts-annot.fif": artifact_annotations(tables["artifacts"], tables["channels"], clock),
        "outliers-annot.fif": outlier_annotations(tables["outliers"], clock),
    }
    if clock["gaps"]:
        true_time = clock | {"gaps": []}
        files[WITH_GAPS] = artifact_annotations(tables["artifacts"], tables["channels"], true_time)
    for name, annotations in files.items():
        with atomic(folder / name) as partial:
            annotations.save(partial)


def artifact_annotations(
    artifacts: pd.DataFrame, channels: pd.DataFrame, clock: Mapping[str, Any]
) -> mne.Annotations:
    found = as_annotations(*_on_mnes_clock(artifacts, clock))
    # A Raw refuses names that it lacks, and ours may be cleaned labels or derivations.
    names = channels["channel"]
    in_the_file = (names == channels["label"]).all() and not names.str.contains("-").any()
    return mne.Annotations(
        found.onset,
        found.duration,
        found.description,
        found.orig_time,
        found.ch_names if in_the_file else None,
        extras=[{"channels": ", ".join(own)} for own in found.ch_names],
    )


def outlier_annotations(outliers: pd.DataFrame, clock: Mapping[str, Any]) -> mne.Annotations:
    """One for each epoch that is outlying anywhere."""
    outliers, date = _on_mnes_clock(outliers, clock)
    epochs = outliers.groupby(["onset_s", "duration_s"])["channel"].unique()
    onsets, durations = (np.array(epochs.index.get_level_values(level), float) for level in (0, 1))
    descriptions = [f"BAD_outlier {listing(list(names), 4)}" for names in epochs]
    return mne.Annotations(onsets, durations, descriptions, date)


def _on_mnes_clock(
    table: pd.DataFrame, clock: Mapping[str, Any]
) -> tuple[pd.DataFrame, datetime | None]:
    onsets = table["onset_s"].to_numpy(float)
    starts, lengths = np.reshape(clock["gaps"], (-1, 2)).T
    closed = np.r_[0, np.cumsum(lengths)][np.searchsorted(starts, onsets, side="right")]
    date = clock["date"] and datetime.fromisoformat(clock["date"])
    return table.assign(onset_s=onsets - closed + clock["first_seconds"]), date
