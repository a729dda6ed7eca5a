"""Find mains (power-line) noise in a spectrum, and how much it adds at each frequency.

A line is present where the power around 50 or 60 Hz, or around a harmonic, clearly exceeds the
power on both sides of it. Each line's excess power is then spread over the frequencies as the
tapers would spread it. The result is (channels, freqs), in the spectrum's unit.

This module only reports mains. `artifacts.steady` removes it from the signal.
"""

import warnings
from typing import NamedTuple

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.recordings.grid import MAINS_HZ
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.spectrum_values import SpectrumValues

_LEAST_EXCESS = 2.5
"""A line has at least this many times the power beside it (4 dB), which chance seldom gives."""
_FLANK_HZ = 3.0
"""The width of the range on each side of a line that gives the background power."""
_LOWEST_ALIAS_HZ = 30.0
"""In Hz. Below this, an alias of mains itself could be confused with a brain rhythm."""
_LOWEST_HARMONIC_ALIAS_HZ = 25.0
"""In Hz. The same limit for aliases of harmonics, which count only once mains has been found."""
_FREQUENCY_WANDER = 1e-3
"""The fraction by which the mains frequency may wander. It is 0.05 Hz at 50 Hz."""


class Mains(NamedTuple):
    hertz: float
    density: FloatArray
    """What it and its harmonics add, leakage included, as (channels, freqs)."""


def find_mains(spectrum: SpectrumValues) -> Mains | None:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        lines = {
            hertz: [
                (line_hz, *_line(spectrum, line_hz))
                for line_hz in _harmonics(hertz, spectrum.sfreq)
            ]
            for hertz in MAINS_HZ
        }
    excess = {
        hertz: sum(np.log(ratio).sum() for _, _, ratio in harmonics)
        for hertz, harmonics in lines.items()
    }
    if not excess[hertz := max(excess, key=excess.__getitem__)]:
        return None
    # Harmonics above the Nyquist frequency appear as aliases. Alone, they are no evidence of mains.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        lines[hertz] += [
            (line_hz, *_line(spectrum, line_hz))
            for line_hz in _harmonic_aliases(hertz, spectrum.sfreq)
        ]
    parts = (
        np.outer(power, _shape(spectrum, line_hz))
        for line_hz, power, ratio in lines[hertz]
        if power.any()
    )
    return Mains(hertz, sum(parts, np.zeros(spectrum.power.shape)))


def near_mains(spectrum: SpectrumValues, among: tuple[float, ...] = MAINS_HZ) -> BoolArray:
    """The frequencies at which mains, or a notch against it, could show."""
    lines = [line_hz for hertz in among for line_hz in _harmonics(hertz, spectrum.sfreq)]
    return (
        np.sum(
            np.abs(spectrum.freqs[:, np.newaxis] - lines) <= _half_width_hz(spectrum) + 1, axis=1
        )
        > 0
    )


def _harmonics(hertz: float, sfreq: float) -> list[float]:
    """Those up to the Nyquist frequency. If mains itself lies above it, then its alias."""
    if hertz <= sfreq / 2:
        return np.arange(hertz, min(sfreq / 2, 10 * hertz) + 1e-9, hertz).tolist()
    return [sfreq - hertz] if sfreq - hertz > _LOWEST_ALIAS_HZ else []


def _harmonic_aliases(hertz: float, sfreq: float) -> list[float]:
    """The aliases of the second and third harmonics, where they lie above the brain's rhythms."""
    aliases = {abs((n * hertz + sfreq / 2) % sfreq - sfreq / 2) for n in (2, 3)}
    return sorted(
        line_hz
        for line_hz in aliases - set(_harmonics(hertz, sfreq))
        if line_hz > _LOWEST_HARMONIC_ALIAS_HZ
    )


def _half_width_hz(spectrum: SpectrumValues) -> float:
    return max((spectrum.resolution_hz or 0) / 2, 0.3)


def _line(spectrum: SpectrumValues, hertz: float) -> tuple[FloatArray, FloatArray]:
    """Each channel's power in a line, and its ratio to the flanks; 0 and 1 where there is none."""
    offsets = spectrum.freqs - hertz
    half_width = _half_width_hz(spectrum) * (1 + 1e-9)
    inside = np.abs(offsets) <= half_width
    n_channels = len(spectrum.channels)
    sides = [
        (side > 1.5 * half_width) & (side <= 1.5 * half_width + _FLANK_HZ)
        for side in (-offsets, offsets)
    ]
    flanks = [np.median(spectrum.power[:, side], axis=1) for side in sides if side.any()]
    if not (inside.any() and flanks):
        return np.zeros(n_channels), np.ones(n_channels)
    level = spectrum.power[:, inside].mean(axis=1)
    flank = np.fmax.reduce(flanks)
    # Few segments give a rough spectrum, in which anything stands out by chance.
    n_averaged = np.maximum(spectrum.n_segments, 1) * (spectrum.n_tapers or 1)
    stands_out = level > flank * np.maximum(_LEAST_EXCESS, np.exp(5 / np.sqrt(n_averaged)))
    width = inside.sum() * (spectrum.freqs[1] - spectrum.freqs[0])
    ratio = np.minimum(level / flank, 1e12)
    return np.where(stands_out, (level - flank) * width, 0), np.where(stands_out, ratio, 1)


def _shape(spectrum: SpectrumValues, hertz: float) -> FloatArray:
    """The density of a line of unit power. Slepian tapers spread some of it far and wide."""
    freqs = spectrum.freqs
    step = spectrum.freqs[1] - spectrum.freqs[0]
    if not spectrum.time_bandwidth:
        inside = np.abs(freqs - hertz) <= _half_width_hz(spectrum) * (1 + 1e-9)
        return inside / (inside.sum() * step)
    n_samples = round(spectrum.sfreq / step)
    # The mains frequency wanders, and a line between two bins leaks more than one on a bin.
    line_freqs = (
        hertz
        * np.array([1 - _FREQUENCY_WANDER, 1, 1 + _FREQUENCY_WANDER])[:, np.newaxis, np.newaxis]
    )
    wave = np.cos(2 * np.pi * line_freqs / spectrum.sfreq * np.arange(n_samples) + np.pi / 4)
    windows = tapers.slepian(n_samples, spectrum.time_bandwidth, spectrum.n_tapers)
    density = np.sum(np.abs(fft.rfft(windows * wave)) ** 2, axis=(0, 1))
    return density[np.round(freqs / step).astype(int)] / (density.sum() * step)
