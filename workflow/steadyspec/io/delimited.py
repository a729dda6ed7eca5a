"""Delimiters and numbers in tables as people save them. Sheets and text recordings share this."""

import csv
import re
from collections.abc import Iterable, Sequence

WHITESPACE = " "
MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-"})

_NUMBER = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf)", re.IGNORECASE)
_GROUPED = {
    ",": re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    ".": re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
_INVISIBLE = "\u200b\u200e\u200f\u2060\ufeff"
_TYPOGRAPHY = str.maketrans("\u2212\u2013", "--", " \u00a0\u202f'\u2019")


def tidy(cell: str) -> str:
    return cell.strip().strip(_INVISIBLE).strip()


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == WHITESPACE:
        line = line.strip().replace("\t", " ")
    if '"' in line:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = line.split(None if delimiter == WHITESPACE else delimiter)
    return [tidy(cell) for cell in cells]


def split_names(text: str) -> list[str]:
    """A list of channels in one cell. Labels may hold spaces, so commas are looked for first."""
    has_marks = re.search(r"[,;|]", text)
    parts = re.split(r"[,;|]" if has_marks else r"\s+(?=[A-Za-z-])(?<!EEG )", text)
    return [name for part in parts if (name := part.strip(" []'\""))]


def choose_delimiter(lines: Sequence[str]) -> str:
    """The first candidate that most lines hold. Commas come late, as they may be decimal."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    for delimiter in "\t;|,":
        if 2 * sum(delimiter in line for line in unquoted) > len(lines):
            return delimiter
    return WHITESPACE


def parse_number(cell: str, decimal: str = ".") -> float | None:
    """The cell's value with this decimal mark, or None if it is not a number."""
    text = cell.translate(_TYPOGRAPHY)
    grouping = "," if decimal == "." else "."
    if grouping in text:
        if not _GROUPED[grouping].fullmatch(text):
            return None
        text = text.replace(grouping, "")
    text = text.replace(decimal, ".")
    return float(text) if _NUMBER.fullmatch(text) else None


def is_number(cell: str) -> bool:
    return parse_number(cell, ".") is not None or parse_number(cell, ",") is not None


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark that the cells prove to be decimal, if any do. "1,234" alone proves nothing."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        fits = [mark for mark in votes if parse_number(cell, mark) is not None]
        if len(fits) == 1:
            votes[fits[0]] += 1
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None
