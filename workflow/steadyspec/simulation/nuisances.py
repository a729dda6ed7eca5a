"""Artifacts that come with a record of their source: the eyes, and walking. All are in µV."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from steadyspec.arrays import FloatArray
from steadyspec.simulation.artifacts import blink

_EYES = np.array([0.0, 0.09, -0.03])
"""In metres, in the frame of the electrodes' positions."""


def eog(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    """A blink about every four seconds, and a saccade every second, as a high-pass leaves them."""
    gaze = rng.normal(scale=60, size=n_samples)[np.cumsum(rng.random(n_samples) < 1 / sfreq)]
    samples = gaze + rng.normal(scale=5, size=n_samples)
    length = round(0.4 * sfreq)
    for start in np.flatnonzero(rng.random(n_samples - length) < 0.25 / sfreq):
        pulse = blink(length, sfreq, rng)
        samples[start : start + length] += 300 * pulse / np.abs(pulse).max()
    return signal.sosfiltfilt(signal.butter(2, (0.5, 30), "band", fs=sfreq, output="sos"), samples)


def ocular_share(position: Sequence[float] | None) -> float:
    """How much of the EOG reaches an electrode: about half at the forehead, little at the back."""
    return float(np.exp(-np.linalg.norm(_EYES - position) / 0.05)) if position else 0.0


def walking(
    n_channels: int, n_samples: int, sfreq: float, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """The artifact in each channel, and the three axes of head acceleration that cause it.

    Steps come near 1.8 Hz, and the electrodes respond with a delay and nonlinearly.
    """
    wander = signal.lfilter([0.01], [1, -0.999], rng.normal(scale=0.4, size=n_samples))
    phase = 2 * np.pi * np.cumsum(1.8 + wander) / sfreq
    axes = np.array([np.sin(phase) + 0.4 * np.sin(2 * phase), np.cos(phase), np.sin(phase / 2)])
    axes += rng.normal(scale=0.03, size=axes.shape)
    causes = np.vstack([np.roll(axes, 1, axis=1), axes[:2] * axes[0], axes[0] ** 3])
    causes -= causes.mean(axis=1, keepdims=True)
    return rng.normal(scale=6, size=(n_channels, len(causes))) @ causes, axes
