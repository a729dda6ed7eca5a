"""PhysioNet's EEG Motor Movement/Imagery data set (Schalk et al., 2004; doi:10.13026/C28G6P)."""

import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlparse
from urllib.request import url2pathname

import pooch

from steadyspec.errors import InputError
from steadyspec.io.files import AnyPath, atomic

HOME = "https://physionet.org/files/eegmmidb/1.0.0/"


def checksums() -> dict[str, str]:
    """The SHA-256 of every file, as MNE ships them."""
    lines = (files("mne") / "data" / "eegbci_checksums.txt").read_text().splitlines()
    return dict(line.split() for line in lines if line.strip())


def fetch(destination: AnyPath, cache: AnyPath, mirror: str | None, retries: int) -> None:
    """Get the run that the destination is named after, such as S001R01.edf."""
    name = Path(destination).name
    member, source = f"{name[:4]}/{name}", mirror or HOME
    is_remote = source.startswith(("http://", "https://"))

    def copy(url: str, output: str, _: Any) -> None:
        folder = url2pathname(urlparse(source).path) if source.startswith("file:") else source
        shutil.copyfile(Path(folder).expanduser() / member, output)

    store = pooch.create(
        Path(cache).expanduser() / "eegmmidb",
        base_url=source.rstrip("/") + "/" if is_remote else HOME,
        registry={member: checksums()[member]},
        retry_if_failed=retries if is_remote else 0,
    )
    try:
        verified = store.fetch(member, downloader=None if is_remote else copy)
    except ValueError as error:
        raise InputError(
            f"{member} from {source} does not match its checksum, so it was not kept. The copy "
            "there is damaged or another version: set physionet.mirror to another."
        ) from error
    except OSError as error:
        raise InputError(
            f"{member} could not be fetched from {source} ({type(error).__name__}: "
            f"{str(error)[:160]}). Check the network, or set physionet.mirror to a URL or a folder "
            "that holds the data set."
        ) from error
    with atomic(destination) as partial:
        shutil.copyfile(verified, partial)
