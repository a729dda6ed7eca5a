"""Follow a line's amplitude and phase through time.

This is complex demodulation (Bloomfield, 2000, Fourier Analysis of Time Series, chapter 7). The
line is followed in the mix of channels that shows it best, so that the EEG adds little to the
track.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray
from steadyspec.artifacts.steady.block import Block
from steadyspec.artifacts.steady.peaks import THRESHOLDS as PEAK_THRESHOLDS
from steadyspec.artifacts.steady.peaks import Peak
from steadyspec.artifacts.steady.windows import SingleArray, Windows, squared, steady_weights


@dataclass(frozen=True)
class TrackingThresholds:
    window_seconds: float = 1.0
    """Windows this short follow a line that wanders by up to half a hertz."""
    most_channels: int = 24
    """In the mix. More would need a longer recording to estimate their covariance."""
    shrinkage: float = 0.01
    """Of each channel's variance, added so that the covariance can always be inverted."""
    smoothing_windows: tuple[float, ...] = (0.4, 0.7, 1.2, 2.0, 4.0, 8.0)
    """The standard deviations from which the track's smoothing is chosen, in windows."""
    wander_windows: float = 1.5
    """The standard deviation of the smoothing of its frequency, in windows."""


THRESHOLDS = TrackingThresholds()


class Demodulated(NamedTuple):
    """A peak's complex amplitude in each window, in the mix of channels that shows it best."""

    hertz: float
    windows: Windows
    line: ComplexArray
    weights: FloatArray
    """From 0 to 1. Windows with a transient or a hole weigh less."""


@dataclass(frozen=True, eq=False)
class Track:
    hertz: float
    windows: Windows
    amplitude: FloatArray
    """At each sample, with a mean square of 1."""
    phase: FloatArray
    """At each sample, in radians. It jumps between stretches."""
    wander_hz: float
    """The standard deviation of its frequency."""


def demodulate(peak: Peak, steps: SingleArray, block: Block) -> Demodulated:
    """``steps`` are the block's first differences, less the lines that have been removed."""
    clearance = min(peak.hertz, block.sfreq / 2 - peak.hertz)
    seconds = max(THRESHOLDS.window_seconds, PEAK_THRESHOLDS.least_cycles / clearance)
    windows = Windows.covering(block.stretches, block.sfreq, seconds)
    rows = np.argsort(-peak.ratios)[: THRESHOLDS.most_channels]
    rows = rows[peak.ratios[rows] > 0]

    # The line itself, and the frequencies on each side where the Hann window has its first zeros.
    freqs = peak.hertz + np.array([0, -2, 2]) / windows.seconds
    radians = 2 * np.pi * freqs / block.sfreq
    waves = np.exp(-1j * np.outer(np.arange(windows.length), radians)).astype(np.complex64)
    coefficients = (windows.tapered(steps[rows]) @ waves.view(np.float32)).view(np.complex64)
    coefficients = coefficients * np.exp(-1j * np.outer(windows.starts, radians))

    line, weights = _best_mix(coefficients, windows.usable(block.valid[rows]), windows)
    return Demodulated(peak.hertz, windows, line, weights)


def follow(demodulated: Demodulated, block: Block) -> Track:
    hertz, windows, line, weights = demodulated
    smooth = _smoothed_track(line, weights, windows)
    amplitude, phase, wander_hz = _at_each_sample(smooth, windows, block)
    phase += 2 * np.pi * hertz / block.sfreq * np.arange(len(phase))
    return Track(hertz, windows, amplitude, phase, wander_hz)


def _best_mix(
    coefficients: ComplexArray, usable: BoolArray, windows: Windows
) -> tuple[ComplexArray, FloatArray]:
    """The mix with the most power at the line and the least beside it, and each window's weight."""
    coefficients = coefficients * usable[..., np.newaxis]
    beside = squared(coefficients[..., 1:]).sum(axis=-1)
    levels = np.maximum(beside.mean(axis=1, keepdims=True), np.finfo(np.float32).tiny)
    weights = steady_weights((beside / levels).sum(axis=0), usable.sum(axis=0) > 0)
    weighted = coefficients * np.sqrt(weights[:, np.newaxis] / levels[..., np.newaxis])

    flanks = weighted[..., 1:].reshape(len(weighted), -1)
    noise = (flanks @ flanks.conj().T).real
    shrinkage = max(THRESHOLDS.shrinkage, len(noise) / flanks.shape[1])
    noise += shrinkage * np.diag(np.diag(noise) + np.finfo(np.float32).eps)
    # Smoothing favours what is steady over a broad rhythm at the same frequency.
    steady = windows.smoothed(weighted[..., 0], np.ones(len(weights)), spread=1.0)
    _, mixes = linalg.eigh(steady @ steady.conj().T, noise, check_finite=False)
    return (mixes[:, -1].conj() / np.sqrt(levels[:, 0])) @ coefficients[..., 0], weights


def _smoothed_track(line: ComplexArray, weights: FloatArray, windows: Windows) -> ComplexArray:
    """As smooth as the line allows, since the EEG that the track follows is removed with it.

    Once the slow wander of the frequency is taken out, the rest can be smoothed for longer. The
    amplitude is usually steadier than the phase, and gets a smoothing of its own.
    """
    rough = _best_smoothing(line, weights, windows)
    turns = np.r_[0, rough[1:] * rough[:-1].conj()]
    follows_another = np.r_[False, np.diff(windows.stretch_numbers) == 0]
    turns = windows.smoothed(turns, weights * follows_another, THRESHOLDS.wander_windows)
    wander = np.exp(1j * np.cumsum(np.angle(turns)))
    phase = wander * np.exp(1j * np.angle(_best_smoothing(line / wander, weights, windows)))
    return phase * np.abs(_best_smoothing((line / phase).real, weights, windows))


def _best_smoothing(values: NDArray[Any], weights: FloatArray, windows: Windows) -> ComplexArray:
    """With the smoothing that predicts each window best from the others."""
    errors = [
        weights @ squared(values - windows.smoothed(values, weights, spread, leave_out=True))
        for spread in THRESHOLDS.smoothing_windows
    ]
    return windows.smoothed(values, weights, THRESHOLDS.smoothing_windows[int(np.argmin(errors))])


def _at_each_sample(
    track: ComplexArray, windows: Windows, block: Block
) -> tuple[FloatArray, FloatArray, float]:
    """Its amplitude and phase, and how far its frequency wanders in Hz."""
    amplitude, phase = np.zeros((2, block.samples.shape[1]))
    slopes = [np.zeros(1)]
    numbers, firsts = np.unique(windows.stretch_numbers, return_index=True)
    for number, inside in zip(numbers, np.split(np.arange(len(track)), firsts[1:]), strict=True):
        first, last = block.stretches[number]
        samples = np.arange(first, last)
        middles = windows.middles[inside]
        angles = np.unwrap(np.angle(track[inside]))
        amplitude[first:last] = np.interp(samples, middles, np.abs(track[inside]))
        if len(inside) > 1:
            # The phase keeps turning from the outer windows' middles to the stretch's ends.
            slopes.append(slope := np.diff(angles) / np.diff(middles))
            before = angles[0] - slope[0] * (middles[0] - first)
            after = angles[-1] + slope[-1] * (last - middles[-1])
            angles = np.r_[before, angles, after]
            middles = np.r_[first, middles, last]
        phase[first:last] = np.interp(samples, middles, angles)
    amplitude /= np.sqrt(np.mean(amplitude**2)) or 1.0
    return amplitude, phase, float(np.concatenate(slopes).std() * block.sfreq / (2 * np.pi))
