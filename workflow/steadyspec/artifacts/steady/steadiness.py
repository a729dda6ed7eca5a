"""Whether a narrow peak is a sinusoid, or narrow-band noise as the brain's own rhythms are.

A sinusoid may wander in frequency, change its amplitude, or be weak. Each of three tests allows for
some of these, and passing one is enough. Their input is the peak's complex amplitude in windows
that overlap by half, so windows two steps apart share no sample.
"""

from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import ComplexArray, FloatArray, IntArray
from steadyspec.artifacts.steady.tracking import Demodulated


@dataclass(frozen=True)
class SteadinessThresholds:
    """The figures for alpha are the highest of 77 alpha peaks in real recordings."""

    even_amplitude: float = 0.8
    """Its lower quartile over its upper one. Noise gives 0.46, and alpha up to 0.78."""
    smooth_phase: float = 0.75
    """The mean cosine of the change in its phase's speed. Noise gives 0, and alpha up to 0.69."""
    lasting_phase: float = 0.3
    """Its correlation with itself after `lasting_windows`."""
    lasting_windows: int = 8
    """That is 4 s, after which an alpha rhythm has lost its phase."""
    chance_errors: float = 3.5
    """A test must also pass its value for noise by this many standard errors."""


THRESHOLDS = SteadinessThresholds()
_NOISE_QUARTILE_RATIO = 0.456
"""That of the Rayleigh distribution."""


def is_steady(peak: Demodulated) -> bool:
    weighted = peak.line * np.sqrt(peak.weights)
    return bool(weighted.any()) and (
        _has_even_amplitude(np.abs(peak.line[peak.weights > 0]))
        or _has_smooth_phase(weighted, peak.windows.stretch_numbers)
        or _has_lasting_phase(weighted, peak.windows.stretch_numbers)
    )


def _by_chance(count: int) -> float:
    return THRESHOLDS.chance_errors / np.sqrt(max(count, 1))


def _has_even_amplitude(amplitudes: FloatArray) -> bool:
    lower, upper = np.quantile(amplitudes, [0.25, 0.75])
    noise = _NOISE_QUARTILE_RATIO * (1 + _by_chance(len(amplitudes)))
    return bool(lower > max(THRESHOLDS.even_amplitude, noise) * upper)


def _has_smooth_phase(line: ComplexArray, stretch_numbers: IntArray) -> bool:
    unbroken = stretch_numbers[4:] == stretch_numbers[:-4]
    triples = np.array([line[:-4], line[2:-2], line[4:]])[:, unbroken]
    sizes = np.abs(triples).prod(axis=0) ** (2 / 3)
    cosines = np.cos(np.array([1, -2, 1]) @ np.angle(triples))
    least = max(THRESHOLDS.smooth_phase, _by_chance(len(sizes)))
    return bool(sizes @ cosines > least * sizes.sum())


def _has_lasting_phase(line: ComplexArray, stretch_numbers: IntArray) -> bool:
    lag = THRESHOLDS.lasting_windows
    unbroken = stretch_numbers[lag:] == stretch_numbers[:-lag]
    earlier = line[:-lag][unbroken]
    later = line[lag:][unbroken]
    least = max(THRESHOLDS.lasting_phase, _by_chance(len(later)))
    return bool(
        abs(np.vdot(earlier, later)) > least * np.linalg.norm(earlier) * np.linalg.norm(later)
    )
