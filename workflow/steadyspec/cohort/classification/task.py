"""Test whether a model can tell a cohort's two classes apart, and by which bands.

Reference: Nahmias' dissertation, chapters 3 and 4.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import fft

from steadyspec.analysis.epochs import SFREQ, SpacedEpochs
from steadyspec.arrays import BoolArray
from steadyspec.cohort.tables import with_results
from steadyspec.datasets.entries import Member
from steadyspec.learning.folds import balanced, two_classes
from steadyspec.learning.importance import Perturbation, rows_of
from steadyspec.learning.network import DeepLearner, Network
from steadyspec.learning.svm import SupportVectors
from steadyspec.learning.validation import Examples, Learner, Validation
from steadyspec.project.settings import NetworkSettings, SvmSettings
from steadyspec.seeds import stream
from steadyspec.spectra.bands import SIX_BANDS, in_band, rhythms
from steadyspec.spectra.inference.compare import common_names

PLANTED_BAND = "theta"
"""The band that the positive control makes stronger."""
PLANTED_GAIN = 2.0
"""The factor on that band's amplitude. It raises the power by 6 dB."""


@dataclass(frozen=True)
class Task:
    """A cohort's epochs on the channels that all share, with the class of each."""

    name: str
    classes: NDArray[Any]
    channels: Sequence[str]
    examples: Examples

    @classmethod
    def load(cls, members: Sequence[Member], paths: Sequence[str], column: str | None) -> "Task":
        found = with_results(members, paths)
        found = {path: member for path, member in found.items() if member.label(column or "")}
        classes, second = two_classes([member.label(column or "") for member in found.values()])
        channels, examples = _gather(found, second)
        return cls(" against ".join(classes), classes, channels, examples)

    @classmethod
    def planted(cls, members: Sequence[Member], paths: Sequence[str], seed: int) -> "Task":
        """A positive control: a random half of the epochs has one band made stronger."""
        found = with_results(members, paths)
        channels, examples = _gather(found, np.zeros(len(found), bool))
        epochs = examples.epochs
        chosen = stream(seed, "planted").permutation(len(epochs)) % 2 == 1
        band = in_band(fft.rfftfreq(epochs.shape[-1], 1 / SFREQ), SIX_BANDS[PLANTED_BAND])
        gains = np.where(chosen[:, np.newaxis, np.newaxis] & band, PLANTED_GAIN, 1)
        stronger = fft.irfft(fft.rfft(epochs) * gains, epochs.shape[-1])
        examples = Examples(stronger, chosen, examples.people, by_epoch=True)
        return cls(f"planted {PLANTED_BAND}", np.array([False, True]), channels, examples)


def _gather(members: Mapping[str, Member], labels: BoolArray) -> tuple[Sequence[str], Examples]:
    recordings = [*map(SpacedEpochs.load, members)]
    counts = [len(recording.samples) for recording in recordings]
    channels = common_names([recording.channels for recording in recordings])
    epochs = [
        recording.samples[:, rows_of(channels, recording.channels)] for recording in recordings
    ]
    people = np.repeat([member.person for member in members.values()], counts)
    return channels, Examples(np.concatenate(epochs, dtype=float), labels.repeat(counts), people)


def classification_study(
    task: Task, settings: SvmSettings | NetworkSettings, workers: int
) -> dict[str, pd.DataFrame]:
    learner: Learner
    if isinstance(settings, SvmSettings):
        model = "svm"
        shuffles = settings.shuffles
        learner = SupportVectors(SFREQ, settings.grid, settings.bands)
    else:
        model = "network"
        shuffles = settings.network_shuffles
        learner = DeepLearner(settings.passes)
    rows = rows_of(settings.perturbed_channels, task.channels)
    validation = Validation(learner, task.examples, settings.folds, settings.seed)
    folds, summary = validation.against_shuffles(shuffles, workers)
    bands = validation.band_importance(
        Perturbation(SFREQ, rhythms(settings.bands), rows, settings.replacement)
    )
    tables = {"summary": summary, "folds": folds, "bands": bands}
    return {name: table.assign(name=task.name, model=model) for name, table in tables.items()}


def final_network(task: Task, passes: int, seed: int) -> Network:
    """Trained on everybody, for use on new recordings."""
    epochs = task.examples.epochs
    labels = task.examples.labels
    rows = balanced(np.arange(len(labels)), labels, stream(seed, "final"))
    return Network.fit(
        epochs[rows], task.classes[labels[rows].astype(int)], passes=passes, seed=seed
    )
