"""The power law beneath a spectrum's peaks: power = 10^(offset_db / 10) / f^exponent.

It is a straight line on log axes, as in the "fixed" model of Donoghue et al. (2020). It is fitted
by weighted least squares in two steps. First the line sinks beneath the peaks, under a loss that
limits their pull and has a single minimum. Then the peaks lose their weight altogether. So a peak
need not have any particular shape, and a small change in the spectrum cannot make the fit jump.

The model allows for the spectrum's smoothing, which lifts the lowest frequencies. Gerster et al.
(2022) describe what can break such a fit.

Arrays of levels are in dB, as (replicates, freqs). The first row is the spectrum itself.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import FloatArray, IntArray, decibels
from steadyspec.measures.channel import ChannelSpectrum

# It begins above drift, and ends below mains.
DEFAULT_RANGE_HZ = (2.0, 40.0)
# Among fewer frequencies, a peak cannot be told from the line.
FEWEST_FREQUENCIES = 10
# A finer spectrum is thinned to this many. It is smoothed, so its neighbours repeat each other.
_MOST_FREQUENCIES = 2000
# The noise is taken to be at least this, in dB, since no real background is exactly a power law.
# It also gives all recordings of more than two minutes the very same fit.
_LEAST_NOISE_DB = 0.3
# In the first step, a frequency pulls the line up no harder than one this many errors above it.
_MOST_PULL_ERRORS = 0.3
# The line is fitted this many times in that step, each time with new weights.
_SINKING_ROUNDS = 10
# In the second step, the spectrum's height above the line is averaged over this window, in Hz.
_PEAK_WINDOW_HZ = 2.0
# A frequency has half of its weight where that height is this many errors, and little above it.
_PEAK_ERRORS = 1.75
# The line is fitted this many times in that step.
_REFINING_ROUNDS = 4
# A fit is anchored if it misses the low end, and less than this share of it is free of peaks.
_ANCHORING_BARE_SHARE = 0.35
# In an anchored fit, the lowest octave pulls up to this many times harder.
_ANCHOR_PULL = 8.0
# A fit fails if the spectrum beneath the peaks strays from the line by this much, in dB RMS.
_MOST_MISFIT_DB = 3.0
# A fit is doubtful if less than this share of its octaves is free of peaks.
_LEAST_BARE_SHARE = 0.2
# It is also doubtful if an end of the range lies this far above the line, in dB.
_MOST_END_DB = 1.5
# And if the range ends between these frequencies in Hz, where alpha and its flank can pass for it.
_SHORT_RANGE_HZ = (7.0, 17.0)
# No EEG rises or falls faster than these exponents. A filter does.
_PLAUSIBLE_EXPONENTS = (-3.0, 7.0)


class NoFit(Exception):
    """The spectrum gives no power law. The message is the reason, in words for a table's note."""


class Lines(NamedTuple):
    exponent: FloatArray
    offset_db: FloatArray
    weights: FloatArray
    """As (rows, freqs). They sum to the share of the octaves that no peak covers."""
    residuals_db: FloatArray

    @property
    def misfit_db(self) -> FloatArray:
        """The RMS distance from the line, away from the peaks."""
        return np.sqrt(np.average(self.residuals_db**2, axis=1, weights=self.weights))


@dataclass(frozen=True, eq=False)
class AperiodicFit:
    channel: ChannelSpectrum
    bins: IntArray
    """The indices of the frequencies that were fitted."""
    exponent: FloatArray
    offset_db: FloatArray
    """Both for each replicate."""
    weights: FloatArray
    """Of the fitted frequencies. Those under a peak have next to none."""

    @property
    def freqs(self) -> FloatArray:
        return self.channel.freqs[self.bins]

    @property
    def range_hz(self) -> tuple[float, float]:
        return float(self.freqs[0]), float(self.freqs[-1])

    @property
    def doubt(self) -> str:
        """Why the line may not be the spectrum's background. Empty if nothing suggests so."""
        if self.weights.sum() < _LEAST_BARE_SHARE:
            return "uncertain, since peaks or a bend cover most of the range"
        low, high = self.range_hz
        if low < _SHORT_RANGE_HZ[0] < high < _SHORT_RANGE_HZ[1]:
            return "uncertain, since the range has too little background above alpha"
        ends = self.bins[[0, 1, 2, -3, -2, -1]]
        above = decibels(self.channel.power[ends] / self.density(self.channel.freqs[ends])[0])
        if above.reshape(2, -1).mean(axis=1).max() > _MOST_END_DB + self.channel.noise_db:
            return "uncertain, since the range ends in a peak or a plateau"
        return ""

    def density(self, freqs: FloatArray) -> FloatArray:
        """The power law as the smoothed spectrum shows it, as (replicates, freqs)."""
        exponent = self.exponent[:, np.newaxis]
        line = self.offset_db[:, np.newaxis] - exponent * decibels(freqs)
        return 10 ** ((line + smoothing_db(freqs, exponent, self.channel.resolution_hz)) / 10)


def fit_aperiodic(channel: ChannelSpectrum, fmin: float, fmax: float) -> AperiodicFit:
    """Raises `NoFit` if the range has too few usable frequencies, or no power law describes it."""
    # Smoothing mixes the frequencies under half the resolution with 0 Hz.
    low = max(fmin, channel.resolution_hz / 2, 1e-9) * (1 - 1e-9)
    inside = channel.usable & (channel.freqs >= low) & (channel.freqs <= fmax * (1 + 1e-9))
    bins = np.flatnonzero(inside)[:: 1 + inside.sum() // _MOST_FREQUENCIES]
    if len(bins) < FEWEST_FREQUENCIES:
        raise NoFit(f"too few usable frequencies from {fmin:.3g} to {fmax:.3g} Hz for a fit")
    freqs = channel.freqs[bins]
    levels = decibels(channel.replicates[:, bins])
    lines = line_beneath_peaks(freqs, levels, channel.noise_db, channel.resolution_hz)
    low_end_db = lines.residuals_db[0, :3].mean()
    if low_end_db > _MOST_END_DB and lines.weights[0].sum() < _ANCHORING_BARE_SHARE:
        # The line has settled in the valleys between peaks, and takes the low end for one more.
        lines = line_beneath_peaks(freqs, levels, channel.noise_db, channel.resolution_hz, True)
    is_plausible = _PLAUSIBLE_EXPONENTS[0] < lines.exponent[0] < _PLAUSIBLE_EXPONENTS[1]
    if lines.misfit_db[0] > np.hypot(_MOST_MISFIT_DB, 1.5 * channel.noise_db) or not is_plausible:
        raise NoFit(f"no power law fits the spectrum from {freqs[0]:.3g} to {freqs[-1]:.3g} Hz")
    return AperiodicFit(channel, bins, lines.exponent, lines.offset_db, lines.weights[0])


def line_beneath_peaks(
    freqs: FloatArray,
    levels: FloatArray,
    noise_db: float,
    resolution_hz: float = 0.0,
    anchored: bool = False,
) -> Lines:
    """One line for each row of ``levels``. An anchored one keeps to the lowest frequencies."""
    log_freqs = decibels(freqs)
    noise_db = max(noise_db, _LEAST_NOISE_DB)
    spacing = np.diff(freqs)
    # Each octave counts equally. A gap, as at mains, adds no weight to the frequencies beside it.
    by_octave = np.minimum(np.r_[spacing[0], spacing], np.r_[spacing, spacing[-1]]) / freqs
    window = 2 * round(_PEAK_WINDOW_HZ / 2 / np.median(spacing)) + 1
    anchor = 1 + anchored * _ANCHOR_PULL * np.clip(1 - np.log2(freqs / freqs[0]), 0, 1)
    trust = np.ones(levels.shape)
    exponent, offset = _least_squares(log_freqs, levels, by_octave * trust)
    for round_number in range(_SINKING_ROUNDS + _REFINING_ROUNDS):
        corrected = levels - smoothing_db(freqs, exponent, resolution_hz)
        errors = (corrected - offset + exponent * log_freqs) / noise_db
        if round_number < _SINKING_ROUNDS:
            trust = 1 / np.maximum(1, errors / (anchor * _MOST_PULL_ERRORS))
        else:
            height = np.maximum(ndimage.uniform_filter1d(errors, window, mode="nearest"), 0)
            trust = 1 / (1 + np.square(np.square(height / np.sqrt(anchor) / _PEAK_ERRORS)))
        exponent, offset = _least_squares(log_freqs, corrected, by_octave * trust)
    residuals = corrected - offset + exponent * log_freqs
    return Lines(exponent[:, 0], offset[:, 0], by_octave * trust / by_octave.sum(), residuals)


def smoothing_db(freqs: FloatArray, exponent: FloatArray, resolution_hz: float) -> FloatArray:
    """How far smoothing lifts a power law, which curves most at low frequencies."""
    # The standard deviation of the smoothing window is about a quarter of its full width.
    spread = resolution_hz / 4 / freqs
    return decibels(1 + np.maximum(exponent * (exponent + 1), 0) * spread**2 / 2)


def _least_squares(
    log_freqs: FloatArray, levels: FloatArray, weights: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The exponent and the offset of each row, as columns."""
    weights = weights / weights.sum(axis=1, keepdims=True)
    centre = (weights @ log_freqs)[:, np.newaxis]
    weighted = weights * (log_freqs - centre)
    exponent = -np.sum(weighted * levels, axis=1, keepdims=True) / (weighted @ log_freqs)[:, None]
    return exponent, np.sum(weights * levels, axis=1, keepdims=True) + exponent * centre
