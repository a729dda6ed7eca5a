"""The labels of a BIDS recording, from its name and from participants.tsv."""

import re
from collections import Counter
from functools import lru_cache
from pathlib import Path

from steadyspec.io.files import check_fetched
from steadyspec.recordings.files import sidecars

_FROM_THE_NAME = {"person": "sub", "session": "ses", "condition": "task"}
_ID_COLUMN = re.compile(r"(participant|subject|sub)([ _-]?id)?")
# The standard allows each of these as the word or its first letter, in any case.
_SEXES = ("male", "female", "other")
_LEVELS = {"sex": _SEXES, "gender": _SEXES, "handedness": ("left", "right", "ambidextrous")}


def bids_labels(path: Path, root: Path) -> dict[str, str]:
    """A column whose name the file's name also fills becomes such as participant_condition."""
    entities = sidecars.entities_of(path)
    labels = {label: entities.get(key, "") for label, key in _FROM_THE_NAME.items()}
    labels |= {key: entities[key] for key in ("acq", "run") if key in entities}
    listed = {}
    for column, cell in _row_of(root, labels["person"], labels["session"]).items():
        listed[f"participant_{column}" if column in labels else column] = cell
        if labels.get(column) == "":
            labels[column] = cell
    return listed | labels


def _row_of(root: Path, person: str, session: str) -> dict[str, str]:
    table = root / "participants.tsv"
    people = _read(table, table.stat().st_mtime_ns if table.is_file() else None)
    # A spreadsheet drops the zeros of an id that has no "sub-".
    rows = people.get(person) or people.get(person.lstrip("0")) or [{}]
    # Some tables have a row for each session.
    of_session = [
        row
        for row in rows
        if (row.get("session") or row.get("session_id", "")).removeprefix("ses-") == session
    ]
    return (of_session or rows)[-1]


@lru_cache(maxsize=8)
def _read(path: Path, modified: int | None) -> dict[str, list[dict[str, str]]]:
    """Each person's rows, by the id without its "sub-"."""
    check_fetched(path)
    rows = sidecars.read_rows(path) if modified else []
    if not rows:
        return {}
    for column, levels in _LEVELS.items():
        _spell_alike(rows, column, levels)
    columns = sorted(rows[0], key=lambda name: name != "participant_id")
    id_column = next(filter(_ID_COLUMN.fullmatch, columns), columns[0])
    people: dict[str, list[dict[str, str]]] = {}
    for row in rows:
        people.setdefault(re.sub(r"(?i)^sub-", "", row.pop(id_column, "")), []).append(row)
    return people


def _spell_alike(rows: list[dict[str, str]], column: str, levels: tuple[str, ...]) -> None:
    """Give each level its commonest spelling, so that "M" and "male" are one group."""
    for level in levels:
        members = [row for row in rows if row.get(column, "").casefold() in (level, level[0])]
        spellings = Counter(row[column] for row in members).most_common(1)
        for row in members:
            row[column] = spellings[0][0]
