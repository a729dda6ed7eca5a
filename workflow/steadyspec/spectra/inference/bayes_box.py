"""The Bayes box test for the difference of two medians.

Each sample's true median lies in a gap between its sorted values with a binomial probability. So
each pair of gaps, one from each sample, is a box with a known weight. The posterior of a − b is a
mixture of one uniform density per box. Its cumulative distribution (CDF) at one point is a sum over
the boxes, and the whole CDF needs one sort of their ends.

A box that is open at one end has no density. Its weight counts against a difference wherever it
can, so that small samples never give p = 0.

``a`` and ``b`` are (tests, values), sorted along each row. Limits have the unit of the values.

Reference: Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 3.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.spectra.inference.intervals import gap_probabilities

TWO_TAILED = ("area", "length", "compact")

_LIGHTEST_FOR_P = 1e-18
"""A box of lower probability is skipped to save time. Its weight counts against rejecting."""
_LIGHTEST_FOR_SHAPE = 1e-9
"""The same for credible intervals, which do not depend on the far tails."""
_CHUNK_VALUES = 2**17
"""Tests × boxes that are computed at once. This limits memory."""
_BISECTIONS = 24
"""Steps of the search for the most compact interval. Each halves the range of its log density."""


class Boxes(NamedTuple):
    low: FloatArray
    high: FloatArray
    weight: FloatArray
    skipped: float


def p_value(a: FloatArray, b: FloatArray, alternative: str, two_tailed: str = "area") -> FloatArray:
    def chunk(a: FloatArray, b: FloatArray) -> FloatArray:
        if alternative != "two-sided":
            return at_most(a, b, 0.0) if alternative == "greater" else at_most(b, a, 0.0)
        if two_tailed == "area":
            return 2 * np.minimum(at_most(a, b, 0.0), at_most(b, a, 0.0))
        observed = np.median(a, axis=1) - np.median(b, axis=1)
        if two_tailed == "compact":
            return 1 - compact_interval(a, b, observed)[0]
        ends = np.sort([0 * observed, 2 * observed], axis=0)[..., np.newaxis]
        return at_most(a, b, ends[0]) + at_most(b, a, -ends[1])

    return np.minimum(_by_chunks(chunk, a, b), 1)


def credible_interval(a: FloatArray, b: FloatArray, confidence: float) -> FloatArray:
    """The lower and upper limits, with equal areas beyond them."""

    def lower(a: FloatArray, b: FloatArray) -> FloatArray:
        low, high, weight, skipped = boxes(a, b, _LIGHTEST_FOR_SHAPE)
        below_all = np.isinf(low[0])
        wanted = (1 - confidence) / 2 - weight[below_all].sum() - skipped
        if wanted <= 0:
            return np.full(len(a), -np.inf)
        high = np.where(np.isinf(high), low, high)
        knots, cdf = _cdf(low[:, ~below_all], high[:, ~below_all], weight[~below_all])
        return np.array([np.interp(wanted, *row) for row in zip(cdf, knots, strict=True)])

    return np.array([_by_chunks(lower, a, b), -_by_chunks(lower, b, a)])


def at_most(a: FloatArray, b: FloatArray, point: float | FloatArray) -> FloatArray:
    """An upper bound on the probability that a − b ≤ point."""
    low, high, weight, skipped = boxes(a, b, _LIGHTEST_FOR_P)
    width = high - low
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.clip((point - low) / width, 0, 1)
    has_density = np.isfinite(width) & (width > 0)
    reaches = (low < point) | (high <= point)
    return np.einsum("tb,b->t", np.where(has_density, share, reaches), weight) + skipped


def bounded_cdf(a: FloatArray, b: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The knots and values of the bounded boxes' piecewise linear CDF, as (tests, knots)."""
    low, high, weight, _ = boxes(a, b, _LIGHTEST_FOR_SHAPE)
    bounded = np.isfinite(high[0] - low[0])
    return _cdf(low[:, bounded], high[:, bounded], weight[bounded])


def boxes(a: FloatArray, b: FloatArray, lightest: float) -> Boxes:
    i, j, weight, skipped = _heavy_boxes(a.shape[1], b.shape[1], lightest)
    a, b = (np.pad(x, ((0, 0), (1, 1)), constant_values=(-np.inf, np.inf)) for x in (a, b))
    return Boxes(a[:, i] - b[:, j + 1], a[:, i + 1] - b[:, j], weight, skipped)


@lru_cache(maxsize=16)
def _heavy_boxes(m: int, n: int, lightest: float) -> tuple[IntArray, IntArray, FloatArray, float]:
    of_a = gap_probabilities(m, 0.5)
    of_b = gap_probabilities(n, 0.5)
    rows = np.flatnonzero(of_a >= lightest)
    columns = np.flatnonzero(of_b >= lightest)
    weights = np.outer(of_a[rows], of_b[columns])
    i, j = np.nonzero(weights >= lightest)
    skipped = sum(float(part[part < lightest].sum()) for part in (of_a, of_b, weights))
    return rows[i], columns[j], weights[i, j], skipped


def _cdf(low: FloatArray, high: FloatArray, weight: FloatArray) -> tuple[FloatArray, FloatArray]:
    # Tied values make a box of no width. It is given a very small width instead.
    span = np.maximum(np.abs(low).max(axis=1), np.abs(high).max(axis=1))[:, np.newaxis]
    high = np.maximum(high, low + 1e-8 * np.where(span > 0, span, 1))
    knots = np.hstack([low, high])
    slopes = weight / (high - low)
    order = np.argsort(knots, axis=1)
    knots = np.take_along_axis(knots, order, axis=1)
    density = np.take_along_axis(np.hstack([slopes, -slopes]), order, axis=1).cumsum(axis=1)
    cdf = np.cumsum(np.maximum(density[:, :-1], 0) * np.diff(knots), axis=1)
    return knots, np.pad(cdf, ((0, 0), (1, 0)))


def compact_interval(a: FloatArray, b: FloatArray, observed: FloatArray) -> FloatArray:
    """The mass and ends of the largest most-compact interval that holds the observed and not 0.

    For a given density, the most compact interval is the one whose mass most exceeds that density
    times its length. One pass finds it, and it grows as the density falls.
    """
    if min(a.shape[1], b.shape[1]) < 2:
        return np.zeros((3, len(a)))
    knots, cdf = bounded_cdf(a, b)
    rows = np.arange(len(a))
    positions = np.arange(knots.shape[1])
    even = -np.log(knots[:, -1] - knots[:, 0])
    too_low = even - 25
    high_enough = even + 10
    best = np.zeros((3, len(a)))
    for _ in range(_BISECTIONS):
        level = (too_low + high_enough) / 2
        excess = cdf - np.exp(level)[:, np.newaxis] * knots
        last = np.argmax(excess - np.minimum.accumulate(excess, axis=1), axis=1)
        first = np.argmin(np.where(positions <= last[:, np.newaxis], excess, np.inf), axis=1)
        left = knots[rows, first]
        right = knots[rows, last]
        has_zero = (left < 0) & (right > 0)
        counts = ~has_zero & (left <= observed) & (observed <= right)
        mass = np.minimum(cdf[rows, last] - cdf[rows, first], 1 - _LIGHTEST_FOR_SHAPE)
        best = np.where(counts & (mass > best[0]), [mass, left, right], best)
        too_low, high_enough = np.where(has_zero, [level, high_enough], [too_low, level])
    return best


def _by_chunks(
    function: Callable[[FloatArray, FloatArray], FloatArray], a: FloatArray, b: FloatArray
) -> FloatArray:
    size = max(1, _CHUNK_VALUES // len(_heavy_boxes(a.shape[1], b.shape[1], _LIGHTEST_FOR_P)[0]))
    starts = range(0, len(a), size)
    return np.concatenate([function(a[at : at + size], b[at : at + size]) for at in starts])
