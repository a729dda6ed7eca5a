"""Tidy TSV tables, in which text stays text."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from steadyspec.io.files import AnyPath, atomic

# Columns that hold users' names. "007" and "NA" in them are not a number and a missing value.
TEXT_COLUMNS = (
    *(
        "recording",
        "other_recording",
        "dataset",
        "folder",
        "person",
        "session",
        "condition",
        "group",
    ),
    *("channel", "other_channel", "label", "band", "name", "message", "why_not", "published"),
    *("status", "channel_status", "reason", "note", "bad_channels", "acq", "run"),
    *("state", "region", "excluded"),
)

# A spreadsheet runs a cell that starts like this. An apostrophe before it makes it text.
_FORMULA = r"'*[\s]*[=+@-]"


def write_table(table: pd.DataFrame, path: AnyPath) -> None:
    write_tables([table], path)


def write_named(tables: Mapping[str, pd.DataFrame], paths: Any) -> None:
    """Each table to the path of its name, as in a rule's outputs."""
    for name, table in tables.items():
        write_table(table, paths[name])


def write_tables(tables: Iterable[pd.DataFrame], path: AnyPath) -> None:
    """Write tables with the same columns as one."""
    with (
        atomic(path) as partial,
        partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        for index, table in enumerate(tables):
            guarded = table.rename(columns=_guard)
            for name in guarded.select_dtypes(exclude=["number", "bool"]):
                column = guarded[name]
                guarded[name] = column.map({text: _guard(text) for text in column.unique()})
            guarded.to_csv(
                file,
                sep="\t",
                index=False,
                header=not index,
                float_format="%.10g",
                lineterminator="\n",
            )


def read_table(path: AnyPath) -> pd.DataFrame:
    """Read a table that `write_table` wrote."""
    table = pd.read_csv(
        path,
        sep="\t",
        dtype=dict.fromkeys(TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
    )
    for name in table.select_dtypes(exclude=["number", "bool"]):
        column = table[name].fillna("")
        table[name] = column.map({text: _unguard(text) for text in column.unique()})
    return table.rename(columns=_unguard)


def columns_of(path: AnyPath) -> list[str]:
    """Of a table whose columns have our own names."""
    with Path(path).open(encoding="utf-8") as file:
        return file.readline().split()


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and re.match(_FORMULA, cell) else cell


def _unguard(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and re.match(f"'{_FORMULA}", cell) else cell
