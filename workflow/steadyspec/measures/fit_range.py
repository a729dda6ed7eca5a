"""The frequencies at which a spectrum shows the EEG, and not a filter, a notch or mains.

A fit must keep to these. Steep filters come from spectra/passband.py. This module adds two things
that bend a fit although they hardly change a band's power: gentle low-pass filters, and notches
that no header states. Both are sought in the median of the channels, since the channels share them.
"""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import signal

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.measures.aperiodic import line_beneath_peaks
from steadyspec.recordings.grid import MAINS_HZ
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.mains import find_mains, near_mains
from steadyspec.spectra.passband import passbands, unbent

# A frequency is left out if mains makes up more than this share of its power.
_MOST_MAINS_SHARE = 0.15

# Gentle filters are sought at this many frequencies in each octave, which are 6% apart.
_STEPS_PER_OCTAVE = 12
# They and notches are sought in this range, in Hz. It begins where the default fit does.
_SEARCH_HZ = (2.0, 130.0)
# Under this cutoff in Hz, a bend is as likely to be the brain's, as in sleep and anaesthesia.
_LOWEST_GENTLE_CUTOFF_HZ = 18.0
# Butterworth filters as (order, passes). Filtering forwards and backwards makes two passes.
_GENTLE_FILTERS = ((1, 2), (2, 1), (2, 2), (3, 1), (4, 1), (4, 2))
# Over half an octave the spectrum must fall faster than this exponent, which waking EEG does not.
_LEAST_FILTERED_EXPONENT = 3.0
# That exponent must also exceed the one at low frequencies by this much.
_LEAST_STEEPENING = 1.8
# The filter must leave at most this share of the misfit that a plain power law has.
_MOST_MISFIT_SHARE = 0.6
# In this range in Hz, power above the line may be a rhythm.
_RHYTHMS_HZ = (4.0, 30.0)
# So it counts as misfit only with this weight.
_RHYTHM_WEIGHT = 0.2
# And it counts only up to this height in dB, so that a tall alpha peak does not decide.
_MOST_RHYTHM_DB = 2.0
# The search ends where the spectrum has fallen this far under its power law, in dB.
_DEEPEST_FALL_DB = 25.0
# A fit ends where the filter takes this much, in dB. That adds under 0.1 to an exponent.
_MOST_ATTENUATION_DB = 0.8
# It never ends under this, in Hz. On a shorter range, alpha would bend it more than the filter.
_LOWEST_GENTLE_LIMIT_HZ = 20.0
# A notch at 60 Hz can reach this far to each side, in Hz, and its flank looks like a filter.
_NOTCH_REACH_HZ = 6.0

# A notch lies this far under its surroundings, in dB, and half as far under the background.
_NOTCH_DEPTH_DB = 6.0


@dataclass(frozen=True, eq=False)
class UsableRange:
    limits: FloatArray
    """The lowest and the highest frequency that filters left alone, as (channels, 2)."""
    clear: BoolArray
    """False at mains and in notches, as (channels, freqs)."""

    def mask(self, freqs: FloatArray) -> BoolArray:
        return self.clear & (freqs >= self.limits[:, :1]) & (freqs <= self.limits[:, 1:])


def usable_range(spectrum: Spectrum) -> UsableRange:
    freqs = spectrum.freqs
    limits = limits_of(freqs, passbands(spectrum))
    # A narrow notch is too shallow to be found after smoothing, so mains' places always stay out.
    mains_places = tuple(hertz for hertz in MAINS_HZ if hertz <= spectrum.sfreq / 2)
    is_clear = ~near_mains(spectrum, mains_places) & (freqs < spectrum.sfreq / 2 * (1 - 1e-9))
    clear = np.tile(is_clear, (len(limits), 1))
    if mains := find_mains(spectrum):
        is_humming = mains.density > _MOST_MAINS_SHARE * spectrum.power
        clear &= ~near_mains(spectrum, (mains.hertz,)) & ~is_humming
    shape = typical_shape(np.where(clear, decibels(spectrum.power), np.nan))
    low, high = np.median(limits, axis=0)
    whole_shape = typical_shape(decibels(spectrum.power))
    notched = notches(freqs, np.where((freqs >= low) & (freqs <= high), whole_shape, np.nan))
    gentle = gentle_limit(freqs, np.where(notched | (freqs < low), np.nan, shape), spectrum.sfreq)
    limits[:, 1] = np.minimum(limits[:, 1], gentle)
    return UsableRange(limits, clear & ~notched)


def limits_of(freqs: FloatArray, cutoffs: FloatArray) -> FloatArray:
    """From filters' cutoffs to the frequencies that they leave alone. Both are (channels, 2)."""
    is_unbent = unbent(freqs, *cutoffs.T[..., np.newaxis])
    lows = np.where(is_unbent, freqs, np.inf).min(axis=1)
    return np.c_[lows, np.where(is_unbent, freqs, 0).max(axis=1)]


def typical_shape(levels: FloatArray) -> FloatArray:
    """The median of several spectra in dB, after each has lost its overall level."""
    levels = np.where(np.isfinite(levels), levels, np.nan)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # Bad channels are NaN.
        return np.nanmedian(levels - np.nanmedian(levels, axis=1, keepdims=True), axis=0)


def notches(freqs: FloatArray, levels: FloatArray) -> BoolArray:
    """The dips that go below the background. A valley between two rhythms only goes down to it."""
    notched = np.zeros(len(freqs), dtype=bool)
    known = np.isfinite(levels) & (freqs >= _SEARCH_HZ[0])
    if known.sum() < 2 * _STEPS_PER_OCTAVE:
        return notched
    hertz = freqs[known]
    residuals = levels[known] - _median_line(decibels(hertz), levels[known])
    for bottom in signal.find_peaks(-residuals, prominence=_NOTCH_DEPTH_DB)[0]:
        sides = residuals[:bottom], residuals[bottom + 1 :]
        if residuals[bottom] > min(np.quantile(side, 0.3) for side in sides) - _NOTCH_DEPTH_DB / 2:
            continue
        # Its edges are where the spectrum is back at the usual level of that side.
        first = np.flatnonzero(sides[0] >= np.median(sides[0]) - 1)[-1]
        last = bottom + 1 + np.flatnonzero(sides[1] >= np.median(sides[1]) - 1)[0]
        width = hertz[last] - hertz[first]
        if width < hertz[bottom]:
            notched |= (freqs > hertz[first] - width / 4) & (freqs < hertz[last] + width / 4)
    return notched


def gentle_limit(freqs: FloatArray, levels: FloatArray, sfreq: float) -> float:
    """The highest frequency that a gentle low-pass leaves alone. Infinite if there is none.

    Each of a few filters, at each cutoff, is undone in turn. The one that leaves the straightest
    spectrum beneath the peaks is taken, if it is clearly better than no filter.
    """
    is_near_mains = np.abs(freqs - 60) < _NOTCH_REACH_HZ
    levels = np.where(is_near_mains, np.nan, levels)
    grid, levels = _on_log_grid(freqs, levels, min(_SEARCH_HZ[1], 0.47 * sfreq))
    half_octave = _STEPS_PER_OCTAVE // 2
    is_low = grid <= _LOWEST_GENTLE_CUTOFF_HZ
    if is_low.sum() < 2 * _STEPS_PER_OCTAVE or (~is_low).sum() <= half_octave:
        return np.inf
    exponent, offset, *_ = line_beneath_peaks(grid[is_low], levels[np.newaxis, is_low], 0.3)
    fall = offset - exponent * decibels(grid) - levels
    end = np.flatnonzero(is_low | (np.maximum.accumulate(fall) <= _DEEPEST_FALL_DB))[-1] + 1
    # Only what lies under the power law counts, since a rhythm's flank is as steep as a filter.
    under = np.maximum(fall[:end], 0)
    steepening = (under[half_octave:] - under[:-half_octave]) / decibels(np.sqrt(2))
    if steepening.max() < max(_LEAST_STEEPENING, _LEAST_FILTERED_EXPONENT - exponent[0]):
        return np.inf
    # Past its steepest part, a filtered spectrum levels off into the amplifier's noise.
    end = np.flatnonzero(steepening >= 0.6 * steepening.max())[-1] + half_octave + 1
    grid = grid[:end]
    levels = levels[:end]
    attenuation = _attenuations(grid, sfreq)
    residuals = line_beneath_peaks(grid, levels + attenuation, 0.3).residuals_db
    may_be_rhythm = (residuals > 0) & (grid > _RHYTHMS_HZ[0]) & (grid < _RHYTHMS_HZ[1])
    as_rhythm = _RHYTHM_WEIGHT * np.minimum(residuals, _MOST_RHYTHM_DB)
    misfits = np.mean(np.where(may_be_rhythm, as_rhythm, np.abs(residuals)), axis=1)
    best = int(np.argmin(misfits))
    if misfits[best] > _MOST_MISFIT_SHARE * misfits[0]:
        return np.inf
    limit = float(np.interp(_MOST_ATTENUATION_DB, attenuation[best], grid))
    return max(limit, _LOWEST_GENTLE_LIMIT_HZ)


def _attenuations(grid: FloatArray, sfreq: float) -> FloatArray:
    """In dB, as (filters, freqs). The first row is no filter. Analogue and digital ones follow."""
    cutoffs = grid[grid >= _LOWEST_GENTLE_CUTOFF_HZ, np.newaxis]
    ratios = grid / cutoffs, np.tan(np.pi * grid / sfreq) / np.tan(np.pi * cutoffs / sfreq)
    rows = [
        passes * decibels(1 + ratio ** (2 * order))
        for order, passes in _GENTLE_FILTERS
        for ratio in ratios
    ]
    return np.vstack([np.zeros(len(grid)), *rows])


def _on_log_grid(
    freqs: FloatArray, levels: FloatArray, highest: float
) -> tuple[FloatArray, FloatArray]:
    known = np.isfinite(levels) & (freqs >= _SEARCH_HZ[0]) & (freqs <= highest)
    if known.sum() < _STEPS_PER_OCTAVE:
        return freqs[:0], levels[:0]
    freqs = freqs[known]
    levels = levels[known]
    grid = 2 ** np.arange(np.log2(freqs[0]), np.log2(freqs[-1]), 1 / _STEPS_PER_OCTAVE)
    edges = np.searchsorted(freqs, np.outer(grid, 2 ** (np.array([-0.5, 0.5]) / _STEPS_PER_OCTAVE)))
    smooth = np.interp(grid, freqs, levels)
    for index, (first, last) in enumerate(edges):
        if last - first > 2:
            smooth[index] = np.median(levels[first:last])
    return grid, smooth


def _median_line(x: FloatArray, y: FloatArray) -> FloatArray:
    """The line with the least absolute error, which a deep notch hardly moves."""
    line = np.polyval(np.polyfit(x, y, 1), x)
    for _ in range(8):
        weights = 1 / np.sqrt(np.maximum(np.abs(y - line), 0.3))
        line = np.polyval(np.polyfit(x, y, 1, w=weights), x)
    return np.asarray(line, float)
