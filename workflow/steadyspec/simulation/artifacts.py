"""The shapes of simulated artifacts, each with the energy of white noise of unit variance.

Each function returns one artifact of ``n_samples``, without a unit. The burst is that of Melman and
Victor (2016), section 2.2.1.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft
from scipy.signal import windows

from steadyspec.arrays import FloatArray

MUSCLE_FROM_HZ = 20.0
"""Muscle has most of its power at the scalp above this."""


def burst(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    return rng.standard_normal(n_samples)


def blink(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    """A smooth one-sided pulse that rises faster than it falls, and varies in size."""
    time = (np.arange(n_samples) + 0.5) / n_samples
    pulse = time**3 * (1 - time) ** 5
    return pulse / np.sqrt(np.mean(pulse**2)) * rng.uniform(0.6, 1.35)


def muscle(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    """Noise above 20 Hz that swells and fades."""
    passed = fft.rfftfreq(n_samples, 1 / sfreq) >= min(MUSCLE_FROM_HZ, sfreq / 4)
    noise = fft.irfft(fft.rfft(rng.standard_normal(n_samples)) * passed, n_samples)
    envelope = windows.hann(n_samples + 2)[1:-1]
    return noise * envelope / np.sqrt(np.mean(envelope**2) * max(passed.mean(), 1e-9))


ARTIFACTS: dict[str, Callable[[int, float, np.random.Generator], FloatArray]] = {
    "burst": burst,
    "blink": blink,
    "muscle": muscle,
}
