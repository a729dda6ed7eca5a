"""The sheet: a row per recording, as TSV, CSV or an Excel workbook."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from steadyspec.datasets import downloads
from steadyspec.datasets.entries import Entry
from steadyspec.errors import InputError, did_you_mean
from steadyspec.io import delimited
from steadyspec.io.text import read_start, read_text
from steadyspec.io.workbooks import worksheets_as_text
from steadyspec.recordings.channels import units
from steadyspec.recordings.files.identify import TEXT, holds_numbers, parse_format
from steadyspec.recordings.files.limits import LEAST_SFREQ

# This holds over 100,000 rows. A larger file is a recording, or something else.
MOST_BYTES = 2**25
_SPELLINGS = {
    "id": ("recording", "recording_id"),
    "path": ("file", "filename", "file_name", "filepath", "file_path"),
    "person": ("subject", "participant", "subject_id", "participant_id", "person_id"),
    "session": ("visit",),
    "sfreq": ("rate", "fs", "srate", "sampling_rate", "sample_rate", "sampling_frequency"),
    "unit": ("units",),
    "bad_channels": ("bads", "bad_channel", "bad_chans", "bad_electrodes", "badchannels"),
    "good_channels": ("good_channel", "good_chans", "good_electrodes"),
    "url": ("urls",),
    "sha256": ("sha_256",),
    "sha1": ("sha_1",),
}
_NUMBERS = {"start": "s", "stop": "s", "event": "s", "sfreq": "Hz"}
_OVERRIDES = (*_NUMBERS, "unit", "variable", "read_as", "column_names")
_CLOCK_TIME = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
# The header is sought in so many lines from the top.
_TITLE_LINES = 30
_WORKBOOKS = (".xlsx", ".xlsm")


def is_sheet(path: Path, must_have_header: bool = False) -> bool:
    """Any text that is not a table of numbers counts, so that it gets a sheet's error messages."""
    if path.suffix.lower() in _WORKBOOKS:
        return True
    if path.suffix.lower() not in TEXT or not path.is_file():
        return False
    start = read_start(path)
    may_be_one = bool(start) and not must_have_header and not holds_numbers(path)
    return bool(find_header(start)) or may_be_one


def read_sheet(path: Path, working_folder: Path = Path()) -> list[Entry]:
    if path.suffix.lower() in _WORKBOOKS:
        pages = worksheets_as_text(path, MOST_BYTES)
        text = next(filter(find_header, pages), pages[0])
    else:
        text = read_text(path, MOST_BYTES)
    header = find_header(text)
    if header is None:
        words = re.findall(r"\w+", text[:500])
        near = next((word for word in words if did_you_mean(word, ["path"])), None)
        raise InputError(
            f'{path}: no header row names a "path" column.'
            + (
                f' If the column {near!r} has the files, rename it to "path".'
                if near
                else ' Add one with each recording\'s file, or a column "url" for downloads.'
            )
        )
    entries = []
    for line, cells in _rows(path, text, *header):
        try:
            entries.append(_entry(cells, [path.parent, working_folder], f"{path}, line {line}"))
        except InputError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    _check_checksums_differ(entries)
    return entries


def _check_checksums_differ(entries: list[Entry]) -> None:
    """The cache finds a file by its checksum. A checksum in the wrong row gives the wrong file."""
    firsts: dict[str, Entry] = {}
    for entry in (entry for entry in entries if entry.remote):
        first = firsts.setdefault(entry.remote[0].checksum, entry)
        if first.remote[0].url != entry.remote[0].url:
            raise InputError(
                f"{entry.origin}: its checksum is also that of {first.remote[0].url}. Correct it "
                "or, if the files are the same, give both rows one address."
            )


def find_header(text: str) -> tuple[int, str] | None:
    """The index of the line that names a path or url column, and its delimiter."""
    found = [
        (len(list(filter(None, cells))), -index, delimiter)
        for index, line in enumerate(text.split("\n", _TITLE_LINES)[:_TITLE_LINES])
        for delimiter in "\t;,|"
        for cells in [[column_name(cell) for cell in delimited.split(line[:10_000], delimiter)]]
        if "path" in cells or "url" in cells
    ]
    if not found:
        return None
    _, index, delimiter = max(found, key=lambda option: option[:2])
    return -index, delimiter


def column_name(heading: str) -> str:
    """The name under which a column is kept, such as "session" for "Visit"."""
    name = re.sub(r"\s*[(\[](s|sec|seconds|hz)[)\]]$", "", delimited.tidy(heading).casefold())
    name = re.sub(r"[\s_-]+", "_", name)
    return next((known for known, others in _SPELLINGS.items() if name in others), name)


def _rows(path: Path, text: str, skip: int, delimiter: str) -> Iterator[tuple[int, dict[str, str]]]:
    body = io.StringIO(text.split("\n", skip)[-1])
    reader = csv.reader(body, delimiter=delimiter, skipinitialspace=True)
    try:
        names = _header(path, next(reader))
        for row in reader:
            line = skip + reader.line_num
            cells = [unicodedata.normalize("NFC", delimited.tidy(cell)) for cell in row]
            is_comment = row and row[0].startswith("# ")
            if not any(cells) or is_comment or [*map(column_name, cells)] == names:
                continue
            if any(cells[len(names) :]):
                raise InputError(
                    f"{path}, line {line}: it has {len(cells)} cells under a header of "
                    f"{len(names)}. Put quotation marks around a cell that holds {delimiter!r}."
                )
            if any(cell.count("\n") and delimiter in cell for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            yield line, {name: cell for name, cell in zip(names, cells, strict=False) if name}
    except csv.Error as error:
        raise InputError(f"{path}, line {skip + reader.line_num}: {error}. Correct it.") from None


def _header(path: Path, headings: list[str]) -> list[str]:
    names = [column_name(heading) for heading in headings]
    for heading, name in zip(headings, names, strict=True):
        if name and names.count(name) > 1:
            raise InputError(f"{path}: two columns both mean {name!r}. Rename or remove one.")
        # Any other column is a label, so a typing error here would silently drop a setting.
        meant = [
            known
            for known in _OVERRIDES
            if known not in names
            and (sorted(name) == sorted(known) or name.startswith(f"{known}_("))
        ]
        if meant:
            raise InputError(
                f"{path}: is the column {heading.strip()!r} meant as {meant[0]!r}? If so, name it "
                f"{meant[0]!r}, and give any times in seconds. If it is a label of your own, give "
                "it a name that differs more from that one."
            )
    return names


def _entry(cells: dict[str, str], folders: list[Path], origin: str) -> Entry:
    is_remote = cells.get("path", "").casefold() in delimited.MISSING and bool(cells.get("url"))
    if not cells.get("path") and not is_remote:
        raise InputError("the path is empty. Fill it in, or remove the row.")
    overrides: dict[str, Any] = {}
    for name in _OVERRIDES:
        cell = cells.get(name, "")
        if cell.casefold() not in delimited.MISSING:
            overrides[name] = _number(name, cell) if name in _NUMBERS else cell
    if "unit" in overrides:
        units.parse_unit(overrides["unit"])
    if "read_as" in overrides:
        overrides["read_as"] = parse_format(overrides["read_as"])
    if "column_names" in overrides:
        overrides["column_names"] = delimited.split_names(overrides["column_names"])
    if overrides.get("start", 0) >= overrides.get("stop", float("inf")):
        raise InputError("stop must come after start. Both are seconds from the beginning.")
    for name, verdict in (("bad_channels", "known_bad"), ("good_channels", "known_good")):
        if cells.get(name, "").casefold() not in delimited.MISSING:
            overrides[verdict] = delimited.split_names(cells[name])
    for name in ("states", "hypnogram"):
        # In a sheet from before there were states, such a column may hold labels.
        if re.search(r"\.[A-Za-z]\w{1,4}[\"']?$", cells.get(name, "")):
            overrides["states_path"] = str(_locate(cells[name], folders))
    labels = {name: cell for name, cell in cells.items() if name not in ("id", "path", *_OVERRIDES)}
    entry = Entry(cells.get("id", ""), "", origin, labels=labels, overrides=overrides)
    if not is_remote:
        return replace(entry, path=str(_locate(cells["path"], folders)))
    for name in ("url", *downloads.CHECKSUM_DIGITS):
        labels.pop(name, None)
    files = downloads.remote_files(cells)
    path = f"{downloads.folder_of(files)}/{files[0].name}"
    return replace(entry, path=path, downloaded=True, remote=files)


def _number(name: str, cell: str) -> float:
    if name != "sfreq" and (time := _CLOCK_TIME.fullmatch(cell)):
        return int(time[1]) * 3600 + int(time[2]) * 60 + float(time[3].replace(",", "."))
    text = re.sub(rf"\s*{_NUMBERS[name]}$", "", cell, flags=re.IGNORECASE)
    by_point, by_comma = (delimited.parse_number(text, mark) for mark in ".,")
    # A point is decimal, unless that gives a rate such as "1.000" Hz.
    is_ambiguous = "," in text or (name == "sfreq" and (by_point or 0) < LEAST_SFREQ)
    if is_ambiguous and by_point and by_comma and by_point != by_comma:
        meanings = f"{by_point:g} or {by_comma:g}"
        raise InputError(
            f"{name} is {cell!r}, which could mean {meanings}. Write it without a separator for "
            "thousands, and with a point for decimals."
        )
    value = by_comma if by_point is None else by_point
    if value is None or not 0 <= value < float("inf") or (name == "sfreq" and not value):
        form = "a positive number in Hz" if name == "sfreq" else "seconds, or h:mm:ss"
        raise InputError(f"{name} is {cell!r}. Write {form}, or leave the cell empty.")
    return value


def _locate(cell: str, folders: list[Path]) -> Path:
    """From the first of the folders that has it, however the path was typed."""
    spellings = [cell, cell.strip("\"'").replace("\\", "/"), unicodedata.normalize("NFD", cell)]
    candidates = [
        base / (Path.home() / spelling[2:] if spelling.startswith("~/") else spelling)
        for base in folders
        for spelling in spellings
    ]
    return Path(
        os.path.normpath(next(filter(os.path.exists, candidates), candidates[1]).absolute())
    )
