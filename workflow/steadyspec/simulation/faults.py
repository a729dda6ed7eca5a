"""Faults of an electrode, to plant in a sound recording."""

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
    """In place, in (channels, samples), at a random strength. Returns the rows that it spoils."""
    own, noise = samples[row], rng.normal(size=samples.shape[1])
    size = float(np.median(samples.std(axis=1)))
    match fault:
        case "flat":
            own[int(rng.uniform(0, 0.4) * len(own)) :] = own[0]
        case "dead":
            own[:] = size * rng.uniform(0.01, 0.1) * noise
        case "noisy":
            own += size * rng.uniform(2, 6) * noise
        case "drifting":
            own += size * rng.uniform(10, 30) * np.cumsum(noise) / np.sqrt(sfreq)
        case "unrelated":
            own[:] = np.roll(own, int(rng.uniform(0.2, 0.8) * len(own)))
        case "inverted":
            own *= -1
        case "mains":
            own += size * rng.uniform(3, 10) * np.sin(2 * np.pi * 50 / sfreq * np.arange(len(own)))
        case "bridged":
            samples[neighbour] = (own + samples[neighbour]) / 2
            own[:] = samples[neighbour] + size * rng.uniform(0, 0.03) * noise
    return [row, neighbour] if fault == "bridged" else [row]
