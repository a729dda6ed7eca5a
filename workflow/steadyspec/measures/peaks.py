"""The peaks that stand clearly above a spectrum's background, and their frequencies.

A peak must rise above the background, and above the valley beside it, by more than noise could.
Its frequency is the centre of its upper half. Smoothing gives a narrow rhythm a flat top, on which
noise would choose the highest point.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import signal

from steadyspec.arrays import FloatArray, decibels
from steadyspec.measures.channel import ChannelSpectrum, Value

# A peak must rise this many standard errors above the background, which noise seldom does.
_PEAK_ERRORS = 4.0
# It must rise this many above the valley beside it, or it is only noise on another peak's flank.
_VALLEY_ERRORS = 3.0
# It must also rise this far, in dB, since no real background is exactly a power law.
_LEAST_PEAK_DB = 1.0
# The centre of a narrow peak can be off by this share of the step between frequencies.
_GRID_ERROR_STEPS = 0.2


@dataclass(frozen=True, eq=False)
class FoundPeak:
    top: int
    valleys: tuple[int, int]
    """The indices of its highest frequency, and of the lowest one on each side."""
    height_db: float
    """Above the background."""
    excess: FloatArray
    """The power density that it adds at its top, for each replicate."""
    frequency_hz: FloatArray
    """For each replicate. The first is the estimate."""

    def estimate(self, channel: ChannelSpectrum) -> Value:
        """Its frequency. The interval also allows for the spacing of the spectrum's frequencies."""
        value = channel.estimate(self.frequency_hz)
        step = channel.freqs[1] - channel.freqs[0]
        half = np.maximum(value.upper - value.value, _GRID_ERROR_STEPS * step)
        return Value(value.value, value.value - half, value.value + half)


def least_height_db(noise_db: float) -> float:
    return max(_PEAK_ERRORS * noise_db, _LEAST_PEAK_DB)


def find_peaks(
    channel: ChannelSpectrum, freqs: FloatArray, power: FloatArray, background: FloatArray
) -> list[FoundPeak]:
    """``power`` and ``background`` are densities, as (replicates, freqs)."""
    residuals = decibels(power[0] / background[0])
    # Two maxima closer than the resolution are noise on the flat top of one peak.
    distance = max(1, channel.resolution_hz / np.diff(freqs).min())
    tops = signal.find_peaks(
        residuals,
        height=least_height_db(channel.noise_db),
        prominence=max(_VALLEY_ERRORS * channel.noise_db, _LEAST_PEAK_DB),
        distance=distance,
    )[0].tolist()
    stretches = pairwise([0, *tops, len(freqs)])
    valleys = [first + int(np.argmin(residuals[first:last])) for first, last in stretches]
    excess = power - background
    return [
        FoundPeak(
            top,
            (left, right),
            float(residuals[top]),
            excess[:, max(top - 1, 0) : top + 2].mean(axis=1),
            _centre(freqs, excess, top, left, right),
        )
        for top, (left, right) in zip(tops, pairwise(valleys), strict=False)
    ]


def _centre(freqs: FloatArray, excess: FloatArray, top: int, left: int, right: int) -> FloatArray:
    # The peak ends where the spectrum first comes down to near the background, or at a valley.
    feet = np.flatnonzero(excess[0] <= excess[0, top] / 5)
    first = max([left, *feet[feet < top]])
    last = min([right, *feet[feet > top]])
    part = excess[:, first : last + 1]
    highest = part.max(axis=1, keepdims=True)
    # Beside another peak the valley can lie above half height. Both flanks are cut at one level.
    valley = np.maximum(part[:, :1], part[:, -1:])
    level = np.clip(valley, highest / 2, 0.8 * highest)
    upper = np.maximum(part - level, 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return upper @ freqs[first : last + 1] / upper.sum(axis=1)
