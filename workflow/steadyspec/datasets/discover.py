"""Turn the paths that a user gives (files, folders, BIDS roots, sheets) into entries."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from steadyspec.datasets import sheet
from steadyspec.datasets.entries import Entry, plain_name
from steadyspec.datasets.folders import recordings_in
from steadyspec.datasets.participants import bids_labels
from steadyspec.errors import InputError
from steadyspec.recordings.files import identify, sidecars
from steadyspec.recordings.states.companions import companions_of


def discover(
    paths: Sequence[str],
    passed_over: dict[str, str],
    read_as: str | None = None,
    working_folder: Path = Path(),
) -> list[Entry]:
    """Whatever else lies in the folders is added to ``passed_over``, with the reason.

    ``read_as`` is the format that the user states. A sheet's paths that are not found from its own
    folder are sought from ``working_folder``.
    """
    entries: list[Entry] = []
    listed = dict.fromkeys(Path(path).expanduser().absolute() for path in paths)
    # A pattern such as *.edf brings the hypnograms along.
    companions = {hypnogram for path in listed for hypnogram in companions_of(path)}
    for given in (path for path in listed if path not in companions):
        if given.is_dir() and identify.suffix_of(given) not in identify.FOLDERS:
            if not (found := [*map(_file, recordings_in(given, passed_over, read_as))]):
                raise InputError(
                    f"{given}: no recording was found in this folder. It was searched for "
                    f"{', '.join(identify.SUFFIXES)}. Other files can be read too. "
                    f"{identify.HOW_TO_STATE_FORMAT}"
                )
            entries += found
        elif given.suffix.lower() in (".xls", ".ods"):
            raise InputError(
                f"{given}: this kind of workbook cannot be read. Save it as .xlsx or as CSV."
            )
        elif sheet.is_sheet(given, must_have_header=bool(read_as)):
            entries += sheet.read_sheet(given, working_folder)
        else:
            entries.append(_file(given))
    return entries


def name_entries(entries: Sequence[Entry]) -> None:
    """Give each entry without an id its file's name, with enough folders to make it unique."""
    nameless = [entry for entry in entries if not entry.id]
    taken = {entry.folder.casefold() for entry in entries if entry.id}
    for depth in (0, 1, 2, 3):
        names = [_name(Path(entry.path), depth) for entry in nameless]
        counts = Counter([*taken, *map(str.casefold, names)])
        for entry, name in zip(nameless, names, strict=True):
            if counts[name.casefold()] == 1:
                entry.id = name
                taken.add(name.casefold())
        nameless = [entry for entry in nameless if not entry.id]
    for entry in nameless:
        base = plain_name(Path(entry.path).name.replace(".", "_"))[:90]
        options = (f"{base}_{n}" if n > 1 else base for n in range(1, len(entries) + 2))
        entry.id = next(name for name in options if name.casefold() not in taken)
        taken.add(entry.id.casefold())


def _name(path: Path, depth: int) -> str:
    folders = path.parent.parts[-depth:] if depth else ()
    return plain_name("_".join([*folders, identify.stem_of(path)]))


def _file(path: Path) -> Entry:
    if (root := sidecars.root_of(path)) is None:
        return Entry("", str(path), str(path))
    return Entry("", str(path), str(path), labels=bids_labels(path, root), bids_root=str(root))
