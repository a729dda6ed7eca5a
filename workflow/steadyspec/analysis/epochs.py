"""One recording's epochs, as the classifiers take them."""

from dataclasses import dataclass

import numpy as np

from steadyspec.analysis.inputs import Settings, prepared_from
from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.errors import InputError
from steadyspec.io.files import AnyPath, atomic
from steadyspec.recordings.segments import cut, find_unusable

SFREQ = 100.0


@dataclass(frozen=True)
class Epochs:
    samples: FloatArray
    """In µV at 100 Hz, as (epochs, channels, samples)."""
    channels: list[str]

    def save(self, path: AnyPath) -> None:
        with atomic(path) as partial, partial.open("wb") as file:
            np.savez(file, samples=self.samples.astype(np.float32), channels=self.channels)

    @classmethod
    def load(cls, path: AnyPath) -> "Epochs":
        with np.load(path) as file:
            return cls(file["samples"].astype(float), file["channels"].tolist())


def spaced_epochs(reading: Settings, seconds: float, most: int) -> Epochs:
    """Evenly spaced among those that are whole in every channel."""
    steps = {**reading["preprocessing"], "resample": SFREQ}
    with prepared_from({**reading, "preprocessing": steps}) as prepared:
        segments, rows = cut(prepared.signals, seconds), range(len(prepared.channels))
        whole = np.ones(len(segments), bool)
        for row in rows:
            whole &= ~np.any(find_unusable(segments.read(row, slice(None))), axis=0)
        if not whole.any():
            raise InputError(
                f"no epoch of {seconds:g} s is whole in every channel. Exclude the channels that "
                "have holes, or shorten classification.epoch_seconds."
            )
        usable = np.flatnonzero(whole)
        chosen = usable[np.linspace(0, len(usable) - 1, min(most, len(usable))).round().astype(int)]
        samples = np.stack([segments.read(row, chosen) for row in rows], axis=1)
    # An amplifier's offset says nothing of the brain, yet could tell recordings apart.
    samples -= samples.mean(axis=-1, keepdims=True)
    return Epochs(samples * MICROVOLTS_PER_VOLT, list(prepared.signals.channels))
