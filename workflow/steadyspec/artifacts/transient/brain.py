"""Large, abrupt activity that is the brain's own: spike-wave, and the bursts of burst suppression.

Both are far larger than the background at every frequency, as a movement with muscle is. Two
things give them away. Spike-wave repeats one cycle about three times a second. A burst has the
spectrum of EEG, which falls from alpha to gamma, where that of muscle or cautery does not.

Arrays are (channels, ticks) or (ticks,).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.transient.frames import HOP_TICKS, Frames, summed
from steadyspec.artifacts.transient.muscle import Bursts
from steadyspec.artifacts.transient.traces import (
    Traces,
    background_of,
    long_runs,
    mask_of,
    quantile,
    smoothed,
    sums_in,
)
from steadyspec.recordings.spans import run_edges

_SPIKE_WAVE_HZ = (2.2, 6.0)
"""Chewing and walking repeat more slowly than this."""
_FEWEST_BURSTS = 3
"""In a block. One or two large bursts are more often movements than burst suppression."""


@dataclass(frozen=True)
class BrainThresholds:
    """A rise is of the power from 7 to 17 Hz, over its background. Sizes are `Traces.size`."""

    least_size: float = 3.0
    """Both patterns have slow waves of this size. A bout of alpha or a spindle has none."""
    least_rise: float = 5.0
    """Both last while they rise by this, which slow waves and sway do not."""
    cycle_window_seconds: float = 1.25
    """Cycles are compared over this time. It holds four, and a run's rate changes little in it."""
    cycle_likeness: float = 0.7
    """In spike-wave, each cycle correlates by this with the next, as noise seldom does."""
    burst_seconds: float = 0.9
    """A burst lasts at least this long. A blink or a pop is over sooner."""
    burst_rise: float = 12.0
    """A burst rises by this on average, which is more than alpha waxes."""
    largest_rise: float = 1e6
    """A lone burst with a thousand times the background's amplitude is never the brain's."""
    burst_fall: float = 1.7
    """Its density from 7 to 17 Hz is this many times that from 23 to 37 Hz. 1/f gives 2.7."""
    clear_fall: float = 3.5
    """A flat spectrum falls by this in under one burst of a hundred."""
    least_share_of_fall: float = 0.4
    """It also keeps this share of the background's fall. Cautery over normal EEG does not."""
    suppressed_rise: float = 60.0
    """Over this rise the background is so suppressed that its fall says nothing of the brain."""
    burst_share: float = 0.5
    """In burst suppression the bursts hold this share of the power from 7 to 17 Hz, or more."""
    muscle_fall: float = 1.0
    """A channel whose density falls by less than this has muscle as well, and is not spared."""
    widespread_share: float = 1 / 3
    """A pattern in this share of the channels far from the eyes is taken to be in all."""
    margin_seconds: float = 0.5
    """Time spared on both sides, over which the swing of a pattern is smoothed."""


THRESHOLDS = BrainThresholds()


class Patterns(NamedTuple):
    spared: BoolArray
    """Where each channel holds such activity."""
    widespread: BoolArray
    """When it reaches so far back that it cannot be the eyes', as (ticks,)."""
    resembling: BoolArray
    """Where a channel has a burst with the spectrum of EEG, whether or not it was spared."""


def find_patterns(
    traces: Traces, frames: Sequence[Frames | None], bursts: Sequence[Bursts], head: Head
) -> Patterns:
    found = np.zeros_like(traces.valid)
    resembling = np.zeros_like(traces.valid)
    for row, channel in enumerate(frames):
        if channel is None:
            continue
        middle = summed(channel.middle_density)
        rise = np.repeat(middle / background_of(middle, channel.known), HOP_TICKS)
        raised = (rise > THRESHOLDS.least_rise) & traces.valid[row]
        resembling[row], suppression = _bursts(traces, row, channel, rise, raised)
        sharp = raised | bursts[row].muscle | bursts[row].pops
        found[row] = suppression | _spike_wave(traces, row, sharp)
    # The skull blurs the brain's fields, so what no neighbour sees is the electrode's own noise.
    found = traces.widened(found, THRESHOLDS.margin_seconds)
    widespread = np.zeros(found.shape[1], bool)
    if not found.any():
        return Patterns(found, widespread, resembling)
    for row in np.flatnonzero(head.neighbours.any(axis=1) & found.any(axis=1)).tolist():
        spans = run_edges(found[row])
        shared = sums_in(found[head.neighbours[row]].any(axis=0), spans) > 0
        found[row] = mask_of(spans[shared], found.shape[1])

    alive = np.isfinite(traces.background) & ~head.faulty
    witnesses = alive & ~head.near_the_eyes if (alive & ~head.near_the_eyes).any() else alive
    widespread = found[witnesses].sum(axis=0) >= max(
        1, THRESHOLDS.widespread_share * witnesses.sum()
    )
    spans = run_edges(widespread)
    for row, channel in enumerate(frames):
        without_muscle = (
            spans if channel is None else spans[_falls(channel, spans) > THRESHOLDS.muscle_fall]
        )
        found[row] |= mask_of(without_muscle, len(widespread))
    return Patterns(found, widespread, resembling)


def _falls(frames: Frames, spans: IntArray) -> FloatArray:
    """In each span of ticks, the density from 7 to 17 Hz over that from 23 to 37 Hz."""
    in_frames = np.column_stack([spans[:, 0] // HOP_TICKS, -(-spans[:, 1] // HOP_TICKS)])
    middle, gamma = sums_in(np.array([frames.middle_density, frames.gamma_density]), in_frames)
    return middle / np.maximum(gamma, np.finfo(np.float32).tiny)


def _bursts(
    traces: Traces, row: int, frames: Frames, rise: FloatArray, raised: BoolArray
) -> tuple[BoolArray, BoolArray]:
    """The bursts that look like EEG, and all that is spared if they make up burst suppression."""
    spans = run_edges(raised)
    lengths = spans[:, 1] - spans[:, 0]
    power = sums_in(rise, spans)
    is_burst = lengths >= traces.ticks(THRESHOLDS.burst_seconds)
    is_burst &= power > THRESHOLDS.burst_rise * lengths
    nothing = np.zeros(len(rise), bool)
    if not is_burst.any():
        return nothing, nothing
    falls = _falls(frames, spans)
    # One flat burst in ten falls as much by chance, so a slight fall must be usual among them.
    is_usual = np.median(falls[is_burst]) > THRESHOLDS.burst_fall
    is_clear = is_usual | (falls > THRESHOLDS.clear_fall)
    is_burst &= falls > THRESHOLDS.burst_fall
    is_burst &= sums_in(traces.size[row], spans) > THRESHOLDS.least_size * lengths
    # One instant makes up most of a blink or a pop, however long its amplifier rings.
    for index in np.flatnonzero(is_burst).tolist():
        within = rise[spans[index, 0] : spans[index, 1]]
        is_burst[index] = np.sum(within > within.max() / 8) >= traces.ticks(
            THRESHOLDS.burst_seconds
        )
    is_possible = power < THRESHOLDS.largest_rise * lengths
    resembling = mask_of(spans[is_burst & is_clear & is_possible], len(rise))
    quiet = frames.known & ~raised[::HOP_TICKS]
    if is_burst.any() and quiet.any():
        usual_fall = quantile(frames.middle_density[quiet] / frames.gamma_density[quiet], 0.5)
        keeps_shape = falls > THRESHOLDS.least_share_of_fall * usual_fall
        is_burst &= keeps_shape | (power > THRESHOLDS.suppressed_rise * lengths)
    is_suppression = (
        is_burst.sum() >= _FEWEST_BURSTS
        and power[is_burst].sum() > THRESHOLDS.burst_share * rise[traces.valid[row]].sum()
    )
    if not is_suppression:
        return resembling, nothing
    return resembling, mask_of(spans[falls > THRESHOLDS.muscle_fall], len(rise))


def _spike_wave(traces: Traces, row: int, sharp: BoolArray) -> BoolArray:
    """Where large slow waves with a sharp part repeat themselves from cycle to cycle."""
    window = traces.window(THRESHOLDS.cycle_window_seconds)
    suspect = long_runs(sharp & (traces.size[row] > THRESHOLDS.least_size), window)
    if not suspect.any():
        return suspect
    around = np.flatnonzero(traces.widened(suspect, THRESHOLDS.cycle_window_seconds / 2))
    wave = traces.local[row]
    lags = np.arange(traces.ticks(1 / _SPIKE_WAVE_HZ[1]), traces.ticks(1 / _SPIKE_WAVE_HZ[0]) + 1)
    starts = around - lags[:, np.newaxis] // 2
    first, a_third_later, a_cycle_later = (
        wave.take(starts + shifts[:, np.newaxis], mode="clip")
        for shifts in (0 * lags, (lags + 1) // 3, lags)
    )
    energy = smoothed((first**2 + a_cycle_later**2) / 2, window)
    repeats = smoothed(first * a_cycle_later, window) > THRESHOLDS.cycle_likeness * energy
    # A slow sway resembles itself too, but at every short lag.
    repeats &= smoothed(first * a_third_later, window) < 0
    periodic = np.zeros(len(wave), bool)
    periodic[around] = repeats.any(axis=0)
    periodic = long_runs(periodic & suspect, window // 2)
    return suspect & traces.widened(periodic, THRESHOLDS.cycle_window_seconds)
