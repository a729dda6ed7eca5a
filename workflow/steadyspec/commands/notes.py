"""Print a cohort's notes so that the few that matter can be seen."""

import csv
from collections.abc import Iterator
from pathlib import Path

_MOST_LISTED = 5
"""Recordings whose own warnings are printed. The cohort's page has them all."""


def note_lines(table: Path) -> Iterator[str]:
    """From notes.tsv. Information, and any doubt that most recordings share, is said once."""
    with table.open(encoding="utf-8", newline="") as file:  # pandas is slow to load.
        rows = list(csv.DictReader(file, delimiter="\t"))
    by_kind: dict[tuple[str, str], list[dict[str, str]]] = {}
    by_recording: dict[str, list[dict[str, str]]] = {}
    for row in rows:
        if row["severity"] == "information" or row["shared"] == "True":
            by_kind.setdefault((row["severity"], row["kind"]), []).append(row)
        else:
            by_recording.setdefault(row["recording"], []).append(row)
    for (severity, _), group in sorted(by_kind.items(), reverse=True):
        count = len({row["recording"] for row in group})
        where = group[0]["recording"] + f" and {count - 1} more like it" * (count > 1)
        yield f"{'Warning' if severity == 'doubt' else 'Note'}, {where}: {_text(group[0])}"
    for recording, group in list(by_recording.items())[:_MOST_LISTED]:
        yield f"Warning, {recording}: {' '.join(map(_text, group))}"
    if len(by_recording) > _MOST_LISTED:
        yield f"{len(by_recording) - _MOST_LISTED} more have warnings; see the index."


def _text(row: dict[str, str]) -> str:
    return f"{row['message']} {row['advice']}".strip()
