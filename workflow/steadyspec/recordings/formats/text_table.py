"""Find the table of numbers in a text file, under whatever title, comments and header it has."""

import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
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
from steadyspec.recordings.notes import information

_SAMPLE_LINES, _BLOCK_CELLS = 400, 2**18
_UNIT = re.compile(r"[(\[].*[)\]]|[uµμmn]?V|m?s|sec(onds)?|(micro|milli)?volts?|-", re.IGNORECASE)
# A spreadsheet's errors, such as #N/A and #DIV/0!, begin like a comment.
_COMMENT = re.compile(r"\s*(%|#(?!N/A|[A-Z/0]+[!?]))")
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
                    "number is due. Correct it, or write NaN for a missing sample."
                )
        return cells.map(values).to_numpy(dtype=float)


def read_text_table(path: Path) -> TextTable:
    text = read_text(path, limits.MOST_TEXT_BYTES)
    lines = partial(_lines, text)
    head = dict(islice(_body(lines()), _SAMPLE_LINES))
    delimiter = _delimiter(list(head.values()))
    if head and _runs_across(head[max(head)], delimiter, text.count("\n")):
        lines = partial(_lines, _transposed([line for _, line in _body(lines())], delimiter))
        head, delimiter = dict(islice(lines(), _SAMPLE_LINES)), "\t"
    sample = [delimited.split(line, delimiter) for line in head.values()]
    first, width = _find_data(sample)
    limits.check_header(width, 1, 1)
    start = list(head)[first]
    above = [line for _, line in takewhile(lambda one: one[0] < start, lines())]
    names, preamble = _header(above, delimiter, len(_filled(sample[first])))

    n_columns, frames = max(width, len(names or [])), []
    notes: list[Note] = []
    decimal = _decimal([cell for row in sample[first:] for cell in row], delimiter)
    # A line as a string takes many times the memory of its numbers, so few are held at once.
    rest, size = islice(_body(lines()), first, None), max(2, _BLOCK_CELLS // n_columns)
    blocks = chain(iter(lambda: dict(islice(rest, size)), {}), [{}])
    for rows, following in pairwise(blocks):
        ending = None if following else text.endswith("\n")
        _check_widths(rows, delimiter, width, n_columns, ending, notes)
        frames += [_parsed(rows, delimiter, n_columns, decimal)] if rows else []
    return TextTable(preamble, names, pd.concat(frames), decimal, notes)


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
    counts = [0 if _numbers_channels(row) else sum(map(_is_value, row)) for row in rows]
    usual = float(np.median(counts[len(rows) // 2 :])) if rows else 0
    if not usual:
        raise InputError("it holds no table of numbers. Give one row per sample.")
    alike = [index for index, count in enumerate(counts) if 2 * count >= usual]
    width = Counter(len(rows[index]) for index in alike).most_common(1)[0][0]
    return next(index for index in alike if len(rows[index]) == width), width


def _numbers_channels(row: list[str]) -> bool:
    """Whether this is a header such as "time,1,2,3"."""
    if len(row) < 3 or delimited.is_number(row[0]):
        return False
    return any(row[1:] == [str(n) for n in range(start, start + len(row) - 1)] for start in (0, 1))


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
    return len(delimited.split(line, delimiter)) > max(n_lines, 512)


def _transposed(lines: list[str], delimiter: str) -> str:
    rows = [_filled(delimited.split(line, delimiter)) for line in lines]
    if len({len(row) for row in rows}) > 1:
        raise InputError("its rows differ in length, so it may be truncated. Export it again.")
    return "\n".join(map("\t".join, zip(*rows, strict=True)))


def _header(above: list[str], delimiter: str, width: int) -> tuple[list[str] | None, str]:
    """The names of the columns, joined with a row of units if there is one, and the preamble."""
    rows = [_filled(delimited.split(line.lstrip("#% "), delimiter)) for line in above[-2:]]
    fits = [width <= len(row) <= width + 1 and "=" not in row[0] for row in rows]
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
