"""A block's activity under 4 Hz, without blinks and pops, as the search for sway needs it.

Each channel is held as its cosine transform, as (channels, frequencies). The transform has no edge
to ring at, and the square of a coefficient is a power in the block's unit.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft, linalg, ndimage

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.artifacts.steady.coarse import Coarse

SLOW_HZ = 1.0
"""Sway lies below this."""
DELTA_HZ = (1.4, 4.0)
"""This part of delta is free of sway, and shows the size and the field of the brain's activity."""
LEAK_PER_HZ = 0.6
"""The default tapers move this share of a slow wave's power into delta, times its frequency."""
OUTLIER = 4.0
"""In standard deviations of the delta band. A larger wave is a blink, a pop or a K-complex."""
OUTLIER_MARGIN_SECONDS = 0.15
"""Such a wave begins and ends this far from where it is large."""
BRIDGE_HZ = 1.2
"""The curve that bridges it holds frequencies up to about this, as sway does."""
LONGEST_CURVE_SECONDS = 1.5
"""Sway cannot be foretold for longer than this."""
AFTERMATH_SECONDS = 1.0
"""A high-pass filter makes a blink swing back for about this long."""
LEAST_BETWEEN = 0.25
"""The share of the time that must be that far from every blink, to be measured by itself."""
LASTING_WINDOW_SECONDS = 6.0
"""Sway goes on in most windows of this length, and movements do not."""
LASTING_RATIO = 2.0
"""The mean power of sway is at most this many times that of its median window."""


@dataclass(frozen=True, eq=False)
class SlowBand:
    cosines: FloatArray
    freqs: FloatArray

    @classmethod
    def of(cls, samples: FloatArray, rate: float) -> "SlowBand":
        cosines = _transform(samples)
        freqs = np.arange(cosines.shape[1]) * rate / (2 * cosines.shape[1])
        kept = np.searchsorted(freqs, DELTA_HZ[1])
        return cls(cosines[:, :kept] * (freqs[:kept] > 0), freqs[:kept])

    @cached_property
    def slow(self) -> FloatArray:
        """The coefficients under 1 Hz, weighted by how much of each leaks into delta."""
        is_slow = self.freqs < SLOW_HZ
        return self.cosines[:, is_slow] * np.sqrt(LEAK_PER_HZ * self.freqs[is_slow])

    @cached_property
    def delta(self) -> FloatArray:
        return self.cosines[:, self.freqs >= DELTA_HZ[0]]

    @cached_property
    def steepness(self) -> FloatArray:
        """What leaks from under 1 Hz, over delta's own power. It is 0.6 for a 1/f spectrum."""
        return power(self.slow) / (power(self.delta) + 1e-300)

    @cached_property
    def centre_hz(self) -> FloatArray:
        """The mean frequency of what leaks."""
        return self.slow**2 @ self.freqs[: self.slow.shape[1]] / (power(self.slow) + 1e-300)


def power(coefficients: FloatArray) -> FloatArray:
    return np.einsum("...f,...f->...", coefficients, coefficients)


def _transform(samples: FloatArray) -> FloatArray:
    padding = fft.next_fast_len(samples.shape[1], real=True) - samples.shape[1]
    return fft.dct(np.pad(samples, ((0, 0), (0, padding)), "symmetric"), norm="ortho")


def in_time(cosines: FloatArray, n_ticks: int) -> FloatArray:
    """The reverse of `SlowBand.of`."""
    return fft.idct(cosines, n=fft.next_fast_len(n_ticks, real=True), norm="ortho")[..., :n_ticks]


class Views(NamedTuple):
    """Sway must show however the blinks, pops and movements are dealt with."""

    raw: SlowBand
    calm: SlowBand
    """With a smooth curve in place of each large, brief wave. Otherwise the slow part of a blink
    would be subtracted as sway, and be spread over seconds."""
    lasting: FloatArray
    """A limit for each channel's `power` of ``slow``, which a few large movements do not raise."""
    between: FloatArray
    """That power well away from any large wave. 0 if there is too little such time."""


def views_of(coarse: Coarse) -> Views:
    n_ticks = coarse.samples.shape[1]
    raw = SlowBand.of(coarse.samples, coarse.rate)
    outliers = _outliers(coarse, raw)
    samples = coarse.samples.copy()
    for row in np.flatnonzero(outliers.any(axis=1) & (outliers.mean(axis=1) < 0.8)):
        samples[row] = _bridged(samples[row], outliers[row], coarse.rate)
    calm = SlowBand.of(samples, coarse.rate)
    squares = in_time(np.array([raw.slow, calm.slow]), n_ticks) ** 2
    usual = np.minimum(usual_leak(coarse.samples, coarse.rate), usual_leak(samples, coarse.rate))
    away = ~ndimage.maximum_filter1d(outliers, 2 * coarse.ticks(AFTERMATH_SECONDS) + 1)
    shares = away.mean(axis=1)
    between = np.sum(squares * away, axis=-1) / np.where(shares >= LEAST_BETWEEN, shares, np.inf)
    return Views(raw, calm, LASTING_RATIO * usual * n_ticks, between.min(axis=0))


def usual_leak(samples: FloatArray, rate: float) -> FloatArray:
    """For each channel, the `power` of ``slow`` for one tick of its median window.

    Each window is transformed by itself, so that a very large event cannot ring into the others.
    """
    length = fft.next_fast_len(round(LASTING_WINDOW_SECONDS * rate), real=True)
    windows = samples[:, : samples.shape[1] // length * length].reshape(-1, length)
    leaks = power(SlowBand.of(windows, rate).slow).reshape(len(samples), -1)
    return np.median(leaks, axis=1) / length


def _outliers(coarse: Coarse, band: SlowBand) -> BoolArray:
    gain = np.interp(band.freqs, (1.1, 1.7, 3, 4), (0, 1, 1, 0))
    sizes = np.abs(in_time(band.cosines * gain, coarse.samples.shape[1]))
    # The lower quartile stays at the background's level even if blinks fill half of the time.
    ordered = np.sort(np.where(coarse.valid, sizes, np.inf)[:, ::3], axis=1)
    quartiles = np.take_along_axis(ordered, coarse.valid.sum(axis=1, keepdims=True) // 12, axis=1)
    margin = 2 * coarse.ticks(OUTLIER_MARGIN_SECONDS) + 1
    outliers = ndimage.maximum_filter1d(sizes > OUTLIER * quartiles / 0.3186, margin)
    # A curve that is held at one end only can run away.
    outliers[:, [0, -1]] = False
    return outliers


def _bridged(samples: FloatArray, gaps: BoolArray, rate: float) -> FloatArray:
    curve = _smooth(samples, ~gaps, rate)
    # Across a long gap the curve would swing wide, so a straight line takes over.
    for first, last in np.flatnonzero(np.diff(gaps)).reshape(-1, 2):
        if last - first > LONGEST_CURVE_SECONDS * rate:
            curve[first : last + 2] = np.linspace(curve[first], curve[last + 1], last + 2 - first)
    return np.where(gaps, curve, samples)


def _smooth(samples: FloatArray, known: BoolArray, rate: float) -> FloatArray:
    """Whittaker's smoother (Eilers, 2003, Analytical Chemistry 75:3631), of the known samples."""
    stiffness = (rate / (2 * np.pi * BRIDGE_HZ)) ** 4
    bands = np.outer([1.0, -4.0, 6.0], np.full(len(samples), stiffness))
    bands[2, [0, 1, -2, -1]] = np.array([1, 5, 5, 1]) * stiffness
    bands[1, [1, -1]] = -2 * stiffness
    bands[2] += known + 1e-9
    return linalg.solveh_banded(bands, samples * known, check_finite=False)
