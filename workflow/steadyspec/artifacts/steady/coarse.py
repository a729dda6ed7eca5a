"""A block at a lower sampling rate, where the searches for heartbeat and sway cost little.

Each new sample, called a tick, is the mean of a whole number of the block's samples. Arrays are
(channels, ticks), in the block's unit.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Coarse:
    """Means of consecutive samples. The stretches lie end to end, with no step between them."""

    samples: FloatArray
    """As (channels, ticks). A tick is one sample at the lower rate."""
    valid: BoolArray
    rate: float
    """In Hz."""
    factor: int
    """How many of the block's samples make one tick."""
    stretches: IntArray
    """As rows of (first, last) tick. A stretch too short for two ticks is left out."""
    origins: IntArray
    """The same stretches, as rows of (first, last) sample of the block."""

    def ticks(self, seconds: float) -> int:
        return max(1, round(seconds * self.rate))

    @cached_property
    def stretch_of_tick(self) -> IntArray:
        return np.repeat(np.arange(len(self.stretches)), np.diff(self.stretches)[:, 0])

    def in_samples(self, ticks: FloatArray, stretch: IntArray | int) -> FloatArray:
        """The block's sample numbers, with fractions, of times in these stretches."""
        within = (ticks - self.stretches[stretch, 0]) * self.factor + (self.factor - 1) / 2
        return self.origins[stretch, 0] + within


def coarsen(
    samples: FloatArray, valid: BoolArray | None, stretches: IntArray, sfreq: float, rate: float
) -> Coarse:
    """Lower the sampling rate by a whole factor, to no less than ``rate``."""
    factor = max(1, int(sfreq // rate))
    origins = np.reshape(stretches, (-1, 2))
    origins = origins[np.diff(origins)[:, 0] >= 2 * factor]
    lengths = np.diff(origins)[:, 0] // factor
    ends = np.cumsum(lengths)
    means = np.empty((len(samples), lengths.sum()))
    usable = np.ones(means.shape, bool)
    weights = np.full(factor, 1 / factor)
    for first, length, end in zip(origins[:, 0], lengths, ends, strict=True):
        span = slice(first, first + length * factor)
        part = means[:, end - length : end]
        part[:] = samples[:, span].reshape(len(samples), length, factor) @ weights
        # A step at a join would ring in every filter.
        before = means[:, end - length - 1] if end > length else 0.0
        part += (before - part[:, 0])[:, np.newaxis]
        if valid is not None and not valid[:, span].all():
            usable[:, end - length : end] = valid[:, span].reshape(-1, length, factor).all(axis=2)
    return Coarse(means, usable, sfreq / factor, factor, np.c_[ends - lengths, ends], origins)


def windows_around(samples: FloatArray, centres: IntArray, before: int, after: int) -> FloatArray:
    """As (..., centres, before + after + 1). The first and last samples stand in past the ends."""
    return np.take(samples, centres[:, np.newaxis] + np.arange(-before, after + 1), -1, mode="clip")
