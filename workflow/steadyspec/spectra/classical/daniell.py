"""Daniell's smoother: the equally weighted average over neighbouring frequencies.

Frequency is the last axis, and widths are in bins. A half-width of m averages 2m + 1 bins.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from steadyspec.arrays import FloatArray
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra


def smooth(values: NDArray[Any], half_width: int) -> NDArray[Any]:
    """A moving average along the last axis. Near either end it takes the bins that there are.

    The first bin lost its power when the mean was subtracted, and the last bin may have a real
    coefficient. Both are left out of every average.
    """
    if not half_width:
        return values
    inner = np.ones(values.shape[-1])
    inner[[0, -1]] = 0
    size = 2 * half_width + 1
    sums, counts = (
        ndimage.uniform_filter1d(x, size, mode="constant") for x in (values * inner, inner)
    )
    return sums / counts


def equivalent_dof(spectra: SegmentSpectra, half_width: int) -> FloatArray:
    """The degrees of freedom of one segment's smoothed power, at each frequency.

    A taper makes neighbouring bins correlate, so each bin adds less than 2.
    """
    if not half_width:
        return spectra.taper_dof.astype(float)
    bins = np.arange(len(spectra.freqs))
    last = len(spectra.freqs) - 2
    counts = np.minimum(bins + half_width, last) - np.maximum(bins - half_width, 1) + 1
    distinct, index = np.unique(counts, return_inverse=True)
    return 2 * tapers.independent_bins(distinct, spectra.bin_correlation)[index]
