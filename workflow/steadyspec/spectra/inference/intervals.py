"""Confidence intervals for a power spectrum.

Each function gives a lower and an upper limit, as (freqs,), in the unit of the estimate. A limit
that too few values cannot give is 0 or infinity. ``dependence`` is the number of values that carry
the information of one independent value. It is above 1 where segments overlap.

Equation numbers are those of Melman and Victor (2016). Robust power spectral estimation for EEG
data. Journal of Neuroscience Methods 268:14.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import count

import numpy as np
from scipy import special, stats

from steadyspec.arrays import FloatArray
from steadyspec.spectra.estimation import rank_weights
from steadyspec.spectra.inference.serial import SamplingError, margin

Limits = tuple[FloatArray, FloatArray]

_CHUNK_VALUES = 2**17
"""The values that are computed at once. This limits memory."""
_RESAMPLES_PER_TAIL = 25
"""The bootstrap draws enough resamples for this many to lie beyond each limit."""


def unbounded(n_freqs: int) -> Limits:
    return np.zeros(n_freqs), np.full(n_freqs, np.inf)


def gap_probabilities(n_values: int, quantile: float) -> FloatArray:
    """The chance that the true quantile lies in each gap between sorted values (Eq. 7)."""
    return stats.binom.pmf(np.arange(n_values + 1), n_values, quantile)


@lru_cache(maxsize=1024)
def order_statistic_ranks(n_values: int, quantile: float, confidence: float) -> tuple[int, int]:
    """The ranks that bound the interval, from 1. Ranks 0 and ``n_values + 1`` mean no bound.

    Gaps are taken from the most probable down, and equally probable ones together (Eq. 8).
    """
    gaps = gap_probabilities(n_values, quantile)
    descending = np.sort(gaps)[::-1]
    last_needed = min(int(np.searchsorted(np.cumsum(descending), confidence - 1e-12)), n_values)
    taken = np.flatnonzero(gaps >= descending[last_needed] * (1 - 1e-9))
    return int(taken[0]), int(taken[-1]) + 1


def order_statistic_coverage(n_values: int, ranks: tuple[int, int], quantile: float) -> float:
    """The chance that the true quantile lies between two order statistics."""
    return float(gap_probabilities(n_values, quantile)[slice(*ranks)].sum())


def fewest_for_finite_interval(quantile: float, confidence: float) -> int:
    """The least number of values that gives an interval with both bounds."""
    # With fewer than this, the outermost gap alone is too probable to leave out.
    least = math.log1p(-confidence) / math.log(max(quantile, 1 - quantile))

    def is_finite(n_values: int) -> bool:
        lower, upper = order_statistic_ranks(n_values, quantile, confidence)
        return lower >= 1 and upper <= n_values

    return next(filter(is_finite, count(max(1, int(least)))))


def order_statistic(
    ordered: FloatArray, quantile: float, confidence: float, dependence: float = 1.0
) -> Limits:
    """Melman and Victor's interval for a quantile, from sorted values as (freqs, values)."""
    n_values = ordered.shape[-1]
    n_independent = max(1, int(n_values / dependence))
    lower, upper = order_statistic_ranks(n_independent, quantile, confidence)
    # Carry the ranks among the independent values over to all values. Halves round outward.
    stretch = (n_values + 1) / (n_independent + 1)
    lower = math.ceil(lower * stretch - 0.5)
    upper = math.floor(upper * stretch + 0.5)
    floor, ceiling = unbounded(len(ordered))
    return (
        ordered[:, lower - 1] if lower >= 1 else floor,
        ordered[:, upper - 1] if upper <= n_values else ceiling,
    )


def chi_squared(estimate: FloatArray, dof: FloatArray, confidence: float) -> Limits:
    """The interval for an estimate that is distributed as its true value times χ²/dof."""
    tail = (1 - confidence) / 2
    distinct, index = np.unique(dof, return_inverse=True)
    return (
        estimate * (distinct / special.chdtri(distinct, tail))[index],
        estimate * (distinct / special.chdtri(distinct, 1 - tail))[index],
    )


def log_normal(
    estimate: FloatArray, log_error: FloatArray, dof: float | FloatArray, confidence: float
) -> Limits:
    """Student's interval on the log scale, from the standard error of the log estimate."""
    with np.errstate(over="ignore", invalid="ignore"):
        factor = np.exp(margin(log_error, dof, confidence))
        return estimate / factor, np.where(estimate == 0, 0, estimate * factor)


def serial(estimate: FloatArray, error: SamplingError, confidence: float) -> Limits:
    """The interval that allows for dependence between segments."""
    return log_normal(estimate, error.standard, error.dof, confidence)


def jackknife(
    estimate: FloatArray,
    values: FloatArray,
    leave_one_out: Callable[[FloatArray], FloatArray],
    confidence: float,
    dependence: float = 1.0,
) -> Limits:
    """Chronux's jackknife, on the log scale, over values as (freqs, values)."""
    n_freqs, n_values = values.shape
    if n_values / dependence < 2:
        return unbounded(n_freqs)
    variance = np.empty(n_freqs)
    size = max(1, _CHUNK_VALUES // n_values)
    for start in range(0, n_freqs, size):
        partial = np.maximum(leave_one_out(values[start : start + size]), np.finfo(float).tiny)
        variance[start : start + size] = (n_values - 1) * np.log(partial).var(axis=-1)
    return log_normal(
        estimate, np.sqrt(variance * dependence), n_values / dependence - 1, confidence
    )


def bootstrap(
    ordered: FloatArray,
    weights: FloatArray,
    confidence: float,
    rng: np.random.Generator,
    dependence: float = 1.0,
) -> Limits:
    """The percentile bootstrap for ``ordered @ weights``, from sorted (freqs, values)."""
    n_freqs, n_values = ordered.shape
    if n_values / dependence < 2:
        return unbounded(n_freqs)
    tail = (1 - confidence) / 2
    n_resamples = max(1000, round(_RESAMPLES_PER_TAIL / tail))
    estimates = np.empty((n_freqs, n_resamples))
    size = max(1, _CHUNK_VALUES // n_values)
    for start in range(0, n_resamples, size):
        # Resampling ranks is resampling values, and one draw of ranks serves every frequency.
        ranks = np.sort(rng.integers(n_values, size=(min(size, n_resamples - start), n_values)))
        resampled = np.stack([np.bincount(row, weights, n_values) for row in ranks])
        estimates[:, start : start + size] = ordered @ resampled.T
    limits = np.quantile(estimates, [tail, 1 - tail], axis=-1)
    centre = np.maximum(rank_weights.apply(weights, ordered), np.finfo(float).tiny)
    lower, upper = centre * (limits / centre) ** math.sqrt(dependence)
    return lower, upper
