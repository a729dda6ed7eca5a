"""Band depth: how central a curve is among others, and a test of two samples that uses it.

Two curves enclose a band. A curve's depth is the share of all such bands that contain it, either
wholly (band depth) or on average over its points (modified band depth). Curves are (curves, points)
in any unit. Depths are (curves,), from 0 to 1.

References: López-Pintado and Romo (2009); Ngo et al. (2015) for the rank-sum test.
"""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError

FEWEST_TO_TEST = 8
"""Curves in each sample. Half of the first sample is the reference, which leaves 4 to be ranked."""
_CHUNK_VALUES = 2**17
"""The values that are sorted at once. This limits memory."""


def modified_band_depth(curves: FloatArray, weights: FloatArray | None = None) -> FloatArray:
    """The share of points at which a curve lies between two others, averaged over all pairs.

    A pair misses a value only if both lie strictly below it or both strictly above, so ranks give
    the count exactly, ties included.
    """
    n_curves, n_points = curves.shape
    weights = np.ones(n_points) if weights is None else weights
    total = np.zeros(n_curves)
    size = max(1, _CHUNK_VALUES // n_curves)
    for start in range(0, n_points, size):
        columns = np.ascontiguousarray(curves[:, start : start + size].T)
        order = np.argsort(columns)
        ordered = np.take_along_axis(columns, order, axis=1)
        below = _count_before_ties(ordered)
        above = _count_before_ties(ordered[:, ::-1])[:, ::-1]
        inside = _pairs_around(below, above, n_curves) * weights[start : start + size, np.newaxis]
        total += np.bincount(order.ravel(), inside.ravel(), n_curves)
    return total / (weights.sum() * _pairs(n_curves))


def depth_among(
    curves: FloatArray, reference: FloatArray, weights: FloatArray | None = None
) -> FloatArray:
    """The modified band depth of curves in a sample that they are no part of."""
    n_reference = len(reference)
    columns = list(zip(np.sort(reference.T), curves.T, strict=True))
    below = np.array([np.searchsorted(known, new, "left") for known, new in columns])
    above = n_reference - np.array([np.searchsorted(known, new, "right") for known, new in columns])
    return np.average(_pairs_around(below, above, n_reference), 0, weights) / _pairs(n_reference)


def band_depth(curves: FloatArray) -> FloatArray:
    """The share of pairs whose band holds the whole curve. It takes O(n³p), and ties often."""
    counts = []
    for curve in curves:
        outside = np.hstack([curves > curve, curves < curve]).astype(np.float32)
        counts.append(np.count_nonzero(np.triu(outside @ outside.T == 0, 1)))
    return np.array(counts) / _pairs(len(curves))


def rank_sum_tests(
    pairs: Sequence[Sequence[FloatArray]], weights: FloatArray | None = None
) -> FloatArray:
    """For each pair of samples of curves, the two-sided p that both have the same distribution.

    Every second curve of the first sample forms the reference. The remaining curves are ranked
    against the second sample by their depth in the reference. A curve must not be part of its own
    reference, because it would then seem too deep.
    """
    a, b = pairs[0]
    if min(len(a), len(b)) < FEWEST_TO_TEST:
        raise InputError(
            f"The depth test needs at least {FEWEST_TO_TEST} curves in each sample, but the "
            f"samples have {len(a)} and {len(b)}."
        )
    depths = np.array([depth_among(np.vstack([x[1::2], y]), x[::2], weights) for x, y in pairs])
    return stats.mannwhitneyu(*np.split(depths, [len(a) // 2], axis=1), axis=1).pvalue


def _pairs(count: int | IntArray) -> FloatArray:
    return np.multiply(count, count - 1, dtype=float) / 2


def _pairs_around(below: IntArray, above: IntArray, n_curves: int) -> FloatArray:
    return _pairs(n_curves) - _pairs(below) - _pairs(above)


def _count_before_ties(ordered: FloatArray) -> IntArray:
    """For each value of sorted rows, how many come before all that equal it."""
    firsts = np.zeros(ordered.shape, dtype=np.intp)
    firsts[:, 1:] = (ordered[:, 1:] != ordered[:, :-1]) * np.arange(1, ordered.shape[1])
    return np.maximum.accumulate(firsts, axis=1)
