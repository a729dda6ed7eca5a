"""Tests of how stable a feature is within a person, and how it differs between people.

Samples are (recordings, 8, channels, features), with eight epochs of each recording. Results are
(channels, features): the share of recordings without a significant difference, or a rank
correlation. Both run from 0 to 1.

Reference: Nahmias' dissertation, chapter 2.
"""

import numpy as np
from scipy import special, stats

from steadyspec.arrays import FloatArray, IntArray

N_SAMPLED = 8
"""The epochs that are taken from each recording, as in the dissertation."""


def eighths(n_epochs: int) -> IntArray:
    """The first epoch of each eighth, so that every epoch length is tested with as many values."""
    return np.arange(N_SAMPLED) * n_epochs // N_SAMPLED


def kruskal_p(a: FloatArray, b: FloatArray) -> FloatArray:
    """Kruskal and Wallis's test of two groups along axis 1. It has one degree of freedom."""
    m = a.shape[1]
    n = b.shape[1]
    ranks = stats.rankdata(np.concatenate([a, b], axis=1), axis=1) - (m + n + 1) / 2
    between = ranks[:, :m].sum(axis=1) ** 2 * (1 / m + 1 / n)
    total = np.sum(ranks**2, axis=1)
    return special.chdtrc(1, (m + n - 1) * between / np.maximum(total, 1e-300))


def share_consistent(a: FloatArray, b: FloatArray) -> FloatArray:
    """The share of recordings with no significant difference. That does not prove equality."""
    p = kruskal_p(a, b)
    with np.errstate(invalid="ignore"):
        return np.sum(p > 0.05, axis=0) / np.isfinite(p).sum(axis=0)


def strangers(n_people: int, rng: np.random.Generator) -> IntArray:
    """A random partner for each person, never themselves."""
    order = rng.permutation(n_people)
    partners = np.empty(n_people, dtype=np.intp)
    partners[order] = np.roll(order, 1)
    return partners


def spearman(a: FloatArray, b: FloatArray) -> FloatArray:
    """The absolute rank correlation along axis 0, of the pairs that are known."""
    known = ~np.isnan(a + b)
    ranks = (stats.rankdata(np.where(known, values, np.inf), axis=0) for values in (a, b))
    x, y = ((side_ranks - (known.sum(axis=0) + 1) / 2) * known for side_ranks in ranks)
    with np.errstate(invalid="ignore"):
        return np.abs(np.sum(x * y, axis=0)) / np.sqrt(np.sum(x**2, axis=0) * np.sum(y**2, axis=0))
