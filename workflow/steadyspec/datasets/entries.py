"""One recording of a cohort, and where its results go."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from steadyspec.datasets.downloads import RemoteFile
from steadyspec.errors import InputError

DESCRIPTORS = ("person", "session", "condition", "group")


@dataclass
class Entry:
    id: str
    path: str
    origin: str = ""
    """Where it was listed, for messages."""
    dataset: str = ""
    labels: dict[str, str] = field(default_factory=dict)
    """The person, session, condition and group, and the sheet's other columns."""
    overrides: dict[str, Any] = field(default_factory=dict)
    """What the sheet says of this recording alone: its span, rate, unit and variable."""
    downloaded: bool = False
    remote: tuple[RemoteFile, ...] = ()
    """Its files, if a sheet gives their addresses."""
    bids_root: str = ""
    """The BIDS data set that names its person, if one does."""

    @property
    def folder(self) -> str:
        return folder_name(self.id)

    @property
    def person(self) -> str:
        """A recording that names no person is a person of its own."""
        return self.labels.get("person") or self.id


@dataclass(frozen=True)
class Member:
    """What the analyses of a cohort know of a recording."""

    id: str
    person: str
    labels: Mapping[str, str]

    def label(self, column: str) -> str:
        return self.labels.get(column.casefold(), "")


@dataclass(frozen=True)
class RecordingPaths:
    """Where one recording's files are, from the folder that the workflow runs in."""

    folder: str

    @property
    def results(self) -> Path:
        return Path("results/recordings") / self.folder

    def table(self, name: str) -> Path:
        return self.results / f"{name}.tsv"

    @property
    def sidecar(self) -> Path:
        return self.results / "recording.json"

    @property
    def report(self) -> Path:
        return self.results / "report.html"

    @property
    def failure(self) -> Path:
        return Path("logs/recordings") / self.folder / "failure.txt"


def contrast_failure(name: str) -> Path:
    return Path("logs/contrasts") / f"{name}.failure.txt"


def plain_name(text: str) -> str:
    """The text with an underscore for what a shell, a URL or a scheduler could misread."""
    name = re.sub(r"[^\w.-]+", "_", unicodedata.normalize("NFC", text)).strip("._-")
    return name.encode()[:100].decode(errors="ignore") or "recording"


def folder_name(identifier: str) -> str:
    """The id itself if it is plain; else a plain name that no other id can have."""
    name = plain_name(identifier)
    if name == identifier:
        return name
    return f"{name}-{hashlib.sha256(identifier.encode(errors='replace')).hexdigest()[:6]}"


def by_folder(entries: Iterable[Entry]) -> dict[str, Entry]:
    seen: dict[str, Entry] = {}
    for entry in entries:
        # Windows and macOS do not tell folders apart by case.
        first = seen.setdefault(entry.folder.casefold(), entry)
        if first is not entry:
            raise InputError(
                f"{entry.origin}: the id {entry.id!r} is already taken by {first.id!r} "
                f"({first.origin}). Give each recording its own id."
            )
    return {entry.folder: entry for entry in seen.values()}
