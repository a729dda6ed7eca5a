"""Cross-validation folds and shuffled labels, with the person as the unit.

Epochs of one person resemble each other. If a person were in both the training and the test set,
accuracy would be too high. ``labels`` and ``people`` have one entry for each epoch, and a label is
true for the second class.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from steadyspec.arrays import BoolArray, IntArray
from steadyspec.learning.classes import check_enough_people, check_two_classes


def two_classes(labels: ArrayLike, what: str = "labels") -> tuple[NDArray[Any], BoolArray]:
    """The two values, and which labels are the second."""
    classes, index = np.unique(labels, return_inverse=True)
    check_two_classes(list(classes), what)
    return classes, index == 1


def fewest_people(labels: BoolArray, people: NDArray[Any]) -> int:
    """The number of people in the rarer class."""
    return min(len(np.unique(people[labels == side])) for side in (False, True))


def person_folds(
    labels: BoolArray, people: NDArray[Any], n_folds: int, rng: np.random.Generator
) -> Iterator[tuple[IntArray, IntArray]]:
    """The training and the held-out epochs of each fold.

    Both sets contain both classes, and the training set has equally many epochs of each.
    """
    check_enough_people(fewest_people(labels, people), n_folds)
    first = np.unique(people[~labels])
    second = np.unique(people[labels])
    both = rng.permutation(np.intersect1d(first, second))
    fold_of: dict[object, int] = {}
    for side in (first, second):
        dealt = [*both, *rng.permutation(np.setdiff1d(side, both))]
        fold_of |= {person: place % n_folds for place, person in enumerate(dealt)}
    folds = np.array([fold_of[person] for person in people])
    for fold in range(n_folds):
        yield balanced(np.flatnonzero(folds != fold), labels, rng), np.flatnonzero(folds == fold)


def balanced(
    rows: IntArray, labels: BoolArray, rng: np.random.Generator, most: int | None = None
) -> IntArray:
    """Equally many of these rows from each class."""
    sides = rows[~labels[rows]], rows[labels[rows]]
    count = min(*map(len, sides), most or len(rows))
    return np.sort(np.concatenate([rng.choice(side, count, replace=False) for side in sides]))


def shuffled(labels: BoolArray, people: NDArray[Any], rng: np.random.Generator) -> BoolArray:
    """Labels under the null hypothesis that they are unrelated to the EEG.

    People who are in one class exchange labels at random. A person who is in both classes has the
    two labels swapped with a probability of one half.
    """
    _, person = np.unique(people, return_inverse=True)
    share = np.bincount(person, labels) / np.bincount(person)
    flips = rng.random(len(share)) < 0.5
    single = np.isin(share, (0, 1))
    flips[single] = rng.permutation(share[single]) != share[single]
    return labels ^ flips[person]


def shuffled_within(labels: BoolArray, people: NDArray[Any], rng: np.random.Generator) -> BoolArray:
    """The labels, permuted among each person's epochs."""
    permuted = labels.copy()
    for person in np.unique(people):
        permuted[people == person] = rng.permutation(labels[people == person])
    return permuted


def least_p(labels: BoolArray, people: NDArray[Any]) -> float:
    """The smallest possible p: how often `shuffled` gives the true labels or their opposite."""
    _, person = np.unique(people, return_inverse=True)
    share = np.bincount(person, labels) / np.bincount(person)
    first = int(np.sum(share == 0))
    second = int(np.sum(share == 1))
    ways = 2 ** (len(share) - first - second) * math.comb(first + second, first)
    return (1 + (first == second)) / ways


def balanced_accuracy(labels: NDArray[Any], predicted: NDArray[Any]) -> float:
    """The mean of the classes' accuracies, so that chance is one half whatever their sizes."""
    return float(
        np.mean([np.mean(predicted[labels == label] == label) for label in np.unique(labels)])
    )
