"""Read a study's corrections.tsv, and add to it. The file is the user's: no row is ever changed."""

import csv
import io
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from steadyspec.datasets.cohorts import Cohort
from steadyspec.errors import InputError, did_you_mean
from steadyspec.io import delimited
from steadyspec.io.files import write_text
from steadyspec.io.text import read_text
from steadyspec.recordings.reading import Correction

FILE_NAME = "corrections.tsv"
COLUMNS = ("recording", "channel", "onset_s", "duration_s", "decision", "note")
_TIMES = ("onset_s", "duration_s")
_MOST_BYTES = 2**26
# A spreadsheet runs a cell that starts like this. An apostrophe before it makes it text.
_FORMULA = r"'*\s*[=+@-]"
_DECISION = r'(?i)[\t,;|] *"?(bad|good)"? *([\t,;|]|$)'
_OPEN_QUOTE = r'[\t,;|]"([^"]|"")*$'


@dataclass(frozen=True)
class Row:
    recording: str
    correction: Correction
    origin: str
    """The file and the line, for messages."""


def with_corrections(cohort: Cohort, folder: Path) -> Cohort:
    """Each recording gets its own rows alone, so that a change to another's does not rerun it."""
    path = folder / FILE_NAME
    if not (path.exists() or path.is_symlink()):
        return cohort
    folders = {name: name for name in cohort.entries}
    folders |= {normalised(entry.id): name for name, entry in cohort.entries.items()}
    found: dict[str, list[Correction]] = {}
    for row in read_corrections(path):
        if row.recording not in folders:
            raise InputError(
                f"{row.origin}: no recording has the id {row.recording!r}."
                f"{did_you_mean(row.recording, folders)} Use the id at the top of its report. If "
                "the recording has left the study, delete the row or put # before it."
            )
        found.setdefault(folders[row.recording], []).append(row.correction)
    entries = dict(cohort.entries)
    for name, corrections in found.items():
        overrides = entries[name].overrides | {"corrections": tuple(corrections)}
        entries[name] = replace(entries[name], overrides=overrides)
    return replace(cohort, entries=entries)


def normalised(identifier: str) -> str:
    """macOS spells the accents in file names in another way than editors do."""
    return unicodedata.normalize("NFC", identifier)


def read_corrections(path: Path) -> list[Row]:
    _, headings, lines = _parse(read_text(path, _MOST_BYTES), path)
    rows = {number: dict(zip(headings, cells, strict=False)) for number, cells in lines.items()}
    times = [cells.get(name, "") for cells in rows.values() for name in _TIMES]
    has_commas = delimited.decimal_mark(times) == ","
    return [row_of(cells, f"{path}, line {number}", has_commas) for number, cells in rows.items()]


def row_of(cells: Mapping[str, str], origin: str, has_decimal_commas: bool = False) -> Row:
    """``cells`` has the text of one row, by column."""
    recording, channel, decision, note = (
        _unguarded(cells.get(name, "")) for name in ("recording", "channel", "decision", "note")
    )
    if not recording:
        raise InputError(f"{origin}: it names no recording. Give the id at the top of the report.")
    if decision.casefold() not in ("bad", "good"):
        raise InputError(f'{origin}: the decision is {decision!r}. Write "bad" or "good".')
    onset, duration = (
        _seconds(cells.get(name, ""), name, origin, has_decimal_commas) for name in _TIMES
    )
    if (onset is None) != (duration is None):
        raise InputError(
            f"{origin}: it has only one of onset_s and duration_s. Give both for a span, or leave "
            "both empty for the whole recording."
        )
    if onset is not None and onset < 0:
        raise InputError(f"{origin}: onset_s is {onset:g}. Count from the file's first sample.")
    if duration is not None and duration <= 0:
        raise InputError(f"{origin}: duration_s is {duration:g}. Give a length above 0 seconds.")
    if channel.casefold() in ("all", "n/a"):
        channel = ""
    correction = Correction(channel, onset, duration, decision.casefold(), " ".join(note.split()))
    return Row(normalised(recording), correction, origin)


def check_headings(headings: Sequence[str], required: Iterable[str], origin: object) -> None:
    for name in required:
        if headings.count(name) != 1:
            fault = "twice" if name in headings else "nowhere"
            others = [heading for heading in headings if heading not in COLUMNS]
            raise InputError(
                f"{origin}: the header has the column {name!r} {fault}."
                f"{did_you_mean(name, others).replace('Did you mean', 'Is it')} The columns are "
                f"{', '.join(COLUMNS[:-1])} and, if you like, note."
            )


def merge_into(path: Path, others: Sequence[Path]) -> list[Row]:
    """Add the rows that the file lacks to its end, and return them."""
    text = read_text(path, _MOST_BYTES) if path.exists() else ""
    delimiter, headings, _ = _parse(text, path)
    present = Counter(map(_without_note, read_corrections(path) if text else ()))
    added = []
    for other in others:
        # A row counts as often as it occurs: the last of bad, good and bad again is no repeat.
        seen: Counter[Row] = Counter()
        for row in read_corrections(other):
            key = _without_note(row)
            seen[key] += 1
            if seen[key] > present[key]:
                present[key] += 1
                added.append(row)
    if not added:
        return []
    if headings and "note" not in headings and any(row.correction.note for row in added):
        raise InputError(f"{path}: the new rows have notes. Add a column note to its header.")
    new = io.StringIO()
    # Without quotes, a row that begins with # would be a comment.
    needs_quotes = any(row.recording.startswith("#") for row in added)
    writer = csv.DictWriter(
        new,
        headings or COLUMNS,
        delimiter=delimiter,
        lineterminator="\n",
        extrasaction="ignore",
        quoting=csv.QUOTE_ALL if needs_quotes else csv.QUOTE_MINIMAL,
    )
    if not headings:
        writer.writeheader()
    writer.writerows(map(_cells_of, added))
    # Written whole, since the old rows may be in another encoding than UTF-8.
    write_text(path.resolve(), text.rstrip("\n") + "\n" * bool(text.strip()) + new.getvalue())
    return added


def _without_note(row: Row) -> Row:
    return Row(row.recording, row.correction._replace(note=""), origin="")


def _cells_of(row: Row) -> dict[str, str]:
    cells = {}
    for name, value in zip(COLUMNS, (row.recording, *row.correction), strict=True):
        if isinstance(value, str):
            cells[name] = f"'{value}" if re.match(_FORMULA, value) else value
        else:
            cells[name] = "" if value is None else f"{value:.12g}"
    return cells


def _unguarded(cell: str) -> str:
    return cell[1:] if re.match(f"'{_FORMULA}", cell) else cell


def _parse(text: str, path: Path) -> tuple[str, list[str], dict[int, list[str]]]:
    """The delimiter, the headings, and the cells of each line by its number."""
    lines = {
        number: line
        for number, line in _whole_rows(text, path)
        if line.strip(' \t,;"\u00a0') and not re.match(r"\s*#|sep=.$", line)
    }
    if not lines:
        return "\t", [], {}
    first = next((at for at, line in lines.items() if "onset" in line.casefold()), min(lines))
    header = lines[first]
    # What stands above the header is a title, unless it is a correction.
    lines = {
        number: line
        for number, line in lines.items()
        if number > first or (number < first and re.search(_DECISION, line))
    }
    delimiter = delimited.choose_delimiter([header])
    if delimiter == delimited.WHITESPACE:
        raise InputError(
            f"{path}: its columns are not separated by tabs, so empty cells cannot be told. Save "
            "it with tabs or commas."
        )
    headings = [name.casefold().replace(" ", "_") for name in delimited.split(header, delimiter)]
    check_headings(headings, COLUMNS[:-1], path)
    rows = {}
    for number, line in lines.items():
        cells = delimited.split(line, delimiter)
        if any(cells[len(headings) :]):
            raise InputError(
                f"{path}, line {number}: it has more cells than the header. Put quotes around a "
                "cell that holds the separator."
            )
        if cells != delimited.split(header, delimiter):  # Files that were joined repeat it.
            rows[number] = cells
    return delimiter, headings, rows


def _whole_rows(text: str, path: Path) -> Iterator[tuple[int, str]]:
    """With their line numbers. A spreadsheet saves a note of several lines in quotes."""
    lines = enumerate(text.split("\n"), 1)
    for number, first_line in lines:
        row = first_line
        while row.count('"') % 2 and re.search(_OPEN_QUOTE, row) and not row.startswith("#"):
            _, more = next(lines, (None, None))
            if more is None or re.search(_DECISION, more):
                raise InputError(f"{path}, line {number}: a quote is not closed. Remove it.")
            row += f" {more}"
        yield number, row


def _seconds(cell: str, column: str, origin: str, has_decimal_commas: bool) -> float | None:
    if cell.casefold() in delimited.MISSING:
        return None
    # Programs write a decimal point, and none groups digits with one. "1,234" may be either.
    with_point, with_comma = (delimited.parse_number(cell, mark) for mark in ".,")
    if "," in cell and has_decimal_commas and with_comma is not None:
        with_point = None
    if "," in cell and None not in (with_point, with_comma):
        raise InputError(
            f"{origin}: {cell!r} could have a decimal comma, or not. Write it with a point."
        )
    value = with_comma if with_point is None else with_point
    if value is None or not math.isfinite(value):
        raise InputError(f"{origin}: {column} is {cell!r}. Write a number of seconds, as in 12.5.")
    return value
