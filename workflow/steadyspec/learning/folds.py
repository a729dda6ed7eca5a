"""Splits and shuffles that treat a person, and never an epoch, as the unit."""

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
    """Training and held-out epochs. Both hold both classes, and training holds them equally."""
    check_enough_people(fewest_people(labels, people), n_folds)
    first, second = np.unique(people[~labels]), np.unique(people[labels])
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
    """Labels as they might be if they meant nothing.

    People of one class trade labels. For a person in both, a coin decides whether the two swap.
    """
    _, person = np.unique(people, return_inverse=True)
    share = np.bincount(person, labels) / np.bincount(person)
    flips, single = rng.random(len(share)) < 0.5, np.isin(share, (0, 1))
    flips[single] = rng.permutation(share[single]) != share[single]
    return labels ^ flips[person]


def shuffled_within(labels: BoolArray, people: NDArray[Any], rng: np.random.Generator) -> BoolArray:
    """Each person's epochs trade labels."""
    false = labels.copy()
    for person in np.unique(people):
        false[people == person] = rng.permutation(labels[people == person])
    return false


def least_p(labels: BoolArray, people: NDArray[Any]) -> float:
    """How often `shuffled` gives back the true labels, or their opposite, which is as good."""
    _, person = np.unique(people, return_inverse=True)
    share = np.bincount(person, labels) / np.bincount(person)
    first, second = int(np.sum(share == 0)), int(np.sum(share == 1))
    ways = 2 ** (len(share) - first - second) * math.comb(first + second, first)
    return (1 + (first == second)) / ways


def balanced_accuracy(labels: NDArray[Any], predicted: NDArray[Any]) -> float:
    """The mean of the classes' accuracies, so that chance is one half whatever their sizes."""
    return float(np.mean([np.mean(predicted[labels == one] == one) for one in np.unique(labels)]))
