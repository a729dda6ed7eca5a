"""Tapers: the windows that multiply a segment before its Fourier transform.

A set of tapers is (tapers, samples), and each taper has unit energy. Sets are cached and read-only.
The last three functions say how much overlapping segments and neighbouring frequencies depend on
each other, which the confidence intervals need.

References: Thomson (1982) for Slepian tapers, and Welch (1967) for overlapping segments.
"""

from functools import lru_cache

import numpy as np
from scipy import fft
from scipy.signal import windows

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError, check_choice, check_count, check_positive

# "cosine" tapers a tenth at each end, and "prolate" is Thomson's 4π window.
SINGLE_TAPERS = {
    "rectangular": "boxcar",
    "hann": "hann",
    "cosine": ("tukey", 0.2),
    "prolate": ("dpss", 4),
}


def slepian(n_samples: int, time_bandwidth: float, n_tapers: int | None = None) -> FloatArray:
    """Slepian tapers. The default number, 2·NW − 1, is all those that leak little."""
    check_positive("time_bandwidth", time_bandwidth)
    if time_bandwidth < 1:
        raise InputError(
            f"time_bandwidth={time_bandwidth:g} is too small to give a usable taper. Use 1 or more."
        )
    if 2 * time_bandwidth >= n_samples:
        raise InputError(
            f"Segments of {n_samples} samples are too short for "
            f"time_bandwidth={time_bandwidth:g}, which needs more than {2 * time_bandwidth:g} "
            "samples. Use longer segments, or check the sampling rate."
        )
    most = int(2 * time_bandwidth)
    if n_tapers is None:
        n_tapers = most - 1
    check_count("n_tapers", n_tapers)
    if n_tapers > most:
        raise InputError(
            f"n_tapers={n_tapers} is too many for time_bandwidth={time_bandwidth:g}. Tapers after "
            f"the first {most} collect most of their power from other frequencies. Use fewer "
            "tapers, or raise time_bandwidth."
        )
    return _slepian(n_samples, float(time_bandwidth), int(n_tapers))


@lru_cache(maxsize=32)
def _slepian(n_samples: int, time_bandwidth: float, n_tapers: int) -> FloatArray:
    return _frozen(windows.dpss(n_samples, time_bandwidth, n_tapers))


@lru_cache(maxsize=32)
def single(name: str, n_samples: int) -> FloatArray:
    """One of the classical tapers."""
    check_choice("taper", name, SINGLE_TAPERS)
    if n_samples < 10:
        raise InputError(
            f"Segments of {n_samples} samples are too short for a taper. Use longer segments, or "
            "check the sampling rate."
        )
    return _frozen(windows.get_window(SINGLE_TAPERS[name], n_samples)[np.newaxis])


def _frozen(tapers: FloatArray) -> FloatArray:
    tapers = np.ascontiguousarray(tapers / np.linalg.norm(tapers, axis=-1, keepdims=True))
    tapers.flags.writeable = False
    return tapers


def overlap_dependence(tapers: FloatArray, starts: IntArray) -> float:
    """How many times overlap raises the variance of a mean over segments (Welch, 1967).

    No function of two segments' powers is more correlated than the powers themselves, so on
    Gaussian data this bounds the effect on quantiles too.
    """
    n_tapers, n_samples = tapers.shape
    correlations = 0.0
    for apart in range(1, len(starts)):
        lags = starts[apart:] - starts[:-apart]
        lags, counts = np.unique(lags[lags < n_samples], return_counts=True)
        if not len(lags):
            break
        for lag, count in zip(lags, counts, strict=True):
            shared = tapers[:, lag:] @ tapers[:, :-lag].T
            correlations += count * np.sum(shared**2) / n_tapers
    return float(1 + 2 * correlations / max(1, len(starts)))


def bin_correlation(tapers: FloatArray) -> FloatArray:
    """How white noise's power in one bin correlates with that 0, 1, 2... bins away."""
    products = (np.abs(fft.rfft(taper * tapers)) ** 2 for taper in tapers)
    correlation = np.sum([product.sum(axis=0) for product in products], axis=0) / len(tapers)
    return correlation[: np.flatnonzero(correlation > 1e-3)[-1] + 1]


def independent_bins(n_bins: IntArray, correlation: FloatArray) -> FloatArray:
    """How many independent bins a mean over so many neighbouring ones is worth."""
    lags = np.arange(len(correlation))
    pairs = np.maximum(0, n_bins[:, np.newaxis] - lags) * np.where(lags, 2, 1)
    return n_bins**2 / (pairs @ correlation)
