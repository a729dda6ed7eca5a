"""Steady interference and steady brain activity to plant in EEG. Each has a variance near 1."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from steadyspec.arrays import FloatArray
from steadyspec.recordings.channels.labels import standard_positions

_WANDER_SECONDS = 3.0
"""The time over which a line's frequency changes."""


def comb(
    hertz: float,
    n_samples: int,
    sfreq: float,
    rng: np.random.Generator,
    n_teeth: int = 1,
    wander_hz: float = 0.0,
) -> FloatArray:
    """A line and its harmonics, which fall as 1/k. ``wander_hz`` is a standard deviation."""
    frequency = hertz + wander_hz * slow_noise(_WANDER_SECONDS, n_samples, sfreq, rng)
    phase = 2 * np.pi * np.cumsum(frequency) / sfreq
    multiples = [k for k in range(1, n_teeth + 1) if k * hertz < 0.48 * sfreq]
    teeth = [np.sin(k * phase + rng.uniform(0, 2 * np.pi)) / k for k in multiples]
    return np.sqrt(2) * np.sum(teeth, axis=0)


def slow_noise(
    seconds: float, n_samples: int, sfreq: float, rng: np.random.Generator
) -> FloatArray:
    """Gaussian noise that is smoothed over this time."""
    spectrum = np.fft.rfft(rng.normal(size=n_samples))
    noise = np.fft.irfft(ndimage.fourier_gaussian(spectrum, seconds * sfreq, n_samples), n_samples)
    return (noise - noise.mean()) / noise.std()


def rhythm(
    hertz: float, width_hz: float, n_samples: int, sfreq: float, rng: np.random.Generator
) -> FloatArray:
    """Noise with a Gaussian peak, as a brain rhythm has. ``width_hz`` is a standard deviation."""
    freqs = np.fft.rfftfreq(n_samples, 1 / sfreq)
    gain = np.exp(-0.25 * ((freqs - hertz) / width_hz) ** 2)
    samples = np.fft.irfft(np.fft.rfft(rng.normal(size=n_samples)) * gain, n_samples)
    return samples / samples.std()


def tension(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    """A muscle that never relaxes: noise above 15 to 25 Hz, whose strength varies slowly."""
    highpass = signal.butter(2, rng.uniform(15, 25), "high", fs=sfreq, output="sos")
    samples = signal.sosfilt(highpass, rng.normal(size=n_samples))
    samples *= np.exp(0.2 * slow_noise(3.0, n_samples, sfreq, rng))
    return samples / samples.std()


def field_around(centre: str, metres: float, channels: Sequence[str]) -> FloatArray:
    """A Gaussian field with this standard deviation, which is 1 at the electrode ``centre``."""
    positions = standard_positions()
    apart = np.array([positions[name] for name in channels]) - positions[centre]
    return np.exp(-0.5 * np.sum(apart**2, axis=1) / metres**2)
