"""A stretch of a recording, reduced to the coarse traces in which artifacts are sought.

Time is counted in ticks of about 1/32 s. Arrays are (channels, ticks) or (ticks,).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.recordings.spans import run_edges

TICKS_PER_SECOND = 32
# Low enough to hold where blinks and their tails fill most of the time.
_QUIET_QUANTILE = 0.2
_SWING_SECONDS, _DRIFT_SECONDS = 0.55, 4.0
_MOST_STEP = 1e5


@dataclass(frozen=True, eq=False)
class Traces:
    slow: FloatArray
    """The signal under about 12 Hz, without its drift or the steps where stretches were joined."""
    valid: BoolArray
    """Where there is a signal: not missing, flat or marked BAD."""
    rate: float
    """Ticks a second."""

    def ticks(self, seconds: float) -> int:
        return max(1, round(seconds * self.rate))

    @cached_property
    def waves(self) -> FloatArray:
        """The signal under about 5 Hz. Alpha and spindles are never evidence of an artifact."""
        return smoothed(self.slow, self.ticks(0.1) | 1, self.ticks(0.1) | 1)

    @cached_property
    def local(self) -> FloatArray:
        """The waves, each value against the second around it."""
        return self.waves - smoothed(self.waves, self.ticks(1) | 1)

    @cached_property
    def swing(self) -> FloatArray:
        """The standard deviation of the waves over about half a second."""
        windows = self.ticks(_SWING_SECONDS) | 1
        level = smoothed(self.waves, windows)
        return np.sqrt(np.maximum(smoothed(self.waves**2, windows) - level**2, 0))

    @cached_property
    def quiet(self) -> FloatArray:
        """Each channel's swing when nothing happens."""
        return np.array([quiet_level(*pair) for pair in zip(self.swing, self.valid, strict=True)])

    @cached_property
    def size(self) -> FloatArray:
        """The swing as a multiple of the quiet one. Steady EEG stays under about 5."""
        return self.swing / self.quiet[:, np.newaxis]

    def mixed(self, weights: FloatArray) -> "Traces":
        """Weighted sums of the channels, one for each row of weights."""
        valid = 2 * self.valid.sum(axis=0) > self.valid.any(axis=1).sum()
        return Traces(weights @ self.slow, np.tile(valid, (len(weights), 1)), self.rate)


def tick_samples(sfreq: float) -> int:
    return max(1, round(sfreq / TICKS_PER_SECOND))


def increments(samples: FloatArray, joins: IntArray, tick: int) -> tuple[FloatArray, BoolArray]:
    """Each sample minus the one before, in whole ticks, and which ticks hold a signal.

    An increment is zero across a join or a hole, so that neither passes for an artifact.
    """
    steps = np.zeros(-(-len(samples) // tick) * tick)
    with np.errstate(invalid="ignore"):
        np.subtract(samples[1:], samples[:-1], out=steps[1 : len(samples)])
    steps[joins] = 0
    steps[~np.isfinite(steps)] = 0
    # Running sums would lose the small values that follow an absurd one.
    if usual := np.median(np.abs(steps[:: 1 + len(steps) // 500])):
        np.clip(steps, -_MOST_STEP * usual, _MOST_STEP * usual, out=steps)
    # A coarse converter repeats values too, but not for a quarter of a second.
    still = np.abs(steps).reshape(-1, tick) @ np.ones(tick) == 0
    return steps, ~long_runs(still, TICKS_PER_SECOND // 4)


def slow_trace(
    steps: FloatArray, valid: BoolArray, joins: IntArray, tick: int, rate: float
) -> FloatArray:
    """One value a tick, from `increments`."""
    window = np.hanning(3 * tick + 2)[1:-1]
    kernel = np.convolve(window / window.sum(), np.ones(tick))
    # The same as smoothing the signal and then differencing it from tick to tick.
    # The kernel spans four ticks, and each tick's share of all four is one product of matrices.
    shares = np.pad(steps.reshape(-1, tick) @ np.r_[0, kernel].reshape(4, tick).T, ((2, 1), (0, 0)))
    slopes = shares[:-3, 0] + shares[1:-2, 1] + shares[2:-1, 2] + shares[3:, 3]
    # Single samples are noisy, so at a join it is the smoothed signal that must meet.
    unbroken = valid.copy()
    unbroken[joins // tick] = False
    unbroken = ndimage.minimum_filter1d(unbroken, 5, mode="constant")
    return np.cumsum((slopes - _drift(slopes, round(_DRIFT_SECONDS * rate))) * unbroken)


def _drift(slopes: FloatArray, width: int) -> FloatArray:
    """The slope that lasts. A median, since a mean would smear each pop over the window."""
    width = max(1, min(width, len(slopes)))
    hop = max(1, width // 2)
    medians = np.sort(sliding_window_view(slopes, width)[::hop])[:, width // 2]
    return np.interp(np.arange(len(slopes)), np.arange(len(medians)) * hop + width / 2, medians)


def smoothed(values: FloatArray, *widths: int) -> FloatArray:
    for width in widths:
        values = ndimage.uniform_filter1d(values, width, mode="nearest")
    return values


def quiet_level(values: FloatArray, valid: BoolArray) -> float:
    """A low quantile of positive values. Without any it is infinite, and nothing stands out."""
    known = values[valid & (values > 0)]
    if not len(known):
        return np.inf
    rank = int(_QUIET_QUANTILE * len(known))
    return float(np.partition(known, rank)[rank])


def mask_of(spans: IntArray, length: int) -> BoolArray:
    """True within spans, given as rows of (first, last), which may overlap or overhang."""
    if not len(spans):
        return np.zeros(length, bool)
    first, last = np.clip(spans, 0, length).reshape(-1, 2).T
    changes = np.bincount(first, minlength=length + 1) - np.bincount(last, minlength=length + 1)
    return np.cumsum(changes[:-1]) > 0


def long_runs(mask: BoolArray, least: int) -> BoolArray:
    if not mask.any():
        return mask
    spans = run_edges(mask)
    return mask_of(spans[spans[:, 1] - spans[:, 0] >= least], len(mask))


def grown(seeds: BoolArray, raised: BoolArray, bridge: int = 0) -> IntArray:
    """The spans of ``raised`` that hold a seed. A dip of up to ``bridge`` does not end one."""
    if not seeds.any():
        return np.zeros((0, 2), np.intp)
    spans = run_edges(raised | seeds)
    apart = spans[1:, 0] - spans[:-1, 1] > bridge
    spans = np.c_[spans[np.r_[True, apart], 0], spans[np.r_[apart, True], 1]]
    before = np.r_[0, np.cumsum(seeds)]
    return spans[before[spans[:, 1]] > before[spans[:, 0]]]


def is_train(wave: FloatArray, half_waves: int = 4) -> bool:
    """Whether it goes to and fro at much the same height, as a rhythm does and a swing does not."""
    signs = np.sign(wave[np.abs(wave) > np.abs(wave).max() / 2])
    return bool(1 + np.count_nonzero(np.diff(signs)) >= half_waves)
