"""A support vector machine (SVM) on quantitative EEG features, tuned by nested cross-validation.

Epochs, as (epochs, channels, samples), become (epochs, features). The features are scaled, and
reduced by principal components or by an F-test. Folds within the training set choose the reduction,
the kernel and its settings.

Reference: Nahmias' dissertation, chapter 3.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.decomposition import PCA
from sklearn.svm import SVC

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.learning.folds import balanced_accuracy, fewest_people, person_folds
from steadyspec.qeeg.features import FeatureSet
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands

_INNER_FOLDS = 3
"""Within the training data, these choose the reduction, the kernel and its settings."""


class Choice(NamedTuple):
    reducer: str
    size: int
    cost: float
    gamma: float | None
    """None stands for the linear kernel."""


def _grid(sizes: Any, costs: Any, gammas: Any) -> list[Choice]:
    return [Choice(*values) for values in product(("k_best", "pca"), sizes, costs, (None, *gammas))]


GRIDS = {
    # Above a cost of 10, the linear kernel takes seconds to fit labels that mean nothing.
    "small": _grid([30], [1, 10], [0.1]),
    "full": _grid(range(30, 151, 20), [0.1, 1, 10, 100, 1000], [0.1, 0.01, 1e-3, 1e-4, 1e-5]),
}


@dataclass(frozen=True)
class SupportVectors:
    sfreq: float
    grid: str = "small"
    bands: Bands = field(default_factory=lambda: DEFAULT_BANDS)

    def represent(self, epochs: FloatArray) -> FloatArray:
        """Every feature of every channel, as (epochs, features)."""
        features = FeatureSet(self.bands)
        columns = [features.compute(rows, self.sfreq).values() for rows in epochs.swapaxes(0, 1)]
        return np.nan_to_num(
            np.concatenate([list(of_channel) for of_channel in columns]).T, posinf=0, neginf=0
        )

    def fit(
        self, inputs: FloatArray, labels: BoolArray, people: NDArray[Any], rng: np.random.Generator
    ) -> Callable[[FloatArray], BoolArray]:
        choices = GRIDS[self.grid]
        scores = np.zeros(len(choices))
        n_folds = min(_INNER_FOLDS, fewest_people(labels, people))
        # With only one person in a class, tuning is impossible and the first choice is used.
        for train, test in person_folds(labels, people, n_folds, rng) if n_folds > 1 else ():
            fitted = _fit_each(choices, inputs[train], labels[train])
            scores += [
                balanced_accuracy(labels[test], classify(inputs[test])) for classify in fitted
            ]
        return next(_fit_each([choices[np.argmax(scores)]], inputs, labels))


def _fit_each(
    choices: list[Choice], inputs: FloatArray, labels: BoolArray
) -> Iterator[Callable[[FloatArray], BoolArray]]:
    """A classifier for each choice. They share the scaling and reduction of the training epochs."""
    centre = inputs.mean(axis=0)
    reach = np.abs(inputs - centre).max(axis=0)
    reach[reach == 0] = np.inf
    scaled = (inputs - centre) / reach
    most = max(choice.size for choice in choices)
    reducers = {
        name: _k_best(scaled, labels, most) if name == "k_best" else _components(scaled, most)
        for name in {choice.reducer for choice in choices}
    }

    def fit(choice: Choice) -> Callable[[FloatArray], BoolArray]:
        axes = reducers[choice.reducer][:, : choice.size]
        kernel = "linear" if choice.gamma is None else "rbf"
        machine = SVC(kernel=kernel, C=choice.cost, gamma=choice.gamma or "scale")
        machine.fit(scaled @ axes, labels)
        return lambda new: machine.predict((new - centre) / reach @ axes)

    return map(fit, choices)


def _k_best(scaled: FloatArray, labels: BoolArray, count: int) -> FloatArray:
    """Columns that pick features, best first. With two classes, ANOVA's F ranks as this does."""
    gap = np.abs(scaled[labels].mean(axis=0) - scaled[~labels].mean(axis=0))
    order = np.argsort(-gap / np.maximum(scaled.std(axis=0), 1e-300), kind="stable")[:count]
    return (np.arange(scaled.shape[1])[:, np.newaxis] == order).astype(float)


def _components(scaled: FloatArray, count: int) -> FloatArray:
    count = min(count, *scaled.shape)
    return PCA(count, svd_solver="randomized", random_state=0).fit(scaled).components_.T
