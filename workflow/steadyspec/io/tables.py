"""Tidy TSV tables, in which text stays text."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.io.files import AnyPath, atomic, write_text

# Columns that hold users' names. "007" and "NA" in them are not a number and a missing value.
TEXT_COLUMNS = (
    *("recording", "other_recording", "dataset", "folder"),
    *("person", "session", "condition", "group"),
    *("channel", "other_channel", "label", "band", "name", "message", "why_not", "published"),
    *("status", "channel_status", "reason", "note", "bad_channels", "acq", "run"),
    *("state", "region", "excluded", "eyes", "predicted", "held", "measure", "unit"),
)

# A spreadsheet runs a cell that starts like this. An apostrophe before it makes it text.
_FORMULA = r"'*[\s]*[=+@-]"
_NEGATIVE = r"-[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?"


def write_table(table: pd.DataFrame, path: AnyPath, brief: Collection[str] = ()) -> None:
    """Numbers get ten digits, and those in the ``brief`` columns seven."""
    write_text(path, _header(table.columns) + _rows(table, brief))


def write_named(tables: Mapping[str, pd.DataFrame], paths: Any) -> None:
    """Each table to the path of its name, as in a rule's outputs."""
    for name, table in tables.items():
        write_table(table, paths[name])


def write_joined(
    parts: Iterable[tuple[Mapping[str, str], Path | pd.DataFrame]],
    columns: Sequence[str],
    path: AnyPath,
) -> None:
    """Saved tables as one with these columns, each after its own labels. Few are held at once."""
    with (
        atomic(path) as partial,
        partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        for index, (labels, part) in enumerate(parts):
            file.write("" if index else _header([*labels, *columns]))
            if isinstance(part, pd.DataFrame):
                table = part.reindex(columns=columns).reset_index(drop=True)
                file.write(_rows(pd.DataFrame({**labels, **table})))
                continue
            header, _, rows = part.read_bytes().decode().partition("\n")
            if header.split("\t") != list(columns) or '"' in rows:
                file.write(
                    _rows(pd.DataFrame({**labels, **read_table(part).reindex(columns=columns)}))
                )
            elif rows:
                lead = "".join(f"{_cell(label)}\t" for label in labels.values())
                file.write(lead + rows[:-1].replace("\n", f"\n{lead}") + "\n")


def _header(names: Iterable[object]) -> str:
    return "\t".join(map(_cell, names)) + "\n"


def _rows(table: pd.DataFrame, brief: Collection[str] = ()) -> str:
    """pandas takes five times as long, which would be much of a recording's time."""
    columns = [_cells(column, 7 if name in brief else 10) for name, column in table.items()]
    lines = [line or '""' for line in map("\t".join, zip(*columns, strict=True))]
    return "\n".join([*lines, ""])


def _cells(column: pd.Series, digits: int) -> list[str]:
    """Each distinct value is spelled once."""
    codes, values = pd.factorize(column)
    spell = f"%.{digits}g".__mod__ if column.dtype.kind == "f" else _cell
    return np.array([*map(spell, values.tolist()), ""], object)[codes].tolist()


def _cell(value: object) -> str:
    text = str(_guard(value))
    return '"{}"'.format(text.replace('"', '""')) if re.search('[\t\n\r"]', text) else text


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


def why_not_table(reason: object) -> pd.DataFrame:
    """Saved in place of results that the data cannot give."""
    return pd.DataFrame({"why_not": [str(reason)]})


def why_not_in(path: AnyPath) -> str:
    """The reason, if the file holds one in place of results."""
    with Path(path).open("rb") as file:
        return read_table(path)["why_not"].item() if file.read(8) == b"why_not\n" else ""


def columns_of(path: AnyPath) -> list[str]:
    """Of a table whose columns have our own names."""
    with Path(path).open(encoding="utf-8") as file:
        return file.readline().split()


def _guard(cell: object) -> object:
    could_run = isinstance(cell, str) and re.match(_FORMULA, cell)
    return f"'{cell}" if could_run and not re.fullmatch(_NEGATIVE, str(cell)) else cell


def _unguard(cell: object) -> object:
    return cell[1:] if isinstance(cell, str) and re.match(f"'{_FORMULA}", cell) else cell
