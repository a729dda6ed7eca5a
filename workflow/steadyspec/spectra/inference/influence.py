"""Influence functions: how much each segment moves the log of an estimate.

To first order, an estimate's error is the mean of its segments' influences. `serial` gets the
sampling error of any estimator from them. They have no unit, and a constant may be added to them.

``values`` and the result are (freqs, segments). ``ordered`` has the same values, sorted.

Reference: Hampel (1974). The influence curve and its role in robust estimation.
"""

import numpy as np
from scipy import special

from steadyspec.arrays import FloatArray


def of_mean(values: FloatArray, estimate: FloatArray) -> FloatArray:
    return values / np.where(estimate > 0, estimate, np.inf)[:, np.newaxis]


def of_quantile(
    values: FloatArray, ordered: FloatArray, estimate: FloatArray, level: float
) -> FloatArray:
    """A value's side of the quantile, times how fast the sorted log values rise around it."""
    n_values = ordered.shape[-1]
    middle = (n_values - 1) * level
    reach = 1.8 * n_values ** (2 / 3) * np.sqrt(level * (1 - level))
    low = max(0, int(middle - reach))
    high = min(n_values - 1, int(np.ceil(middle + reach)))
    ends = np.log(np.maximum(ordered[:, [low, high]], np.finfo(float).tiny))
    # Against normal scores the rise is nearly straight, so it can be measured over a wide reach.
    scores = special.ndtri((np.array([low, high, middle]) + 0.625) / (n_values + 0.25))
    slope = np.diff(ends) / max(scores[1] - scores[0], 1e-9)
    rise = slope * np.sqrt(2 * np.pi * np.exp(scores[2] ** 2))
    return np.sign(values - estimate[:, np.newaxis]) * (rise / 2)


def of_trimmed_mean(
    values: FloatArray, ordered: FloatArray, estimate: FloatArray, trim: float
) -> FloatArray:
    share, ends = _cut_off(ordered, trim)
    return of_mean(np.clip(values, ends[:, :1], ends[:, 1:]), estimate) / (1 - 2 * share)


def of_winsorized_mean(
    values: FloatArray, ordered: FloatArray, estimate: FloatArray, trim: float
) -> FloatArray:
    share, ends = _cut_off(ordered, trim)
    inner = np.clip(values, ends[:, :1], ends[:, 1:])
    for end, level in zip(ends.T, (share, 1 - share), strict=True):
        inner += share * end[:, np.newaxis] * of_quantile(values, ordered, end, level)
    return of_mean(inner, estimate)


def _cut_off(ordered: FloatArray, trim: float) -> tuple[float, FloatArray]:
    """The share that is cut from each end, and the outermost values that stay."""
    cut = int(ordered.shape[-1] * trim)
    return cut / ordered.shape[-1], ordered[:, [cut, -1 - cut]]
