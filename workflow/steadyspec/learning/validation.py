"""Cross-validate a classifier by person, and compare its accuracy with that on shuffled labels.

Accuracy is the mean of the two classes' accuracies, from 0 to 1, so chance is 0.5. The permutation
p is the share of runs, the true one included, that are at least as accurate as the true one.

Reference: Nahmias' dissertation, chapter 3.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.learning import importance
from steadyspec.learning.folds import (
    balanced,
    balanced_accuracy,
    least_p,
    person_folds,
    shuffled,
    shuffled_within,
)
from steadyspec.seeds import stream
from steadyspec.threads import thread_map

Classifier = Callable[[FloatArray], BoolArray]
_RESAMPLES = 2000
"""Bootstrap samples of people. This puts 50 of them beyond each limit of a 95% interval."""


class Learner(Protocol):
    def represent(self, epochs: FloatArray) -> FloatArray:
        """The model's inputs. Each epoch's depend on that epoch alone, so nothing can leak."""

    def fit(
        self, inputs: FloatArray, labels: BoolArray, people: NDArray[Any], rng: np.random.Generator
    ) -> Classifier: ...


@dataclass(frozen=True)
class Examples:
    epochs: FloatArray
    """As (epochs, channels, samples)."""
    labels: BoolArray
    people: NDArray[Any]
    by_epoch: bool = False
    """Whether labels were assigned to single epochs. If so, they are shuffled among epochs too."""


class Validation:
    def __init__(self, learner: Learner, examples: Examples, n_folds: int, seed: int) -> None:
        self.learner = learner
        self.examples = examples
        self.n_folds = n_folds
        self.seed = seed
        self.inputs = learner.represent(examples.epochs)
        self.fitted = list(self._fit(examples.labels, stream(seed, "folds")))

    def _fit(
        self, labels: BoolArray, rng: np.random.Generator
    ) -> Iterator[tuple[IntArray, IntArray, Classifier]]:
        people = self.examples.people
        for train, test in person_folds(labels, people, self.n_folds, rng):
            classify = self.learner.fit(self.inputs[train], labels[train], people[train], rng)
            yield train, test, classify

    def _held_out(
        self, labels: BoolArray, fitted: list[tuple[IntArray, IntArray, Classifier]]
    ) -> tuple[BoolArray, list[float]]:
        """Every epoch's prediction, and each fold's accuracy."""
        predicted = np.empty_like(labels)
        for _, test, classify in fitted:
            predicted[test] = classify(self.inputs[test])
        return predicted, [
            balanced_accuracy(labels[rows], predicted[rows]) for _, rows, _ in fitted
        ]

    def against_shuffles(self, n_shuffles: int, workers: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Each fold's accuracy, where shuffle 0 has the true labels; and a one-row summary."""
        labels = self.examples.labels
        people = self.examples.people

        def baseline(shuffle: int) -> tuple[float, list[float]]:
            rng = stream(self.seed, "shuffle", shuffle)
            by_epoch = self.examples.by_epoch
            shuffled_labels = (
                shuffled_within(labels, people, rng) if by_epoch else shuffled(labels, people, rng)
            )
            predicted, by_fold = self._held_out(
                shuffled_labels, list(self._fit(shuffled_labels, rng))
            )
            return balanced_accuracy(shuffled_labels, predicted), by_fold

        predicted, by_fold = self._held_out(labels, self.fitted)
        null, null_by_fold = zip(*thread_map(baseline, range(n_shuffles), workers), strict=True)
        accuracy = balanced_accuracy(labels, predicted)
        resampled = _interval(labels, predicted, people, stream(self.seed, "interval"))
        low, high = _widened(resampled, accuracy, null)
        training = [
            balanced_accuracy(labels[rows], fit(self.inputs[rows])) for rows, _, fit in self.fitted
        ]
        summary = {
            "people": len(np.unique(people)),
            "epochs": len(labels),
            "accuracy": accuracy,
            "accuracy_low": low,
            "accuracy_high": high,
            "fold_mean": np.mean(by_fold),
            "fold_sd": np.std(by_fold, ddof=1),
            "training_accuracy": np.mean(training),
            "shuffled_accuracy": np.mean(null),
            "shuffles": n_shuffles,
            "kruskal_p": importance.kruskal(by_fold, np.ravel(null_by_fold)),
            "permutation_p": (1 + np.sum(np.array(null) >= accuracy)) / (1 + n_shuffles),
            "least_p": max(
                1 / (1 + n_shuffles), 0 if self.examples.by_epoch else least_p(labels, people)
            ),
        }
        folds = pd.DataFrame([by_fold, *null_by_fold]).rename_axis("shuffle", axis=0)
        folds = folds.rename_axis("fold", axis=1).stack().rename("accuracy").reset_index()
        return folds, pd.DataFrame([summary])

    def band_importance(self, perturb: importance.Perturbation) -> pd.DataFrame:
        """On each fold's held-out epochs and, as in the dissertation, as many training ones."""
        rng = stream(self.seed, "bands")
        epochs = self.examples.epochs
        labels = self.examples.labels

        def measure(rows: IntArray, classify: Classifier) -> dict[str, float]:
            predicted = perturb.predictions(
                lambda new: classify(self.learner.represent(new)), epochs[rows], rng
            )
            return importance.accuracies(labels[rows], predicted)

        held_out = [measure(test, classify) for _, test, classify in self.fitted]
        training = [
            measure(balanced(train, labels, rng, len(test) // 2), classify)
            for train, test, classify in self.fitted
        ]
        return pd.concat(
            importance.summarise(folds).assign(epochs=name)
            for name, folds in {"held out": held_out, "training": training}.items()
        )


def _widened(limits: FloatArray, accuracy: float, shuffled: Sequence[float]) -> tuple[float, float]:
    """Widen the limits to the scatter of the shuffled runs, in which the models are fitted anew.

    Resampling people alone would leave out the variation between fitted models.
    """
    scatter = np.sqrt(np.mean((np.array(shuffled) - 0.5) ** 2))
    margin = special.stdtrit(len(shuffled), 0.975) * scatter
    return max(0, min(limits[0], accuracy - margin)), min(1, max(limits[1], accuracy + margin))


def _interval(
    labels: BoolArray, predicted: BoolArray, people: NDArray[Any], rng: np.random.Generator
) -> FloatArray:
    """The 95% interval of the balanced accuracy, from resampling whole people."""
    names, person = np.unique(people, return_inverse=True)
    counts = rng.multinomial(len(names), np.full(len(names), 1 / len(names)), _RESAMPLES)
    right, total = (
        counts @ np.transpose([np.bincount(person, hit & side) for side in (labels, ~labels)])
        for hit in (predicted == labels, True)
    )
    both = total.all(axis=1)
    return np.quantile((right[both] / total[both]).mean(axis=1), [0.025, 0.975])
