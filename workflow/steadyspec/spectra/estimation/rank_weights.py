"""The mean, quantiles, and trimmed and Winsorized means, each as weights on sorted values.

Weights are (values,) and sum to 1. ``ordered`` is sorted in ascending order along its last axis. In
this form, one scale factor, one bootstrap and one jackknife serve all the estimators.
"""

import numpy as np

from steadyspec.arrays import FloatArray


def mean(n_values: int) -> FloatArray:
    return np.full(n_values, 1 / n_values)


def quantile(n_values: int, level: float) -> FloatArray:
    """MATLAB's quantile, which NumPy calls ``hazen``."""
    position = np.clip(n_values * level - 0.5, 0, n_values - 1)
    return np.maximum(0.0, 1 - np.abs(np.arange(n_values) - position))


def trimmed_mean(n_values: int, trim: float) -> FloatArray:
    """Drop a fraction ``trim`` of the values at each end, rounded down."""
    cut = int(n_values * trim)
    return np.pad(mean(n_values - 2 * cut), cut)


def winsorized_mean(n_values: int, trim: float) -> FloatArray:
    """Move a fraction ``trim`` of the values at each end to the nearest value that stays."""
    cut = int(n_values * trim)
    ranks = np.clip(np.arange(n_values), cut, n_values - 1 - cut)
    return np.bincount(ranks, minlength=n_values) / n_values


def apply(weights: FloatArray, ordered: FloatArray) -> FloatArray:
    """The weighted sum along the last axis, touching only the ranks that count."""
    first, last = np.flatnonzero(weights)[[0, -1]]
    return np.einsum("...n,n->...", ordered[..., first : last + 1], weights[first : last + 1])


def leave_one_out(weights: FloatArray, ordered: FloatArray) -> FloatArray:
    """The estimate without each value in turn, given the weights for one value fewer."""
    estimates = np.zeros_like(ordered)
    # Values below the one left out keep their rank; those above it move down by one.
    estimates[..., 1:] = np.cumsum(ordered[..., :-1] * weights, axis=-1)
    estimates[..., :-1] += np.cumsum((ordered[..., 1:] * weights)[..., ::-1], axis=-1)[..., ::-1]
    return estimates
