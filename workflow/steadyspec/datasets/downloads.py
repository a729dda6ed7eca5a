"""Files that a sheet names by their address: fetch them, check them, and keep them."""

import hashlib
import os
import re
import shutil
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from steadyspec.errors import InputError, counted
from steadyspec.io.files import AnyPath, atomic

FOLDER = "resources/downloads"
CHECKSUM_DIGITS = {"sha256": 64, "sha1": 40, "md5": 32}
_REMOTE = ("http://", "https://", "ftp://")


@dataclass(frozen=True)
class RemoteFile:
    url: str
    checksum: str
    """As "sha256:digits"."""

    @property
    def name(self) -> str:
        """The address's last part, or what follows a #, for a server that hides the file's name."""
        parts = urlsplit(self.url)
        return re.split(r"[/\\]", unquote(parts.fragment or parts.path))[-1]

    def in_cache(self, cache: AnyPath) -> Path:
        return Path(cache).expanduser() / self.checksum.replace(":", "/")

    def sources(self, mirror: str | None) -> list[str]:
        """A mirror may hold the file by itself, or in as many of its folders as it likes."""
        if not mirror:
            return [self.url.partition("#")[0]]
        parts = urlsplit(self.url).path.strip("/").split("/")
        tails = ("/".join(parts[-count:]) for count in range(1, len(parts) + 1))
        is_address = "://" in mirror
        return [f"{mirror.rstrip('/')}/{tail if is_address else unquote(tail)}" for tail in tails]


@dataclass(frozen=True)
class Download:
    """One row's files. Snakemake ignores changes to such a parameter, as to a mirror."""

    files: Sequence[RemoteFile]
    dataset: str
    cache: str
    mirror: str | None
    retries: int
    failure: Path
    """Where the cohort's summary looks for the cause."""

    def into(self, folder: Path) -> None:
        setting = f"datasets.{self.dataset}.mirror"
        for file in self.files:
            cached = file.in_cache(self.cache)
            fetch(file, folder / file.name, cached, self.mirror, self.retries, setting)


def remote_files(cells: Mapping[str, str]) -> tuple[RemoteFile, ...]:
    """From a sheet's row. The first is the recording, and any others belong beside it."""
    urls = re.split(r"[\s,;]+(?=\w+://)", cells["url"].strip("<>\"'"))
    column = next((name for name in CHECKSUM_DIGITS if cells.get(name)), None)
    if column is None:
        raise InputError('the url has no checksum. Give its SHA-256 in a column "sha256".')
    checksums = re.split(r"[\s,;]+", cells[column].lower().replace(f"{column}:", ""))
    if len(checksums) != len(urls):
        raise InputError(
            f"it has {counted(len(urls), 'url')} and {counted(len(checksums), 'checksum')}. Give "
            "one checksum for each url, in the same order."
        )
    files = tuple(
        RemoteFile(url, f"{column}:{digits}") for url, digits in zip(urls, checksums, strict=True)
    )
    for file, digits in zip(files, checksums, strict=True):
        if not file.url.startswith((*_REMOTE, "file://")):
            raise InputError(
                f"{file.url!r} is not a web address. Begin it with https://. For a file on this "
                'computer, use the column "path".'
            )
        if not re.fullmatch(f"[0-9a-f]{{{CHECKSUM_DIGITS[column]}}}", digits):
            raise InputError(
                f"{column} is {digits!r}, and must be {CHECKSUM_DIGITS[column]} hexadecimal "
                "digits. If it is another kind of checksum, name the column after that kind: "
                f"{', '.join(CHECKSUM_DIGITS)}."
            )
        if not file.name.strip(".") or [other.name for other in files].count(file.name) > 1:
            raise InputError(
                f"{file.url} does not end in a file name, or ends in the same one as another url "
                "of this row. Add a name after a # at its end, as in #name.edf."
            )
    return files


def folder_of(files: Sequence[RemoteFile]) -> str:
    """Named after the content. So a new checksum starts a download, and a new address does not."""
    content = "\n".join(f"{file.name} {file.checksum}" for file in files)
    return f"{FOLDER}/{hashlib.sha256(content.encode()).hexdigest()[:16]}"


def target_for(path: str) -> str:
    """What a job asks Snakemake for, to have this download. A file's own name may be anything."""
    return path.rpartition("/")[0] if path.startswith(FOLDER) else path


def fetch(
    file: RemoteFile,
    destination: Path,
    cached: Path,
    mirror: str | None,
    retries: int,
    setting: str,
) -> None:
    """``setting`` is the config's name for the mirror."""
    sources = file.sources(mirror)
    source = mirror or file.url
    errors: list[Exception] = []
    for attempt in range(1 + retries * source.startswith(_REMOTE)):
        time.sleep(min(attempt, 10))
        for address in sources:
            try:
                _retrieve(address, file.checksum, cached)
            except (OSError, ValueError) as error:
                errors.append(error)
            else:
                return _place(cached, destination)
    if any(not isinstance(error, OSError) for error in errors):
        raise InputError(
            f"{file.name} from {source} does not match its checksum, so it was not kept. The copy "
            "there is damaged, or is another version. Check the checksum, or set "
            f"{setting} to another source."
        )
    raise InputError(
        f"{file.name} could not be fetched from {source} ({type(errors[0]).__name__}: "
        f"{str(errors[0])[:160]}). Check the address and the network, or set {setting} to a URL or "
        "a folder that holds the data set."
    )


def _retrieve(source: str, checksum: str, cached: Path) -> None:
    """Pooch checks a cached file too, and keeps nothing that fails."""
    from urllib.request import url2pathname

    import pooch

    def copy(_: str, output: str, __: Any) -> None:
        path = url2pathname(urlsplit(source).path) if source.startswith("file:") else source
        shutil.copyfile(Path(path).expanduser(), output)

    downloader = None if source.startswith(_REMOTE) else copy
    pooch.retrieve(source, checksum, cached.name, cached.parent, downloader=downloader)


def _place(cached: Path, destination: Path) -> None:
    """As a hard link, which takes no space, or as a copy where the disk has no links."""
    with atomic(destination) as partial:
        partial.unlink(missing_ok=True)
        try:
            os.link(cached, partial)
        except OSError:
            shutil.copyfile(cached, partial)
