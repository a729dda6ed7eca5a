"""Take each window's trend off it, and say what that costs at each frequency."""

from functools import lru_cache

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, FloatArray, IntArray

DEGREES = {"auto": 0, "constant": 0, "linear": 1, None: -1}
"""Of the polynomial that each kind of detrending takes off. "auto" takes more from a drift."""

# Drift is sought in the first three degrees, and the next eight tell what the EEG itself has.
_DRIFT_DEGREES, _ALL_DEGREES = 3, 11
# How many times their energy a degree must have: in one segment, or in most of a channel's. A slope
# that keeps its sign from one segment to the next needs far less.
_PASSING, _STEADY, _LASTING_SLOPE = 36.0, 4.0, 2.0
# In a short segment even a slope can be a slow wave, so the limits rise steeply from here.
_SLOW_WAVES_FROM_HZ = 0.4
# By how much a drift must lift the slow frequencies to count: one that keeps its direction, and one
# that does not, which may be the EEG's own slowest waves.
_LASTING_LEAK, _WANDERING_LEAK, _MOST_GAIN = 1.12, 2.0, 4.0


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
    """Judges which polynomial a window of one channel needs taken off.

    Tapers leak, so a steep drift would lift the spectrum far above its own frequencies.
    """

    def __init__(self, sizes: FloatArray, calm: BoolArray, seconds: float, least: int) -> None:
        """From the `trend_sizes` of segments that last ``seconds``, best of the ``calm`` ones."""
        frequencies = (np.arange(1, _DRIFT_DEGREES + 1) + 0.5) / (2 * seconds)
        self._caution = np.maximum(1, frequencies / _SLOW_WAVES_FROM_HZ) ** 4
        usual = np.median(sizes[calm if calm.sum() >= 5 else slice(None)] ** 2, axis=0)
        self._background, self._asked = usual[-1], least
        lasting = np.median(sizes[1:, 0] * sizes[:-1, 0]) if len(sizes) > 1 else 0.0
        self.is_lasting = lasting > _LASTING_SLOPE * self._caution[0] * self._background
        self.steady = max(least, int(self.is_lasting), self._highest(usual[np.newaxis], _STEADY)[0])

    def degrees(self, sizes: FloatArray, whole: bool = True) -> IntArray:
        if self._asked < 0:
            return np.full(len(sizes), -1)
        steady = self.steady if whole else min(self.steady, 1)
        return np.maximum(steady, self._highest(sizes**2, _PASSING))

    def _highest(self, energies: FloatArray, limit: float) -> IntArray:
        background = np.maximum(energies[:, -1:], self._background)
        beyond = energies[:, :-1] > limit * self._caution * background
        return np.max(beyond * np.arange(1, _DRIFT_DEGREES + 1), axis=1)


def steady_drift(block: FloatArray, tapers: FloatArray, seconds: float) -> int:
    """The degree of a drift that most of these segments, in order of time, leak from. Else 0."""
    drift = Drift(trend_sizes(block), np.ones(len(block), bool), seconds, 0)
    if not (degree := int(drift.steady)):
        return 0
    first, levels = (len(tapers) + 1) // 2, []
    for own in (0, degree):
        remove_trend(block := block.copy(), own)
        coefficients = fft.rfft(block[:, np.newaxis] * tapers) * restoring_gain(tapers, own)
        levels.append(np.sum(np.abs(coefficients[..., first : 4 * first + 1]) ** 2, axis=(1, 2)))
    least = _LASTING_LEAK if drift.is_lasting else _WANDERING_LEAK
    return degree if np.median(levels[0]) > least * np.median(levels[1]) else 0


def restoring_gain(tapers: FloatArray, degree: int) -> FloatArray:
    """For coefficients. It gives back the share of the EEG that went with the polynomial."""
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
