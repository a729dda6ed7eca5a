"""Each channel's passband: the frequencies that no filter has weakened.

Files often do not state their filters, so the cutoffs are also read from the spectrum. A low-pass
filter shows as a fall that is steeper than any EEG's and does not rise again. A high-pass filter
shows as slow frequencies far below the level of the next octave. Cutoffs are in Hz, with 0 and
infinity for no filter. Levels are in dB, and slopes are exponents of a power law.
"""

import warnings

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.spectra.estimation.spectrum_values import SpectrumValues
from steadyspec.spectra.mains import near_mains

_STEPS_PER_OCTAVE = 12
"""Points per octave in the smoothed spectrum."""
_FALL_DB = 9.0
"""A low-pass filter lowers the power by this much in half an octave. EEG does so only at a peak."""
_STEEPEST_EXPONENT = 3.0
"""The exponent of the steepest power law that EEG is expected to follow."""
_BELOW_POWER_LAW_DB = 6.0
"""After a low-pass filter the power lies this far below that power law. After a peak it does not.
"""
_SLOPE_AT_CUTOFF = -4.5
"""The slope that a filter of the fourth order has at its cutoff, added to that of the EEG."""
_LOWEST_LOWPASS_HZ = 12.0
"""In Hz. No low-pass filter is sought below this, where the strongest rhythms have steep flanks."""
_HIGHEST_HIGHPASS_HZ = 12.0
"""In Hz. No high-pass filter is sought above this."""
_RISE_DB = 12.0
"""A high-pass filter leaves the lowest frequency at least this far below a whole higher octave."""
_DIFFERENT_SHAPE_DB = 25.0
"""Channels with the same filters seldom differ this much in shape. One that does is judged alone.
"""
_SAME_FILTER_RATIO = 1.25
"""Two low-pass cutoffs within this ratio are taken to be the same filter."""
_CLEAR_OF_HIGHPASS = 0.5
"""A high-pass filter bends the spectrum up to its cutoff divided by this, and for 2 Hz at most."""
_CLEAR_OF_LOWPASS = 0.8
"""A low-pass filter bends the spectrum from this fraction of its cutoff upward."""


def passbands(spectrum: SpectrumValues) -> FloatArray:
    """The cutoffs in Hz, as (channels, 2)."""
    stated = np.array([spectrum._passbands.get(name, (0, np.inf)) for name in spectrum.channels])
    if spectrum._has_known_passbands:
        return stated
    low, high = _visible(spectrum).T
    # Where the file states the filter that the spectrum shows, the file's cutoff is more exact.
    lows = np.where(stated[:, 0] > low / 1.5, stated[:, 0], low)
    return np.c_[lows, np.where(stated[:, 1] < _SAME_FILTER_RATIO * high, stated[:, 1], high)]


def unbent(
    freqs: FloatArray, highpass: FloatArray | float, lowpass: FloatArray | float
) -> BoolArray:
    """The frequencies that are far enough from both cutoffs for the filters not to bend them."""
    low = np.minimum(highpass / _CLEAR_OF_HIGHPASS, highpass + 2)
    return (freqs >= low) & (freqs <= lowpass * _CLEAR_OF_LOWPASS)


def _visible(spectrum: SpectrumValues) -> FloatArray:
    """The cutoffs that the spectrum shows. Most channels share their filters, so the median is
    used.
    """
    freqs = spectrum.freqs
    resolution = spectrum.resolution_hz or 0.0
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        levels = decibels(spectrum.power)
        median_shape = np.nanmedian(levels - np.nanmedian(levels, axis=1, keepdims=True), axis=0)
        is_clear = (freqs >= max(1, resolution / 2)) & ~near_mains(spectrum)
        differences = np.where(is_clear, levels - median_shape, np.nan)
        shape_difference = np.nanmax(differences, axis=1) - np.nanmin(differences, axis=1)
    cutoffs = np.tile(
        _cutoffs(freqs[is_clear], median_shape[is_clear], resolution), (len(levels), 1)
    )
    for row in np.flatnonzero(shape_difference > _DIFFERENT_SHAPE_DB):
        _, lowpass = _cutoffs(freqs[is_clear], levels[row, is_clear], resolution)
        if _SAME_FILTER_RATIO * lowpass < cutoffs[row, 1]:
            cutoffs[row, 1] = lowpass
    return cutoffs


def _cutoffs(freqs: FloatArray, levels: FloatArray, resolution: float) -> tuple[float, float]:
    if (known := np.isfinite(levels)).sum() < _STEPS_PER_OCTAVE:
        return 0.0, np.inf
    freqs = freqs[known]
    levels = levels[known]
    grid = 2 ** np.arange(np.log2(freqs[0]), np.log2(freqs[-1]), 1 / _STEPS_PER_OCTAVE)
    edges = np.searchsorted(freqs, np.outer(grid, 2 ** (np.array([-0.7, 0.7]) / _STEPS_PER_OCTAVE)))
    between = np.interp(grid, freqs, levels)
    smooth = np.array(
        [np.median(levels[a:b]) if b - a > 2 else between[at] for at, (a, b) in enumerate(edges)]
    )
    return _highpass(grid, smooth, resolution), _lowpass(grid, smooth)


def _lowpass(grid: FloatArray, levels: FloatArray) -> float:
    # The power rises again after a notch filter, but not after a low-pass filter.
    ceiling = np.pad(np.maximum.accumulate(levels[::-1])[::-1], (2, _STEPS_PER_OCTAVE), "edge")
    slopes = (ceiling[4:] - ceiling[:-4])[: len(grid)] / decibels(2 ** (4 / _STEPS_PER_OCTAVE))
    falls = ceiling[2:][: len(grid)] - ceiling[2 + _STEPS_PER_OCTAVE // 2 :][: len(grid)]
    for start in np.flatnonzero((falls >= _FALL_DB) & (grid >= _LOWEST_LOWPASS_HZ)).tolist():
        edge = start + int(np.argmin(slopes[start : start + _STEPS_PER_OCTAVE + 1]))
        at_cutoff = min(_SLOPE_AT_CUTOFF, slopes[edge] / 3)
        while edge > 0 and slopes[edge - 1] < at_cutoff:
            edge -= 1
        # A rhythm's flank is as steep, but it ends on the background that lay before the peak.
        lifted = levels + _STEEPEST_EXPONENT * decibels(grid)
        before = lifted[max(0, edge - _STEPS_PER_OCTAVE) : edge + 1]
        after = lifted[edge : edge + _STEPS_PER_OCTAVE + 1]
        if grid[edge] >= _LOWEST_LOWPASS_HZ and after.min() < before.min() - _BELOW_POWER_LAW_DB:
            return float(grid[edge])
    return np.inf


def _highpass(grid: FloatArray, levels: FloatArray, resolution: float) -> float:
    """The frequency at which the power first comes within 3 dB of the highest plateau, or else 0.

    Unfiltered EEG has peaks above its slowest frequencies, but no plateau an octave wide. Spectral
    smoothing widens a slow peak, so the plateau must also be wider than the resolution.
    """
    firsts = grid[grid <= _HIGHEST_HIGHPASS_HZ]
    lasts = np.searchsorted(grid, np.maximum(2 * firsts, firsts + 1.5 * resolution))
    plateau = max((levels[at:last].min() for at, last in enumerate(lasts)), default=-np.inf)
    if levels[0] > plateau - _RISE_DB:
        return 0.0
    return float(grid[np.argmax(levels >= plateau - 3)])
