"""What was found in a recording, as annotation files for the Raw that MNE reads from it."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings, are_named_as_in_file
from steadyspec.artifacts.transient.find import as_annotations, first_onset
from steadyspec.errors import listing
from steadyspec.io.files import atomic
from steadyspec.recordings.files.source import Source

WITH_GAPS = "artifacts_with_gaps-annot.fif"
"""For EDF+D alone, where `read_recording` keeps the gaps and MNE closes them."""
BY_LABEL = "artifacts_by_label-annot.fif"
"""Where channels were renamed or derived: with the file's labels, for MNE's reader."""
BY_NAME = "artifacts_by_name-annot.fif"
"""Likewise with our names, for `read_recording`."""
OPTIONAL_ANNOTATIONS = (WITH_GAPS, BY_LABEL, BY_NAME)


def clock_of(source: Source) -> dict[str, Any]:
    """What it takes to turn seconds from the file's first sample into MNE's onsets."""
    date = source.date
    return {
        "date": date and date.isoformat(),
        "first_seconds": first_onset(source.native, date),
        "gaps": source.gaps,
    }


def write_annotations(findings: Findings, folder: Path) -> None:
    clock = findings.sidecar["input"]["clock"]
    tables = findings.tables
    files = {
        "artifacts-annot.fif": artifact_annotations(tables["artifacts"], tables["channels"], clock),
        "outliers-annot.fif": outlier_annotations(tables["outliers"], clock),
    }
    if clock["gaps"]:
        true_time = clock | {"gaps": []}
        files[WITH_GAPS] = artifact_annotations(tables["artifacts"], tables["channels"], true_time)
    if not are_named_as_in_file(tables["channels"]):
        artifacts = tables["artifacts"]
        files[BY_NAME] = as_annotations(*_on_mnes_clock(artifacts, clock | {"gaps": []}))
        labels = artifacts["channel"].map(findings.sidecar["labels_in_file"])
        labelled = artifacts.assign(channel=labels).explode("channel").dropna().drop_duplicates()
        files[BY_LABEL] = as_annotations(*_on_mnes_clock(labelled, clock))
    for name, annotations in files.items():
        with atomic(folder / name) as partial:
            annotations.save(partial)


def artifact_annotations(
    artifacts: pd.DataFrame, channels: pd.DataFrame, clock: Mapping[str, Any]
) -> mne.Annotations:
    found = as_annotations(*_on_mnes_clock(artifacts, clock))
    # A Raw refuses names that it lacks, and ours may be cleaned labels or derivations.
    return mne.Annotations(
        found.onset,
        found.duration,
        found.description,
        found.orig_time,
        found.ch_names if are_named_as_in_file(channels) else None,
        extras=[{"channels": ", ".join(names)} for names in found.ch_names],
    )


def labels_in_file(source: Source, names: Sequence[str]) -> dict[str, list[str]]:
    """Each channel's label or, for a pair that we derived, the labels of its two electrodes."""
    labels = {channel.name: channel.label for channel in source.channels}

    def labels_of(name: str) -> list[str]:
        if name in labels:
            return [labels[name]]
        halves = ((name[:at], name[at + 1 :]) for at, sign in enumerate(name) if sign == "-")
        electrodes = next((pair for pair in halves if set(pair) <= labels.keys()), ())
        return [labels[electrode] for electrode in electrodes]

    return {name: labels_of(name) for name in names}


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
