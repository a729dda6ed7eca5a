"""Power in frequency bands. A band holds its lower edge and not its upper one."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError
from steadyspec.spectra.coherence_result import Coherence
from steadyspec.spectra.spectrum import Spectrum

Bands = Mapping[str, Sequence[float]]

DEFAULT_BANDS: Bands = {
    "lower": (0, 1),
    "delta": (1, 4),
    "theta": (4, 8),
    "alpha": (8, 12),
    "mu": (12, 16),
    "beta": (16, 25),
    "gamma": (25, 40),
}
SIX_BANDS: Bands = {name: edges for name, edges in DEFAULT_BANDS.items() if name != "lower"}
"""From delta to gamma."""


def check_bands(bands: Bands) -> Bands:
    if (
        not isinstance(bands, Mapping)
        or not bands
        or not all(np.shape(edges) == (2,) and 0 <= edges[0] < edges[1] for edges in bands.values())
    ):
        raise InputError("bands must map each name to a lower and a higher edge in Hz.")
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


def band_power(spectrum: Spectrum, bands: Bands) -> pd.DataFrame:
    """A row per channel and band. Relative power is the share of all bands that are covered."""
    freqs, power = spectrum.freqs, spectrum.power
    absolute = np.stack([integrate(freqs, power, edges) for edges in bands.values()], axis=-1)
    masks = np.array([in_band(freqs, edges) for edges in bands.values()])
    counted = np.isfinite(absolute) @ masks
    total = np.where(counted, power, 0).sum(axis=-1, keepdims=True) * np.diff(freqs[:2]).sum()
    relative = absolute / np.where(total > 0, total, np.nan)
    factors, odds = np.empty((2, *absolute.shape))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for row, density in enumerate(np.nan_to_num(power)):
            inside, outside = (
                np.nan_to_num(part / part.sum(axis=1, keepdims=True))
                for part in (masks * density, ~masks * counted[row] * density)
            )
            factors[row] = np.exp(spectrum._margin(row, inside))
            # On the scale of log odds, a share's limits stay between 0 and 1.
            odds[row] = np.exp(spectrum._margin(row, inside - outside))
        limits = {
            "lower": absolute / factors,
            "upper": absolute * factors,
            "relative_lower": relative / (relative + np.maximum(1 - relative, 0) * odds),
            "relative_upper": relative / (relative + np.maximum(1 - relative, 0) / odds),
        }
    low, high = np.tile(list(bands.values()), (len(power), 1)).T
    return pd.DataFrame(
        {
            "channel": np.repeat(spectrum.channels, len(bands)),
            "band": list(bands) * len(power),
            "low_hz": low,
            "high_hz": high,
            "estimator": spectrum.estimator,
            "power": absolute.ravel(),
            "relative_power": relative.ravel(),
            **{name: values.ravel() for name, values in limits.items()},
        }
    )


def band_means(coherence: Coherence, bands: Bands) -> FloatArray:
    """The mean coherence in each band, as (channels, channels, bands)."""
    freqs, ones = coherence.freqs, np.ones(len(coherence.freqs))
    means = [
        integrate(freqs, coherence.coherence, edges) / integrate(freqs, ones, edges)
        for edges in bands.values()
    ]
    return np.stack(means, axis=-1)


def band_coherence(coherence: Coherence, bands: Bands) -> pd.DataFrame:
    """A row per pair and band."""
    first, second = np.triu_indices(len(coherence.channels), 1)
    names = np.array(coherence.channels)
    return pd.DataFrame(
        {
            "channel": np.repeat(names[first], len(bands)),
            "other_channel": np.repeat(names[second], len(bands)),
            "band": list(bands) * len(first),
            "estimator": coherence.estimator,
            "coherence": band_means(coherence, bands)[first, second].ravel(),
        }
    )
