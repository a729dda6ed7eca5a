"""Cut signals into segments without copying them.

A segment is only its first sample and a length. Its samples are read when they are needed, as
(segments, samples) of one channel. No segment crosses a BAD span or a join.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_positive
from steadyspec.recordings.signals import Signals

# A constant that went through a unit conversion or a reference still varies by a few roundings.
_ROUNDING = 16 * np.finfo(float).eps
# So many samples take 1 MiB, which fits in the processor's cache.
_BLOCK_VALUES = 2**17


@dataclass(frozen=True, eq=False)
class Segments:
    """Segments of equal length, to be read a few at a time."""

    signals: Signals
    n_samples: int
    starts: IntArray
    """Each segment's first sample. Segments that came cut count as lying end to end."""

    def __len__(self) -> int:
        return len(self.starts)

    def read(self, channel: int, which: slice | IntArray) -> FloatArray:
        """A copy of some of one channel's segments, as (segments, samples)."""
        return self.signals.windows(channel, self.starts[which], self.n_samples)

    def read_usable(
        self, channel: int, which: slice | IntArray
    ) -> tuple[FloatArray, BoolArray, BoolArray]:
        """The same with which of them are non-finite, and which are flat. Both kinds are zeroed."""
        block = self.read(channel, which)
        nonfinite, flat = find_unusable(block)
        flat |= self.signals.touches_flat(channel, self.starts[which], self.n_samples)
        block[nonfinite | flat] = 0.0
        return block, nonfinite & ~flat, flat

    def blocks(self, copies: int = 1) -> list[slice]:
        """So many segments at a time that ``copies`` of each stay in the processor's cache."""
        return in_blocks(len(self), copies * self.n_samples)

    def amplitudes(self) -> FloatArray:
        """Peak to peak, as (channels, segments). It is NaN where a segment cannot be used."""
        amplitudes = np.empty((len(self.signals.channels), len(self)))
        for row, block in product(range(len(amplitudes)), self.blocks()):
            amplitudes[row, block] = np.ptp(self.read_usable(row, block)[0], axis=-1)
        return np.where(amplitudes > 0, amplitudes, np.nan)


def in_blocks(count: int, values_each: int) -> list[slice]:
    size = max(1, _BLOCK_VALUES // values_each)
    return [slice(start, start + size) for start in range(0, count, size)]


def cut(signals: Signals, seconds: float, overlap: float = 0.0) -> Segments:
    """Fill each usable span with segments, from its start. What is left at its end is unused."""
    check_positive("segment_seconds", seconds)
    if signals.is_cut:
        n_segments, _, n_samples = signals.samples.shape
        return Segments(signals, n_samples, np.arange(n_segments) * n_samples)
    n_samples = max(1, round(seconds * signals.sfreq))
    step = max(1, n_samples - int(overlap * n_samples))
    starts = [np.arange(first, last - n_samples + 1, step) for first, last in signals.spans]
    if not any(map(len, starts)):
        raise InputError(_why_none_fits(signals, seconds, n_samples))
    return Segments(signals, n_samples, np.concatenate(starts))


def find_unusable(block: FloatArray) -> tuple[BoolArray, BoolArray]:
    """Which segments hold a NaN or an infinity, and which of the others are flat."""
    highest = block.max(axis=-1)
    lowest = block.min(axis=-1)
    finite = np.isfinite(highest) & np.isfinite(lowest)
    with np.errstate(invalid="ignore"):
        return ~finite, finite & (highest - lowest <= _ROUNDING * np.abs(highest))


def _why_none_fits(signals: Signals, seconds: float, n_samples: int) -> str:
    total = signals.samples.shape[-1]
    if total < n_samples:
        return (
            f"The data last {total / signals.sfreq:.3g} s ({total} samples at {signals.sfreq:g} "
            f"Hz), less than one segment of {seconds:g} s. Lower segment_seconds, or check the "
            "sampling rate."
        )
    longest = max((last - first for first, last in signals.spans), default=0)
    return (
        f"No segment of {seconds:g} s fits between the BAD spans and boundaries: the longest "
        f"stretch lasts {longest / signals.sfreq:.3g} s. Lower segment_seconds, or mark less BAD."
    )
