"""What the search found in one recording."""

from dataclasses import dataclass, replace
from enum import IntFlag
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import overlaps, run_edges

if TYPE_CHECKING:
    import pandas as pd

_LANCZOS = 3
RIPPLE_TICKS = _LANCZOS + 2


class Kind(IntFlag):
    BLINK = 1
    EYE_MOVEMENT = 2
    MUSCLE = 4
    MOVEMENT = 8
    POP = 16


OCULAR = Kind.BLINK | Kind.EYE_MOVEMENT


class Spill(NamedTuple):
    """What the eyes add, from one tick on, to the channels that they reach only weakly."""

    first: int
    sources: FloatArray
    """As (sources, ticks)."""
    gains: FloatArray
    """As (channels, sources)."""


@dataclass(frozen=True, eq=False)
class Artifacts:
    """Data that came cut count as lying end to end."""

    marks: NDArray[np.uint8]
    """The kinds of artifact at each tick, as (channels, ticks)."""
    tick: int
    """Samples a tick."""
    spills: tuple[Spill, ...]
    n_ambiguous: IntArray
    """For each channel, the large waves that were kept because they may be the brain's."""
    overrun: BoolArray
    """The channels in which what passed for quiet seems to hold artifacts too."""

    def of_rows(self, rows: list[int]) -> "Artifacts":
        return replace(
            self,
            marks=self.marks[rows],
            spills=tuple(spill._replace(gains=spill.gains[rows]) for spill in self.spills),
            n_ambiguous=self.n_ambiguous[rows],
            overrun=self.overrun[rows],
        )

    def kinds_in(self, row: int, starts: IntArray, n_samples: int) -> IntArray:
        """The kinds that touch each window of samples."""
        ticks = self._ticks(starts, n_samples)
        return np.bitwise_or.reduce(self.marks[row][ticks], axis=1).astype(np.intp)

    def spills_into(self, row: int, starts: IntArray, n_samples: int) -> BoolArray:
        """Which windows get a weak share of the eyes."""
        active = np.zeros(self.marks.shape[1], bool)
        for first, sources, gains in self.spills:
            active[first : first + sources.shape[1]] = gains[row] @ sources != 0
        return active[self._ticks(starts, n_samples)].sum(axis=1) > 0

    def spill(self, row: int, starts: IntArray, n_samples: int) -> FloatArray | None:
        """The eyes' weak share of these windows, as (windows, samples); None if they have none."""
        offsets = np.arange(-_LANCZOS, -(-n_samples // self.tick) + _LANCZOS + 1)
        ticks = starts[:, np.newaxis] // self.tick + offsets
        coarse = np.zeros(ticks.shape)
        for first, sources, gains in self.spills:
            inside = (ticks >= first) & (ticks < first + sources.shape[1])
            if gains[row].any() and inside.any():
                coarse[inside] = (gains[row] @ sources)[ticks[inside] - first]
        if not coarse.any():
            return None
        # A tick's value belongs at its middle.
        apart = (np.arange(self.tick) + 0.5) / self.tick - 0.5 - offsets[: 2 * _LANCZOS + 1, None]
        kernel = np.sinc(apart) * np.sinc(apart / (_LANCZOS + 0.5))
        windows = sliding_window_view(coarse, len(kernel), axis=1)
        fine = (windows @ (kernel / kernel.sum(axis=0))).reshape(len(starts), -1)
        every = sliding_window_view(fine, n_samples, axis=1)
        return every[np.arange(len(starts)), starts % self.tick]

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
