"""Find slow sway, as from sweat, and return it for subtraction.

Sway lies under 1 Hz, but the tapers smooth over ±1 Hz, so it raises delta. `sway_evidence` decides
which channels have it. A high-pass filter would take the brain's slow waves from them too. Instead
each keeps what the steady channels predict of it, and the rest is turned down, frequency by
frequency, to the level that the brain would give it (power spectral subtraction; Boll, 1979, IEEE
Transactions on Acoustics, Speech, and Signal Processing 27:113).
"""

from dataclasses import replace

import numpy as np
from scipy import ndimage
from scipy.interpolate import CubicSpline

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.artifacts.steady.block import Block, Doubt, Finding
from steadyspec.artifacts.steady.coarse import Coarse, coarsen
from steadyspec.artifacts.steady.drift import drift_of
from steadyspec.artifacts.steady.slow_band import DELTA_HZ, SlowBand, in_time, power, views_of
from steadyspec.artifacts.steady.sway_evidence import judge, most_alike, regression

SEARCH_RATE_HZ = 20.0
"""The search runs at this sampling rate or a little more, so alpha does not fold into delta."""
FEWEST_SECONDS = 20.0
"""Less time holds too few slow waves to compare between channels."""
ASLEEP_SHARE = 0.2
"""With this share of a block scored as N2 or N3, shared slow waves count as the brain's."""
DOUBT_RANGE_HZ = (0.0, 2.0)
"""Where sway shows with the default tapers."""
N_PREDICTORS = 6
"""How many steady channels predict a swaying one. More would add their own drift."""
SMOOTHING_HZ = 0.15
"""The width over which a power is averaged, to tell how far it exceeds the brain's."""
STEEPEST_EXPONENT = 1.5
"""If all channels sway, the brain's spectrum is taken to fall no faster than 1/f to this power."""


def find_sway(block: Block) -> Finding:
    """The sway to subtract from a block, and doubts about slow activity that may be the brain's."""
    coarse = coarsen(block.samples, block.valid, block.stretches, block.sfreq, SEARCH_RATE_HZ)
    n_ticks = coarse.samples.shape[1]
    if coarse.rate < 2 * DELTA_HZ[1] or n_ticks < FEWEST_SECONDS * coarse.rate:
        return Finding()
    drift = drift_of(coarse)
    views = views_of(replace(coarse, samples=coarse.samples - drift))
    calm = views.calm
    alive = (power(calm.delta) > 0) & (coarse.valid.sum(axis=1) >= FEWEST_SECONDS * coarse.rate)
    asleep = block.asleep is not None and bool(block.asleep.mean() >= ASLEEP_SHARE)
    swaying, doubt_db = judge(views, alive, block.head, asleep)
    doubts = tuple(
        Doubt(int(row), *DOUBT_RANGE_HZ, float(doubt_db[row])) for row in np.flatnonzero(doubt_db)
    )
    if not swaying.any():
        return Finding(doubts=doubts)
    steady = alive & ~swaying & (doubt_db == 0) & ~block.head.faulty
    shape = _brain_shape(calm, steady, alive)
    rows = np.flatnonzero(swaying).tolist()
    cosines = np.array([_sway(calm, row, steady, shape) for row in rows])
    waveform = np.zeros(block.samples.shape)
    traces = in_time(cosines, n_ticks) + drift[swaying]
    waveform[swaying] = _at_full_rate(traces, coarse, block.samples.shape[1])
    return Finding(waveform * block.valid, doubts)


def _density(band: SlowBand, powers: FloatArray) -> FloatArray:
    """Smoothed over frequency, with weights that keep the slowest drift from smearing upward."""
    tilt = np.maximum(band.freqs, band.freqs[1]) ** 2
    width = round(SMOOTHING_HZ / band.freqs[1]) | 1
    smoothed = ndimage.convolve1d(powers * tilt, np.full(width, 1 / width))
    return smoothed / ndimage.convolve1d(tilt, np.full(width, 1 / width)) + 1e-300


def _brain_shape(band: SlowBand, steady: BoolArray, alive: BoolArray) -> FloatArray:
    """The density of a channel without sway, as a multiple of its mean density in delta."""
    rows = steady if steady.sum() >= 3 else alive
    cosines = band.cosines[rows] / np.sqrt(np.mean(band.delta[rows] ** 2, axis=1, keepdims=True))
    if steady.sum() >= 3:
        return np.median(_density(band, cosines**2), axis=0)
    # Each electrode sways by itself, so what two channels share is the brain's.
    in_delta = band.freqs >= DELTA_HZ[0]
    weights = np.corrcoef(cosines[:, in_delta])
    apart = ~np.eye(len(weights), dtype=bool)
    # An average reference gives each pair a little of all the sway. Centred weights cancel that.
    weights = (weights - weights[apart].mean() * (weights[apart].mean() < 0.1)) * apart
    shared = np.sum(cosines * (weights @ cosines), axis=0)
    steepest = np.maximum(band.freqs, SMOOTHING_HZ) ** -STEEPEST_EXPONENT
    shape = _density(band, shared / (shared[in_delta].mean() + 1e-300))
    return np.clip(shape, 0, steepest / steepest[in_delta].mean())


def _sway(band: SlowBand, row: int, steady: BoolArray, shape: FloatArray) -> FloatArray:
    """The cosine coefficients of one channel's sway."""
    others = most_alike(band, row, steady, N_PREDICTORS)
    rest = band.cosines[row] - regression(band.delta, row, others) @ band.cosines[others]
    brain = shape * np.mean(rest[band.freqs >= DELTA_HZ[0]] ** 2)
    kept = np.sqrt(np.minimum(brain / _density(band, rest**2), 1))
    return rest * (1 - kept) * np.interp(band.freqs, (DELTA_HZ[0] - 0.2, DELTA_HZ[0]), (1, 0))


def _at_full_rate(traces: FloatArray, coarse: Coarse, n_samples: int) -> FloatArray:
    waveform = np.zeros((len(traces), n_samples))
    spline = CubicSpline(np.arange(traces.shape[1]), traces, axis=1)
    for (first_tick, _), (first, last) in zip(coarse.stretches, coarse.origins, strict=True):
        ticks = first_tick + (np.arange(last - first) - (coarse.factor - 1) / 2) / coarse.factor
        waveform[:, first:last] = spline(ticks)
    return waveform
