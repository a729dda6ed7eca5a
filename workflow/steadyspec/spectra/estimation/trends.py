"""Detrending: find the polynomial drift in a segment, remove it, and correct the power for that.

A steep drift leaks through the tapers and raises the spectrum far above its own frequencies. Each
segment is therefore projected on orthonormal polynomials. Degrees 1 to 3 measure drift, and degrees
4 to 11 measure the background, which is what the EEG itself puts into one degree. A degree is
removed when its energy is many times the background.

Samples are (windows, samples), in the input's unit. A degree of 0 is the mean, and −1 is nothing.
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, FloatArray, IntArray

DEGREES = {"auto": 0, "constant": 0, "linear": 1, None: -1}
"""The degree that each kind of detrending removes. "auto" removes more where there is drift."""

_DRIFT_DEGREES = 3
"""The highest degree that counts as drift."""
_ALL_DEGREES = 11
"""The highest degree that measures the background."""
_SEGMENT_DRIFT_RATIO = 36.0
"""Energy over the background, for drift in a single segment. It is 6 times in amplitude."""
_STEADY_DRIFT_RATIO = 4.0
"""The same for the median over a channel's segments, which varies far less by chance."""
_LASTING_SLOPE_RATIO = 2.0
"""The same for a slope that keeps its sign from one segment to the next, as EEG does not."""
_SLOW_WAVES_FROM_HZ = 0.4
"""In a short segment even a slope can be a slow wave, so the limits rise steeply above this."""
_LASTING_LEAK = 1.12
"""A drift in one direction counts if it multiplies the power of slow frequencies by this (0.5 dB).
"""
_WANDERING_LEAK = 2.0
"""The same for a drift that changes direction (3 dB). It may be the EEG's own slowest waves."""
_MOST_GAIN = 4.0
"""The largest factor (6 dB) by which power is corrected for what detrending removed."""


def remove_trend(block: FloatArray, degree: int | IntArray) -> None:
    """In place, for windows as (windows, samples) and a degree for all or for each."""
    most = int(np.max(degree, initial=-1))
    if most >= 0:
        block -= block.mean(axis=-1, keepdims=True)
    if most >= 1:
        basis = _polynomials(block.shape[-1])[1 : most + 1]
        wanted = np.arange(1, len(basis) + 1) <= np.reshape(degree, (-1, 1))
        block -= ((block @ basis.T) * wanted) @ basis


def trend_sizes(block: FloatArray) -> FloatArray:
    """As (windows, 4): the coefficients of drift's degrees, then the RMS of the higher ones."""
    basis = _polynomials(block.shape[-1])[1:]
    if len(basis) < _ALL_DEGREES:
        return np.zeros((len(block), _DRIFT_DEGREES + 1))
    drift, higher = np.split((block - block[:, :1]) @ basis.T, [_DRIFT_DEGREES], axis=1)
    return np.c_[drift, np.sqrt(np.mean(higher**2, axis=1))]


class Drift:
    """Decides which degree of polynomial to remove from each window of one channel."""

    def __init__(self, sizes: FloatArray, calm: BoolArray, seconds: float, least: int) -> None:
        """``sizes`` are the `trend_sizes` of segments that last ``seconds``.

        The background comes from the ``calm`` segments, if there are five or more. ``least`` is the
        degree that is always removed.
        """
        frequencies = (np.arange(1, _DRIFT_DEGREES + 1) + 0.5) / (2 * seconds)
        self._caution = np.maximum(1, frequencies / _SLOW_WAVES_FROM_HZ) ** 4
        usual = np.median(sizes[calm if calm.sum() >= 5 else slice(None)] ** 2, axis=0)
        self._background = usual[-1]
        self._asked = least
        lasting = np.median(sizes[1:, 0] * sizes[:-1, 0]) if len(sizes) > 1 else 0.0
        self.is_lasting = lasting > _LASTING_SLOPE_RATIO * self._caution[0] * self._background
        self.steady = max(
            least, int(self.is_lasting), self._highest(usual[np.newaxis], _STEADY_DRIFT_RATIO)[0]
        )

    def degrees(self, sizes: FloatArray, whole: bool = True) -> IntArray:
        if self._asked < 0:
            return np.full(len(sizes), -1)
        steady = self.steady if whole else min(self.steady, 1)
        return np.maximum(steady, self._highest(sizes**2, _SEGMENT_DRIFT_RATIO))

    def _highest(self, energies: FloatArray, limit: float) -> IntArray:
        background = np.maximum(energies[:, -1:], self._background)
        beyond = energies[:, :-1] > limit * self._caution * background
        return np.max(beyond * np.arange(1, _DRIFT_DEGREES + 1), axis=1)


def steady_drift(block: FloatArray, tapers: FloatArray, seconds: float) -> int:
    """The degree of a drift that leaks into most of these segments, or else 0.

    The segments must be in the order of time.
    """
    drift = Drift(trend_sizes(block), np.ones(len(block), bool), seconds, 0)
    if not (degree := int(drift.steady)):
        return 0
    first = (len(tapers) + 1) // 2
    levels = []
    for removed_degree in (0, degree):
        remove_trend(block := block.copy(), removed_degree)
        coefficients = fft.rfft(block[:, np.newaxis] * tapers) * restoring_gain(
            tapers, removed_degree
        )
        levels.append(np.sum(np.abs(coefficients[..., first : 4 * first + 1]) ** 2, axis=(1, 2)))
    least_leak = _LASTING_LEAK if drift.is_lasting else _WANDERING_LEAK
    return degree if np.median(levels[0]) > least_leak * np.median(levels[1]) else 0


def restoring_gain(tapers: FloatArray, degree: int) -> FloatArray:
    """The factor on each Fourier coefficient that restores the EEG removed with the polynomial."""
    shares = retained(tapers, tapers.shape[-1])
    return np.sqrt(np.minimum(shares[1] / shares[degree + 1], _MOST_GAIN))


def retained(tapers: FloatArray, n_fft: int) -> FloatArray:
    """The share of white noise's power that detrending leaves, as (degree + 1, bins)."""
    return _retained(tapers.tobytes(), len(tapers), n_fft)


@lru_cache(maxsize=32)
def _retained(content: bytes, n_tapers: int, n_fft: int) -> FloatArray:
    tapers = np.frombuffer(content).reshape(n_tapers, -1)
    basis = _polynomials(tapers.shape[-1])[: _DRIFT_DEGREES + 1, np.newaxis]
    lost = np.mean(np.abs(fft.rfft(basis * tapers, n_fft)) ** 2, axis=1)
    return np.maximum(1 - np.cumsum(np.vstack([np.zeros_like(lost[0]), lost]), axis=0), 1e-3)


@lru_cache(maxsize=32)
def _polynomials(n_samples: int) -> FloatArray:
    """Orthonormal, by rising degree."""
    grid = np.linspace(-1, 1, n_samples)
    return np.linalg.qr(np.polynomial.legendre.legvander(grid, _ALL_DEGREES))[0].T.copy()
