"""One channel's short spectra, in which muscle is sought.

A frame is a quarter of a second under Hann's window, so its bins lie 4 Hz apart. A frame starts
every four ticks. Each bin is divided by its usual power, which makes the result free of the unit,
of the slope of the EEG, and of filters. Arrays are (frames,) unless they say otherwise.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.transient.traces import mask_of, quantile

HOP_TICKS = 4
"""Frames are twice as long, and a frame's middle half is its own time."""
FAST_HZ = (23.0, 125.0)
"""The fast band, where muscle shows. Spindles and the harmonic of alpha lie below it."""
_RHYTHM_HZ = (3.0, 17.0)
"""Theta, alpha and spindles, where the brain has far more power than muscle."""
_ALPHA_AND_SIGMA_HZ = (7.0, 17.0)
"""The part of the rhythms that slow swings hardly reach."""
_LOW_GAMMA_HZ = (23.0, 37.0)
"""The part of the fast band that most low-pass filters leave."""
_FEWEST_FRAMES = 16
"""That is 2 s. Fewer frames do not show what is usual for a channel."""
_FEWEST_BINS = 4
"""Of the fast band. So many are used even if a low-pass filter has lowered them."""
_FRAMES_TO_SAMPLE = 200
"""So many frames are enough to tell the usual spectrum."""


@dataclass(frozen=True)
class FrameThresholds:
    """Ratios are of power."""

    quiet_share: float = 0.4
    """The share of the frames that gives the usual spectrum, where muscle fills the others."""
    stop_band: float = 0.05
    """Bins this far under the rest are a filter's stop band, and hold only rounding errors."""
    low_passed: float = 0.65
    """Data are low-passed if their last bin lies under this share of the fast band's top."""
    silent_fast: float = 3.0
    """In a silence, as from a loose lead, the fast band falls by this factor."""
    silent_rhythms: float = 20.0
    """And the rhythms fall by this one, which waning alpha does not reach."""
    silent_for_certain: float = 1000.0
    """Rhythms that fall this far are silent even if the fast band falls farther."""


THRESHOLDS = FrameThresholds()


class Frames(NamedTuple):
    known: BoolArray
    """The frames that touch no hole. They set the standard."""
    fast: FloatArray
    """The fast band's power, as a multiple of the usual one."""
    rhythms: FloatArray
    """The same from 3 to 17 Hz."""
    by_frequency: FloatArray
    """The same for each bin of the fast band, as (frames, freqs)."""
    freqs: FloatArray
    middle_density: FloatArray
    """The spectral density from 7 to 17 Hz, in an arbitrary unit."""
    gamma_density: FloatArray
    """That from 23 to 37 Hz, in the same unit. It is the lower of the two in the brain's waves."""
    level: float
    """The usual power in the lower part of the fast band, for comparison between blocks."""

    @property
    def n_values(self) -> float:
        """How many independent values the fast band holds. Hann's window ties neighbouring bins."""
        return 0.5 + len(self.freqs) / 2


def frames_of(
    steps: FloatArray, valid: BoolArray, joins: IntArray, tick: int, sfreq: float
) -> tuple[Frames | None, BoolArray]:
    """From `traces.increments`. Also gives the valid ticks, less those of a silence.

    There are no frames where the data are too short, or too slowly sampled to have a fast band.
    """
    frames = _transform(steps, _without_holes(valid), tick, sfreq)
    if frames and (silent := _is_silent(frames)).any():
        valid = valid & ~np.repeat(silent, HOP_TICKS)
        frames = _transform(steps, _without_holes(valid), tick, sfreq)
    top_hz = min(sfreq / 2, FAST_HZ[1])
    if frames and len(joins) and frames.freqs[-1] < THRESHOLDS.low_passed * top_hz:
        # A join is a corner, which would splash into the empty band.
        near = mask_of(np.c_[joins // tick - 2, joins // tick + 5] // HOP_TICKS, len(frames.known))
        frames = _transform(_faded(steps, joins, tick), frames.known & ~near, tick, sfreq)
    return frames, valid


def summed(power: FloatArray) -> FloatArray:
    """Over three frames, which is half a second."""
    padded = np.concatenate([power[:1], power, power[-1:]])
    return padded[:-2] + power + padded[2:]


def _without_holes(valid: BoolArray) -> BoolArray:
    whole = np.zeros(len(valid) // HOP_TICKS + 2, bool)
    whole[1:-1] = np.logical_and.reduceat(valid, np.arange(0, len(valid), HOP_TICKS))
    return whole[:-2] & whole[1:-1] & whole[2:]


def _faded(steps: FloatArray, joins: IntArray, tick: int) -> FloatArray:
    offsets = np.arange(-HOP_TICKS * tick, HOP_TICKS * tick + 1)
    around = np.clip(joins[:, np.newaxis] + offsets, 0, len(steps) - 1)
    faded = steps.copy()
    faded[around] *= np.sin(np.pi / 2 * offsets / offsets[-1]) ** 2
    return faded


def _is_silent(frames: Frames) -> BoolArray:
    """A loose lead or a suppressed brain must not be the background that all else is judged by."""
    fall_of_fast, fall_of_rhythms = (
        quantile(band[frames.known], 0.5) / band
        for band in (summed(frames.fast), summed(frames.rhythms))
    )
    fallen = (fall_of_fast > THRESHOLDS.silent_fast) & (fall_of_rhythms > THRESHOLDS.silent_rhythms)
    # Where the fast band falls the most, it is only that muscle or noise has paused.
    no_pause = fall_of_rhythms > np.minimum(fall_of_fast, THRESHOLDS.silent_for_certain)
    return frames.known & fallen & no_pause


def _short_spectra(hops: NDArray[np.float32], n_freqs: int) -> NDArray[Any]:
    """The power of each two hops under Hann's window. For so few bins, a product beats the FFT."""
    first_half, second_half = _windowed_waves(hops.shape[1], n_freqs)
    parts = hops[:-1] @ first_half
    parts += hops[1:] @ second_half
    parts *= parts
    return parts[:, :n_freqs] + parts[:, n_freqs:]


@lru_cache(maxsize=8)
def _windowed_waves(hop: int, n_freqs: int) -> NDArray[np.float32]:
    angles = np.outer(np.arange(2 * hop), np.arange(n_freqs)) * (np.pi / hop)
    waves = np.hstack([np.cos(angles), np.sin(angles)]) * np.c_[np.hanning(2 * hop + 1)[:-1]]
    return waves.reshape(2, hop, -1).astype(np.float32)


def _usual_power(power: NDArray[Any], known: BoolArray, is_fast: BoolArray) -> NDArray[Any]:
    # A power of two, so that the same frames are sampled wherever the recording starts.
    stride = 2 ** int(np.log2(np.clip(known.sum() / _FRAMES_TO_SAMPLE, 1, 16)))
    sample = power[::stride][known[::stride]]
    sample = sample if len(sample) >= _FEWEST_FRAMES else power[known]
    totals = sample[:, is_fast].sum(axis=1)
    quiet = sample[totals <= quantile(totals, THRESHOLDS.quiet_share)]
    return np.minimum(np.sort(sample.T)[:, len(sample) // 2], quiet.mean(axis=0))


def _transform(steps: FloatArray, known: BoolArray, tick: int, sfreq: float) -> Frames | None:
    hop = HOP_TICKS * tick
    freqs = fft.rfftfreq(2 * hop, 1 / sfreq)
    freqs = freqs[freqs < min(FAST_HZ[1], 0.49 * sfreq)]
    is_fast = freqs >= FAST_HZ[0]
    if known.sum() < _FEWEST_FRAMES or is_fast.sum() < 2:
        return None
    padded = np.zeros((len(known) + 1) * hop, np.float32)
    scale = np.abs(steps).mean()
    padded[hop // 2 : hop // 2 + len(steps)] = steps / scale
    power = _short_spectra(padded.reshape(-1, hop), len(freqs))

    usual = _usual_power(power, known, is_fast)
    floor = THRESHOLDS.stop_band * quantile(usual[freqs <= 30], 0.5)
    if floor < np.finfo(np.float32).eps ** 2:
        return None
    in_pass_band = is_fast & (usual > floor)
    if in_pass_band.sum() < _FEWEST_BINS:
        in_pass_band = is_fast & (np.cumsum(is_fast) <= _FEWEST_BINS)
    usual_or_floor = np.maximum(usual, floor)
    # Taking increments raised each frequency by this factor.
    emphasis = np.maximum(np.sin(np.pi * freqs / sfreq) ** 2, 1e-9)

    def between(edges: tuple[float, float]) -> BoolArray:
        return (freqs >= edges[0]) & (freqs <= edges[1])

    bands = [
        (in_pass_band, usual_or_floor),
        (between(_RHYTHM_HZ), usual_or_floor),
        (between(_ALPHA_AND_SIGMA_HZ), emphasis),
        (between(_LOW_GAMMA_HZ), emphasis),
    ]
    weights = np.array([band / band.sum() / divisor for band, divisor in bands])
    fast, rhythms, middle_density, gamma_density = weights @ power.T + np.finfo(np.float32).tiny
    return Frames(
        known,
        fast,
        rhythms,
        power[:, in_pass_band] / usual_or_floor[in_pass_band],
        freqs[in_pass_band],
        middle_density,
        gamma_density,
        quantile(usual[is_fast][:6], 0.5) * float(scale) ** 2,
    )
