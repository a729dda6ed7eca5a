"""Which file names are recordings. Kept apart from the readers so that planning stays quick."""

from pathlib import Path

TEXT = (".csv", ".tsv", ".txt")
FOLDERS = (".mff", ".mefd", ".ds")
"""Formats in which a recording is a folder."""
BINARY = (
    *(".edf", ".bdf", ".rec", ".vhdr", ".set", ".fif", ".fif.gz", ".mat", ".npy", ".npz"),
    *(".eeg", ".ahdr", ".gdf", ".cnt", ".cdt", ".nxe", ".nedf", ".lay", ".ns3", ".sqd", ".con"),
)
COMPANIONS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".dat": ".vhdr", ".fdt": ".set"}
"""Files that belong to a header with another suffix."""


def suffix_of(path: Path) -> str:
    return ".fif.gz" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()


def stem_of(path: Path) -> str:
    return path.name[: len(path.name) - len(suffix_of(path))]
