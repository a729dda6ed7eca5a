"""Find the table of numbers in a text file, under whatever title, comments and header it has."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise, takewhile, zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, counted
from steadyspec.io import delimited
from steadyspec.io.text import read_text
from steadyspec.notes import Note
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.sizes import unpacked_bytes
from steadyspec.recordings.formats import prose
from steadyspec.recordings.notes import information
from steadyspec.recordings.reading import Hints

# So many lines from the top decide the delimiter, the decimal mark and where the data begin.
_SAMPLE_LINES = 400
# A line as a string takes many times the memory of its numbers, so only so many are held at once.
_BLOCK_CELLS = 2**18
# A line with more cells than this, and than the file has lines, is a channel and not a sample.
_MOST_CELLS_IN_A_SAMPLE = 512
_UNIT = re.compile(r"[(\[].*[)\]]|[uµμmn]?V|m?s|sec(onds)?|(micro|milli)?volts?|-", re.IGNORECASE)
# A spreadsheet's errors, such as #N/A and #DIV/0!, begin like a comment.
_COMMENT = re.compile(r"\s*(%|#(?!N/A|[A-Z/0]+[!?]))")
_STAMP = re.compile(r"\d[\d.,:/ TZ+-]*")
_EMPTY = re.compile(r'[\s,;|"\ufeff]*')


@dataclass(frozen=True)
class TextTable:
    preamble: str
    """Everything above the header."""
    names: list[str] | None
    cells: pd.DataFrame
    """Indexed by line number. A column is numbers if all its cells plainly are, else text."""
    decimal: str
    notes: list[Note]

    def is_numeric(self, column: int) -> bool:
        cells = self.cells[column].dropna()
        sample = cells.iloc[:: 1 + len(cells) // _SAMPLE_LINES]
        return cells.dtype.kind in "iuf" or 2 * sum(map(_is_value, map(str, sample))) > len(sample)

    def numbers(self, column: int, name: str) -> FloatArray:
        cells = self.cells[column]
        if cells.dtype.kind in "iuf":
            return cells.to_numpy(dtype=float)
        # Blocks of rows that held only numbers have been parsed already.
        known = cells.dropna().unique()
        values: dict[object, float | None] = {
            cell: cell for cell in known if isinstance(cell, float)
        }
        for cell in (cell for cell in known if not isinstance(cell, float)):
            text = delimited.tidy(str(cell))
            missing = text.casefold() in delimited.MISSING
            values[cell] = np.nan if missing else delimited.parse_number(text, self.decimal)
            if values[cell] is None:
                raise InputError(
                    f"line {cells.index[cells == cell][0]} has {text!r} in column {name}, where a "
                    "number is expected. Correct it, or write NaN for a missing sample."
                )
        return cells.map(values).to_numpy(dtype=float)


def read_text_table(path: Path, form: str, hints: Hints) -> TextTable:
    """``form`` is one of `identify.TEXT_FORMATS`."""
    text = read_text(path, limits.MOST_TEXT_BYTES)
    head = [line for _, line in islice(_body(_lines(text)), _SAMPLE_LINES)]
    delimiter = _delimiter(head)
    # Without being told, a row is taken for a channel only where it is too long for a sample.
    is_long = bool(head) and _runs_across(head[-1], delimiter, text.count("\n"))
    if form == "text_rows" or (is_long and form != "text_stacked"):
        text = _transposed(text, delimiter)
        delimiter = "\t"
    elif is_long:
        text = text.replace(delimiter, "\n")
    table = _read_table(text, delimiter)
    return _unstacked(table, hints) if form == "text_stacked" else table


def read_parquet(path: Path) -> TextTable:
    limits.check_loadable(unpacked_bytes(path))
    cells = pd.read_parquet(path)
    if not isinstance(cells.index, pd.RangeIndex):
        cells = cells.reset_index(names=cells.index.name or _index_name(cells.index))
    for name, column in cells.items():
        if column.dtype.kind == "M":
            cells[name] = (column - pd.Timestamp(0, tz=column.dt.tz)).dt.total_seconds()
        elif column.dtype.kind == "m":
            cells[name] = column.dt.total_seconds()
        elif column.dtype.kind in "biuf":
            cells[name] = column.to_numpy(float, na_value=np.nan)
    names = list(map(str, cells.columns))
    return TextTable("", names, cells.set_axis(range(len(names)), axis=1), ".", [])


def _index_name(index: pd.Index) -> str | None:
    return "time" if index.dtype.kind in "Mm" else None


def _read_table(text: str, delimiter: str) -> TextTable:
    head = dict(islice(_body(_lines(text)), _SAMPLE_LINES))
    sample = [delimited.split(line, delimiter) for line in head.values()]
    first, width = _find_data(sample)
    limits.check_header(width, 1, 1)
    n_filled = len(_filled(sample[first]))
    notes: list[Note] = []
    # Rows of events may lie between the header and the first sample.
    top = first
    while top > 1 and _is_event(sample[top - 1], sample[first]):
        top -= 1
    if _is_sparse(sample[top - 1]):  # With no header above them, they are a title.
        top = first
    start = list(head)[top]
    above = [line for _, line in takewhile(lambda numbered: numbered[0] < start, _lines(text))]
    names, preamble = _header(above, delimiter, n_filled, width)
    if top < first and names is None:
        preamble = "\n".join([preamble, *list(head.values())[top:first]])
    elif top < first and len(sample[top]) < width:
        message = f"Line {start} is an event or a comment before the first sample. It was left out."
        notes.append(information("leading_event", message))

    n_columns = max(width, len(names or []))
    decimal = _decimal([cell for row in sample[first:] for cell in row], delimiter)
    rest = islice(_body(_lines(text)), first, None)
    size = max(2, _BLOCK_CELLS // n_columns)
    blocks = chain(iter(lambda: dict(islice(rest, size)), {}), [{}])
    frames = []
    for rows, following in pairwise(blocks):
        ending = None if following else text.endswith("\n")
        _check_widths(rows, delimiter, width, n_columns, ending, notes)
        frames += [_parsed(rows, delimiter, n_columns, decimal)] if rows else []
    return TextTable(preamble, names, pd.concat(frames), decimal, notes)


def _is_event(row: list[str], sample: list[str]) -> bool:
    """Whether a row above the first sample is nearly empty, or begins with a time as that does."""
    if any(map(_UNIT.fullmatch, row)) or len(row) < 2:
        return False
    return _is_sparse(row) or all(_STAMP.fullmatch(cells[0]) for cells in (row, sample))


def _is_sparse(row: list[str]) -> bool:
    return 2 * row.count("") > len(row)


def _unstacked(table: TextTable, hints: Hints) -> TextTable:
    """A column for each channel, from a single column that holds one channel after another."""
    n_values, n_columns = table.cells.dropna(axis=1, how="all").shape
    n_channels = len(hints.column_names)
    if n_columns > 1:
        raise InputError(
            f"it has {n_columns} columns, but text_stacked is for a file with a single column. "
            'Set read_as to "text".'
        )
    if not n_channels or n_values % n_channels:
        raise InputError(
            f"its {n_values:,} values cannot be divided into {counted(n_channels, 'channel')} of "
            "equal length. List every channel in column_names, in the order of the file."
        )
    cells = pd.DataFrame(table.numbers(0, "1").reshape(n_channels, -1).T)
    return TextTable(table.preamble, None, cells, table.decimal, table.notes)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Those that are not empty, with their numbers."""
    numbered = enumerate((match[0] for match in re.finditer("(?m)^.*$", text)), 1)
    return ((number, line) for number, line in numbered if not _EMPTY.fullmatch(line))


def _body(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    return ((number, line) for number, line in lines if not _COMMENT.match(line))


def _parsed(rows: dict[int, str], delimiter: str, n_columns: int, decimal: str) -> pd.DataFrame:
    cells = pd.read_csv(
        io.StringIO("\n".join(rows.values())),
        sep=r"\s+" if delimiter == delimited.WHITESPACE else delimiter,
        header=None,
        names=range(n_columns),
        index_col=False,
        decimal=decimal,
        skipinitialspace=True,
        low_memory=False,
    )
    if len(cells) != len(rows):
        raise InputError("a quotation mark is opened and not closed on its line. Remove it.")
    return cells.set_axis(list(rows))


def _is_value(cell: str) -> bool:
    return delimited.is_number(cell) or cell.strip().casefold() == "nan"


def _filled(row: list[str]) -> list[str]:
    """The row without the empty cells that a spreadsheet pads it with."""
    last = max((index for index, cell in enumerate(row) if cell), default=-1)
    return row[: last + 1]


def _find_data(rows: list[list[str]]) -> tuple[int, int]:
    """The first row that looks like those further down, and how many cells these have."""
    counts = [sum(map(_is_value, row)) for row in rows]
    usual = float(np.median(counts[len(rows) // 2 :])) if rows else 0
    if not usual:
        raise InputError("it holds no table of numbers. Give one row per sample.")
    alike = [index for index, count in enumerate(counts) if 2 * count >= usual]
    width = Counter(len(rows[index]) for index in alike).most_common(1)[0][0]
    first, *rest = (index for index in alike if len(rows[index]) == width)
    is_header = rest and _numbers_channels(rows[first], rows[rest[0]])
    return rest[0] if is_header else first, width


def _numbers_channels(row: list[str], following: list[str]) -> bool:
    """Whether this is a header with numbers for names, such as "time,10,14" or "0,1,2"."""
    numbers = [cell for cell in row if delimited.is_number(cell)]
    if len(row) < 3 or not all(map(str.isdigit, numbers)) or len(set(numbers)) < len(numbers):
        return False
    if _counts_columns(row) or (not row[0] and _counts_columns(row[1:])):
        return True
    is_word = row[0][:1].isalpha() and row[0].casefold() not in delimited.MISSING
    return is_word and not following[0][:1].isalpha()


def _counts_columns(row: list[str]) -> bool:
    return any(row == [str(n) for n in range(start, start + len(row))] for start in (0, 1))


def _delimiter(lines: list[str]) -> str:
    delimiter = delimited.choose_delimiter(lines)
    if delimiter == "," and len(lines) > 1:
        # "1,5 2,5" is two numbers, and so is "1,5" alone under a header of one name.
        if all(re.fullmatch(r"\s*-?\d+,\d+(\s+-?\d+,\d+)+\s*", line) for line in lines[-5:]):
            return delimited.WHITESPACE
        lone = all(re.fullmatch(r"\s*-?\d+(,\d+)?\s*", line) for line in lines[1:])
        if lone and not re.search(r",|^\s*-?\d", lines[0]):
            return ";"
    return delimiter


def _runs_across(line: str, delimiter: str, n_lines: int) -> bool:
    return len(delimited.split(line, delimiter)) > max(n_lines, _MOST_CELLS_IN_A_SAMPLE)


def _transposed(text: str, delimiter: str) -> str:
    """With tabs between the cells. Comments and a title stay on top."""
    title = []
    rows: list[list[str]] = []
    for _, line in _lines(text):
        row = _filled(delimited.split(line, delimiter))
        if _COMMENT.match(line) or not (
            rows or 2 * sum(map(_is_value, row[:100])) > len(row[:100])
        ):
            title.append(f"# {line}")
        else:
            rows.append(row)
    if len({len(row) for row in rows}) > 1:
        raise InputError("its rows differ in length, so it may be truncated. Export it again.")
    return "\n".join([*title, *map("\t".join, zip(*rows, strict=True)), ""])


def _header(
    above: list[str], delimiter: str, n_filled: int, width: int
) -> tuple[list[str] | None, str]:
    """The names of the columns, joined with a row of units if there is one, and the preamble.

    A row of data has ``width`` cells, and the first has only empty ones after ``n_filled``.
    """
    rows = [_filled(delimited.split(line.lstrip("#% "), delimiter)) for line in above[-2:]]
    fits = [
        n_filled <= len(row) <= width + 1 and "=" not in row[0] and not _counts_columns(row)
        for row in rows
    ]
    listed = prose.stated_labels("\n".join(above))
    if n_filled <= len(listed) <= width and (prose.stated_labels(above[-1]) or not fits[-1]):
        return listed, "\n".join(above)
    if len(rows) == 2 and fits[0] and any(map(_UNIT.fullmatch, rows[1])):
        pairs = zip_longest(rows[0], rows[1][: len(rows[0])], fillvalue="")
        names = [
            f"{name} ({unit.strip('()[]')})" if unit.strip("-") else name for name, unit in pairs
        ]
        return names, "\n".join(above[:-2])
    if fits and fits[-1]:
        return rows[-1], "\n".join(above[:-1])
    return None, "\n".join(above)


def _check_widths(
    rows: dict[int, str],
    delimiter: str,
    width: int,
    most: int,
    closed: bool | None,
    notes: list[Note],
) -> None:
    """A row with a cell too few would shift its channels, so only the last may be short.

    ``closed`` tells whether a newline ends the file, and is None if more rows follow.
    """
    last = None if closed is None else next(reversed(rows))
    for number, line in list(rows.items()):
        quick = '"' not in line and delimiter != delimited.WHITESPACE
        count = line.count(delimiter) + 1 if quick else len(delimited.split(line, delimiter))
        if width <= count <= most:
            continue
        if count > most and len(_filled(delimited.split(line, delimiter))) <= most:
            rows[number] = line.rstrip(f"{delimiter} ")
        elif number == last and count < width:
            del rows[number]
            cause = "is not a whole row" if closed else "is cut short, so the file may be truncated"
            message = f"Line {number}, the last, {cause}. It was left out."
            notes.append(information("short_last_row", message))
        else:
            raise InputError(
                f"line {number} has {counted(count, 'cell')}, and the others have {width}. "
                "Correct or remove that line."
            )


def _decimal(cells: list[str], delimiter: str) -> str:
    if mark := delimited.decimal_mark(cells):
        return mark
    ambiguous = next((cell for cell in cells if "," in cell and delimited.is_number(cell)), None)
    if ambiguous and delimiter != ";":
        raise InputError(
            f"the comma in {ambiguous!r} could mark decimals or thousands. Save the file with "
            "decimal points."
        )
    return "," if ambiguous else "."
