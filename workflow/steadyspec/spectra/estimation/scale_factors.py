"""What an estimator gives, on average, for Gaussian data of unit power.

Dividing by this factor makes it unbiased. For a quantile it is C(h, d, B) of Melman and Victor
(2016, Appendix A). Every estimator here is a weighted sum of sorted values, so one integral
serves them all.
"""

from functools import lru_cache

import numpy as np
from scipy import special

from steadyspec.arrays import FloatArray


def scale_factor(rank_weights: FloatArray, dof: int, median_of: int = 1) -> float:
    """The expectation of ``sorted(values) @ rank_weights``, for independent values.

    Each value is χ²/dof, or the median of ``median_of`` such variables.
    """
    # Summing by parts leaves a term only where the weight changes: four at most.
    steps = rank_weights - np.append(rank_weights[1:], 0.0)
    return sum(
        float(steps[index]) * _expected_sum(int(index) + 1, len(steps), dof, median_of)
        for index in np.flatnonzero(steps)
    )


@lru_cache(maxsize=4096)
def _expected_sum(lowest: int, n_values: int, dof: int, median_of: int) -> float:
    """The expected sum of the ``lowest`` smallest values.

    It is the integral over x of how many of them are expected to exceed x. In log x the
    integrand is smooth and vanishes at both ends, where the trapezoid rule is exact to rounding
    once the step is well under the spread of one order statistic.
    """
    step = min(0.1, 0.5 / np.sqrt(n_values * dof * median_of))
    x = np.exp(np.arange(-40.0, np.log(2 + 100 / dof), step))
    below = _cdf(x, dof) if median_of == 1 else _cdf_of_median(x, dof, median_of)
    exceeding = lowest * special.bdtr(lowest - 1, n_values, below)
    if lowest > 1:
        exceeding -= n_values * below * special.bdtr(lowest - 2, n_values - 1, below)
    return float(np.sum(exceeding * x) * step)


def _cdf(x: FloatArray, dof: int) -> FloatArray:
    return special.gammainc(dof / 2, x * dof / 2)


def _cdf_of_median(x: FloatArray, dof: int, count: int) -> FloatArray:
    half = (count + 1) // 2
    middle_is_below = special.betainc(half, count + 1 - half, _cdf(x, dof))
    if count % 2:
        return middle_is_below
    # An even count averages its two middle values. Take off the chance that the lower one lies
    # at some y < x while all above it exceed 2x − y. Setting y = x·s² smooths χ²₁'s pole at 0.
    nodes, weights = np.polynomial.legendre.leggauss(48)
    s = (nodes + 1) / 2
    y = x[:, np.newaxis] * s**2
    shape = dof / 2
    density_times_y = (shape * y) ** shape * np.exp(-shape * y) / special.gamma(shape)
    straddles = (
        _cdf(y, dof) ** (half - 1)
        * (1 - _cdf(2 * x[:, np.newaxis] - y, dof)) ** half
        * density_times_y
        / special.beta(half, half + 1)
    )
    return np.clip(middle_is_below - straddles @ (weights / s), 0.0, 1.0)
