"""The slow traces in which blinks and movements are sought, and helpers for masks and spans.

Time is counted in ticks of about 1/32 s. Arrays are (channels, ticks) or (ticks,), in the
recording's own unit. A span is a row of (first, last) tick, without the last.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.recordings.spans import run_edges

TICKS_PER_SECOND = 32
"""A tick is the search's step in time. About ten of them cover a blink."""
DRIFT_HOP_TICKS = 2 * TICKS_PER_SECOND
"""The drift is estimated this often, each time from twice as many ticks."""
_LARGEST_STEP = 1e5
"""Times the usual step. Running sums would lose the small values that follow a larger one."""


@dataclass(frozen=True)
class TraceThresholds:
    swing_seconds: float = 0.55
    """The window in which a swing is measured. It holds one blink."""
    background_quantile: float = 0.2
    """The quantile of time that is the background. It is low, as blinks may fill most of it."""


THRESHOLDS = TraceThresholds()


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

    def window(self, seconds: float) -> int:
        """An odd number of ticks, so that the window is centred."""
        return self.ticks(seconds) | 1

    def widened(self, mask: BoolArray, seconds: float) -> BoolArray:
        """The mask, with this much time added on both sides."""
        return ndimage.maximum_filter1d(mask, self.window(2 * seconds)) if mask.any() else mask

    @cached_property
    def waves(self) -> FloatArray:
        """The signal under about 5 Hz. Alpha and spindles are never evidence of an artifact."""
        return smoothed(self.slow, self.window(0.1), self.window(0.1))

    @cached_property
    def local(self) -> FloatArray:
        """The waves, each value against the second around it."""
        return self.waves - smoothed(self.waves, self.window(1))

    @cached_property
    def swing(self) -> FloatArray:
        """The standard deviation of the waves over about half a second."""
        window = self.window(THRESHOLDS.swing_seconds)
        level = smoothed(self.waves, window)
        return np.sqrt(np.maximum(smoothed(self.waves**2, window) - level**2, 0))

    @cached_property
    def background(self) -> FloatArray:
        """Each channel's swing in quiet periods. It is infinite for a channel without signal."""
        channels = zip(self.swing, self.valid, strict=True)
        return np.array([background_of(swing, valid) for swing, valid in channels])

    @cached_property
    def size(self) -> FloatArray:
        """The swing as a multiple of the background. Steady EEG stays under about 5."""
        return self.swing / self.background[:, np.newaxis]

    def mixed(self, weights: FloatArray) -> "Traces":
        """Weighted sums of the channels, one for each row of weights."""
        valid = 2 * self.valid.sum(axis=0) > self.valid.any(axis=1).sum()
        return Traces(weights @ self.slow, np.tile(valid, (len(weights), 1)), self.rate)


def tick_samples(sfreq: float) -> int:
    return max(1, round(sfreq / TICKS_PER_SECOND))


def increments(samples: FloatArray, joins: IntArray, tick: int) -> tuple[FloatArray, BoolArray]:
    """Each sample minus the one before, and which ticks hold a signal.

    The samples fill whole ticks. An increment is zero across a join or a hole, so that neither
    passes for an artifact.
    """
    steps = np.zeros(len(samples))
    with np.errstate(invalid="ignore"):
        np.subtract(samples[1:], samples[:-1], out=steps[1:])
    steps[joins] = 0
    steps[~np.isfinite(steps)] = 0
    sizes = np.abs(steps)
    some = np.sort(sizes[:: 1 + len(steps) // 500])
    if limit := _LARGEST_STEP * some[len(some) // 2]:
        np.clip(steps, -limit, limit, out=steps)
    # A coarse converter repeats values too, but not for a quarter of a second.
    still = sizes.reshape(-1, tick) @ np.ones(tick) == 0
    return steps, ~long_runs(still, TICKS_PER_SECOND // 4)


def slow_trace(steps: FloatArray, valid: BoolArray, joins: IntArray, tick: int) -> FloatArray:
    """One value a tick, from `increments`."""
    window = np.hanning(3 * tick + 2)[1:-1]
    kernel = np.convolve(window / window.sum(), np.ones(tick))
    # The same as smoothing the signal and then differencing it from tick to tick.
    # The kernel spans four ticks, and each tick's share of all four is one product of matrices.
    shares = np.zeros((len(valid) + 3, 4))
    shares[2:-1] = steps.reshape(-1, tick) @ np.append(0, kernel).reshape(4, tick).T
    slopes = shares[:-3, 0] + shares[1:-2, 1] + shares[2:-1, 2] + shares[3:, 3]
    # Single samples are noisy, so at a join it is the smoothed signal that must meet.
    unbroken = valid.copy()
    unbroken[joins // tick] = False
    unbroken = ndimage.minimum_filter1d(unbroken, 5, mode="constant")
    return np.cumsum((slopes - _drift(slopes, unbroken)) * unbroken)


def _drift(slopes: FloatArray, known: BoolArray) -> FloatArray:
    """The slope that lasts. It is a median, since a mean would smear each pop over the window."""
    width = min(2 * DRIFT_HOP_TICKS, len(slopes))
    windows = np.sort(
        sliding_window_view(np.where(known, slopes, np.inf), width)[::DRIFT_HOP_TICKS]
    )
    counts = np.isfinite(windows).sum(axis=1)
    usable = np.flatnonzero(2 * counts >= max(1, counts.max()))
    if not len(usable):
        return np.zeros(len(slopes))
    medians = windows[usable, counts[usable] // 2]
    return np.interp(np.arange(len(slopes)), usable * DRIFT_HOP_TICKS + width / 2, medians)


def smoothed(values: FloatArray, *widths: int) -> FloatArray:
    """Moving averages over time, one after the other."""
    for width in widths:
        values = ndimage.uniform_filter1d(values, width, mode="nearest")
    return values


def background_of(values: FloatArray, valid: BoolArray) -> float:
    """A low quantile of positive values. Without any it is infinite, and nothing stands out."""
    known = values[valid & (values > 0)]
    return quantile(known, THRESHOLDS.background_quantile) if len(known) else np.inf


def quantile(values: FloatArray, level: float) -> float:
    """The value of this rank. On a few thousand values it is far quicker than NumPy's quantile."""
    rank = min(int(level * len(values)), len(values) - 1)
    return float(np.partition(values, rank)[rank])


def mask_of(spans: IntArray, length: int) -> BoolArray:
    """True within the spans, which may overlap or overhang."""
    mask = np.zeros(length, bool)
    for first, last in spans.tolist():
        mask[max(first, 0) : max(last, 0)] = True
    return mask


def sums_in(values: FloatArray | BoolArray, spans: IntArray) -> FloatArray:
    """The sum in each span, along the last axis."""
    totals = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, out=totals[..., 1:])
    return totals[..., spans[:, 1]] - totals[..., spans[:, 0]]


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
    spans = np.column_stack([spans[np.append(True, apart), 0], spans[np.append(apart, True), 1]])
    return spans[sums_in(seeds, spans) > 0]


def half_waves(wave: FloatArray) -> int:
    """How often it swings to over half of its height: many times in a rhythm, once in a pulse."""
    signs = np.sign(wave[np.abs(wave) > np.abs(wave).max() / 2])
    return 1 + int(np.count_nonzero(np.diff(signs)))
