"""Narrow peaks in a spectrum of high resolution. Each may be a device's line, or a brain rhythm.

The default tapers smooth over 2 Hz, and turn a line into a plausible rhythm. At a resolution of an
eighth of a hertz it stands far above the frequencies on both of its sides.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage, special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.steady.windows import (
    SingleArray,
    Windows,
    squared,
    steady_weights,
    weighted_spectra,
)


@dataclass(frozen=True)
class PeakThresholds:
    window_seconds: float = 8.0
    """Longer windows show weaker lines, but a wandering line then spreads over many bins."""
    least_ratio: float = 3.0
    """Of a peak's power to its flanks'. A lower peak adds under a tenth to a band of 4 Hz."""
    false_peaks: float = 0.01
    """The number of peaks that noise may give by chance, in all channels of a block together."""
    flank_bins: tuple[int, int] = (4, 11)
    """How far from a peak its flanks begin and end: 0.5 to 1.3 Hz with windows of 8 s. A line that
    wanders by less than 0.5 Hz stays clear of them."""
    least_cycles: float = 4.0
    """In a window. Slower peaks, and those as near the Nyquist frequency, cannot be followed."""
    lowest_hz: float = 0.9
    """Below this, peaks come from breathing, from sleep and from the edge of a high-pass."""
    fewest_windows: int = 3
    """With fewer windows, nothing can be called steady."""


THRESHOLDS = PeakThresholds()


@dataclass(frozen=True, eq=False)
class Peak:
    hertz: float
    low_hz: float
    high_hz: float
    ratios: FloatArray
    """For each channel, the power from low_hz to high_hz divided by that of the flanks."""
    rows: IntArray
    """The channels in which it stands out."""

    @cached_property
    def height(self) -> float:
        """How far it exceeds its flanks, as a multiple of their power, on average over channels."""
        return max(float(self.ratios.mean()) - 1, 0.0)

    def holds(self, *freqs: float) -> bool:
        """Whether any of these frequencies lies in it."""
        return any(self.low_hz <= hertz <= self.high_hz for hertz in freqs)


def find_peaks(
    steps: SingleArray, valid: BoolArray, stretches: IntArray, sfreq: float
) -> list[Peak]:
    """The highest first. ``steps`` are the block's first differences."""
    windows = Windows.covering(stretches, sfreq, THRESHOLDS.window_seconds)
    freqs = windows.freqs
    if len(windows.starts) < THRESHOLDS.fewest_windows or len(freqs) <= THRESHOLDS.flank_bins[1]:
        return []
    power = squared(windows.transform(steps))
    weights = steady_weights(power.sum(axis=-1), windows.usable(valid))
    spectra = weighted_spectra(power, weights)
    ratios = np.divide(
        spectra, flanks := _flanks(spectra), np.zeros_like(spectra), where=flanks > 0
    )

    margin = THRESHOLDS.least_cycles / windows.seconds
    searched = (freqs >= max(margin, THRESHOLDS.lowest_hz)) & (freqs <= sfreq / 2 - margin)
    stands_out = (ratios > _least_ratios(weights, ratios.size)[:, np.newaxis]) & searched
    runs, _ = ndimage.label(stands_out.any(axis=0))
    peaks = []
    for (bins,) in ndimage.find_objects(runs):
        excess = np.maximum(ratios[:, bins] - 1, 0).sum(axis=0)
        peak = Peak(
            hertz=float(freqs[bins] @ excess / excess.sum()),
            low_hz=float(freqs[bins.start] - freqs[1]),
            high_hz=float(freqs[bins.stop - 1] + freqs[1]),
            ratios=ratios[:, bins.start - 1 : bins.stop + 1].mean(axis=1),
            rows=np.flatnonzero(stands_out[:, bins].any(axis=1)),
        )
        peaks.append(peak)
    return sorted(peaks, key=lambda peak: -peak.height)


def _flanks(spectra: FloatArray) -> FloatArray:
    """The higher side's level, so that a slope or a filter's edge is no peak.

    A side's level is its geometric mean, which a neighbouring line raises only a little.
    """
    near, far = THRESHOLDS.flank_bins
    logs = np.log(np.maximum(spectra, np.finfo(np.float32).tiny))
    sums = np.cumsum(np.pad(logs, ((0, 0), (far, far)), "edge"), axis=1)
    means = (sums[:, far - near :] - sums[:, : near - far]) / (far - near)
    n_freqs = spectra.shape[1]
    sides = np.maximum(means[:, :n_freqs], means[:, far + near - 1 :][:, :n_freqs])
    return np.exp(sides) * spectra.any(axis=1, keepdims=True)


def _least_ratios(weights: FloatArray, n_tests: int) -> FloatArray:
    """For each channel. Few windows give a rough spectrum, in which much stands out by chance."""
    squares = np.maximum((weights**2).sum(axis=1), np.finfo(float).tiny)
    n_windows = np.maximum(weights.sum(axis=1) ** 2 / squares, 1)
    near, far = THRESHOLDS.flank_bins
    # Neighbouring bins of a Hann window repeat half of each other's information.
    flank_dof = 2 * n_windows * (far - near) / 2
    by_chance = special.fdtri(2 * n_windows, flank_dof, 1 - THRESHOLDS.false_peaks / n_tests)
    return np.maximum(by_chance, THRESHOLDS.least_ratio)
