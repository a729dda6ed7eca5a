"""Tidy TSV tables, in which text stays text."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd

from steadyspec.io.files import AnyPath, atomic

# Columns that hold users' names. "007" and "NA" in them are not a number and a missing value.
TEXT_COLUMNS = (
    *("recording", "other_recording", "dataset", "folder"),
    *("person", "session", "condition", "group"),
    *("channel", "other_channel", "label", "band", "name", "message", "why_not", "published"),
    *("status", "channel_status", "reason", "note", "bad_channels", "acq", "run"),
    *("state", "region", "excluded", "eyes", "predicted", "held", "measure", "unit"),
    *("comparison", "place", "verdict", "notes"),
)

# A spreadsheet runs a cell that starts like this. An apostrophe before it makes it text.
_FORMULA = r"'*[\s]*[=+@-]"
_NEGATIVE = r"-[0-9]*[.,]?[0-9]+([eE][+-]?[0-9]+)?"
_ROWS_AT_ONCE = 50_000
"""As text, a row takes ten times the memory of its numbers. This many take about 25 MB."""
_CHARACTERS_AT_ONCE = 2**22
"""Of a table that is copied. This is about as many rows."""
_HOW_TO_READ: dict[str, Any] = {
    "sep": "\t",
    "dtype": dict.fromkeys(TEXT_COLUMNS, str),
    "keep_default_na": False,
    "na_values": [""],
    "low_memory": False,
}

RowFilter = Callable[[pd.DataFrame], pd.Series]
"""Says for each row of a table whether it is wanted."""


def write_table(table: pd.DataFrame, path: AnyPath, brief: Collection[str] = ()) -> None:
    """Numbers get ten digits, and those in the ``brief`` columns seven."""
    with table_writer(path, list(table.columns), brief) as append:
        append(table)


@contextmanager
def table_writer(
    path: AnyPath, columns: Sequence[str], brief: Collection[str] = ()
) -> Iterator[Callable[[pd.DataFrame], None]]:
    """A function that appends rows with these columns. The file appears when the block ends."""
    with _table_file(path) as file:
        file.write(_header(columns))
        yield lambda table: _write_rows(file, table, brief)


@contextmanager
def _table_file(path: AnyPath) -> Iterator[TextIO]:
    with (
        atomic(path) as partial,
        partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        yield file


def _write_rows(file: TextIO, table: pd.DataFrame, brief: Collection[str] = ()) -> None:
    for first in range(0, len(table), _ROWS_AT_ONCE):
        file.write(_rows(table.iloc[first : first + _ROWS_AT_ONCE], brief))


def write_joined(
    parts: Iterable[tuple[Mapping[str, str], Path | pd.DataFrame]],
    columns: Sequence[str],
    path: AnyPath,
) -> None:
    """Saved tables as one with these columns, each after its own labels. Few rows are held."""
    with _table_file(path) as file:
        for index, (labels, part) in enumerate(parts):
            file.write("" if index else _header([*labels, *columns]))
            if isinstance(part, Path) and columns_of(part) == list(columns):
                _copy_rows(part, "".join(f"{_cell(label)}\t" for label in labels.values()), file)
                continue
            for piece in _read_pieces(part) if isinstance(part, Path) else [part]:
                table = piece.reindex(columns=columns).reset_index(drop=True)
                _write_rows(file, pd.DataFrame({**labels, **table}))


def _copy_rows(source: Path, lead: str, file: TextIO) -> None:
    """Each row after the text ``lead``. A line break inside a quoted cell begins no row."""
    with source.open(encoding="utf-8", newline="\n") as saved:
        saved.readline()
        is_in_cell = False
        while lines := saved.readlines(_CHARACTERS_AT_ONCE):
            if not is_in_cell and '"' not in "".join(lines):
                file.write(lead + lead.join(lines))
                continue
            for line in lines:
                file.write(line if is_in_cell else lead + line)
                is_in_cell ^= line.count('"') % 2 == 1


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
    return _with_plain_text(pd.read_csv(path, **_HOW_TO_READ))


def read_rows(path: AnyPath, wanted: RowFilter) -> pd.DataFrame:
    """Some rows of a table that may be too large for memory."""
    return pd.concat((piece[wanted(piece)] for piece in _read_pieces(path)), ignore_index=True)


def _read_pieces(path: AnyPath) -> Iterator[pd.DataFrame]:
    with pd.read_csv(path, chunksize=_ROWS_AT_ONCE, **_HOW_TO_READ) as pieces:
        yield from map(_with_plain_text, pieces)


def _with_plain_text(table: pd.DataFrame) -> pd.DataFrame:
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
