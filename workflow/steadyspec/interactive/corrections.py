"""The argument ``corrections`` of `ss.analyze`: a file, a table, or MNE annotations."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import TypeAlias

import mne
import numpy as np
import pandas as pd

from steadyspec.datasets.corrections import (
    COLUMNS,
    Row,
    check_headings,
    normalised,
    read_corrections,
    row_of,
)
from steadyspec.errors import InputError, listing
from steadyspec.io.files import AnyPath
from steadyspec.recordings.files.opening import MneRecording, open_in_memory, open_source
from steadyspec.recordings.files.source import Source
from steadyspec.recordings.reading import Correction, Reading
from steadyspec.recordings.spans import Event, epoch_onsets, is_bad
from steadyspec.recordings.states.files import events_of_annotations

Corrections: TypeAlias = AnyPath | pd.DataFrame | mne.Annotations


def corrections_of(
    given: Corrections, identifier: str, reading: Reading, in_memory: MneRecording | None
) -> tuple[Correction, ...]:
    if isinstance(given, mne.Annotations):
        clean_labels = reading.preprocessing.clean_labels
        if in_memory is None:
            source = open_source(Path(reading.path), reading.hints, clean_labels)
        else:
            source = open_in_memory(in_memory, reading.hints, clean_labels)
        return tuple(_from_annotations(given, source))
    if isinstance(given, pd.DataFrame):
        rows = _from_table(given, identifier)
    elif isinstance(given, str | os.PathLike):
        rows = read_corrections(Path(given).expanduser())
    else:
        raise InputError(
            "corrections must be the path of a corrections.tsv, a DataFrame with its columns, or "
            f"mne.Annotations, not a {type(given).__name__}."
        )
    matching = [row.correction for row in rows if row.recording == normalised(identifier)]
    if rows and not matching:
        named = listing(list(dict.fromkeys(row.recording for row in rows)))
        raise InputError(
            f"{rows[0].origin}: the corrections name {named}, and this recording is "
            f"{identifier!r}. If it has another id in the study, give its rows as a DataFrame "
            "without the column recording. If it has no corrections, leave the argument out."
        )
    return tuple(matching)


def _from_table(table: pd.DataFrame, identifier: str) -> list[Row]:
    check_headings(list(map(str, table.columns)), COLUMNS[1:-1], "corrections")
    rows = []
    for index, values in zip(table.index, table.to_dict("records"), strict=True):
        cells = {name: "" if pd.isna(cell) else str(cell).strip() for name, cell in values.items()}
        rows.append(row_of({"recording": identifier} | cells, f"corrections, row {index}"))
    return rows


def _from_annotations(annotations: mne.Annotations, source: Source) -> Iterator[Correction]:
    """Those that begin with BAD or GOOD. An instant, such as a boundary, corrects nothing."""
    if isinstance(source.native, mne.BaseEpochs):
        events = list(_in_epochs(annotations, source.native))
    else:
        events = events_of_annotations(annotations, source)
    decided = [
        event for event in events if is_bad(event.text) or event.text.casefold().startswith("good")
    ]
    if len(annotations) and not decided:
        raise InputError(
            "corrections: no annotation in the recording begins with BAD or GOOD. Name them so, as "
            "in BAD_movement or GOOD_spindle."
        )
    for onset, duration, text, channels in decided:
        decision = "bad" if is_bad(text) else "good"
        for channel in (channels or ("",)) if duration > 0 else ():
            # Rounded, since a date's microseconds can put the first sample just before zero.
            yield Correction(str(channel), round(float(onset), 5), float(duration), decision, text)


def _in_epochs(annotations: mne.Annotations, epochs: mne.BaseEpochs) -> Iterator[Event]:
    """From the clock of the epochs' Raw, to the epochs as they lie end to end."""
    seconds = len(epochs.times) / epochs.info["sfreq"]
    starts = epoch_onsets(epochs)
    date = epochs.info["meas_date"]
    shift = (annotations.orig_time - date).total_seconds() if date and annotations.orig_time else 0
    for annotation in annotations:
        onsets = annotation["onset"] + shift - starts
        firsts, lasts = np.clip([onsets, onsets + annotation["duration"]], 0, seconds)
        for index in np.flatnonzero(lasts - firsts > 1e-6).tolist():
            yield Event(
                index * seconds + firsts[index],
                lasts[index] - firsts[index],
                str(annotation["description"]),
                tuple(annotation.get("ch_names", ())),
            )
