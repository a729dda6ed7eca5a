"""Sort real segments into clean and contaminated by amplitude, where the papers do it by eye."""

from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError
from steadyspec.recordings.segments import cut, find_unusable
from steadyspec.recordings.signals import Signals


@dataclass(frozen=True, eq=False)
class SortedSegments:
    """A recording's segments as (segments, channels, samples), and what the rule makes of them."""

    samples: FloatArray
    sfreq: float
    channels: tuple[str, ...]
    excess: FloatArray
    """Peak-to-peak amplitude over the channel's lower quartile of it, as (segments, channels)."""
    clean: IntArray
    contaminated: IntArray

    def has(self, n_clean: int, n_contaminated: int) -> bool:
        return len(self.clean) >= n_clean and len(self.contaminated) >= n_contaminated

    def draw(
        self, n_clean: int, n_contaminated: int, rng: np.random.Generator
    ) -> tuple[IntArray, IntArray]:
        if not self.has(n_clean, n_contaminated):
            raise InputError(
                f"The amplitude rule finds {len(self.clean)} clean and {len(self.contaminated)} "
                f"contaminated segments, and the study takes {n_clean} and {n_contaminated}. "
                "Raise studies.amplitude_rule.clean_below, or lower contaminated_above."
            )
        return (
            rng.choice(self.clean, n_clean, replace=False),
            rng.choice(self.contaminated, n_contaminated, replace=False),
        )


def sort_by_amplitude(
    signals: Signals, seconds: float, clean_below: float, contaminated_above: float
) -> SortedSegments:
    """Clean segments are small in every channel; contaminated ones are large in at least one.

    The yardstick is the lower quartile, which stays clean even where most segments hold a blink.
    """
    if clean_below >= contaminated_above:
        raise InputError("studies.amplitude_rule: clean_below must be under contaminated_above.")
    segments = cut(signals, seconds)
    channels = range(len(signals.channels))
    samples = np.stack([segments.read(channel, slice(None)) for channel in channels], axis=1)
    samples = samples[~np.any(find_unusable(samples), axis=(0, 2))]
    amplitude = np.ptp(samples, axis=-1)
    excess = amplitude / np.quantile(amplitude, 0.25, axis=0)
    worst = excess.max(axis=1)
    clean, contaminated = map(np.flatnonzero, (worst <= clean_below, worst >= contaminated_above))
    return SortedSegments(samples, signals.sfreq, signals.channels, excess, clean, contaminated)
