"""Artifacts and brain events to plant in real EEG, in µV, and their fields on a 10-20 cap.

A shape is one event, as (samples,). `train` repeats it through a recording, and `field` gives its
share in each channel. Their outer product, as (channels, samples), is added to the EEG.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy import signal

from steadyspec.arrays import FloatArray
from steadyspec.simulation import artifacts

CAP = (
    *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T7", "C3", "Cz", "C4", "T8"),
    *("P7", "P3", "Pz", "P4", "P8", "O1", "O2"),
)
# In percent, against linked ears. The blink's is that of real blinks in Mumtaz's (2016) recordings.
FIELDS = {
    "blink": (100, 100, 45, 35, 33, 35, 45, 12, 14, 15, 14, 12, 6, 7, 8, 7, 6, 4, 4),
    "glance": (45, -45, 100, 35, 0, -35, -100, 40, 15, 0, -15, -40, 15, 5, 0, -5, -15, 3, -3),
    "frontal": (80, 80, 55, 90, 100, 90, 55, 35, 70, 85, 70, 35, 25, 45, 55, 45, 25, 20, 20),
    "central": (35, 35, 30, 65, 80, 65, 30, 30, 85, 100, 85, 30, 30, 70, 85, 70, 30, 30, 30),
    "occipital": (2, 2, 3, 5, 5, 5, 3, 12, 15, 18, 15, 12, 50, 55, 60, 55, 50, 100, 100),
    "left_temporal": (25, 5, 75, 30, 8, 3, 0, 100, 40, 8, 2, 0, 60, 20, 5, 0, 0, 12, 3),
    "left_frontal": (80, 25, 80, 100, 45, 15, 5, 35, 45, 20, 5, 0, 10, 12, 5, 2, 0, 2, 0),
}

Shape = Callable[[float, np.random.Generator], FloatArray]
"""Draws one event at a sampling rate."""


def field(name: str, channels: Sequence[str] = CAP) -> FloatArray:
    return np.array([FIELDS[name][CAP.index(channel)] for channel in channels]) / 100


def train(
    shape: Shape, per_minute: float, n_samples: int, sfreq: float, rng: np.random.Generator
) -> FloatArray:
    """Events at irregular intervals."""
    samples = np.zeros(n_samples)
    for onset in _onsets(per_minute, n_samples / sfreq, rng):
        event = shape(sfreq, rng)
        place = samples[round(onset * sfreq) :]
        place[: len(event)] += event[: len(place)]
    return samples


def amplified(samples: FloatArray, sfreq: float, highpass: float, order: int = 1) -> FloatArray:
    """Through an amplifier's high-pass, which undershoots, and rings if its order is high."""
    return signal.sosfilt(signal.butter(order, highpass, "high", fs=sfreq, output="sos"), samples)


def blink(sfreq: float, rng: np.random.Generator) -> FloatArray:
    time = _unit_time(rng.uniform(0.25, 0.5), sfreq)
    pulse = time**2 * (1 - time) ** rng.uniform(2.5, 5)
    return pulse / pulse.max() * 160 * rng.lognormal(0, 0.35)


def glance(sfreq: float, rng: np.random.Generator) -> FloatArray:
    """To one side and back."""
    length = round(rng.uniform(0.5, 1.5) * sfreq)
    hold = signal.windows.tukey(length, 0.1 * sfreq / length)
    return hold * rng.uniform(50, 120) * rng.choice([-1, 1])


def muscle(sfreq: float, rng: np.random.Generator) -> FloatArray:
    return artifacts.muscle(round(rng.uniform(0.5, 1.5) * sfreq), sfreq, rng) * rng.uniform(10, 40)


def pop(sfreq: float, rng: np.random.Generator) -> FloatArray:
    decay = np.exp(-np.arange(round(3 * sfreq)) / sfreq / rng.uniform(0.1, 0.5))
    return decay * rng.uniform(100, 400) * rng.choice([-1, 1])


def sway(sfreq: float, rng: np.random.Generator) -> FloatArray:
    """The slow wave that a movement of the head causes at one electrode."""
    time = _unit_time(rng.uniform(1, 2.5), sfreq)
    wave = np.sin(2 * np.pi * (rng.uniform(0.5, 2) * time + rng.random()))
    return wave * np.sin(np.pi * time) ** 2 * rng.uniform(150, 500)


def k_complex(sfreq: float, rng: np.random.Generator) -> FloatArray:
    """A sharp wave down and a slower one up."""
    time = np.arange(round(1.8 * sfreq)) / sfreq / rng.uniform(0.85, 1.15)
    wave = 0.55 * np.exp(-(((time - 0.9) / 0.25) ** 2)) - np.exp(-(((time - 0.45) / 0.15) ** 2))
    return wave * rng.uniform(80, 160)


def spindle(sfreq: float, rng: np.random.Generator) -> FloatArray:
    return _burst_of_waves(rng.uniform(0.6, 2), rng.uniform(12, 15), sfreq) * rng.uniform(25, 60)


def slowing(sfreq: float, rng: np.random.Generator) -> FloatArray:
    """A run of delta waves."""
    return _burst_of_waves(rng.uniform(1.5, 4), rng.uniform(1.5, 3), sfreq) * rng.uniform(50, 110)


def waxing_noise(
    shape: tuple[int, int, int], spread: float, correlation: float, rng: np.random.Generator
) -> FloatArray:
    """White noise of unit mean power, as (segments, channels, samples).

    Its log power has this standard deviation, and this correlation from one segment to the next.
    """
    levels = rng.standard_normal(shape[:2])
    for index in range(1, len(levels)):
        levels[index] = (
            correlation * levels[index - 1] + np.sqrt(1 - correlation**2) * levels[index]
        )
    gains = np.exp((spread * levels - spread**2 / 2) / 2)[..., np.newaxis]
    return gains * rng.standard_normal(shape)


def _onsets(per_minute: float, seconds: float, rng: np.random.Generator) -> Iterator[float]:
    onset = rng.uniform(0, 3)
    while per_minute and onset < seconds:
        yield onset
        onset += rng.gamma(2.5, 60 / per_minute / 2.5)


def _unit_time(seconds: float, sfreq: float) -> FloatArray:
    length = round(seconds * sfreq)
    return (np.arange(length) + 0.5) / length


def _burst_of_waves(seconds: float, frequency: float, sfreq: float) -> FloatArray:
    time = _unit_time(seconds, sfreq)
    return np.sin(2 * np.pi * frequency * seconds * time) * np.sin(np.pi * time)
