"""Chapters 3 and 4 on any cohort: does a model tell two classes apart, and by which bands?"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import fft

from steadyspec.analysis.epochs import SFREQ, SpacedEpochs
from steadyspec.datasets.entries import Member
from steadyspec.learning.folds import balanced, two_classes
from steadyspec.learning.importance import Perturbation, rows_of
from steadyspec.learning.network import DeepLearner, Network
from steadyspec.learning.svm import SupportVectors
from steadyspec.learning.validation import Examples, Learner, Validation
from steadyspec.project.settings import NetworkSettings, SvmSettings
from steadyspec.seeds import stream
from steadyspec.spectra.bands import SIX_BANDS, in_band, rhythms
from steadyspec.spectra.compare import common_names

PLANTED_BAND, PLANTED_GAIN = "theta", 2.0


class Task:
    """A cohort's epochs on the channels that all share, with the class of each."""

    def __init__(
        self, members: Sequence[Member], sets: Sequence[SpacedEpochs], column: str
    ) -> None:
        counts = [len(one.samples) for one in sets]
        self.classes, second = two_classes([member.label(column) for member in members])
        self.channels = common_names([one.channels for one in sets])
        self.name = " against ".join(self.classes)
        self.examples = Examples(
            np.concatenate(
                [one.samples[:, rows_of(self.channels, one.channels)] for one in sets], dtype=float
            ),
            second.repeat(counts),
            np.repeat([member.person for member in members], counts),
        )

    @classmethod
    def load(cls, members: Sequence[Member], paths: Sequence[str], column: str) -> "Task":
        return cls(members, [SpacedEpochs.load(path) for path in paths], column)

    def plant(self, seed: int) -> None:
        """Make the classes anew: a random half of the epochs has one band made stronger."""
        epochs = self.examples.epochs
        chosen = stream(seed, "planted").permutation(len(epochs)) % 2 == 1
        band = in_band(fft.rfftfreq(epochs.shape[-1], 1 / SFREQ), SIX_BANDS[PLANTED_BAND])
        gains = np.where(chosen[:, np.newaxis, np.newaxis] & band, PLANTED_GAIN, 1)
        stronger = fft.irfft(fft.rfft(epochs) * gains, epochs.shape[-1])
        self.examples = replace(self.examples, epochs=stronger, labels=chosen)
        self.name = f"planted {PLANTED_BAND}"


def classification_study(
    task: Task, settings: SvmSettings | NetworkSettings, workers: int
) -> dict[str, pd.DataFrame]:
    learner: Learner
    if isinstance(settings, SvmSettings):
        model, shuffles = "svm", settings.shuffles
        learner = SupportVectors(SFREQ, settings.grid, settings.bands)
    else:
        model, shuffles, learner = (
            "network",
            settings.network_shuffles,
            DeepLearner(settings.passes),
        )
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
    epochs, labels = task.examples.epochs, task.examples.labels
    rows = balanced(np.arange(len(labels)), labels, stream(seed, "final"))
    return Network.fit(
        epochs[rows], task.classes[labels[rows].astype(int)], passes=passes, seed=seed
    )
