"""The sampling error of an estimate when neighbouring segments are correlated.

The error of a mean is the component of the series at frequency zero. The slowest cosine terms of
the series have nearly the same variance as that component, and are nearly independent of it and of
each other. So each term serves as one more draw of the error, and n terms give Student's t with n
degrees of freedom.

The input is each segment's `influence`, as (freqs, segments) in the order of time. Errors are in
units of the natural logarithm of power.

Reference: Lazarus, Lewis, Stock and Watson (2018). HAR inference: recommendations for practice.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy import special

from steadyspec.arrays import FloatArray

_FEWEST_TERMS = 4
"""Cosine terms. Fewer allow for slower drift, but make the interval much wider."""
_MOST_TERMS = 40
"""With more terms the interval would hardly get narrower."""
_MOST_CORRELATION = 0.8
"""The limit on the correlation between neighbours. Near 1, its correction would be infinite."""
_DEPENDENT_ERRORS = 3.0
"""Neighbours count as dependent if their correlation is this many standard errors above zero."""
_DEPENDENT_CORRELATION = 0.05
"""It must also exceed this, since many segments make even a harmless correlation significant."""


class Uncertainty(Protocol):
    """The error of one channel's log spectrum."""

    def margin(self, gradient: FloatArray, confidence: float) -> FloatArray: ...


@dataclass(frozen=True, eq=False)
class SamplingError:
    """Of the logarithm of a spectrum."""

    draws: FloatArray
    """As (terms, freqs), scaled so that their squares sum to the variance. Any smooth function of
    the spectrum has the draws that these carry over to it."""
    dof: FloatArray
    """At each frequency."""

    @property
    def standard(self) -> FloatArray:
        return np.linalg.norm(self.draws, axis=-2)

    def margin(self, gradient: FloatArray, confidence: float) -> FloatArray:
        """Half of the interval for functions with these gradients, given as (functions, freqs)."""
        errors = np.linalg.norm(np.nan_to_num(self.draws) @ gradient.T, axis=0)
        return margin(errors, np.where(gradient != 0, self.dof, np.inf).min(axis=1), confidence)


def n_terms(n_values: int) -> int:
    rule = math.ceil(0.4 * n_values ** (2 / 3))
    return min(n_values - 1, max(_FEWEST_TERMS, min(rule, _MOST_TERMS)))


def error_draws(influence: FloatArray, count: int | None = None) -> FloatArray:
    """For the means of series along the last axis, as (terms, series).

    ``count`` is the number of terms, by default `n_terms`.
    """
    n_values = influence.shape[-1]
    centred = influence - influence.mean(axis=-1, keepdims=True)
    draws = _cosines(n_values, count or n_terms(n_values)) @ centred.T
    # Under slow drift the terms vary less than frequency zero does. An AR(1) model corrects that.
    energy = np.maximum(np.einsum("sv,sv->s", centred, centred), np.finfo(float).tiny)
    lagged = np.einsum("sv,sv->s", centred[:, 1:], centred[:, :-1]) / energy
    correlation = np.clip(lagged, 0, _MOST_CORRELATION)
    angles = np.pi * np.arange(1, len(draws) + 1)[:, np.newaxis] / n_values
    return draws * np.sqrt(1 + 2 * correlation * (1 - np.cos(angles)) / (1 - correlation) ** 2)


def sampling_error(
    influence: FloatArray, n_weighted: FloatArray | None = None, count: int | None = None
) -> SamplingError:
    """From each segment's influence on the log estimate, as (freqs, segments in time order).

    ``n_weighted`` is how many equal segments they are worth, where they carry unequal weight.
    """
    draws = error_draws(influence, count)
    n_values = influence.shape[-1]
    if n_weighted is None or n_values < 2:
        return SamplingError(draws, np.full(len(influence), float(len(draws))))
    free = np.maximum(n_weighted - 1, 1e-9)
    shortfall = n_weighted / free * (n_values - 1) / n_values
    dof = 1 / (1 / len(draws) + np.maximum(1 / free - 1 / (n_values - 1), 0))
    return SamplingError(draws * np.sqrt(shortfall), dof)


def margin(standard_error: FloatArray, dof: FloatArray | float, confidence: float) -> FloatArray:
    """Half of Student's interval. It is infinite with less than half a degree of freedom."""
    distinct, index = np.unique(dof, return_inverse=True)
    factors = special.stdtrit(np.maximum(distinct, 0.5), (1 + confidence) / 2)
    return np.where(np.less(dof, 0.5), np.inf, factors[index] * standard_error)


def shows_dependence(products: FloatArray) -> bool:
    """Whether neighbours are correlated, from `neighbour_products` of one series or several."""
    if len(products) < 8:
        return False
    error = products.std(ddof=1) / math.sqrt(len(products))
    return bool(products.mean() > max(_DEPENDENT_ERRORS * error, _DEPENDENT_CORRELATION))


def neighbour_products(values: FloatArray) -> FloatArray:
    """For (tests, values): each standardised rank times the next, averaged over the tests.

    Independent values give zero on average.
    """
    n_values = values.shape[-1]
    ranks = values.argsort().argsort() - (n_values - 1) / 2
    products = np.mean(ranks[:, 1:] * ranks[:, :-1], axis=0) * 12 / (n_values**2 - 1)
    return products + 1 / (n_values - 1)


@lru_cache(maxsize=16)
def _cosines(n_values: int, count: int) -> FloatArray:
    terms = np.arange(1, count + 1)[:, np.newaxis]
    phases = np.pi * terms * (np.arange(n_values) + 0.5) / n_values
    return np.cos(phases) * math.sqrt(2 / max(1, len(terms))) / n_values
