"""One recording's epochs, as the classifiers take them.

The recording is resampled to 100 Hz, and its bad channels are interpolated. The epochs are (epochs,
channels, samples) in µV, each with a mean of zero. Reference: Nahmias' dissertation, chapter 3.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.errors import InputError
from steadyspec.io.files import AnyPath, atomic
from steadyspec.project.settings import EpochSettings
from steadyspec.recordings.prepare import prepare
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.segments import cut

SFREQ = 100.0
"""In Hz. The classifiers of Nahmias' dissertation take EEG at this rate."""


@dataclass(frozen=True)
class SpacedEpochs:
    samples: NDArray[np.float32]
    """In µV at 100 Hz, as (epochs, channels, samples)."""
    channels: list[str]

    def save(self, path: AnyPath) -> None:
        with atomic(path) as partial, partial.open("wb") as file:
            np.savez(file, samples=self.samples, channels=self.channels)

    @classmethod
    def load(cls, path: AnyPath) -> "SpacedEpochs":
        with np.load(path) as file:
            return cls(file["samples"], file["channels"].tolist())


def spaced_epochs(reading: Reading, settings: EpochSettings) -> SpacedEpochs:
    """Evenly spaced among those that are whole in every channel."""
    seconds = settings.epoch_seconds
    most = settings.epochs
    # A model takes the same channels from everybody, and could learn who has a bad one.
    handling = (
        "interpolate"
        if reading.preprocessing.bad_channels == "keep"
        else reading.preprocessing.bad_channels
    )
    with prepare(reading.with_steps(resample=SFREQ, bad_channels=handling)) as prepared:
        segments = cut(prepared.signals, seconds)
        rows = range(len(prepared.channels))
        whole = np.isfinite(segments.amplitudes()).all(axis=0)
        if not whole.any():
            raise InputError(
                f"no epoch of {seconds:g} s is complete in every channel. Exclude the channels "
                "that have flat or missing samples, or shorten classification.epoch_seconds."
            )
        usable = np.flatnonzero(whole)
        chosen = usable[np.linspace(0, len(usable) - 1, min(most, len(usable))).round().astype(int)]
        samples = np.stack([segments.read(row, chosen) for row in rows], axis=1)
    # An amplifier's offset says nothing of the brain, yet could tell recordings apart.
    samples -= samples.mean(axis=-1, keepdims=True)
    return SpacedEpochs(
        (samples * MICROVOLTS_PER_VOLT).astype(np.float32), list(prepared.signals.channels)
    )
