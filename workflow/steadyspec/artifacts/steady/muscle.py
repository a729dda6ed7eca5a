"""Muscles that never relax: separate them from the brain by their fields, and turn them down.

Generalised eigenvectors give the mixes of channels with the most fast power for their slow power.
Such a component is mostly muscle, but holds a little of the brain too, so removing it whole would
take too much. Each is turned down at each frequency only as far as the level that the other
components show for the brain. It is a multichannel Wiener filter in spirit (Somers et al., 2018,
Journal of Neural Engineering 15:036007), which needs no clean period to learn from.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft, linalg, ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray, decibels
from steadyspec.artifacts.steady.block import Block, Finding
from steadyspec.artifacts.steady.muscle_signs import THRESHOLDS as SIGN_THRESHOLDS
from steadyspec.artifacts.steady.muscle_signs import Signs
from steadyspec.artifacts.steady.windows import (
    Windows,
    difference_gain,
    differences,
    squared,
    steady_weights,
    weighted_spectra,
)


@dataclass(frozen=True)
class MuscleThresholds:
    window_seconds: float = 1.0
    """Short enough that a burst spoils few windows."""
    fewest_windows: int = 12
    """With fewer, a spectrum is too rough to judge its slope."""
    fewest_channels: int = 10
    """With fewer, the other channels cannot show what the brain does under the muscle."""
    least_usable_share: float = 0.9
    """Of its windows. A channel with more holes than this takes no part in the separation."""
    slow_hz: tuple[float, float] = (5.0, 13.0)
    """Where the brain is strong and muscle is weak."""
    shrinkage: float = 1e-3
    """Of each channel's variance, added so that data of reduced rank can be separated too."""
    least_fast_db: float = 5.0
    """How much more fast power a muscle's component has, for its slow power, than usual EEG."""
    least_share: float = 0.1
    """Of a tense channel's fast power. Components that add less than this are left alone."""
    most_slow_share: float = 0.75
    """Of any channel's slow power. With more, the component is that channel's own EEG too."""
    most_spread: float = 0.3
    """The share of the channels that get over half of its amplitude. The brain's beta is wider."""
    fade_in_hz: tuple[float, float] = (10.0, 14.0)
    """The removal sets in over this range, so that alpha stays as it is."""


THRESHOLDS = MuscleThresholds()


class _Components(NamedTuple):
    filters: FloatArray
    """Turn channels into components, as (components, channels)."""
    fields: FloatArray
    """As (channels, components)."""
    gains: FloatArray
    """The share of each component's amplitude that is kept, as (components, freqs)."""


def find_muscle(block: Block) -> Finding:
    windows = Windows.covering(block.stretches, block.sfreq, THRESHOLDS.window_seconds, 0.0)
    highest_hz = min(SIGN_THRESHOLDS.highest_hz, 0.45 * block.sfreq)
    searched = np.flatnonzero((windows.freqs > 0) & (windows.freqs <= highest_hz))
    usable = windows.usable(block.valid)
    rows = np.flatnonzero(usable.sum(axis=1) >= THRESHOLDS.fewest_windows)
    if highest_hz < SIGN_THRESHOLDS.lowest_top_hz or windows.seconds < 0.5 or not len(rows):
        return Finding()
    freqs = windows.freqs[searched]
    coefficients = windows.transform(differences(block.samples[rows], block.stretches))
    coefficients = coefficients[..., searched]
    coefficients /= np.sqrt(difference_gain(freqs, block.sfreq))
    usable = usable[rows]
    signs = _signs(coefficients, usable, freqs, block.sfreq)
    if signs.top_hz < SIGN_THRESHOLDS.lowest_top_hz:
        return Finding()

    waveform = None
    members = np.flatnonzero(usable.mean(axis=1) >= THRESHOLDS.least_usable_share)
    if signs.is_tense[members].any() and len(members) >= THRESHOLDS.fewest_channels:
        found = _separate(coefficients[members], usable[members], signs, signs.is_tense[members])
        if len(found.filters):
            waveform = _waveform(found, rows[members], freqs, block)
            sources = np.tensordot(found.filters, coefficients[members], 1)
            removed = sources * (1 - found.gains[:, np.newaxis])
            coefficients[members] -= np.tensordot(found.fields, removed, 1)
            signs = _signs(coefficients, usable, freqs, block.sfreq)
    doubts = tuple(doubt._replace(row=int(rows[doubt.row])) for doubt in signs.doubts())
    return Finding(waveform, doubts)


def _signs(
    coefficients: NDArray[np.complex64], usable: BoolArray, freqs: FloatArray, sfreq: float
) -> Signs:
    """Of the windows without bursts, which the search for transient artifacts deals with."""
    power = squared(coefficients)
    weights = steady_weights(power[..., freqs >= SIGN_THRESHOLDS.slope_from_hz].sum(-1), usable)
    spectra = np.maximum(weighted_spectra(power, weights), np.finfo(np.float32).tiny)
    return Signs(freqs, decibels(spectra), sfreq / 2, weights.sum(axis=1) / freqs[0])


def _separate(
    coefficients: NDArray[np.complex64], usable: BoolArray, signs: Signs, is_tense: BoolArray
) -> _Components:
    freqs = signs.freqs
    is_fast = (freqs >= 0.55 * signs.top_hz) & (freqs <= signs.top_hz)
    is_slow = (freqs >= THRESHOLDS.slow_hz[0]) & (freqs <= THRESHOLDS.slow_hz[1])
    # Each frequency counts alike, and usual EEG has a variance of 1 at each.
    whitened = coefficients * 10 ** (-signs.usual / 20)
    fast = _covariance(whitened[..., _without(signs.has_line, is_fast)], usable)
    slow = _covariance(whitened[..., is_slow], usable)
    ratios, vectors = linalg.eigh(fast, slow + THRESHOLDS.shrinkage * np.diag(np.diag(slow)))
    ratios = np.maximum(ratios, np.finfo(np.float32).eps)
    fields = fast @ vectors / ratios

    fast_shares = (fields**2 * ratios / np.diag(fast)[:, np.newaxis])[is_tense].max(axis=0)
    slow_shares = (fields**2 / np.diag(slow)[:, np.newaxis]).max(axis=0)
    spreads = np.mean(np.abs(fields) > 0.5 * np.abs(fields).max(axis=0), axis=0)
    is_muscle = (
        (decibels(ratios) >= THRESHOLDS.least_fast_db)
        & (fast_shares >= THRESHOLDS.least_share)
        & (slow_shares <= THRESHOLDS.most_slow_share)
        & (spreads <= THRESHOLDS.most_spread)
    )
    # Data of reduced rank give empty components, which say nothing about the brain.
    is_brain = ~is_muscle & (np.einsum("ck,cd,dk->k", vectors, slow, vectors) > 0.5)
    is_muscle &= is_brain.any()
    if not is_muscle.any():
        return _Components(vectors.T[:0], fields[:, :0], np.ones((0, len(freqs))))

    power = squared(np.tensordot(vectors.T, whitened, 1))
    weights = steady_weights(power.sum(axis=-1), np.ones(power.shape[:2], bool))
    levels = decibels(np.maximum(weighted_spectra(power, weights), np.finfo(np.float32).tiny))
    shapes = levels - np.median(levels[:, is_slow], axis=1, keepdims=True)
    excess = shapes[is_muscle] - np.median(shapes[is_brain], axis=0)
    excess = ndimage.median_filter(excess, (1, 5), mode="nearest")
    excess[:, freqs > signs.top_hz] = excess[:, [np.flatnonzero(is_fast)[-1]]]
    excess = np.maximum(excess, 0) * np.interp(freqs, THRESHOLDS.fade_in_hz, [0, 1])
    excess[:, :-1] *= ~signs.has_line[:-1]
    return _Components(vectors.T[is_muscle], fields[:, is_muscle], 10 ** (-excess / 20))


def _without(lines: BoolArray, band: BoolArray) -> BoolArray:
    """A line has a field of its own, which would be mixed into the muscle's."""
    return band & ~lines if np.any(band & ~lines) else band


def _covariance(coefficients: NDArray[np.complexfloating], usable: BoolArray) -> FloatArray:
    """Of the windows without a transient. Muscle spreads without delay, so it is real."""
    power = squared(coefficients).sum(axis=-1)
    weights = steady_weights(power, usable)
    # Some weight always remains, in case every window has a flaw in some channel.
    weights = np.maximum(weights.min(axis=0), 1e-6)
    values = (coefficients * np.sqrt(weights / weights.sum())[:, np.newaxis]).reshape(
        len(power), -1
    )
    return (values @ values.conj().T).real / coefficients.shape[-1]


def _waveform(found: _Components, rows: IntArray, freqs: FloatArray, block: Block) -> FloatArray:
    sources = found.filters @ block.samples[rows]
    removed = np.zeros_like(sources)
    for first, last in block.stretches.tolist():
        # The cosine transform mirrors a stretch at its ends, so that they do not ring.
        cosines = fft.dct(sources[:, first:last])
        hertz = np.arange(last - first) * block.sfreq / (2 * (last - first))
        cosines *= [1 - np.interp(hertz, freqs, gains) for gains in found.gains]
        removed[:, first:last] = fft.idct(cosines)
    # The filters take all channels. Where one has a hole, they would spread the EEG as an error.
    removed[:, ~block.valid[rows].all(axis=0)] = 0
    waveform = np.zeros(block.samples.shape)
    waveform[rows] = found.fields @ removed
    return waveform
