"""The permutation test for the difference of two medians.

A permutation matters only through the ranks, in the pooled sample, of the values that make up the
two medians. The distribution of those ranks does not depend on the data. So they are drawn directly
and once, and serve every frequency. Samples are (tests, values), and p is (tests,).

Reference: Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 3.
"""

import math
from functools import lru_cache

import numpy as np

from steadyspec.arrays import FloatArray, IntArray

_FIRST_DRAWS = 1999
"""Every test first gets this many permutations. Only those with a small p get the full number."""
_SETTLED = 200
"""If this many of the first draws are as extreme as the data, p exceeds 0.1 and needs no more."""
_CHUNK_VALUES = 2**18
"""Tests × draws that are computed at once. This limits memory."""


def p_value(
    a: FloatArray,
    b: FloatArray,
    alternative: str,
    n_permutations: int,
    seed: int,
    adaptive: bool = True,
) -> FloatArray:
    """For rows of (tests, values). The observed split counts as a draw, so p is never 0."""
    pooled = np.sort(np.hstack([a, b]))
    observed = np.median(a, axis=1) - np.median(b, axis=1)
    sizes = a.shape[1], b.shape[1]
    first = min(n_permutations, _FIRST_DRAWS) if adaptive else n_permutations
    counts = _as_extreme(pooled, observed, *_median_ranks(*sizes, first, seed), alternative)
    p = (counts + 1) / (first + 1)
    unsettled = counts < _SETTLED
    if first < n_permutations and unsettled.any():
        draws = _median_ranks(*sizes, n_permutations, seed + 1)
        counts = _as_extreme(pooled[unsettled], observed[unsettled], *draws, alternative)
        p[unsettled] = (counts + 1) / (n_permutations + 1)
    return np.minimum(p * (2 if alternative == "two-sided" else 1), 1)


def least_p(m: int, n: int) -> float:
    """The one-sided p of two samples that do not overlap, with every permutation counted."""
    free_a = m - m // 2 - 1
    free_b = n - n // 2 - 1
    return math.comb(free_a + free_b, free_a) / math.comb(m + n, m)


def _as_extreme(
    pooled: FloatArray, observed: FloatArray, ranks: IntArray, repeats: FloatArray, alternative: str
) -> FloatArray:
    counts = np.empty((2, len(pooled)))
    slack = 1e-12 * np.abs(pooled[:, ranks[:, 0]]).max(axis=1)
    size = max(1, _CHUNK_VALUES // len(repeats))
    for start in range(0, len(pooled), size):
        rows = slice(start, start + size)
        values = np.ascontiguousarray(pooled[rows].T)
        excess = values[ranks[0]] + values[ranks[1]]
        excess -= values[ranks[2]]
        excess -= values[ranks[3]]
        excess -= 2 * observed[rows]
        counts[:, rows] = repeats @ (excess >= -slack[rows]), repeats @ (excess <= slack[rows])
    return counts.min(axis=0) if alternative == "two-sided" else counts[int(alternative == "less")]


@lru_cache(maxsize=8)
def _median_ranks(m: int, n: int, draws: int, seed: int) -> tuple[IntArray, FloatArray]:
    """The distinct ranks of a's and b's middle values, as (4, distinct), and how often each came.

    Shuffling is the same as giving each value a uniform score. The middle scores are beta variates,
    and how many of the other sample's scores lie below them is binomial.
    """
    rng = np.random.default_rng(seed)
    of_a = _middle_scores(m, draws, rng)
    of_b = _middle_scores(n, draws, rng)
    ranks = np.vstack(
        [
            np.c_[[(m - 1) // 2, m // 2]] + _count_below(of_a, of_b, n, rng),
            np.c_[[(n - 1) // 2, n // 2]] + _count_below(of_b, of_a, m, rng),
        ]
    )
    ranks = ranks[:, np.lexsort(ranks)]
    firsts = np.flatnonzero(np.diff(ranks, prepend=-1).any(axis=0))
    return ranks[:, firsts], np.diff(firsts, append=draws).astype(float)


def _middle_scores(size: int, draws: int, rng: np.random.Generator) -> FloatArray:
    """The two middle ones of so many uniform scores, which are the same if the size is odd."""
    lower = rng.beta((size + 1) // 2, size // 2 + 1, draws)
    upper = lower if size % 2 else lower + (1 - lower) * rng.beta(1, size // 2, draws)
    return np.array([lower, upper])


def _count_below(
    points: FloatArray, middle: FloatArray, size: int, rng: np.random.Generator
) -> IntArray:
    """How many of a sample's scores lie below two ascending points, given its middle ones."""
    counts = (points > middle[0]).astype(np.intp) + (points > middle[1]) * (1 - size % 2)
    each_side = (size - 1) // 2
    for start, stop in ((0.0, middle[0]), (middle[1], 1.0)):
        first, second = np.clip((points - start) / (stop - start), 0, 1)
        below_first = rng.binomial(each_side, first)
        further = np.divide(second - first, 1 - first, out=np.zeros_like(first), where=first < 1)
        counts += [below_first, below_first + rng.binomial(each_side - below_first, further)]
    return counts
