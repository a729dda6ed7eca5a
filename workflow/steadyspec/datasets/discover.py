"""Turn the paths that a user gives (files, folders, BIDS roots, sheets) into entries."""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from steadyspec.datasets import sheet
from steadyspec.datasets.entries import Entry, plain_name
from steadyspec.errors import InputError
from steadyspec.io import delimited
from steadyspec.io.text import read_start, read_text
from steadyspec.recordings import suffixes

_OWN_FOLDERS = ("config", "logs", "resources", "results")
_SPLIT_FIF = re.compile(r"(.+)-\d+(\.fif(\.gz)?)")


def discover(paths: Sequence[str], passed_over: list[str]) -> list[Entry]:
    """Text files in folders that are not recordings are added to ``passed_over``."""
    entries: list[Entry] = []
    for given in dict.fromkeys(Path(path).expanduser().absolute() for path in paths):
        if given.is_dir() and suffixes.suffix_of(given) not in suffixes.FOLDERS:
            found = list(_in_folder(given, passed_over))
            if not found:
                raise InputError(
                    f"{given}: no recording was found in this folder. It is searched for "
                    f"{', '.join(suffixes.BINARY + suffixes.TEXT)}; name any other file itself."
                )
            entries += found
        elif given.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise InputError(f"{given}: workbooks are not read. Save the sheet as CSV.")
        elif _is_sheet(given):
            entries += sheet.read_sheet(given)
        else:
            entries.append(_file(given))
    return entries


def name_entries(entries: Sequence[Entry]) -> None:
    """Name the nameless after their files, with as much of the path as tells them apart."""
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
    return plain_name("_".join([*folders, suffixes.stem_of(path)]))


def _file(path: Path) -> Entry:
    return Entry("", str(path), str(path))


def _is_sheet(path: Path) -> bool:
    """Text that is no table of numbers is taken for a sheet, so that its error reads as one."""
    if suffixes.suffix_of(path) not in suffixes.TEXT or not path.is_file():
        return False
    start = read_start(path)
    return bool(sheet.find_header(start)) or (bool(start) and not _is_numeric(start))


def _is_numeric(start: str) -> bool:
    lines = [line for line in start.split("\n") if line.strip(" \t,;")]
    cells = [
        cell for line in lines[len(lines) // 2 :] for cell in re.split(r'[\s;,|"]+', line) if cell
    ]
    return 3 * sum(map(delimited.is_number, cells[:2000])) > 2 * len(cells[:2000])


def _in_folder(root: Path, passed_over: list[str]) -> Iterator[Entry]:
    visited = set()
    for folder, inner, names in os.walk(root, followlinks=True):
        here = Path(folder)
        if here.resolve() in visited or "dataset_description.json" in names:
            if here.resolve() not in visited:
                yield from _in_bids(here)
            inner.clear()
            continue
        visited.add(here.resolve())
        is_project = ".snakemake" in inner or (here / "config/config.yaml").exists()
        whole = [name for name in inner if name.lower().endswith(suffixes.FOLDERS)]
        skipped = {*whole, *(_OWN_FOLDERS if is_project else ())}
        inner[:] = sorted(name for name in inner if name not in skipped and name[0] != ".")
        present = {name.lower() for name in names}
        for name in sorted([*names, *whole]):
            path, suffix = here / name, suffixes.suffix_of(Path(name))
            if name.startswith((".", "~$")) or _is_part(name.lower(), present):
                continue
            if suffix in suffixes.TEXT and (_is_sheet(path) or path.stat().st_size < 1024):
                passed_over.append(str(path))
            elif suffix in (*suffixes.BINARY, *suffixes.FOLDERS, *suffixes.TEXT):
                yield _file(path)


def _is_part(name: str, present: set[str]) -> bool:
    """Whether the file belongs to another in its folder."""
    if name.endswith(".eeg"):
        return any(other.endswith((".vhdr", ".ahdr")) for other in present)
    if split := _SPLIT_FIF.fullmatch(name):
        return split[1] + split[2] in present
    return bool(re.search(r"[-_](eve|ave|cov|fwd|inv|ica|trans|proj|annot)\.fif", name))


def _in_bids(root: Path) -> Iterator[Entry]:
    import mne_bids

    people = _participants(root / "participants.tsv")
    found = mne_bids.find_matching_paths(
        root,
        suffixes=["eeg", "ieeg"],
        extensions=[".edf", ".bdf", ".vhdr", ".set", ".fif"],
        ignore_nosub=True,
    )
    for bids in sorted(found, key=str):
        entry = _file(bids.fpath)
        entry.labels = people.get(f"sub-{bids.subject}", {}) | {
            "person": bids.subject,
            "session": bids.session or "",
            "condition": bids.task or "",
        }
        yield entry


def _participants(path: Path) -> dict[str, dict[str, str]]:
    lines = read_text(path, sheet.MOST_BYTES).split("\n") if path.is_file() else [""]
    header, *rows = (delimited.split(line, "\t") for line in lines)
    return {
        row[0]: {
            name.casefold(): "" if cell == "n/a" else cell
            for name, cell in zip(header[1:], row[1:], strict=False)
        }
        for row in rows
    }
