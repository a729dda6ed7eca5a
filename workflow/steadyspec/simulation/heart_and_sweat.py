"""The heartbeat and sweat, and brain activity that resembles them, to plant in EEG.

Each function returns one trace. Unless it says otherwise, the trace's largest wave is about 1.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import fft, signal

from steadyspec.arrays import FloatArray

Waves = Sequence[tuple[float, float, float]]
"""Bell-shaped waves, each as its time and standard deviation in seconds, and its height."""

HEART: Waves = (
    *((-0.16, 0.022, 0.12), (-0.025, 0.008, -0.1), (0, 0.011, 1), (0.028, 0.01, -0.25)),
    (0.26, 0.045, 0.3),
)
SPIKE_WAVE: Waves = ((0, 0.012, -1), (0.03, 0.015, 0.3), (0.15, 0.055, -0.8))
SHARP_WAVE: Waves = ((0, 0.025, -1), (0.07, 0.035, 0.45), (0.24, 0.08, -0.35))
TRIPHASIC_WAVE: Waves = ((-0.09, 0.025, -0.35), (0, 0.045, 1), (0.17, 0.07, -0.45))
VISUAL_RESPONSE: Waves = ((0.075, 0.01, -0.4), (0.1, 0.013, 1), (0.14, 0.018, -0.6))


def repeated(waves: Waves, times: FloatArray, n_samples: int, sfreq: float) -> FloatArray:
    """The same waves at each of these times, which are in seconds."""
    samples = np.zeros(n_samples)
    for time in times:
        places = np.arange(max(0, int((time - 0.5) * sfreq)), int((time + 0.8) * sfreq))
        places = places[places < n_samples]
        for delay, width, height in waves:
            samples[places] += height * np.exp(
                -(((places / sfreq - time - delay) / width) ** 2) / 2
            )
    return samples - samples.mean()


def periodic(
    waves: Waves,
    hertz: float,
    jitter: float,
    n_samples: int,
    sfreq: float,
    rng: np.random.Generator,
) -> FloatArray:
    """Waves at intervals that vary independently, by the share ``jitter`` of their mean."""
    count = int(1.5 * hertz * n_samples / sfreq) + 2
    return repeated(waves, np.cumsum(rng.normal(1, jitter, count)) / hertz, n_samples, sfreq)


def heartbeat(
    n_samples: int, sfreq: float, rng: np.random.Generator, per_minute: float = 70
) -> FloatArray:
    """An ECG whose rate and size vary with breathing."""
    even = np.arange(-1, n_samples / sfreq + 1, 60 / per_minute) + rng.random()
    breath = rng.uniform(0.2, 0.3)
    times = even + 0.03 * np.sin(2 * np.pi * breath * even)
    times += np.cumsum(rng.normal(scale=0.015, size=len(even)))
    sizes = 1 + 0.08 * np.sin(2 * np.pi * breath * np.arange(n_samples) / sfreq)
    return sizes * repeated(HEART, times, n_samples, sfreq)


def heart_field(positions: FloatArray, rng: np.random.Generator) -> FloatArray:
    """The heart is far away, so its field changes evenly across the head. The largest is ±1."""
    field = (positions - positions.mean(axis=0)) @ rng.normal((-1, -0.5, -0.5), 0.4)
    field += rng.normal(scale=0.5) * field.std()
    return field / np.abs(field).max()


def slow_noise(
    low_hz: float, high_hz: float, n_samples: int, sfreq: float, rng: np.random.Generator
) -> FloatArray:
    """Noise of unit variance through a Butterworth band-pass, with no start-up at its ends."""
    sos = signal.butter(4, (low_hz, high_hz), "band", fs=sfreq, output="sos")
    gain = np.abs(signal.sosfreqz(sos, fft.rfftfreq(2 * n_samples, 1 / sfreq), fs=sfreq)[1]) ** 2
    noise = fft.irfft(fft.rfft(rng.standard_normal(2 * n_samples)) * gain)[:n_samples]
    return noise / noise.std()


def slow_sinusoids(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    cycles = np.outer(rng.uniform(0.1, 0.6, 3), np.arange(n_samples) / sfreq) + rng.random((3, 1))
    return np.sin(2 * np.pi * cycles).mean(axis=0)


def skin_responses(n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    """About twelve a minute. Each rises in a second or two, and decays over several."""
    time = np.arange(n_samples) / sfreq
    samples = np.zeros(n_samples)
    for onset in rng.uniform(-5, time[-1], round(time[-1] / 5)):
        since = np.maximum(time - onset, 0)
        rise = 1 - np.exp(-((since / rng.uniform(0.6, 1.2)) ** 2))
        samples += rng.lognormal(0, 0.4) * rise * np.exp(-since / rng.uniform(2, 5))
    return samples - samples.mean()


SWEAT: dict[str, Callable[[int, float, np.random.Generator], FloatArray]] = {
    "0.05 to 0.5 Hz": lambda *arguments: slow_noise(0.05, 0.5, *arguments),
    "0.1 to 0.7 Hz": lambda *arguments: slow_noise(0.1, 0.7, *arguments),
    "0.1 to 1 Hz": lambda *arguments: slow_noise(0.1, 1.0, *arguments),
    "sinusoids": slow_sinusoids,
    "skin responses": skin_responses,
}
"""Models of sweat. Each takes the number of samples, the sampling rate and a generator."""
