"""Frequency bands, and the power in them.

Edges are in Hz. A band includes its lower edge and excludes its upper one, so that neighbouring
bands share no frequency.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError, check_choice
from steadyspec.spectra.band_sets import BAND_SETS
from steadyspec.spectra.band_sets import DEFAULT_BANDS as DEFAULT_BANDS
from steadyspec.spectra.band_sets import Bands as Bands


def rhythms(bands: Bands) -> Bands:
    """The bands, without any that lies wholly under 1 Hz, where drift is stronger than the EEG."""
    return {name: edges for name, edges in bands.items() if edges[1] > 1} or bands


SIX_BANDS = rhythms(DEFAULT_BANDS)
"""From delta to gamma."""


def check_bands(bands: Bands | str) -> Bands:
    """The bands themselves, or those of the set with this name."""
    if isinstance(bands, str):
        check_choice("bands", bands.lower(), BAND_SETS)
        return BAND_SETS[bands.lower()]
    if (
        not isinstance(bands, Mapping)
        or not bands
        or not all(np.shape(edges) == (2,) and 0 <= edges[0] < edges[1] for edges in bands.values())
    ):
        raise InputError(
            "bands must give each name a lower and a higher edge in Hz, as in dict(alpha=(8, 13))."
        )
    return bands


def in_band(freqs: FloatArray, edges: Sequence[float]) -> BoolArray:
    low, high = np.array(edges) * (1 - 1e-12)
    return (freqs >= low) & (freqs < high)


def integrate(freqs: FloatArray, density: FloatArray, edges: Sequence[float]) -> FloatArray:
    """The power in a band, along the last axis. NaN unless the spectrum covers the whole band."""
    inside = in_band(freqs, edges)
    step = freqs[1] - freqs[0] if len(freqs) > 1 else 0.0
    covered = freqs[0] - step * (1 - 1e-9) < edges[0] and edges[1] <= freqs[-1] + step * (1 + 1e-9)
    if not (covered and inside.any()):
        return np.full(density.shape[:-1], np.nan)
    return density[..., inside].sum(axis=-1) * step
