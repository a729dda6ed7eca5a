"""The frequencies that filters left alone, by what is stated and by what the spectrum shows."""

import warnings

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.mains import near_mains

_STEPS = 12  # In an octave.
# No EEG falls so fast beyond its rhythms: in half an octave, and under the steepest power law.
_FALL_DB, _STEEPEST, _UNDER_DB = 9.0, 3.0, 6.0
# A filter of the fourth order has this slope at its cutoff, on top of the EEG's own.
_SLOPE_AT_CUTOFF = -4.5
_LOWEST_LOWPASS, _HIGHEST_HIGHPASS, _RISE_DB = 12.0, 12.0, 12.0
# Two channels with the same filters seldom differ so much in shape.
_OWN_FILTER_DB, _SAME_FILTER = 25.0, 1.25
_CLEAR_OF_HIGHPASS, _CLEAR_OF_LOWPASS = 0.5, 0.8


def passbands(spectrum: Spectrum) -> FloatArray:
    """The cutoffs in Hz, as (channels, 2)."""
    stated = np.array([spectrum._passbands.get(name, (0, np.inf)) for name in spectrum.channels])
    if spectrum._has_known_passbands:
        return stated
    low, high = _visible(spectrum).T
    # Where the file states the very filter that shows, its figure is the better one.
    lows = np.where(stated[:, 0] > low / 1.5, stated[:, 0], low)
    return np.c_[lows, np.where(stated[:, 1] < _SAME_FILTER * high, stated[:, 1], high)]


def unbent(
    freqs: FloatArray, highpass: FloatArray | float, lowpass: FloatArray | float
) -> BoolArray:
    """A filter begins to bend the spectrum well before its cutoff."""
    low = np.minimum(highpass / _CLEAR_OF_HIGHPASS, highpass + 2)
    return (freqs >= low) & (freqs <= lowpass * _CLEAR_OF_LOWPASS)


def _visible(spectrum: Spectrum) -> FloatArray:
    """Most channels share their filters, which the middle channel shows best."""
    freqs, resolution = spectrum.freqs, spectrum.resolution_hz or 0.0
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        levels = decibels(spectrum.power)
        usual = np.nanmedian(levels - np.nanmedian(levels, axis=1, keepdims=True), axis=0)
        is_clear = (freqs >= max(1, resolution / 2)) & ~near_mains(spectrum)
        gaps = np.where(is_clear, levels - usual, np.nan)
        apart = np.nanmax(gaps, axis=1) - np.nanmin(gaps, axis=1)
    cutoffs = np.tile(_cutoffs(freqs[is_clear], usual[is_clear], resolution), (len(levels), 1))
    for row in np.flatnonzero(apart > _OWN_FILTER_DB):
        _, own = _cutoffs(freqs[is_clear], levels[row, is_clear], resolution)
        if _SAME_FILTER * own < cutoffs[row, 1]:
            cutoffs[row, 1] = own
    return cutoffs


def _cutoffs(freqs: FloatArray, levels: FloatArray, resolution: float) -> tuple[float, float]:
    if (known := np.isfinite(levels)).sum() < _STEPS:
        return 0.0, np.inf
    freqs, levels = freqs[known], levels[known]
    grid = 2 ** np.arange(np.log2(freqs[0]), np.log2(freqs[-1]), 1 / _STEPS)
    edges = np.searchsorted(freqs, np.outer(grid, 2 ** (np.array([-0.7, 0.7]) / _STEPS)))
    between = np.interp(grid, freqs, levels)
    smooth = np.array(
        [np.median(levels[a:b]) if b - a > 2 else between[at] for at, (a, b) in enumerate(edges)]
    )
    return _highpass(grid, smooth, resolution), _lowpass(grid, smooth)


def _lowpass(grid: FloatArray, levels: FloatArray) -> float:
    # A notch comes up again, and a low-pass does not.
    ceiling = np.pad(np.maximum.accumulate(levels[::-1])[::-1], (2, _STEPS), "edge")
    slopes = (ceiling[4:] - ceiling[:-4])[: len(grid)] / decibels(2 ** (4 / _STEPS))
    falls = ceiling[2:][: len(grid)] - ceiling[2 + _STEPS // 2 :][: len(grid)]
    for start in np.flatnonzero((falls >= _FALL_DB) & (grid >= _LOWEST_LOWPASS)).tolist():
        edge = start + int(np.argmin(slopes[start : start + _STEPS + 1]))
        at_cutoff = min(_SLOPE_AT_CUTOFF, slopes[edge] / 3)
        while edge > 0 and slopes[edge - 1] < at_cutoff:
            edge -= 1
        # A rhythm's flank is as steep, but ends on the line that led up to it.
        lifted = levels + _STEEPEST * decibels(grid)
        before, after = lifted[max(0, edge - _STEPS) : edge + 1], lifted[edge : edge + _STEPS + 1]
        if grid[edge] >= _LOWEST_LOWPASS and after.min() < before.min() - _UNDER_DB:
            return float(grid[edge])
    return np.inf


def _highpass(grid: FloatArray, levels: FloatArray, resolution: float) -> float:
    """EEG has rhythms above its slowest frequencies, but no plateau an octave wide.

    Smoothing makes one of a slow rhythm, so it must be wider than that too.
    """
    firsts = grid[grid <= _HIGHEST_HIGHPASS]
    lasts = np.searchsorted(grid, np.maximum(2 * firsts, firsts + 1.5 * resolution))
    plateau = max((levels[at:last].min() for at, last in enumerate(lasts)), default=-np.inf)
    if levels[0] > plateau - _RISE_DB:
        return 0.0
    return float(grid[np.argmax(levels >= plateau - 3)])
