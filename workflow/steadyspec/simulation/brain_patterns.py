"""Unusual brain activity to plant in real EEG. A search for artifacts must keep all of it.

Samples are in µV. Each call draws its own rates, shapes and sizes, so that no detector can be
fitted to a single waveform.
"""

import numpy as np
from scipy import signal

from steadyspec.arrays import FloatArray


def spike_wave(sfreq: float, rng: np.random.Generator) -> FloatArray:
    """A run of spikes and slow waves near 3 Hz that slows down, as in an absence seizure."""
    seconds = rng.uniform(2, 9)
    time = np.arange(round(seconds * sfreq)) / sfreq
    frequency = rng.uniform(2.7, 3.8) * (1 - rng.uniform(0, 0.2) * time / seconds)
    cycles = np.cumsum(frequency) / sfreq
    phase = cycles % 1
    spike_seconds = rng.uniform(0.006, 0.016)
    spike = np.exp(-0.5 * ((phase - 0.15) / frequency / spike_seconds) ** 2)
    wave = np.sin(np.pi * np.clip((phase - 0.3) / 0.7, 0, 1)) ** rng.uniform(1, 2)
    run = -(rng.uniform(0.6, 1.5) * spike + wave)
    size_of_cycle = rng.lognormal(0, 0.12, int(cycles[-1]) + 1)[cycles.astype(int)]
    fade = signal.windows.tukey(len(time), 0.3 / seconds)
    return (run - run.mean()) * size_of_cycle * fade * rng.uniform(100, 350)


def on_and_off(
    on_seconds: float, off_seconds: float, n_samples: int, sfreq: float, rng: np.random.Generator
) -> FloatArray:
    """An envelope from 0 to 1. Its periods vary by up to a half around these lengths."""
    envelope = np.zeros(n_samples)
    first = round(rng.uniform(0.2, 1) * off_seconds * sfreq)
    while first < n_samples:
        length = round(rng.uniform(0.5, 1.5) * on_seconds * sfreq)
        period = signal.windows.tukey(length, min(1, 0.2 * sfreq / length))
        envelope[first : first + length] = period[: n_samples - first]
        first += length + round(rng.uniform(0.5, 1.5) * off_seconds * sfreq)
    return envelope


def burst_suppression(eeg: FloatArray, sfreq: float, rng: np.random.Generator) -> FloatArray:
    """This EEG, as (channels, samples), made larger in bursts and nearly flat between them."""
    bursts = on_and_off(rng.uniform(1, 3), rng.uniform(3, 12), eeg.shape[-1], sfreq, rng)
    amplifier_noise = rng.normal(scale=rng.uniform(0.1, 1), size=eeg.shape)
    gain = rng.uniform(0.04, 0.2) + rng.uniform(2, 5) * bursts
    return eeg * gain + amplifier_noise


def slow_bursts(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    """Bursts of slow and sharp waves from one source, with nothing between them."""
    bursts = on_and_off(rng.uniform(1, 3), rng.uniform(3, 12), n_samples, sfreq, rng)
    band = signal.butter(
        2, (rng.uniform(0.5, 2), rng.uniform(8, 25)), "band", fs=sfreq, output="sos"
    )
    waves = signal.sosfilt(band, signal.lfilter([1], [1, -0.9], rng.normal(size=n_samples)))
    return bursts * waves / waves.std() * rng.uniform(30, 90)


def flicker_response(
    frequency: float, n_samples: int, sfreq: float, rng: np.random.Generator
) -> FloatArray:
    """Blocks of a response to flickering light, with its harmonics."""
    blocks = on_and_off(rng.uniform(3, 15), rng.uniform(5, 20), n_samples, sfreq, rng)
    phase = 2 * np.pi * frequency * np.arange(n_samples) / sfreq
    fall = rng.uniform(0, 0.6)
    response = np.zeros(n_samples)
    for harmonic in range(1, 1 + min(4, int(0.49 * sfreq / frequency))):
        response += fall ** (harmonic - 1) * np.sin(harmonic * phase + rng.uniform(0, 2 * np.pi))
    return blocks * response * 2 * 8 ** rng.random()
