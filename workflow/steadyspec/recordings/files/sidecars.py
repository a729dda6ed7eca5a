"""Which files of a BIDS data set describe a recording, by the standard's rule of inheritance."""

import os
import re
from functools import lru_cache
from pathlib import Path

from steadyspec.io import delimited
from steadyspec.io.text import read_text

KINDS = (
    "eeg.json",
    "ieeg.json",
    "channels.tsv",
    "events.tsv",
    "events.json",
    "electrodes.tsv",
    "coordsystem.json",
)
_HEADER = re.compile(r'(?i)(^|[\t,;])"?(participant_id|name|onset)"?([\t,;]|$)')
# Millions of events fit in this. A larger file is not a sidecar.
_MOST_BYTES = 2**28


def root_of(path: Path) -> Path | None:
    """The data set that a recording belongs to, if any."""
    if not re.match(r"sub-.+_i?eeg\.", path.name):
        return None
    folders = path.absolute().parents[:4]
    return next(
        (folder for folder in folders if os.path.lexists(folder / "dataset_description.json")), None
    )


def entities_of(path: Path) -> dict[str, str]:
    return dict(re.findall(r"(?:^|_)([a-z]+)-([^_]+)(?=_)", path.name))


def inherited(path: Path, kind: str) -> list[Path]:
    """The sidecars of one kind that apply, from the most general to the recording's own."""
    # Scalp and intracranial recordings may share a data set, but not their settings.
    of_the_other = "eeg.json" if "_ieeg." in path.name else "ieeg.json"
    if (root := root_of(path)) is None or kind == of_the_other:
        return []
    entities = entities_of(path).items()
    parents = path.absolute().parents
    applying = []
    for folder in reversed(parents[: parents.index(root) + 1]):
        names = _names_in(folder, folder.stat().st_mtime_ns)
        files = [folder / name for name in names if f"_{name}".endswith(f"_{kind}")]
        # A recording's name does not say in which space its electrodes were measured.
        keyed = [
            ({key: value for key, value in entities_of(file).items() if key != "space"}, file)
            for file in files
        ]
        applying += [
            file
            for keys, file in sorted(keyed, key=lambda pair: len(pair[0]))
            if keys.items() <= entities
        ]
    return applying


def all_of(path: Path) -> list[Path]:
    return [sidecar for kind in KINDS for sidecar in inherited(path, kind)]


def read_rows(path: Path) -> list[dict[str, str]]:
    """A table's rows, by column in lower case. "n/a" is empty."""
    lines = [line for line in read_text(path, _MOST_BYTES).split("\n") if line.strip()] or [""]
    # A spreadsheet may have left a title above the header.
    lines = lines[next((at for at, line in enumerate(lines[:10]) if _HEADER.search(line)), 0) :]
    header, *rows = (delimited.split(line, delimited.choose_delimiter(lines[:1])) for line in lines)
    names = [name.casefold() for name in header]
    return [
        {name: "" if cell == "n/a" else cell for name, cell in zip(names, row, strict=False)}
        for row in rows
    ]


@lru_cache(maxsize=64)
def _names_in(folder: Path, modified: int) -> list[str]:
    """Every recording looks through the root, which may hold thousands of folders."""
    return sorted(name for name in os.listdir(folder) if name.endswith(KINDS) and name[0] != ".")  # noqa: PTH208
