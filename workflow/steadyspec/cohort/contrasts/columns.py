"""The sheet's columns as a model's numbers and categories."""

from collections.abc import Collection, Sequence
from math import isfinite

from steadyspec.datasets.entries import Entry
from steadyspec.datasets.sheet import column_name
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.io import delimited

Value = float | str | None


def values_of(
    entries: Sequence[Entry], columns: Sequence[str], categorical: Collection[str]
) -> dict[str, dict[str, Value]]:
    """By recording and column. What is missing is None."""
    keys = set(map(column_name, categorical))
    by_column = {name: _column(entries, name, column_name(name) in keys) for name in columns}
    return {
        entry.id: {name: values[row] for name, values in by_column.items()}
        for row, entry in enumerate(entries)
    }


def cell_of(entry: Entry, column: str) -> str:
    """The column may be spelled as in the user's sheet. It is empty where there is no value."""
    cells = entry.labels | {"id": entry.id, "person": entry.person, "dataset": entry.dataset}
    return cells.get(column.casefold(), cells.get(column_name(column), ""))


def _column(entries: Sequence[Entry], name: str, is_categorical: bool) -> Sequence[Value]:
    key = column_name(name)
    cells = [cell_of(entry, name) for entry in entries]
    # "none" is a fair answer to which drug somebody takes.
    known = [cell for cell in cells if cell.casefold() not in delimited.MISSING - {"none"}]
    if not known:
        hint = did_you_mean(key, {"dataset", "person"}.union(*(e.labels for e in entries)) - {key})
        raise InputError(f"none of its recordings has a {name!r}.{hint}")
    if (
        is_categorical
        or key in ("dataset", "person")
        or 2 * sum(map(delimited.is_number, known)) <= len(known)
    ):
        # "Male" and "male" are one category.
        spelled = {cell.casefold(): cell for cell in reversed(known)}
        return [spelled.get(cell.casefold()) for cell in cells]
    mark = delimited.decimal_mark(known)
    numbers = {cell: delimited.parse_number(cell, mark or ".") for cell in known}
    unclear = [
        cell
        for cell, n in numbers.items()
        if n is None or not isfinite(n) or (not mark and "," in cell)
    ]
    if unclear:
        raise InputError(
            f"{name} is mostly numbers, but also {listing([*map(repr, unclear)], 4)}. Correct or "
            "empty those cells, or list the column under categorical."
        )
    return [numbers.get(cell) for cell in cells]
