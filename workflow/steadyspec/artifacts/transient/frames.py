"""One channel's energy above and below 20 Hz, in frames of a quarter of a second."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.transient.traces import mask_of

HOP_TICKS = 4
"""Frames are twice as long, and a frame's middle half is its own time."""

# Spindles and the harmonic of alpha lie below the fast band.
_FAST_HZ, _RHYTHM_HZ = (23.0, 125.0), (3.0, 17.0)
# Bins this far under the rest are a filter's stop band. Whitening them would magnify rounding.
_STOP_BAND = 0.05
# Data whose pass band ends below this share of the fast band's top count as low-passed.
_LOW_PASSED = 0.65
# How many times below the usual the energy falls in a silence.
_SILENT_FAST, _SILENT_RHYTHMS, _SILENT_ANYHOW = 3.0, 20.0, 1000.0
_FEWEST_FRAMES, _MOST_SAMPLED = 16, 250


class Frames(NamedTuple):
    """Energies are multiples of the usual ones."""

    known: BoolArray
    """The frames that set the standard."""
    fast: FloatArray
    rhythms: FloatArray
    by_frequency: FloatArray
    """The fast band, as (frames, freqs)."""
    freqs: FloatArray
    level: float
    """The usual energy itself, in the lower part of the fast band."""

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
        valid = valid & ~np.repeat(silent, HOP_TICKS)[: len(valid)]
        frames = _transform(steps, _without_holes(valid), tick, sfreq)
    if frames and len(joins) and frames.freqs[-1] < _LOW_PASSED * min(sfreq / 2, _FAST_HZ[1]):
        # A join is a corner, which would splash into the empty band.
        near = mask_of(np.c_[joins // tick - 2, joins // tick + 5] // HOP_TICKS, len(frames.known))
        frames = _transform(_faded(steps, joins, tick), frames.known & ~near, tick, sfreq)
    return frames, valid


def summed(energy: FloatArray) -> FloatArray:
    """Over three frames, which is half a second."""
    padded = np.concatenate([energy[:1], energy, energy[-1:]])
    return padded[:-2] + energy + padded[2:]


def _without_holes(valid: BoolArray) -> BoolArray:
    hops = np.logical_and.reduceat(valid, np.arange(0, len(valid), HOP_TICKS))
    return hops & np.r_[False, hops[:-1]] & np.r_[hops[1:], False]


def _faded(steps: FloatArray, joins: IntArray, tick: int) -> FloatArray:
    offsets, faded = np.arange(-HOP_TICKS * tick, HOP_TICKS * tick + 1), steps.copy()
    around = np.clip(joins[:, np.newaxis] + offsets, 0, len(steps) - 1)
    faded[around] *= np.sin(np.pi / 2 * offsets / offsets[-1]) ** 2
    return faded


def _is_silent(frames: Frames) -> BoolArray:
    """A loose lead or a suppressed brain must not be the quiet that all else is judged by."""
    fast, rhythms = (
        np.median(band[frames.known]) / band for band in map(summed, (frames.fast, frames.rhythms))
    )
    fallen = (fast > _SILENT_FAST) & (rhythms > _SILENT_RHYTHMS)
    return frames.known & fallen & ((rhythms > fast) | (rhythms > _SILENT_ANYHOW))


def _short_spectra(hops: NDArray[np.float32], n_freqs: int) -> NDArray[Any]:
    """The power of each two hops under Hann's window. For so few bins, a product beats the FFT."""
    first, second = _waves(hops.shape[1], n_freqs)
    parts = hops[:-1] @ first
    parts += hops[1:] @ second
    parts *= parts
    return parts[:, :n_freqs] + parts[:, n_freqs:]


@lru_cache(maxsize=8)
def _waves(hop: int, n_freqs: int) -> NDArray[np.float32]:
    angles = np.outer(np.arange(2 * hop), np.arange(n_freqs)) * (np.pi / hop)
    waves = np.hstack([np.cos(angles), np.sin(angles)]) * np.c_[np.hanning(2 * hop + 1)[:-1]]
    return waves.reshape(2, hop, -1).astype(np.float32)


def _transform(steps: FloatArray, known: BoolArray, tick: int, sfreq: float) -> Frames | None:
    hop = HOP_TICKS * tick
    freqs = fft.rfftfreq(2 * hop, 1 / sfreq)
    freqs = freqs[freqs < min(_FAST_HZ[1], 0.49 * sfreq)]
    is_fast, is_rhythm = freqs >= _FAST_HZ[0], (freqs >= _RHYTHM_HZ[0]) & (freqs <= _RHYTHM_HZ[1])
    if known.sum() < _FEWEST_FRAMES or is_fast.sum() < 2:
        return None
    padded = np.zeros((len(known) + 1) * hop, np.float32)
    scale = np.abs(steps).mean()
    padded[hop // 2 : hop // 2 + len(steps)] = steps / scale
    power = _short_spectra(padded.reshape(-1, hop), len(freqs))

    sample = power[np.flatnonzero(known)[:: 1 + known.sum() // _MOST_SAMPLED]]
    usual, totals = np.sort(sample.T)[:, len(sample) // 2], sample[:, is_fast].sum(axis=1)
    # Where bursts fill much of the time, the quieter frames give the background's shape.
    usual = np.minimum(usual, sample[totals <= np.quantile(totals, 0.4)].mean(axis=0))
    floor = _STOP_BAND * np.median(usual[freqs <= 30])
    if floor < np.finfo(np.float32).eps ** 2:
        return None
    bins = np.flatnonzero(is_fast & (usual > floor))
    bins = bins if len(bins) >= 4 else np.flatnonzero(is_fast)[:4]
    power /= np.maximum(usual, floor)
    by_frequency = power[:, bins]
    fast, rhythms = (
        part.mean(axis=1, dtype=float) + np.finfo(np.float32).tiny
        for part in (by_frequency, power[:, is_rhythm])
    )
    return Frames(
        known,
        fast,
        rhythms,
        by_frequency,
        freqs[bins],
        float(np.median(usual[is_fast][:6]) * scale**2),
    )
