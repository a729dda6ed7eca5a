"""The notes of all recordings in one table, so that what most of them share is said only once."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from steadyspec.notes import Note

_FEWEST_TO_SHARE = 3
"""Recordings. With fewer, each note is given for its own recording."""
_COLUMNS = ["recording", "kind", "severity", "channels", "low_hz", "high_hz", "message", "advice"]


def notes_table(notes: Mapping[str, Sequence[Note]]) -> pd.DataFrame:
    """A row for each note of each recording. ``shared`` is true if most have one of its kind."""
    rows = [
        [
            *(recording, note.kind, note.severity, ", ".join(note.channels)),
            *(note.range_hz or (None, None)),
            *(note.message, note.advice),
        ]
        for recording, of_recording in notes.items()
        for note in of_recording
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    counts = table.groupby(["kind", "severity"])["recording"].transform("nunique")
    is_shared = (counts > len(notes) / 2) & (counts >= _FEWEST_TO_SHARE)
    # Plain warnings have no kind, so two of them need not say the same.
    return table.assign(shared=is_shared & (table["kind"] != "other"))


def shared_notes(table: pd.DataFrame) -> list[dict[str, Any]]:
    """The first note of each shared kind, with the ``count`` of recordings. Doubts come first."""
    groups = table[table["shared"]].groupby(["severity", "kind"])
    return [rows.iloc[0].to_dict() | {"count": rows["recording"].nunique()} for _, rows in groups]


def own_doubts(table: pd.DataFrame) -> dict[str, str]:
    """For each recording, the text of the doubts that most recordings do not share."""
    doubts = table[(table["severity"] == "doubt") & ~table["shared"]]
    texts = (doubts["message"] + " " + doubts["advice"]).str.strip()
    return texts.groupby(doubts["recording"]).agg(" ".join).to_dict()
