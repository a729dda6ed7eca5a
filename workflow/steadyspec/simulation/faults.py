"""Faults of an electrode, to add to a good recording.

Each fault is one that the check of channels must find. Its size is a multiple of the typical
channel's amplitude, so the samples may have any unit.
"""

import numpy as np

from steadyspec.arrays import FloatArray

FAULTS = ("flat", "dead", "noisy", "drifting", "unrelated", "inverted", "bridged", "mains")


def plant_fault(
    samples: FloatArray,
    sfreq: float,
    fault: str,
    row: int,
    neighbour: int,
    rng: np.random.Generator,
) -> list[int]:
    """Add a fault of random strength to (channels, samples), in place. Returns its rows."""
    channel = samples[row]
    noise = rng.normal(size=samples.shape[1])
    typical_amplitude = float(np.median(samples.std(axis=1)))
    match fault:
        case "flat":
            channel[int(rng.uniform(0, 0.4) * len(channel)) :] = channel[0]
        case "dead":
            channel[:] = typical_amplitude * rng.uniform(0.01, 0.1) * noise
        case "noisy":
            channel += typical_amplitude * rng.uniform(2, 6) * noise
        case "drifting":
            channel += typical_amplitude * rng.uniform(10, 30) * np.cumsum(noise) / np.sqrt(sfreq)
        case "unrelated":
            channel[:] = np.roll(channel, int(rng.uniform(0.2, 0.8) * len(channel)))
        case "inverted":
            channel *= -1
        case "mains":
            channel += (
                typical_amplitude
                * rng.uniform(3, 10)
                * np.sin(2 * np.pi * 50 / sfreq * np.arange(len(channel)))
            )
        case "bridged":
            samples[neighbour] = (channel + samples[neighbour]) / 2
            channel[:] = samples[neighbour] + typical_amplitude * rng.uniform(0, 0.03) * noise
    return [row, neighbour] if fault == "bridged" else [row]
