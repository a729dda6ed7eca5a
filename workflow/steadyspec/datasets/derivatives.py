"""Where each recording's cleaned signal goes."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from steadyspec.datasets.entries import Entry, RecordingPaths, plain_name

DERIVATIVES = Path("results/derivatives")


def cleaned_stems(entries: Iterable[Entry]) -> dict[str, str]:
    """By results folder, the files' path without their ending. BIDS input keeps its layout."""
    entries = list(entries)
    has_one_root = len({entry.bids_root for entry in entries if entry.bids_root}) == 1
    in_bids = {entry.folder: _in_derivatives(entry, has_one_root) for entry in entries}
    # A sheet may list several parts of one file, and BIDS has one name for them all.
    counts = Counter(in_bids.values())
    return {
        folder: (
            stem if stem and counts[stem] == 1 else RecordingPaths(folder).results / "cleaned"
        ).as_posix()
        for folder, stem in in_bids.items()
    }


def _in_derivatives(entry: Entry, has_one_root: bool) -> Path | None:
    path = Path(entry.path).absolute()
    root = Path(entry.bids_root).absolute()
    named = re.fullmatch(r"(sub-.+?)(_desc-[^_]+)?_eeg\.\w+", path.name)
    if not (entry.bids_root and named and path.is_relative_to(root)):
        return None
    dataset = "steadyspec" if has_one_root else f"steadyspec-{plain_name(root.name)}"
    return DERIVATIVES / dataset / path.relative_to(root).with_name(f"{named[1]}_desc-cleaned")
