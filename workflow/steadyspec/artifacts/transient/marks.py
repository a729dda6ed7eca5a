"""What the search found in one recording.

Marks are (channels, ticks), with one bit for each `Kind`. A tick lasts about 1/32 s. Channels far
from the eyes are not marked for a blink. They get an `EyeLeakage` to subtract.
"""

from dataclasses import dataclass, replace
from enum import IntFlag
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.ndimage import minimum_filter1d, uniform_filter1d

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import overlaps, run_edges

if TYPE_CHECKING:
    import pandas as pd

_LANCZOS = 3
"""Ticks on each side from which a sample is interpolated."""
RIPPLE_TICKS = _LANCZOS + 2
"""How far the eyes' interpolated share can reach beyond its own ticks."""
_LEAKAGE_BLOCK_SAMPLES = 2**16
"""That share is interpolated for so many samples at a time, which bounds memory."""
_FADE_TICKS = 3
"""An odd number. A mark begins well before its blink, so these few hold little of it."""


class Kind(IntFlag):
    BLINK = 1
    EYE_MOVEMENT = 2
    MUSCLE = 4
    MOVEMENT = 8
    POP = 16


OCULAR = Kind.BLINK | Kind.EYE_MOVEMENT


class EyeLeakage(NamedTuple):
    """What the eyes add, from one tick on, to the channels that they reach only weakly."""

    first: int
    sources: FloatArray
    """As (sources, ticks)."""
    gains: FloatArray
    """As (channels, sources)."""
    delay: int = 0
    """By how many samples the sources' ticks begin after the recording's. Under half a tick."""


@dataclass(frozen=True, eq=False)
class Artifacts:
    """Data that came cut count as lying end to end."""

    marks: NDArray[np.uint8]
    """The kinds of artifact at each tick, as (channels, ticks)."""
    tick: int
    """Samples a tick."""
    leakages: tuple[EyeLeakage, ...]
    n_ambiguous: IntArray
    """For each channel, the large waves that were kept because they may be the brain's."""
    overrun: BoolArray
    """The channels in which what passed for quiet seems to hold artifacts too."""
    uncertain: NDArray[np.uint8]
    """Those of the marks that rest on weak evidence, and so may be the brain's activity."""
    spared_seconds: FloatArray
    """For each channel, the time that was kept as spike-wave or as burst suppression's bursts."""
    blink_ticks: IntArray
    """The peak of each blink, whichever channels it reaches."""

    @classmethod
    def none(cls, n_channels: int, n_ticks: int, tick: int) -> "Artifacts":
        return cls(
            marks=np.zeros((n_channels, n_ticks), np.uint8),
            tick=tick,
            leakages=(),
            n_ambiguous=np.zeros(n_channels, np.intp),
            overrun=np.zeros(n_channels, bool),
            uncertain=np.zeros((n_channels, n_ticks), np.uint8),
            spared_seconds=np.zeros(n_channels),
            blink_ticks=np.zeros(0, np.intp),
        )

    def of_rows(self, rows: list[int]) -> "Artifacts":
        return replace(
            self,
            marks=self.marks[rows],
            leakages=tuple(
                leakage._replace(gains=leakage.gains[rows]) for leakage in self.leakages
            ),
            n_ambiguous=self.n_ambiguous[rows],
            overrun=self.overrun[rows],
            uncertain=self.uncertain[rows],
            spared_seconds=self.spared_seconds[rows],
        )

    def kinds_in(self, row: int, starts: IntArray, n_samples: int) -> IntArray:
        """The kinds that touch each window of samples."""
        ticks = self._ticks(starts, n_samples)
        return np.bitwise_or.reduce(self.marks[row][ticks], axis=1).astype(np.intp)

    def certain_kinds_in(self, row: int, starts: IntArray, n_samples: int) -> IntArray:
        """The same, without the marks that rest on weak evidence."""
        certain = self.marks[row] & ~self.uncertain[row]
        return np.bitwise_or.reduce(certain[self._ticks(starts, n_samples)], axis=1).astype(np.intp)

    def eyes_leak_into(self, row: int, starts: IntArray, n_samples: int) -> BoolArray:
        """Which windows get a weak share of the eyes."""
        active = np.zeros(self.marks.shape[1], bool)
        for first, sources, gains, _ in self.leakages:
            active[first : first + sources.shape[1]] = gains[row] @ sources != 0
        return active[self._ticks(starts, n_samples)].sum(axis=1) > 0

    def eye_leakage(self, row: int, starts: IntArray, n_samples: int) -> FloatArray | None:
        """The eyes' weak share of these windows, as (windows, samples); None if they have none."""
        offsets = np.arange(-_LANCZOS, -(-n_samples // self.tick) + _LANCZOS + 1)
        total = None
        for first, sources, gains, delay in self.leakages:
            first_ticks, phases = np.divmod(starts - delay, self.tick)
            first_ticks -= first
            reached = (first_ticks + offsets[-1] >= 0) & (first_ticks - _LANCZOS < sources.shape[1])
            if not (gains[row].any() and reached.any()):
                continue
            # The zeros at both ends stand for all ticks outside this leakage.
            share = np.concatenate([[0], gains[row] @ sources, [0]])
            coarse = share.take(first_ticks[reached, np.newaxis] + offsets + 1, mode="clip")
            if not coarse.any():
                continue
            kernel = _interpolation_kernel(self.tick)
            fine = (sliding_window_view(coarse, len(kernel), axis=1) @ kernel).reshape(
                len(coarse), -1
            )
            every = sliding_window_view(fine, n_samples, axis=1)
            if total is None:
                total = np.zeros((len(starts), n_samples))
            total[reached] += every[np.arange(len(coarse)), phases[reached]]
        return total

    def subtract_eye_leakage(self, row: int, samples: FloatArray) -> None:
        """Take the eyes' weak share from one whole channel, in place.

        Where the channel is marked for the eyes they stay, so that users see why it is marked.
        """
        is_marked = self.marks[row] & OCULAR != 0
        # The change fades over the first ticks inside a mark, or it would leave a step.
        kept = minimum_filter1d(is_marked.astype(float), _FADE_TICKS)
        kept = uniform_filter1d(kept, _FADE_TICKS)
        middles = (np.arange(len(kept)) + 0.5) * self.tick
        for first in range(0, len(samples), _LEAKAGE_BLOCK_SAMPLES):
            block = samples[first : first + _LEAKAGE_BLOCK_SAMPLES]
            if (leakage := self.eye_leakage(row, np.array([first]), len(block))) is not None:
                block -= leakage[0] * (1 - np.interp(first + np.arange(len(block)), middles, kept))

    def to_frame(self, signals: Signals) -> "pd.DataFrame":
        """A row per artifact and channel, in the order of time. None crosses a break."""
        import pandas as pd

        stretches = np.array(signals.stretches).reshape(-1, 2)
        rows = [
            (first / signals.sfreq, (last - first) / signals.sfreq, str(kind.name).lower(), channel)
            for channel, marks in zip(signals.channels, self.marks, strict=True)
            for kind in Kind
            for first, last in overlaps(run_edges(marks & kind > 0) * self.tick, stretches).tolist()
        ]
        table = pd.DataFrame(rows, columns=["onset_s", "duration_s", "kind", "channel"])
        return table.sort_values(["onset_s", "duration_s"], kind="stable", ignore_index=True)

    def _ticks(self, starts: IntArray, n_samples: int) -> IntArray:
        """The ticks whose middles lie in each window. The last may be repeated."""
        first = (starts + self.tick // 2) // self.tick
        last = np.maximum(first, (starts + n_samples + self.tick // 2) // self.tick - 1)
        last = np.minimum(last, self.marks.shape[1] - 1)
        return np.minimum(first[:, None] + np.arange(n_samples // self.tick + 1), last[:, None])


@lru_cache(maxsize=8)
def _interpolation_kernel(tick: int) -> FloatArray:
    """Lanczos' weights from ticks to samples, as (ticks around, samples of a tick)."""
    # A tick's value belongs at its middle.
    apart = (np.arange(tick) + 0.5) / tick - 0.5 - np.arange(-_LANCZOS, _LANCZOS + 1)[:, np.newaxis]
    kernel = np.sinc(apart) * np.sinc(apart / (_LANCZOS + 0.5))
    return kernel / kernel.sum(axis=0)
