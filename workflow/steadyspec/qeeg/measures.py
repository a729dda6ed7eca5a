"""The definitions of the quantitative features.

Epochs are (epochs, samples), and each feature has one value for each epoch. Amplitudes keep the
input's unit, absolute band power is in that unit squared, and entropies are in bits. Differences
are per sample, so mobility and complexity depend on the sampling rate.

Reference: Nahmias' dissertation, section 1.3. Where its text and its authors' code differ, these
follow the code.
"""

import numpy as np
from scipy import special

from steadyspec.arrays import FloatArray
from steadyspec.spectra.bands import Bands, in_band, integrate


def spectral(freqs: FloatArray, power: FloatArray, bands: Bands) -> dict[str, FloatArray]:
    """From untapered periodograms as (epochs, freqs). A band with no frequency in it is NaN."""
    total = power.sum(axis=-1) * freqs[1]
    absolute = {
        name: integrate(freqs, power, edges) * (1 if in_band(freqs[1:], edges).any() else np.nan)
        for name, edges in bands.items()
    }
    return {
        **{f"relative_{name}": values / total for name, values in absolute.items()},
        **{f"absolute_{name}": values for name, values in absolute.items()},
        "spectral_entropy": _entropy(power),
    }


def temporal(epochs: FloatArray) -> dict[str, FloatArray]:
    n_samples = epochs.shape[1]
    mean = epochs.mean(axis=1)
    lowest = epochs.min(axis=1)
    centred = epochs - mean[:, np.newaxis]
    squares = epochs * epochs
    steps = np.diff(epochs)
    deviations = centred * centred
    variance = deviations.mean(axis=1)
    slope_variance = steps.var(axis=1)
    curvature_variance = np.diff(steps).var(axis=1)
    return {
        "entropy": _entropy(epochs - lowest[:, np.newaxis]),
        "minimum": lowest,
        "maximum": epochs.max(axis=1),
        "median": np.median(epochs, axis=1),
        "mean": mean,
        "variance": variance,
        "standard_deviation": np.sqrt(variance),
        "skewness": _mean_product(deviations, centred) / variance**1.5,
        "kurtosis": _mean_product(deviations, deviations) / variance**2 - 3,
        "curve_length": np.abs(steps).sum(axis=1),
        "energy": squares.mean(axis=1),
        "nonlinear_energy": (squares[:, 1:-1] - epochs[:, :-2] * epochs[:, 2:]).sum(axis=1)
        / n_samples,
        "sixth_power": _mean_product(squares * squares, squares),
        "sum": mean * n_samples,
        "integral": np.trapezoid(epochs),
        "mobility": np.sqrt(slope_variance / variance),
        # Not Hjorth's usual ratio. It is 0 for a sinusoid, and rounding can take it below.
        "complexity": np.sqrt(
            np.maximum(curvature_variance / slope_variance - slope_variance / variance, 0)
        ),
    }


def lempel_ziv(epochs: FloatArray) -> FloatArray:
    """The number of LZ76 phrases in each epoch's sequence of at-or-above-the-mean bits."""
    bits = epochs >= epochs.mean(axis=1, keepdims=True)
    return np.array([count_phrases(row.tobytes()) for row in bits], dtype=float)


def count_phrases(text: bytes) -> int:
    """A phrase grows for as long as it occurs at some earlier start."""
    count = 0
    start = 0
    size = len(text)
    while start < size:
        end = start
        earlier = 0 if start else -1
        while earlier >= 0 and end < size:
            end += 1
            # While the last match goes on matching, there is no need to search.
            if text[earlier + end - start - 1] != text[end - 1]:
                earlier = text.find(text[start:end], earlier + 1, end - 1)
        count = count + 1
        start = max(end, start + 1)
    return count


def _entropy(weights: FloatArray) -> FloatArray:
    """In bits, of each row scaled to sum to 1."""
    return special.entr(weights / weights.sum(axis=1, keepdims=True)).sum(axis=1) / np.log(2)


def _mean_product(a: FloatArray, b: FloatArray) -> FloatArray:
    return np.einsum("es,es->e", a, b) / a.shape[1]
