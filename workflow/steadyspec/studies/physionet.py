"""PhysioNet's runs, as the studies take them."""

from pathlib import Path

import mne

from steadyspec.recordings.read import read_recording
from steadyspec.recordings.references import DOUBLE_BANANA


def double_banana(path: str) -> tuple[str, mne.io.BaseRaw]:
    """A run's name, and its 18 bipolar channels, like those that Melman's figures show."""
    anodes, cathodes = zip(*(pair.split("-") for pair in DOUBLE_BANANA), strict=True)
    raw = mne.set_bipolar_reference(read_recording(path), list(anodes), list(cathodes))
    return Path(path).stem, raw.pick(DOUBLE_BANANA)
