"""Account for every file in a folder: a recording, a part of one, or passed over with a reason."""

import os
from collections.abc import Iterator
from pathlib import Path

from steadyspec.datasets import sheet
from steadyspec.io.text import read_start
from steadyspec.recordings.files import identify, sidecars
from steadyspec.recordings.states.companions import companions_of, is_hypnogram

_OWN_FOLDERS = (".snakemake", "config", "logs", "resources", "results")
_BIDS_FILES = ("dataset_description.json", "participants.tsv")
# In bytes. A second of one channel takes more.
_SMALLEST_TEXT = 1024
_OTHER_SUFFIXES = {
    ".e": "Nicolet's .e files cannot be read; export it as EDF",
    **dict.fromkeys((".zip", ".gz", ".tar", ".7z", ".rar", ".xdfz"), "it is an archive; unpack it"),
    **dict.fromkeys(
        (".vmrk", ".fdt", ".dpa", ".cef", ".head"), "the recording that it belongs to is missing"
    ),
}


def recordings_in(
    root: Path, passed_over: dict[str, str], read_as: str | None = None
) -> list[Path]:
    reasons = dict(_walk(root, set(), in_bids=False, read_as=read_as))
    candidates = [path for path, reason in reasons.items() if reason is None]
    parts = {part for path in candidates for part in parts_of(path)}
    passed_over |= {str(path): why for path, why in reasons.items() if why and path not in parts}
    return [path for path in candidates if path not in parts]


def parts_of(path: Path) -> list[Path]:
    """The other files that a recording is read with."""
    return [*identify.parts_of(path), *sidecars.all_of(path), *companions_of(path)]


def _walk(
    folder: Path, visited: set[Path], in_bids: bool, read_as: str | None
) -> Iterator[tuple[Path, str | None]]:
    """Files before folders, each with the reason to pass it over, if there is one."""
    if folder.resolve() in visited:
        yield folder, "it is a link to a folder that was already searched"
        return
    visited.add(folder.resolve())
    try:
        paths = sorted(folder.iterdir(), key=lambda path: (_is_plain_folder(path), path.name))
    except OSError as error:
        yield folder, f"it cannot be opened ({error.strerror})"
        return
    is_root = os.path.lexists(folder / _BIDS_FILES[0])
    is_project = (folder / ".snakemake").is_dir() or (folder / "config/config.yaml").exists()
    for path in paths:
        if (is_project and path.name in _OWN_FOLDERS) or (is_root and path.name in _BIDS_FILES):
            continue
        if path.name.startswith((".", "~$")):
            yield path, "it is hidden or temporary"
        elif not _is_plain_folder(path):
            yield path, _why_not(path, in_bids or is_root, read_as)
        elif is_root and not path.name.startswith("sub-"):
            yield path, "in a BIDS data set, only the subjects' folders are searched"
        else:
            yield from _walk(path, visited, in_bids or is_root, read_as)


def _is_plain_folder(path: Path) -> bool:
    return path.is_dir() and identify.suffix_of(path) not in identify.FOLDERS


def _why_not(path: Path, in_bids: bool, read_as: str | None) -> str | None:
    # A stated format is not for the notes that lie among the recordings.
    is_note = bool(read_as and read_start(path)) and not identify.holds_numbers(path)
    form = identify.format_of(path, None if is_note else read_as)
    if in_bids and not (form and sidecars.root_of(path) and form not in identify.TEXT_FORMATS):
        return "it is not one of this BIDS data set's EEG recordings"
    if sheet.is_sheet(path):
        return "it is a sheet or a note, not a table of samples"
    if form is None and identify.holds_numbers(path):
        return "it holds numbers in no known layout; to read it, set read_as (--read-as)"
    if form is None:
        return _OTHER_SUFFIXES.get(path.suffix.lower(), "it is in no known format of recordings")
    if form in identify.TEXT_FORMATS and is_hypnogram(path):
        return 'it is a hypnogram; to use it, name it in a sheet\'s "states" column'
    if form in identify.TEXT_FORMATS and path.is_file() and path.stat().st_size < _SMALLEST_TEXT:
        return "it is too short for a recording"
    return identify.holds_no_signals(path, form)
