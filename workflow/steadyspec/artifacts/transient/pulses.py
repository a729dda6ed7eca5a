"""Blinks by their shape alone: a large pulse that is over in a third of a second."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.transient.traces import Traces, quiet_level, smoothed

_HALF_WIDTH_SECONDS, _WAVE_SECONDS, _FLANK_SECONDS = 0.15, 0.6, 0.7
# Multiples of the quiet level. K-complexes and vertex waves point down, and blinks mostly up.
_LEAST, _CLEAR_UP, _CLEAR_DOWN = 7.0, 11.0, 22.0
# The pulse's share of the range around it is lower for a slow wave. Its flanks are as loud as
# itself in a rhythm.
_SHARP, FAIRLY_SHARP, _BLUNT, _QUIET_FLANKS = 0.58, 0.45, 0.3, 0.2
# Among this many clear blinks within a minute and a half, a lesser or crowded pulse is one too.
_HABIT, _HABIT_SECONDS, _LEAST_SHARE = 2, 90.0, 0.2
_SKEWED, _SKEWED_ERRORS = 0.45, 3.3


class Pulses(NamedTuple):
    ticks: IntArray
    size: FloatArray
    """In quiet levels, and negative for one that points down."""
    sharpness: FloatArray
    flanks: FloatArray


def _heights(traces: Traces, row: int) -> tuple[FloatArray, FloatArray]:
    """The trace without alpha, and how far each of its values lies above its two sides."""
    slow, half = smoothed(traces.slow[row], 3), traces.ticks(_HALF_WIDTH_SECONDS)
    padded = np.pad(slow, half, mode="edge")
    return slow, slow - (padded[: -2 * half] + padded[2 * half :]) / 2


def ambiguous_pulses(traces: Traces, row: int, kept: BoolArray) -> BoolArray:
    """Blinks too small or too crowded to be known singly still make the trace lean upward."""
    height = _heights(traces, row)[1] * kept
    spread = np.sqrt(np.sum(height**2) / max(1, kept.sum()))
    cubes = height * height * height
    # About three ticks in a row share a value. One odd swing must not pass for a habit.
    least = max(_SKEWED * kept.sum() * spread**3, _SKEWED_ERRORS * np.sqrt(3 * cubes @ cubes))
    return (height > 2 * spread) & bool(cubes.sum() > least)


def find_pulses(traces: Traces, row: int, quieter: float = 1.0) -> Pulses:
    """``quieter`` scales the trace's own quiet level, where that is known to be too high."""
    slow, height = _heights(traces, row)
    loudness = np.sqrt(np.maximum(smoothed(height**2, traces.ticks(0.55) | 1), 0))
    size = height / (quieter * quiet_level(loudness, traces.valid[row]))
    if not (np.abs(size) > _LEAST).any():
        return Pulses(np.zeros(0, np.intp), *np.zeros((3, 0)))
    reach = traces.ticks(_WAVE_SECONDS)
    highest = ndimage.maximum_filter1d(np.abs(size), reach | 1)
    ticks = np.flatnonzero((np.abs(size) == highest) & (highest > _LEAST))

    def around(values: FloatArray, offsets: IntArray) -> FloatArray:
        return values[np.clip(ticks[:, np.newaxis] + offsets, 0, len(values) - 1)]

    peaks = np.abs(height[ticks])
    flanks = around(loudness, np.array([-1, 1]) * traces.ticks(_FLANK_SECONDS)).max(axis=1)
    ranges = np.ptp(around(slow, np.arange(-reach, reach + 1)), axis=1)
    return Pulses(ticks, size[ticks], peaks / ranges, flanks / peaks)


def blink_seeds(traces: Traces, row: int, by_habit: bool = True) -> BoolArray:
    """The peaks of the pulses whose shape no wave of the brain has."""
    ticks, size, sharpness, flanks = find_pulses(traces, row)
    clear = (size > _CLEAR_UP) | (size < -_CLEAR_DOWN)
    clear &= (sharpness > _SHARP) & (flanks < _QUIET_FLANKS)
    seeds = np.zeros(traces.slow.shape[1], bool)
    if clear.any():
        near = np.abs(ticks[:, np.newaxis] - ticks[clear]) < traces.ticks(_HABIT_SECONDS)
        alike = np.abs(size) > _LEAST_SHARE * np.median(np.abs(size[clear]))
        habitual = (near.sum(axis=1) >= _HABIT) & alike & (sharpness > _BLUNT) & by_habit
        seeds[ticks[clear | habitual]] = True
    return seeds
