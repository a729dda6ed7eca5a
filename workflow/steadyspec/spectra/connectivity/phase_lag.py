"""The debiased, squared weighted phase-lag index (wPLI).

It measures how consistently one channel leads another, from the imaginary part of their
cross-spectrum. It has no unit, is at most 1, and is 0 on average without lagged coupling.

Each segment is one observation. Its tapers, or its clean tiles, are summed first, because they
depend on each other and the debiasing needs independent observations.

Reference: Vinck et al. (2011). An improved index of phase-synchronization for electrophysiological
data in the presence of volume-conduction, noise and sample-size bias.
"""

import numpy as np

from steadyspec.arrays import ComplexArray, FloatArray
from steadyspec.recordings.segments import in_blocks


def lag_sums(values: ComplexArray, covered: FloatArray | None, per_segment: int) -> FloatArray:
    """Three sums over segments: the imaginary cross-spectrum, its absolute value and its square.

    The arguments are (freqs, channels, values), and each sum is (freqs, channels, channels). A pair
    does not use the values that are ``covered`` in both of its channels.
    """
    n_freqs, n_channels, n_values = values.shape
    real = values.real
    imaginary = values.imag
    if covered is not None:
        # The second half of each segment's values takes away what both channels cover.
        real, imaginary = (
            np.stack([part, sign * part * covered], axis=-1)
            for part, sign in ((real, 1), (imaginary, -1))
        )
    shape = (n_freqs, n_channels, n_values // per_segment, -1)
    real = real.reshape(shape).transpose(0, 2, 3, 1)
    imaginary = imaginary.reshape(shape).swapaxes(1, 2)
    sums = np.empty((3, n_freqs, n_channels, n_channels))
    for block in in_blocks(n_freqs, real.shape[1] * n_channels**2):
        half = np.ascontiguousarray(imaginary[block]) @ np.ascontiguousarray(real[block])
        lags = half - half.swapaxes(2, 3)
        sums[0, block] = lags.sum(axis=1)
        sums[2, block] = np.einsum("fsij,fsij->fij", lags, lags)
        sums[1, block] = np.abs(lags, out=lags).sum(axis=1)
    return sums


def debiased_wpli(sums: FloatArray, power: FloatArray) -> FloatArray:
    """The index, from `lag_sums`.

    ``power`` is the geometric mean of the two channels' power. An imaginary part far below it is
    rounding error, and gives 0.
    """
    total, size, squares = sums
    pairs = size**2 - squares
    with np.errstate(divide="ignore", invalid="ignore"):
        index = np.where(pairs > 1e-9 * squares, (total**2 - squares) / pairs, np.nan)
    return np.where(size <= 1e-6 * power, 0, index)
