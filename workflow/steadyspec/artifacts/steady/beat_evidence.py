"""Tell the heart's pulses from the brain's, by their shape, their timing and their field.

The brain also makes trains of sharp pulses: spike-wave runs, periodic discharges, and responses to
a regular stimulus. A QRS complex is briefer than a sharp wave, and is followed by a level ST
segment where a spike is followed by its slow wave. The heart's intervals vary, but smoothly. Its
field changes evenly across the head, and has no focus.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.steady.beat_times import LEAST_REGULARITY, Beats, regularity
from steadyspec.artifacts.steady.coarse import Coarse, windows_around

Source = Literal["heart", "unsure", "other"]

WIDEST_QRS_SECONDS = 0.042
"""At half height. Normal complexes measure 0.02 to 0.03 s, and sharp waves 0.05 s or more."""
WIDEST_DOUBTFUL_SECONDS = 0.075
"""A bundle branch block, or a low-pass filter, can widen a QRS complex to this."""
EARLIEST_T_WAVE_SECONDS = 0.18
"""From the QRS to the T wave's peak. The slow wave after a spike peaks sooner."""
LEAST_WAVE = 0.1
"""As a share of the pulse's range. A smaller wave after the pulse is no evidence either way."""
LARGEST_ST_SEGMENT = 0.25
"""In the same unit: how far the trace may be from its baseline before the T wave."""
LEAST_P_WAVE = 0.05
"""In the same unit. No wave comes before a discharge or an evoked response."""
INTERVAL_RANGE_SECONDS = (0.38, 1.75)
"""From 158 to 34 beats a minute. Spike-wave runs at 3 Hz are faster."""
LEAST_VARIATION_SECONDS = 0.006
"""The standard deviation of the intervals. A stimulator is steadier than this, and a heart not."""
SMOOTH_VARIATION = 0.25
"""The correlation of successive intervals, which breathing gives to a heart's."""
FOCUS_REACHES_METRES = (0.06, 0.09, 0.13)
"""How far the fields of the brain's sources reach, from focal to widespread."""
LEAST_FOCUS = 0.7
"""The share of a field's variance that a smooth focus explains, if the brain made it."""
FOCUS_GAIN = 0.15
"""How much more of a field's variance a focus must explain than an even slope does."""
FEWEST_FOR_FIELD = 8
"""Fewer placed electrodes cannot show a focus."""


class Shape(NamedTuple):
    """Of the average pulse."""

    width: float
    """In seconds, at half height."""
    st_segment: float
    """As a share of the pulse's range, as is the next."""
    wave: float
    wave_seconds: float
    """From the pulse to the peak of the largest slow wave after it."""
    has_p_wave: bool
    field: FloatArray


def source_of(beats: Beats, coarse: Coarse, head: Head | None) -> Source:
    """``head`` is None for an ECG channel, where a train of pulses needs less proof."""
    intervals = beats.intervals[np.isfinite(beats.intervals)]
    regular = regularity(beats.intervals)
    if not _is_lasting(beats, coarse) or _is_locked_to_epochs(beats, coarse):
        return "other"
    shape = shape_of(beats, coarse)
    if head is None:
        return "heart" if shape.width <= 1.5 * WIDEST_DOUBTFUL_SECONDS else "other"
    shortest, longest = INTERVAL_RANGE_SECONDS
    is_late = shape.wave >= LEAST_WAVE and shape.wave_seconds >= EARLIEST_T_WAVE_SECONDS
    is_level = shape.st_segment <= LARGEST_ST_SEGMENT
    is_brief = shape.width <= WIDEST_QRS_SECONDS
    if (
        shape.width > WIDEST_DOUBTFUL_SECONDS
        or (len(intervals) and not shortest <= np.median(intervals) <= longest)
        or not (is_level or is_late)
    ):
        return "other"
    has_t_wave = is_late and is_level
    if not regular >= LEAST_REGULARITY[-1]:
        # Atrial fibrillation, or epochs too short to hold two beats.
        if not (has_t_wave and is_brief):
            return "other"
        return "heart" if shape.has_p_wave and np.isnan(regular) else "unsure"
    deviations = intervals - np.median(intervals)
    variation = np.median(np.abs(deviations)) / 0.6745
    # The less typical the pulses are, the more of the heart's own signs they must show.
    needed = _field_suspicion(shape.field, head) + (not (is_brief and is_level))
    if variation < LEAST_VARIATION_SECONDS:
        return "heart" if has_t_wave and shape.has_p_wave and is_brief else "unsure"
    signs = has_t_wave + shape.has_p_wave + _varies_smoothly(deviations / variation)
    return "heart" if signs >= needed else "unsure"


def _varies_smoothly(deviations: FloatArray) -> bool:
    """Breathing sways the intervals. With four beats to a breath, it shows two beats apart."""
    clipped = np.clip(deviations, -2.5, 2.5)
    clipped -= clipped.mean()
    first, second = (clipped[lag:] @ clipped[:-lag] / (clipped @ clipped) for lag in (1, 2))
    return bool(max(first, -second) >= max(SMOOTH_VARIATION, 2.3 / np.sqrt(len(clipped))))


def _is_lasting(beats: Beats, coarse: Coarse) -> bool:
    """A heart never pauses, though artifacts can hide it for up to a third of the time."""
    seconds = coarse.valid.any(axis=0).sum() / coarse.rate
    if not np.isfinite(beats.intervals).any():
        return len(beats.ticks) * INTERVAL_RANGE_SECONDS[1] >= seconds
    return len(beats.ticks) * np.nanmedian(beats.intervals) >= seconds * 2 / 3 * 0.9


def _is_locked_to_epochs(beats: Beats, coarse: Coarse) -> bool:
    """Whether most epochs have a pulse at the same latency, as an evoked response has."""
    if len(coarse.stretches) < 10:
        return False
    latencies = np.sort(beats.ticks - coarse.stretches[beats.stretch, 0])
    together = np.searchsorted(latencies, latencies + 0.04 * coarse.rate) - np.arange(
        len(latencies)
    )
    return bool(together.max() > 0.6 * len(coarse.stretches))


def shape_of(beats: Beats, coarse: Coarse) -> Shape:
    """Measured on the mixture of channels that has the pulse's field."""
    reach = coarse.ticks(0.5)
    near = coarse.ticks(0.06)
    windows = windows_around(coarse.samples, beats.nearest_ticks, near, near)
    pulses = np.median(np.diff(windows), axis=1)
    field = np.linalg.svd(pulses, full_matrices=False)[0][:, 0]
    # The first differences tell the field in spite of slow waves, but noise then needs weighing.
    noise = np.median(np.abs(np.diff(coarse.samples[:, ::5])), axis=1)
    noise = np.maximum(noise, np.median(noise))
    weights = field * (noise.min() / noise) ** 2 if noise.min() > 0 else field
    windows = windows_around(weights @ coarse.samples, beats.nearest_ticks, reach, reach)
    windows -= np.median(windows, axis=1, keepdims=True)
    quarter = len(windows) // 4
    average = np.sort(windows, axis=0)[quarter:-quarter].mean(axis=0)
    seconds = np.arange(-reach, reach + 1) / coarse.rate
    # The level just before the pulse is the baseline, as the PR segment is in an ECG.
    baseline = np.median(average[(seconds > -0.2) & (seconds < -0.05)])
    fine = np.arange(-0.15, 0.45, 0.002)
    trace = np.interp(fine, seconds, average - baseline)
    peak = np.argmax(np.abs(trace) * (np.abs(fine) <= 0.06))
    low = np.flatnonzero(np.r_[True, trace / (trace[peak] + 1e-300) < 0.5, True]) - 1
    width = (low[low > peak].min() - low[low < peak].max() - 1) * 0.002
    size = np.ptp(trace[np.abs(fine - fine[peak]) <= 0.06]) + 1e-300
    slow = np.abs(ndimage.uniform_filter1d(trace, 25)) / size
    since = fine - fine[peak]
    period = np.nanmedian(np.r_[beats.intervals, 1.0])
    later = (since >= 0.1) & (since <= max(0.2, min(0.38, period - 0.12)))
    st_segment = slow[(since >= 0.1) & (since <= 0.14)].mean()
    wave_seconds = float(since[later][slow[later].argmax()])
    # The P wave is a bump of about 0.1 s, measured against the trace on both sides of it.
    smooth = ndimage.uniform_filter1d(windows, coarse.ticks(0.04) | 1)
    side = coarse.ticks(0.06)
    centres = np.flatnonzero((seconds >= fine[peak] - 0.2) & (seconds <= fine[peak] - 0.13))
    bumps = smooth[:, centres] - (smooth[:, centres - side] + smooth[:, centres + side]) / 2
    least = np.maximum(LEAST_P_WAVE * size, 4 * bumps.std(axis=0) / np.sqrt(len(bumps)))
    # At a fast rate the bump may be the end of the pulse before.
    has_p_wave = bool(np.any(np.abs(bumps.mean(axis=0)) > least) and period > 0.55)
    return Shape(width, st_segment, float(slow[later].max()), wave_seconds, has_p_wave, field)


def _field_suspicion(field: FloatArray, head: Head) -> int:
    """0 for a field unlike the brain's, 2 for one with a focus, and 1 if it could be either."""
    if head.referential.sum() < FEWEST_FOR_FIELD:
        return 1
    positions = head.positive[head.referential]
    values = field[head.referential] - field[head.referential].mean()
    # A field that is nearly the same everywhere comes from the reference electrode.
    if values @ values <= 0.03 * np.sum(field[head.referential] ** 2):
        return 0
    values /= np.linalg.norm(values)
    distances = np.linalg.norm(positions[:, np.newaxis] - positions, axis=-1)
    foci = np.vstack([np.exp(-((distances / reach) ** 2)) for reach in FOCUS_REACHES_METRES])
    foci -= foci.mean(axis=1, keepdims=True)
    focus = np.max((foci @ values) ** 2 / (np.sum(foci**2, axis=1) + 1e-300))
    # A slope from the ears up to the vertex is the heart's field, but also a central source's.
    centred = positions - positions.mean(axis=0)
    slopes = [
        np.sum((axes @ np.linalg.lstsq(axes, values)[0]) ** 2) for axes in (centred, centred[:, :2])
    ]
    return sum(bool(focus > max(LEAST_FOCUS, slope + FOCUS_GAIN)) for slope in slopes)
