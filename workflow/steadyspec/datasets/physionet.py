"""PhysioNet's EEG Motor Movement/Imagery data set (Schalk et al., 2004; doi:10.13026/C28G6P)."""

from importlib.resources import files
from pathlib import Path

from steadyspec.datasets import downloads
from steadyspec.io.files import AnyPath

HOME = "https://physionet.org/files/eegmmidb/1.0.0/"


def checksums() -> dict[str, str]:
    """The SHA-256 of every file, as MNE ships them."""
    lines = (files("mne") / "data" / "eegbci_checksums.txt").read_text().splitlines()
    return dict(line.split() for line in lines if line.strip())


def fetch(destination: AnyPath, cache: AnyPath, mirror: str | None, retries: int) -> None:
    """Get the run that the destination is named after, such as S001R01.edf."""
    name = Path(destination).name
    member = f"{name[:4]}/{name}"
    file = downloads.RemoteFile(HOME + member, f"sha256:{checksums()[member]}")
    cached = Path(cache).expanduser() / "eegmmidb" / member
    downloads.fetch(file, Path(destination), cached, mirror, retries, "physionet.mirror")
