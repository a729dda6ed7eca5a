"""Blinks by their shape alone: a large pulse that is over in a third of a second.

A pulse's height is how far the slow trace lies above its values 0.15 s before and after. A slow
wave of the same amplitude has far less. A pulse is a clear blink if it is high, sharp, and stands
between quiet flanks. Among clear blinks, lesser pulses count too.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.transient import traces as slow_traces
from steadyspec.artifacts.transient.traces import Traces, background_of, smoothed

_FEWEST_FOR_A_HABIT = 2
"""Clear blinks. A single one may be a pop, and does not show that the person blinks."""


@dataclass(frozen=True)
class PulseThresholds:
    """Sizes are heights, as multiples of the height's RMS in quiet periods."""

    half_width_seconds: float = 0.15
    """Half of a blink's length."""
    wave_seconds: float = 0.6
    """A pulse is compared with the trace's range over this time before and after it."""
    flank_seconds: float = 0.7
    """Its flanks are this far from its peak, where a blink has ended."""
    least_size: float = 7.0
    """Steady EEG stays under this."""
    clear_upward_size: float = 11.0
    """A clear blink that points up is this large."""
    clear_downward_size: float = 22.0
    """One that points down must be larger, because K-complexes and vertex waves point down."""
    clear_sharpness: float = 0.58
    """A clear blink's height is this share of the range around it. A slow wave's is less."""
    least_sharpness: float = 0.3
    """A lesser blink needs only this share."""
    quiet_flanks: float = 0.2
    """A clear blink's flanks stay under this share of its height. In a rhythm they do not."""
    habit_seconds: float = 90.0
    """A lesser pulse counts if there are two clear blinks within this time."""
    least_share_of_clear: float = 0.2
    """And if it has this share of their height. Smaller ones are ringing, or the brain's."""
    ringing_seconds: float = 1.0
    """An amplifier undershoots and rings for this long after a blink."""
    ringing_share: float = 0.55
    """A pulse in that time is not counted as a blink if it is under this share of that blink."""
    skewness: float = 0.45
    """Heights that lean upward by this much suggest blinks that were too small to be found."""
    skewness_errors: float = 3.3
    """The lean must exceed so many standard errors, or one odd swing would do."""


THRESHOLDS = PulseThresholds()


class Pulses(NamedTuple):
    """Each array has a value for each pulse."""

    ticks: IntArray
    size: FloatArray
    """Negative for a pulse that points down."""
    sharpness: FloatArray
    flanks: FloatArray

    @property
    def are_clear_blinks(self) -> BoolArray:
        """Which have a shape that no wave of the brain has."""
        is_large = self.size > THRESHOLDS.clear_upward_size
        is_large |= self.size < -THRESHOLDS.clear_downward_size
        is_sharp = self.sharpness > THRESHOLDS.clear_sharpness
        return is_large & is_sharp & (self.flanks < THRESHOLDS.quiet_flanks)

    def are_blinks(self, traces: Traces) -> BoolArray:
        """The clear blinks, and the lesser or crowded pulses among them."""
        clear = self.are_clear_blinks
        if not clear.any():
            return clear
        apart = np.abs(self.ticks[:, np.newaxis] - self.ticks[clear])
        n_near = np.sum(apart < traces.ticks(THRESHOLDS.habit_seconds), axis=1)
        least = THRESHOLDS.least_share_of_clear * np.median(np.abs(self.size[clear]))
        alike = (np.abs(self.size) > least) & (self.sharpness > THRESHOLDS.least_sharpness)
        return clear | (alike & (n_near >= _FEWEST_FOR_A_HABIT))

    def mask(self, chosen: BoolArray, n_ticks: int) -> BoolArray:
        """True at the peaks of the chosen pulses."""
        peaks = np.zeros(n_ticks, bool)
        peaks[self.ticks[chosen]] = True
        return peaks

    def blinks_within(self, blinking: BoolArray, traces: Traces) -> IntArray:
        """A tick for each blink in the time that is marked, which may hold many in a row."""
        ticks = self.ticks[blinking[self.ticks]]
        size = np.abs(self.size[blinking[self.ticks]])
        after = ticks[:, np.newaxis] - ticks
        follows = (after > 0) & (after <= traces.ticks(THRESHOLDS.ringing_seconds))
        is_ringing = follows & (size[:, np.newaxis] < THRESHOLDS.ringing_share * size)
        return ticks[~is_ringing.any(axis=1)]


def find_pulses(traces: Traces, row: int, background_scale: float = 1.0) -> Pulses:
    """``background_scale`` lowers the trace's background, where that is known to be too high."""
    slow, height = _heights(traces, row)
    window = traces.window(slow_traces.THRESHOLDS.swing_seconds)
    loudness = np.sqrt(np.maximum(smoothed(height**2, window), 0))
    size = height / (background_scale * background_of(loudness, traces.valid[row]))
    if not (np.abs(size) > THRESHOLDS.least_size).any():
        return Pulses(np.zeros(0, np.intp), *np.zeros((3, 0)))
    reach = traces.ticks(THRESHOLDS.wave_seconds)
    highest = ndimage.maximum_filter1d(np.abs(size), reach | 1)
    ticks = np.flatnonzero((np.abs(size) == highest) & (highest > THRESHOLDS.least_size))

    def around(values: FloatArray, offsets: IntArray) -> FloatArray:
        return values.take(ticks[:, np.newaxis] + offsets, mode="clip")

    peaks = np.abs(height[ticks])
    flanks = around(loudness, np.array([-1, 1]) * traces.ticks(THRESHOLDS.flank_seconds))
    ranges = np.ptp(around(slow, np.arange(-reach, reach + 1)), axis=1)
    return Pulses(ticks, size[ticks], peaks / ranges, flanks.max(axis=1) / peaks)


def ambiguous_pulses(traces: Traces, row: int, kept: BoolArray) -> BoolArray:
    """Blinks too small or too crowded to be known singly still make the trace lean upward."""
    height = _heights(traces, row)[1] * kept
    spread = np.sqrt(np.sum(height**2) / max(1, kept.sum()))
    cubes = height * height * height
    # About three ticks in a row share a value.
    error = np.sqrt(3 * cubes @ cubes)
    least = max(THRESHOLDS.skewness * kept.sum() * spread**3, THRESHOLDS.skewness_errors * error)
    return (height > 2 * spread) & bool(cubes.sum() > least)


def _heights(traces: Traces, row: int) -> tuple[FloatArray, FloatArray]:
    """The trace without alpha, and how far each of its values lies above its two sides."""
    slow = smoothed(traces.slow[row], 3)
    half = traces.ticks(THRESHOLDS.half_width_seconds)
    padded = np.pad(slow, half, mode="edge")
    return slow, slow - (padded[: -2 * half] + padded[2 * half :]) / 2
