"""Read a few minutes of a recording, and reduce each channel to what the search looks at.

The search decides yes or no for each event, so a borderline event could fall either way if the
ticks and frames moved by a few samples. They are therefore laid out from a landmark in the data,
and not from the first sample. The same events are then found wherever the recording starts.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.transient.flicker import without_lines
from steadyspec.artifacts.transient.frames import Frames, frames_of
from steadyspec.artifacts.transient.muscle import Bursts, find_bursts
from steadyspec.artifacts.transient.traces import (
    DRIFT_HOP_TICKS,
    Traces,
    increments,
    mask_of,
    slow_trace,
    tick_samples,
)
from steadyspec.recordings.signals import Signals
from steadyspec.threads import thread_map

_PERIOD_TICKS = DRIFT_HOP_TICKS
"""Every grid of the search repeats itself after so many ticks."""
_EDGE_SECONDS = 3.0
"""The landmark is not sought this near an end, where filters settle and a crop may take it."""
_SHARE_WORTH_A_SEARCH_FOR_LINES = 0.02
"""Flicker is sought only where it could matter: if so much of the time passed for muscle."""


class Reduced(NamedTuple):
    traces: Traces
    frames: tuple[Frames | None, ...]
    bursts: tuple[Bursts, ...]


@dataclass(frozen=True, eq=False)
class Block:
    """The samples from ``first`` to ``last``, on a grid of ticks that starts at ``origin``."""

    first: int
    last: int
    origin: int
    """At or before ``first``, and so perhaps before the recording."""
    sfreq: float
    stretches: IntArray
    """The recording's unbroken stretches, as rows of (first, last) sample."""

    @classmethod
    def of(cls, signals: Signals, first: int, last: int) -> Self:
        stretches = np.array(signals.stretches, np.intp).reshape(-1, 2)
        unanchored = cls(first, last, first, signals.sfreq, stretches)
        lead = -unanchored._largest_step(signals) % (_PERIOD_TICKS * unanchored.tick)
        return cls(first, last, first - lead, signals.sfreq, stretches)

    @property
    def tick(self) -> int:
        """Samples a tick."""
        return tick_samples(self.sfreq)

    @property
    def n_ticks(self) -> int:
        """Whole periods, which reach at least a tick past the last sample."""
        return (
            -(-(self.last + self.tick - self.origin) // (_PERIOD_TICKS * self.tick)) * _PERIOD_TICKS
        )

    def ticks_in(self, spans: IntArray) -> BoolArray:
        """Which ticks lie in these spans of the recording's samples."""
        return mask_of((spans - self.origin + self.tick // 2) // self.tick, self.n_ticks)

    def traces_of(self, signals: Signals) -> Traces:
        channels = [self._increments(signals, row) for row in range(len(signals.channels))]
        slow = [slow_trace(steps, valid, self._joins, self.tick) for steps, valid in channels]
        valid = [valid for _, valid in channels]
        return Traces(np.array(slow), np.array(valid), self.sfreq / self.tick)

    def reduce(self, signals: Signals, workers: int) -> Reduced:
        """Each thread holds the samples of one channel at a time."""
        tick = self.tick

        def reduce_channel(row: int) -> tuple[FloatArray, BoolArray, Frames | None, Bursts]:
            steps, has_signal = self._increments(signals, row)
            frames, valid = frames_of(steps, has_signal, self._joins, tick, self.sfreq)
            bursts = find_bursts(frames, steps, tick, self.sfreq)
            if bursts.overrun or bursts.muscle.mean() > _SHARE_WORTH_A_SEARCH_FOR_LINES:
                broadband = without_lines(steps, tick, self.sfreq)
                if broadband is not None:
                    frames, valid = frames_of(broadband, has_signal, self._joins, tick, self.sfreq)
                    bursts = find_bursts(frames, broadband, tick, self.sfreq)
            return slow_trace(steps, valid, self._joins, tick), valid, frames, bursts

        channels = thread_map(reduce_channel, range(len(signals.channels)), workers)
        slow, valid, frames, bursts = zip(*channels, strict=True)
        return Reduced(Traces(np.array(slow), np.array(valid), self.sfreq / tick), frames, bursts)

    @cached_property
    def _joins(self) -> IntArray:
        """The samples at which time jumps, counted from the origin."""
        starts = self.stretches[:, 0]
        return starts[(starts > self.first) & (starts < self.last)] - self.origin

    @cached_property
    def _outside(self) -> IntArray:
        """The samples that lie in no stretch, counted from ``first``."""
        return np.flatnonzero(~mask_of(self.stretches - self.first, self.last - self.first))

    @cached_property
    def _within(self) -> BoolArray:
        return self.ticks_in(np.array([[self.first, self.last]]))

    def _read(self, signals: Signals, row: int) -> FloatArray:
        samples = signals.read(row, self.first, self.last)
        samples[self._outside] = np.nan
        return samples

    def _increments(self, signals: Signals, row: int) -> tuple[FloatArray, BoolArray]:
        samples = np.full(self.n_ticks * self.tick, np.nan)
        samples[self.first - self.origin : self.last - self.origin] = self._read(signals, row)
        steps, valid = increments(samples, self._joins, self.tick)
        return steps, valid & self._within

    def _largest_step(self, signals: Signals) -> int:
        """The sample, counted from ``first``, at which all channels together change the most."""
        total = np.zeros(self.last - self.first)
        for row in range(len(signals.channels)):
            with np.errstate(invalid="ignore"):
                # Of a number and NaN, fmax takes the number.
                steps = np.fmax(np.abs(np.diff(self._read(signals, row))), 0)
                # Each channel counts alike, whatever its gain.
                if 0 < (size := steps.sum()) < np.inf:
                    total[1:] += steps / size
        total[self._joins] = 0
        changing = np.flatnonzero(total)
        edge = min(round(_EDGE_SECONDS * self.sfreq), len(changing) // 4)
        candidates = changing[edge : len(changing) - edge]
        return int(candidates[total[candidates].argmax()]) if len(candidates) else 0
