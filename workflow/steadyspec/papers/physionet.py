"""PhysioNet's runs, as the studies take them."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import mne

from steadyspec.recordings.read import read_recording
from steadyspec.recordings.references import DOUBLE_BANANA


def double_banana(path: str) -> tuple[str, mne.io.BaseRaw]:
    """A run's name, and its 18 bipolar channels, like those that Melman's figures show."""
    anodes, cathodes = zip(*(pair.split("-") for pair in DOUBLE_BANANA), strict=True)
    raw = mne.set_bipolar_reference(read_recording(path), list(anodes), list(cathodes))
    return Path(path).stem, raw.pick(DOUBLE_BANANA)


def people(
    opened: Sequence[str], closed: Sequence[str], bipolar: bool = False
) -> Iterator[tuple[str, mne.io.BaseRaw, mne.io.BaseRaw]]:
    """Each person's name and two runs, read when their turn comes."""
    for paths in zip(opened, closed, strict=True):
        first, second = (
            double_banana(path)[1] if bipolar else read_recording(path) for path in paths
        )
        yield Path(paths[0]).name[:4], first, second
