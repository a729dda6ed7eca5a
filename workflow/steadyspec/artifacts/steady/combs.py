"""Fit a line's harmonics and sidebands to every channel, and give their waveform.

Each is fitted with a multiple of the line's own phase, and with a gain that hardly changes in time.
So an alpha rhythm that lies under a harmonic is left alone, which a notch filter would not do.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.artifacts.steady.block import Block
from steadyspec.artifacts.steady.tracking import Track
from steadyspec.artifacts.steady.windows import SingleArray, Windows, squared, steady_weights


@dataclass(frozen=True)
class CombThresholds:
    gain_windows: float = 3.0
    """The standard deviation of the smoothing of a channel's changing gain, in windows."""
    most_change: float = 0.03
    """Of a line's power: how much more may go because its gain changes. It limits the loss of a
    narrow brain rhythm at the same frequency."""
    mains_gain_windows: float = 1.0
    """The same for mains. Its gain follows each movement, and no narrow rhythm lies under it."""


THRESHOLDS = CombThresholds()
_MOST_VALUES = 2**22
"""The number of samples of all harmonics that are held at once."""


class Fit(NamedTuple):
    """Some sinusoids of known phase, in every channel. The arrays are (sinusoids, channels)."""

    gains: ComplexArray
    """Their amplitude and phase in the first differences."""
    variances: FloatArray
    """Of the gains."""
    changes: NDArray[np.complex64]
    """What each window's gain adds to the constant one, as (sinusoids, channels, windows)."""

    def only(self, which: BoolArray) -> "Fit":
        return Fit(self.gains[which], self.variances[which], self.changes[which])

    @property
    def evidence(self) -> FloatArray:
        """For each sinusoid, in the channel that shows it best."""
        return (squared(self.gains) / self.variances).max(axis=1)


class Comb(NamedTuple):
    """Sinusoids whose phase is a multiple of a track's, plus that of the mains for sidebands."""

    track: Track
    multiples: IntArray
    mains: Track | None = None

    @property
    def freqs(self) -> FloatArray:
        return self.multiples * self.track.hertz + (self.mains.hertz if self.mains else 0.0)

    def only(self, which: BoolArray | slice) -> "Comb":
        return self._replace(multiples=self.multiples[which])

    def parts(self) -> list[slice]:
        size = max(1, _MOST_VALUES // len(self.track.phase))
        return [slice(first, first + size) for first in range(0, len(self.multiples), size)]

    def waves(self) -> NDArray[np.complex64]:
        """Of unit amplitude, as (sinusoids, samples)."""
        # The remainder is taken first, since single precision cannot hold a large phase.
        turn = (self.track.phase % (2 * np.pi)).astype(np.float32)
        angles = np.outer(self.multiples.astype(np.float32), turn)
        if self.mains:
            angles += (self.mains.phase % (2 * np.pi)).astype(np.float32)
        waves = np.empty(angles.shape, np.complex64)
        np.cos(angles, out=waves.real)
        np.sin(angles, out=waves.imag)
        return waves


def fit(comb: Comb, steps: SingleArray, valid: BoolArray, is_mains: bool = False) -> Fit:
    """By weighted least squares, in which windows with a transient weigh less."""
    windows = comb.track.windows
    tapered = windows.tapered(steps).transpose(1, 0, 2)
    parts = []
    for part in comb.parts():
        waves = np.ascontiguousarray(comb.only(part).waves().conj().T).view(np.float32)
        cut = sliding_window_view(waves, windows.length, axis=0)
        parts.append((tapered @ cut[windows.starts].transpose(0, 2, 1)).view(np.complex64).T)
    measured = np.concatenate(parts)

    expected = windows.tapered(comb.track.amplitude).sum(axis=-1) / 2
    usable = windows.usable(valid)
    weights = np.broadcast_to(usable, measured.shape).astype(float)
    for _ in range(2):
        totals = np.maximum(weights @ expected**2, np.finfo(float).tiny)
        gains = (weights * measured) @ expected / totals
        residuals = measured - gains[..., np.newaxis] * expected
        # A single coefficient's power varies widely, so it is judged by its amplitude.
        weights = np.sqrt(steady_weights(np.abs(residuals), usable))
    noise = (weights * squared(residuals)).sum(axis=-1) / np.maximum(weights.sum(axis=-1), 1)
    # Windows that overlap by half repeat a third of each other's information.
    variances = np.where(noise > 0, 4 / 3 * noise / totals, np.inf)
    changes = _changes(residuals, weights, gains, windows, is_mains)
    return Fit(gains, variances, changes)


def _changes(
    residuals: ComplexArray,
    weights: FloatArray,
    gains: ComplexArray,
    windows: Windows,
    is_mains: bool,
) -> NDArray[np.complex64]:
    """The slow part of the residuals, as far as it exceeds what the EEG would give."""
    spread = THRESHOLDS.mains_gain_windows if is_mains else THRESHOLDS.gain_windows
    slow = windows.smoothed(residuals, weights, spread)
    slow_power = (weights * squared(slow)).mean(axis=-1)
    fast_power = (weights * squared(residuals - slow)).mean(axis=-1)
    # The share of a flat spectrum's power that the smoothing passes.
    passed = min(0.5, 4 / 3 / (2 * np.sqrt(np.pi) * spread))
    excess = np.maximum(slow_power - 2 * fast_power * passed / (1 - passed), 0)
    if not is_mains:
        excess = np.minimum(excess, THRESHOLDS.most_change * squared(gains))
    # The share of the amplitude that takes this much of the power away.
    share = 1 - np.sqrt(1 - excess / np.where(slow_power > 0, slow_power, np.inf))
    return (share[..., np.newaxis] * slow).astype(np.complex64)


def waveform(comb: Comb, fitted: Fit, block: Block) -> SingleArray:
    """The fitted sinusoids in the signal itself, as (channels, samples)."""
    windows = comb.track.windows
    undo_difference = 1 / (1 - np.exp(-2j * np.pi * comb.freqs / block.sfreq))
    gains = (fitted.gains * undo_difference[:, np.newaxis]).astype(np.complex64)
    total = np.zeros(block.samples.shape, np.float32)
    amplitude = comb.track.amplitude.astype(np.float32)
    for part in comb.parts():
        waves = comb.only(part).waves()
        total += (gains[part].T @ waves).real * amplitude
        changes = fitted.changes[part] * undo_difference[part, np.newaxis, np.newaxis]
        changing = changes.any(axis=(1, 2))
        if changing.any():
            total += _overlap_add(changes[changing], waves[changing], windows)
    return total


def _overlap_add(
    changes: ComplexArray, waves: NDArray[np.complex64], windows: Windows
) -> SingleArray:
    """Each window's sinusoids, faded into those of its neighbours."""
    total = np.zeros((changes.shape[1], waves.shape[1]), np.float32)
    cover = np.zeros(waves.shape[1], np.float32)
    pieces = (changes.T.astype(np.complex64) @ windows.tapered(waves).transpose(1, 0, 2)).real
    for start, piece in zip(windows.starts.tolist(), pieces, strict=True):
        total[:, start : start + windows.length] += piece
        cover[start : start + windows.length] += windows.taper
    return np.divide(total, cover, out=total, where=cover > 0)
