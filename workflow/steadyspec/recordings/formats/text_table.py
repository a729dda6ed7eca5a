"""Find the table of numbers in a text file, under whatever title, comments and header it has."""

import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, counted
from steadyspec.io import delimited
from steadyspec.io.text import read_text
from steadyspec.recordings import limits

_SAMPLE_LINES = 400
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
    warnings: list[str]

    def is_numeric(self, column: int) -> bool:
        cells = self.cells[column].dropna()
        sample = cells.iloc[:: 1 + len(cells) // _SAMPLE_LINES]
        return cells.dtype.kind in "iuf" or 2 * sum(map(_is_value, map(str, sample))) > len(sample)

    def numbers(self, column: int, name: str) -> FloatArray:
        cells = self.cells[column]
        if cells.dtype.kind in "iuf":
            return cells.to_numpy(dtype=float)
        values = {}
        for cell in cells.dropna().unique():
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
    numbered = enumerate(text.split("\n"), 1)
    lines = {number: line for number, line in numbered if not _EMPTY.fullmatch(line)}
    body = [number for number, line in lines.items() if not _COMMENT.match(line)]
    delimiter = _delimiter([lines[number] for number in body[:_SAMPLE_LINES]])
    if body and _runs_across(lines[body[-1]], delimiter, len(body)):
        lines = _transposed([lines[number] for number in body], delimiter)
        body, delimiter = list(lines), "\t"
    sample = [delimited.split(lines[number], delimiter) for number in body[:_SAMPLE_LINES]]
    first, width = _find_data(sample)
    limits.check_header(width, 1, 1)
    above = [line for number, line in lines.items() if number < body[first]]
    names, preamble = _header(above, delimiter, len(_filled(sample[first])))

    warnings: list[str] = []
    rows = {number: lines[number] for number in body[first:]}
    n_columns = max(width, len(names or []))
    _check_widths(rows, delimiter, width, n_columns, text.endswith("\n"), warnings)
    decimal = _decimal([cell for row in sample[first:] for cell in row], delimiter)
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
    return TextTable(preamble, names, cells.set_axis(list(rows)), decimal, warnings)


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


def _transposed(lines: list[str], delimiter: str) -> dict[int, str]:
    rows = [_filled(delimited.split(line, delimiter)) for line in lines]
    if len({len(row) for row in rows}) > 1:
        raise InputError("its rows differ in length, so it may be truncated. Export it again.")
    return dict(enumerate(map("\t".join, zip(*rows, strict=True)), 1))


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
    rows: dict[int, str], delimiter: str, width: int, most: int, closed: bool, warnings: list[str]
) -> None:
    """A row with a cell too few would shift its channels, so only the last may be short."""
    last = next(reversed(rows))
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
            warnings.append(f"Line {number}, the last, {cause}. It was left out.")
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
