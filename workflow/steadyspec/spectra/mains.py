"""Find mains in a spectrum, and how much it adds at each frequency."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.spectrum import Spectrum

_FREQUENCIES = (50.0, 60.0)
_LEAST_EXCESS, _FLANK_HZ, _LOWEST_ALIAS, _LOWEST_FOLDED, _STRAY = 2.5, 3.0, 30.0, 25.0, 1e-3


class Mains(NamedTuple):
    hertz: float
    density: FloatArray
    """What it and its harmonics add, leakage included, as (channels, freqs)."""


def find_mains(spectrum: Spectrum) -> Mains | None:
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        lines = {
            hertz: [(at, *_line(spectrum, at)) for at in _multiples(hertz, spectrum.sfreq)]
            for hertz in _FREQUENCIES
        }
    excess = {
        hertz: sum(np.log(ratio).sum() for _, _, ratio in own) for hertz, own in lines.items()
    }
    if not excess[hertz := max(excess, key=excess.__getitem__)]:
        return None
    # Harmonics beyond the Nyquist frequency fold back, but prove nothing by themselves.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        lines[hertz] += [(at, *_line(spectrum, at)) for at in _folded(hertz, spectrum.sfreq)]
    parts = (
        np.outer(power, _shape(spectrum, at)) for at, power, ratio in lines[hertz] if power.any()
    )
    return Mains(hertz, sum(parts, np.zeros(spectrum.power.shape)))


def near_mains(spectrum: Spectrum, among: tuple[float, ...] = _FREQUENCIES) -> BoolArray:
    """The frequencies at which mains, or a notch against it, could show."""
    lines = [at for hertz in among for at in _multiples(hertz, spectrum.sfreq)]
    return np.sum(np.abs(spectrum.freqs[:, np.newaxis] - lines) <= _reach(spectrum) + 1, axis=1) > 0


def _multiples(hertz: float, sfreq: float) -> list[float]:
    """Under the Nyquist frequency. Mains itself is so strong that it shows even as an alias."""
    if hertz <= sfreq / 2:
        return np.arange(hertz, min(sfreq / 2, 10 * hertz) + 1e-9, hertz).tolist()
    return [sfreq - hertz] if sfreq - hertz > _LOWEST_ALIAS else []


def _folded(hertz: float, sfreq: float) -> list[float]:
    """The aliases of the second and third harmonics, where they lie above the brain's rhythms."""
    aliases = {abs((n * hertz + sfreq / 2) % sfreq - sfreq / 2) for n in (2, 3)}
    return sorted(at for at in aliases - set(_multiples(hertz, sfreq)) if at > _LOWEST_FOLDED)


def _reach(spectrum: Spectrum) -> float:
    return max((spectrum.resolution_hz or 0) / 2, 0.3)


def _line(spectrum: Spectrum, hertz: float) -> tuple[FloatArray, FloatArray]:
    """Each channel's power in a line, and its ratio to the flanks; 0 and 1 where there is none."""
    offsets, reach = spectrum.freqs - hertz, _reach(spectrum) * (1 + 1e-9)
    inside, count = np.abs(offsets) <= reach, len(spectrum.channels)
    sides = [
        (side > 1.5 * reach) & (side <= 1.5 * reach + _FLANK_HZ) for side in (-offsets, offsets)
    ]
    flanks = [np.median(spectrum.power[:, side], axis=1) for side in sides if side.any()]
    if not (inside.any() and flanks):
        return np.zeros(count), np.ones(count)
    level, flank = spectrum.power[:, inside].mean(axis=1), np.fmax.reduce(flanks)
    # Few segments give a rough spectrum, in which anything stands out by chance.
    values = np.maximum(spectrum.n_segments, 1) * (spectrum.n_tapers or 1)
    stands_out = level > flank * np.maximum(_LEAST_EXCESS, np.exp(5 / np.sqrt(values)))
    width = inside.sum() * (spectrum.freqs[1] - spectrum.freqs[0])
    ratio = np.minimum(level / flank, 1e12)
    return np.where(stands_out, (level - flank) * width, 0), np.where(stands_out, ratio, 1)


def _shape(spectrum: Spectrum, hertz: float) -> FloatArray:
    """The density of a line of unit power. Slepian tapers spread some of it far and wide."""
    freqs, step = spectrum.freqs, spectrum.freqs[1] - spectrum.freqs[0]
    if not spectrum.time_bandwidth:
        inside = np.abs(freqs - hertz) <= _reach(spectrum) * (1 + 1e-9)
        return inside / (inside.sum() * step)
    n_samples = round(spectrum.sfreq / step)
    # The grid strays, and a line that is off its bin leaks more.
    strays = hertz * np.array([1 - _STRAY, 1, 1 + _STRAY])[:, np.newaxis, np.newaxis]
    wave = np.cos(2 * np.pi * strays / spectrum.sfreq * np.arange(n_samples) + np.pi / 4)
    windows = tapers.slepian(n_samples, spectrum.time_bandwidth, spectrum.n_tapers)
    density = np.sum(np.abs(fft.rfft(windows * wave)) ** 2, axis=(0, 1))
    return density[np.round(freqs / step).astype(int)] / (density.sum() * step)
