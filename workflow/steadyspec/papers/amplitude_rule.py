"""Sort real segments into clean and contaminated by amplitude, where the papers do it by eye.

Each segment's peak-to-peak amplitude is divided by its channel's lower quartile, so the unit does
not matter. Segments between the two limits are neither clean nor contaminated, and are not used.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError
from steadyspec.papers.choosing import top_frequency
from steadyspec.recordings.segments import cut, find_unusable
from steadyspec.recordings.signals import Signals


@dataclass(frozen=True, eq=False)
class SortedSegments:
    """A recording's segments as (segments, channels, samples), and what the rule makes of them."""

    samples: FloatArray
    sfreq: float
    channels: tuple[str, ...]
    fmax: float
    """The top of the range that the papers show, or of what the recording holds."""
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
            raise too_few(n_clean, n_contaminated)
        return (
            rng.choice(self.clean, n_clean, replace=False),
            rng.choice(self.contaminated, n_contaminated, replace=False),
        )


def sort_by_amplitude(
    signals: Signals, seconds: float, clean_below: float, contaminated_above: float
) -> SortedSegments:
    """Clean segments are small in every channel; contaminated ones are large in at least one.

    Sizes are relative to the lower quartile, which stays clean even if most segments hold a blink.
    """
    channels = range(len(signals.channels))
    samples = np.empty((0, len(channels), 1))
    with suppress(InputError):  # None fits.
        segments = cut(signals, seconds)
        samples = np.stack([segments.read(channel, slice(None)) for channel in channels], axis=1)
    samples = samples[~np.any(find_unusable(samples), axis=(0, 2))]
    amplitude = np.ptp(samples, axis=-1)
    excess = amplitude / np.quantile(amplitude, 0.25, axis=0) if len(samples) else amplitude
    worst = excess.max(axis=1)
    clean, contaminated = map(np.flatnonzero, (worst <= clean_below, worst >= contaminated_above))
    fmax = top_frequency(signals, 65.0)
    return SortedSegments(
        samples, signals.sfreq, signals.channels, fmax, excess, clean, contaminated
    )


def too_few(n_clean: int, n_contaminated: int, where: str = "a recording") -> InputError:
    return InputError(
        f"It needs {where} in which the amplitude rule finds {n_clean} clean and {n_contaminated} "
        "contaminated segments, and there is none. To loosen the rule, raise "
        "studies.amplitude_rule.clean_below, or lower contaminated_above."
    )
