"""Autoregressive processes. Coefficients are a in x[t] = a[0]·x[t−1] + a[1]·x[t−2] + ... + e[t]."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from steadyspec.arrays import FloatArray

_BURN_IN = 1000
"""The first samples are discarded, because the process starts from zero."""


def rhythm(frequency: float, sfreq: float, radius: float) -> FloatArray:
    """The AR(2) that resonates at a frequency, the more sharply the nearer ``radius`` is to 1."""
    return np.array([2 * radius * np.cos(2 * np.pi * frequency / sfreq), -(radius**2)])


def realise(coefficients: ArrayLike, n_samples: int, rng: np.random.Generator) -> FloatArray:
    noise = rng.standard_normal(_BURN_IN + n_samples)
    return signal.lfilter([1.0], np.r_[1, np.negative(coefficients)], noise)[_BURN_IN:]


def true_density(coefficients: ArrayLike, freqs: FloatArray, sfreq: float) -> FloatArray:
    """One-sided, for innovations of unit variance."""
    _, response = signal.freqz([1.0], np.r_[1, np.negative(coefficients)], freqs, fs=sfreq)
    return 2 * np.abs(response) ** 2 / sfreq


def add_spikes(
    samples: FloatArray, share: float, size: float, rng: np.random.Generator
) -> FloatArray:
    """A copy in which this share of the samples is moved by ``size`` standard deviations."""
    signs = rng.choice([-1, 1], samples.shape) * (rng.random(samples.shape) < share)
    return samples + signs * size * samples.std(axis=-1, keepdims=True)
