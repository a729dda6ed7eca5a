"""Take narrow rhythms, such as a response to flicker, out of the search for muscle.

Muscle is broad in frequency. A flicker response is a line with harmonics, but the frames of that
search are too short to resolve them. Here windows of 2 s do. The lines are subtracted only from
the copy in which muscle is sought, so the spectrum keeps them.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.transient.frames import FAST_HZ
from steadyspec.artifacts.transient.traces import TICKS_PER_SECOND

MAINS_HZ = np.array([50, 60, 100, 120])
_LOWEST_HZ = 15.0
"""Slower lines do not leak into the fast band."""
_BINS_IN_A_GROUP = 16
"""The floor under a line is the median of so many bins, which is 8 Hz."""


@dataclass(frozen=True)
class FlickerThresholds:
    """Heights are multiples of the power in the bins around, in the same window."""

    line_height: float = 15.0
    """Noise rarely reaches this, and next to never in one bin of two windows in a row."""


THRESHOLDS = FlickerThresholds()


def without_lines(steps: FloatArray, tick: int, sfreq: float) -> FloatArray | None:
    """One channel's `traces.increments` less their lines. None if there are no lines."""
    hop = TICKS_PER_SECOND * tick
    freqs = fft.rfftfreq(2 * hop, 1 / sfreq)
    first = int(np.searchsorted(freqs, _LOWEST_HZ))
    n_groups = (int(np.searchsorted(freqs, FAST_HZ[1])) - first) // _BINS_IN_A_GROUP
    if n_groups < 1:
        return None
    band = slice(first, int(np.searchsorted(freqs, FAST_HZ[1])))
    # The squares of sine windows that overlap by half sum to one, so the lines can be rebuilt.
    taper = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32)
    scale = np.abs(steps).mean()
    padded = np.zeros(len(steps) + 2 * hop, np.float32)
    padded[hop:-hop] = steps / scale
    spectra = fft.rfft(sliding_window_view(padded, 2 * hop)[::hop] * taper)
    heights = _heights(np.abs(spectra[:, band]) ** 2, n_groups)

    is_high = heights > THRESHOLDS.line_height
    lasts = is_high[:-2] & is_high[2:]
    # Mains that comes and goes is a poor contact, unless it is the harmonic of another line.
    is_mains = np.abs(freqs[band, np.newaxis] - MAINS_HZ).min(axis=1) < 1.5
    lasts &= lasts[:, ~is_mains].any(axis=1, keepdims=True)
    if not lasts.any():
        return None
    near = ndimage.maximum_filter(np.pad(lasts, ((1, 1), (0, 0))), (7, 11))
    shares = np.zeros(spectra.shape, np.float32)
    in_a_line = near & (heights > 1)
    shares[:, band][in_a_line] = 1 - heights[in_a_line] ** -0.5
    lines = fft.irfft(spectra * shares, 2 * hop) * taper
    return steps - scale * (lines[:-1, hop:] + lines[1:, :hop]).ravel()


def _heights(power: FloatArray, n_groups: int) -> FloatArray:
    """Each bin of (windows, bins) over the floor around it."""
    groups = power[:, : n_groups * _BINS_IN_A_GROUP].reshape(len(power), n_groups, -1)
    floors = np.sort(groups)[..., _BINS_IN_A_GROUP // 2]
    # Against its own group alone, the edge of a low-pass filter would look like a line.
    floors[:, 1:] = np.maximum(floors[:, 1:], floors[:, :-1])
    group_of_bin = np.minimum(np.arange(power.shape[1]) // _BINS_IN_A_GROUP, n_groups - 1)
    return power / (floors[:, group_of_bin] + np.float32(1e-20))
