"""Tables of power and of coherence by frequency band.

Band power is the integral of the density over the band, in the input's unit squared. Its interval
is symmetric in log power, and that of relative power in log odds. Both come from the spectrum's
sampling error (see `inference.serial`). Band coherence is the mean over the band's frequencies.
"""

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.spectra.bands import Bands, in_band, integrate
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.distortions import distortions
from steadyspec.spectra.estimation.spectrum_values import SpectrumValues

MEASURES = ("coherence", "imaginary", "wpli")


def band_power(spectrum: SpectrumValues, bands: Bands) -> pd.DataFrame:
    """A row per channel and band. Relative power is the share of all bands that are covered."""
    freqs = spectrum.freqs
    power = spectrum.power
    absolute = np.stack([integrate(freqs, power, edges) for edges in bands.values()], axis=-1)
    masks = np.array([in_band(freqs, edges) for edges in bands.values()])
    in_any_band = np.isfinite(absolute) @ masks
    total = np.where(in_any_band, power, 0).sum(axis=-1, keepdims=True) * np.diff(freqs[:2]).sum()
    relative = absolute / np.where(total > 0, total, np.nan)
    factors, odds = np.empty((2, *absolute.shape))
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for row, density in enumerate(np.nan_to_num(power)):
            inside, outside = (
                np.nan_to_num(part / part.sum(axis=1, keepdims=True))
                for part in (masks * density, ~masks * in_any_band[row] * density)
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
            "note": _notes(spectrum, bands),
        }
    )


def _notes(spectrum: SpectrumValues, bands: Bands) -> list[str]:
    """For each channel and band, what makes its power differ from that of the EEG, if anything."""
    labels: dict[tuple[str, str], list[str]] = {
        (channel, band): [] for channel in spectrum.channels for band in bands
    }
    for distortion in distortions(spectrum, bands):
        labels[distortion.channel, distortion.band].append(distortion.label)
    for note in (note for note in spectrum.notes if note.label):
        for (channel, band), row_labels in labels.items():
            if note.concerns(channel, *bands[band]) and note.label not in row_labels:
                row_labels.append(note.label)
    return ["; ".join(row_labels) for row_labels in labels.values()]


def band_means(coherence: Coherence, bands: Bands, measure: str = "coherence") -> FloatArray:
    """The mean of one of its measures in each band, as (channels, channels, bands)."""
    freqs = coherence.freqs
    ones = np.ones(len(coherence.freqs))
    means = [
        integrate(freqs, getattr(coherence, measure), edges) / integrate(freqs, ones, edges)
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
            **{
                name: band_means(coherence, bands, name)[first, second].ravel() for name in MEASURES
            },
        }
    )
