"""Cross-spectra, summed over the windows of time that both channels of a pair keep."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.spectra import tapers
from steadyspec.spectra.cautions import warn_of_screening
from steadyspec.spectra.clean_time import CleanChannel
from steadyspec.spectra.estimators import Interval, Screening, make_estimator
from steadyspec.spectra.psd import check_enough_left
from steadyspec.spectra.segment_spectra import SegmentPower, SegmentSpectra
from steadyspec.threads import thread_map

_BLOCK_VALUES = 2**21
# Tiles that overlap by half repeat this much of each other's information.
_TILE_DEPENDENCE = 1.2


@dataclass(frozen=True, eq=False)
class CrossSums:
    """Sums over the values that two channels both keep, as (freqs, channels, channels)."""

    cross: ComplexArray
    auto: FloatArray
    """[f, i, j] is channel i's power over the values that it shares with j."""
    count: FloatArray
    chance: FloatArray | float = 0.0
    """The variance that ``cross`` would have at these powers, were the phases unrelated."""

    @property
    def coherency(self) -> ComplexArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.cross / (np.sqrt(self.auto) * np.sqrt(self.auto.swapaxes(1, 2)))

    @property
    def effective_count(self) -> FloatArray:
        """Where power waxes and wanes in both channels together, a few values count for most."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.fmin(self.count, self.auto / self.chance * self.auto.swapaxes(1, 2))

    def plus(self, other: "CrossSums", sign: float = 1.0) -> "CrossSums":
        return CrossSums(
            self.cross + sign * other.cross,
            self.auto + sign * other.auto,
            self.count + sign * other.count,
            self.chance + sign * other.chance,
        )


class Block(NamedTuple):
    """Coefficients, zero where not kept, and weights of 0 or 1, as (freqs, channels, values)."""

    values: ComplexArray
    keep: FloatArray
    covered: FloatArray | None = None
    """For tiles: where the channel keeps the whole segment. Two such channels need no tile."""

    def sums(self, n_tapers: int) -> CrossSums:
        if self.covered is None:
            return _sums(self.values, self.keep, n_tapers, 1.0)
        needless = _sums(self.values * self.covered, self.covered, 1, _TILE_DEPENDENCE)
        return _sums(self.values, self.keep, 1, _TILE_DEPENDENCE).plus(needless, -1)


class CrossSpectra:
    """A pair uses a segment whole where both channels do, and else its tiles that are clean.

    Tiles lie on one grid for all channels, so that products of matrices serve every pair.
    """

    def __init__(self, spectra: SegmentSpectra, name: str, workers: int) -> None:
        estimator, signals = make_estimator(name), spectra.segments.signals
        needs, self.spectra, self.workers = estimator.needs(Interval(None)), spectra, workers

        def decide(power: SegmentPower) -> tuple[BoolArray, int, Screening | None]:
            usable = power.kept & (power.n_segments >= estimator.fewest_segments)
            return (
                usable,
                power.n_segments,
                estimator.estimate_or_nan(power, Interval(None)).screening,
            )

        usable, counts, screenings = zip(*spectra.map_channels(decide, needs, workers), strict=True)
        check_enough_left(signals.channels, counts, estimator)
        self.usable, self.inside = np.array(usable), ~signals.beyond_nyquist(spectra.freqs).T
        self.whole = self.usable & self.inside[..., np.newaxis]
        self.clean: dict[int, CleanChannel] = {}
        if needs.clean:
            warn_of_screening(signals.channels, screenings, spectra.artifacts())
        for row, screening in enumerate(screenings):
            if screening:
                self.whole[:, row] &= screening.whole
                self.clean[row] = spectra.clean_channel(row, self.usable[row])

    def sums(self, segments: IntArray) -> CrossSums:
        parts = (block.sums(len(self.spectra.tapers)) for block in self.blocks(segments))
        total = next(parts)
        for part in parts:
            total = total.plus(part)
        return total

    def blocks(self, segments: IntArray) -> Iterator[Block]:
        spectra, n_tapers = self.spectra, len(self.spectra.tapers)
        size = max(1, _BLOCK_VALUES // (len(self.usable) * spectra.tapers.size))
        step = spectra.segments.n_samples // (n_tapers + 1)
        for start in range(0, len(segments), size):
            which = segments[start : start + size]
            keep = np.repeat(self.whole[..., which], n_tapers, axis=-1).astype(float)
            yield Block(self._stacked(partial(self._of_segments, which)) * keep, keep)
            touched = self.usable[:, which] & self.inside[..., None] & ~self.whole[..., which]
            which = which[touched.any(axis=(0, 1))]
            if len(which) and n_tapers > 1 and step > 1:
                yield self._tiles(which, step)

    def _of_segments(self, which: IntArray, row: int) -> ComplexArray:
        if row not in self.clean:
            return self.spectra.transform(row, which)[0]
        starts = self.spectra.segments.starts[which]
        return self._of_windows(starts, self.spectra.tapers, self.usable[:, which], row)

    def _tiles(self, which: IntArray, step: int) -> Block:
        n_tiles, artifacts = len(self.spectra.tapers), self.spectra.artifacts()
        starts = (self.spectra.segments.starts[which, None] + step * np.arange(n_tiles)).ravel()
        clean = np.repeat(self.usable[:, which], n_tiles, axis=1)
        clean &= [artifacts.kinds_in(row, starts, 2 * step) == 0 for row in range(len(clean))]
        keep = (clean & self.inside[..., np.newaxis]).astype(float)
        values = self._stacked(
            partial(self._of_windows, starts, tapers.slepian(2 * step, 1), clean)
        )
        return Block(
            values * keep, keep, keep * np.repeat(self.whole[..., which], n_tiles, axis=-1)
        )

    def _of_windows(
        self, starts: IntArray, windows: FloatArray, wanted: BoolArray, row: int
    ) -> ComplexArray:
        values = np.zeros((len(starts), len(windows), len(self.spectra.density)), complex)
        if wanted[row].any():
            values[wanted[row]] = self.clean[row].transform(starts[wanted[row]], windows)[0]
        return values

    def _stacked(self, transform: "partial[ComplexArray]") -> ComplexArray:
        rows = thread_map(transform, range(len(self.usable)), self.workers)
        stacked = np.stack([values[..., self.spectra.band] for values in rows])
        return np.moveaxis(stacked, -1, 0).reshape(*self.inside.shape, -1)


def _sums(values: ComplexArray, keep: FloatArray, n_tapers: int, dependence: float) -> CrossSums:
    power, transposed = values.real**2 + values.imag**2, keep.swapaxes(1, 2)
    by_window = power.reshape(*power.shape[:2], -1, n_tapers).sum(axis=-1)
    return CrossSums(
        values @ values.conj().swapaxes(1, 2),
        power @ transposed,
        keep @ transposed,
        by_window @ by_window.swapaxes(1, 2) * (dependence / n_tapers),
    )
