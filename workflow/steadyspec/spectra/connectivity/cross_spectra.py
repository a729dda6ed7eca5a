"""Cross-spectra of all pairs of channels, summed over the time that is clean in both.

The cross-spectrum of channels i and j is Xᵢ·conj(Xⱼ), where X is a tapered Fourier coefficient. A
pair uses a whole segment if both channels do. Otherwise it uses the segment's clean tiles: short
windows with one taper, which overlap by half.

Sums are (freqs, channels, channels). `coherence.summarise` turns them into coherence and densities.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import chain
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import ComplexArray, FloatArray, IntArray
from steadyspec.recordings.store import ChannelStore
from steadyspec.spectra.connectivity.phase_lag import lag_sums
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.clean_time import CleanChannel
from steadyspec.spectra.estimation.estimators import Interval, make_estimator
from steadyspec.spectra.estimation.segment_spectra import SegmentPower, SegmentSpectra, select_band
from steadyspec.threads import thread_map

_BLOCK_VALUES = 2**21
"""The tapered samples in one block of segments. This limits memory."""
_MOST_AT_ONCE = 4
"""The blocks that threads may hold at the same time. This limits memory too."""
_TILE_DEPENDENCE = 1.2
"""Tiles overlap by half, so this many tiles give the information of one independent tile."""


@dataclass(frozen=True, eq=False)
class CrossSums:
    """Sums over the values that two channels both keep, as (freqs, channels, channels)."""

    cross: ComplexArray
    auto: FloatArray
    """[f, i, j] is channel i's power over the values that it shares with j."""
    count: FloatArray
    chance: FloatArray | float = 0.0
    """The variance that ``cross`` would have at these powers if the phases were unrelated."""
    lags: FloatArray | None = None
    """See `lag_sums`."""

    @property
    def coherency(self) -> ComplexArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.cross / (np.sqrt(self.auto) * np.sqrt(self.auto.swapaxes(1, 2)))

    @property
    def effective_count(self) -> FloatArray:
        """Below ``count`` if both channels' power rises together: a few values then dominate."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.fmin(self.count, self.auto / self.chance * self.auto.swapaxes(1, 2))

    def plus(self, other: "CrossSums", sign: float = 1.0) -> "CrossSums":
        return CrossSums(
            self.cross + sign * other.cross,
            self.auto + sign * other.auto,
            self.count + sign * other.count,
            self.chance + sign * other.chance,
            None if self.lags is None or other.lags is None else self.lags + sign * other.lags,
        )


class Block(NamedTuple):
    """Coefficients, zero where not kept, and weights of 0 or 1, as (freqs, channels, values)."""

    values: ComplexArray
    keep: FloatArray
    covered: FloatArray | None = None
    """For tiles: where the channel keeps the whole segment. Two such channels need no tile."""

    def sums(self, n_tapers: int, with_lags: bool) -> CrossSums:
        if self.covered is None:
            sums = _sums(self.values, self.keep, n_tapers, 1.0)
        else:
            already_counted = _sums(self.values * self.covered, self.covered, 1, _TILE_DEPENDENCE)
            sums = _sums(self.values, self.keep, 1, _TILE_DEPENDENCE).plus(already_counted, -1)
        return (
            replace(sums, lags=lag_sums(self.values, self.covered, n_tapers)) if with_lags else sums
        )


class CrossSpectra:
    """Receives each channel from `SegmentSpectra.feed`, and gives the sums for any segments.

    Tiles lie on one grid for all channels, so that one matrix product serves every pair.
    """

    def __init__(
        self,
        spectra: SegmentSpectra,
        name: str,
        rows: Sequence[int] | None = None,
        fmax: float | None = None,
        spool: bool = False,
    ) -> None:
        """With ``spool`` the coefficients wait on disk. Without, they are computed again."""
        self.spectra = spectra
        self.estimator = make_estimator(name)
        self.rows = rows or spectra.rows
        self.freqs = spectra.freqs[select_band(spectra.freqs, 0, fmax)]
        self.bins = slice(spectra.band.start, spectra.band.start + len(self.freqs))
        self.needs = self.estimator.needs(Interval(None))._replace(
            coefficients=spool * len(self.freqs)
        )
        signals = spectra.segments.signals
        shape = (len(self.rows), len(spectra.segments))
        self.channels = tuple(signals.channels[row] for row in self.rows)
        self.inside = ~signals.beyond_nyquist(self.freqs)[list(self.rows)].T
        self.counts = [0] * len(self.rows)
        self.usable = np.zeros(shape, bool)
        self._whole = np.zeros((len(self.freqs), *shape), bool)
        self._clean: dict[int, CleanChannel] = {}
        size = 2 * len(spectra.segments) * len(spectra.tapers) * len(self.freqs)
        self._size = max(1, _BLOCK_VALUES // (len(self.rows) * spectra.tapers.size))
        self._spool = ChannelStore([size] * len(self.rows)) if spool else None

    def add(self, power: SegmentPower) -> None:
        channel = self.rows.index(power.row)
        self.counts[channel] = power.n_segments
        if power.n_segments < self.estimator.fewest_segments:
            return
        self.usable[channel] = power.kept
        self._whole[:, channel] = power.kept & self.inside[:, [channel]]
        if self.needs.clean and power.clean and power.screening:
            self._whole[:, channel] &= power.screening.whole[: len(self.freqs)]
            self._clean[channel] = power.clean.channel
        if self._spool and power.coefficients is not None:
            self._spool.replace(channel, power.coefficients.view(float).ravel())

    def sums(self, segments: IntArray, workers: int, with_lags: bool = False) -> CrossSums:
        chunks = np.split(segments, range(self._size, len(segments), self._size))
        at_once = min(workers, len(chunks), _MOST_AT_ONCE)

        def of_chunk(chunk: IntArray) -> list[CrossSums]:
            blocks = self.blocks(chunk, workers // at_once)
            return [block.sums(len(self.spectra.tapers), with_lags) for block in blocks]

        # They are added in order, so that the number of threads changes no digit.
        batches = (chunks[start : start + at_once] for start in range(0, len(chunks), at_once))
        parts = (
            chunk_sums for batch in batches for chunk_sums in thread_map(of_chunk, batch, at_once)
        )
        return reduce(CrossSums.plus, chain.from_iterable(parts))

    def blocks(self, segments: IntArray, workers: int) -> Iterator[Block]:
        spectra = self.spectra
        n_tapers = len(self.spectra.tapers)
        size = self._size
        step = spectra.segments.n_samples // (n_tapers + 1)
        for start in range(0, len(segments), size):
            which = segments[start : start + size]
            keep = np.repeat(self._whole[..., which], n_tapers, axis=-1).astype(float)
            yield Block(self._stacked(partial(self._of_segments, which), workers) * keep, keep)
            touched = self.usable[:, which] & self.inside[..., None] & ~self._whole[..., which]
            which = which[touched.any(axis=(0, 1))]
            if len(which) and n_tapers > 1 and step > 1:
                yield self._tiles(which, step, workers)

    def _of_segments(self, which: IntArray, channel: int) -> ComplexArray:
        spectra = self.spectra
        wanted = self.usable[channel, which]
        values = np.zeros((len(which), len(spectra.tapers), len(self.freqs)), complex)
        if not wanted.any():
            return values
        if self._spool:
            spooled = self._spool[channel].view(complex).reshape(-1, *values.shape[1:])
            values[wanted] = spooled[np.cumsum(self.usable[channel])[which[wanted]] - 1]
        elif channel in self._clean:
            starts = spectra.segments.starts[which[wanted]]
            values[wanted] = self._clean[channel].transform(starts, spectra.tapers)[0][
                ..., self.bins
            ]
        else:
            values[:] = spectra.transform(self.rows[channel], which)[0][..., self.bins]
        return values

    def _tiles(self, which: IntArray, step: int, workers: int) -> Block:
        n_tiles = len(self.spectra.tapers)
        artifacts = self.spectra.artifacts()
        starts = (self.spectra.segments.starts[which, None] + step * np.arange(n_tiles)).ravel()
        clean = np.repeat(self.usable[:, which], n_tiles, axis=1)
        clean &= [artifacts.kinds_in(row, starts, 2 * step) == 0 for row in self.rows]

        def transform(channel: int) -> ComplexArray:
            values = np.zeros((len(starts), 1, len(self.freqs)), complex)
            if clean[channel].any():
                coefficients, _ = self._clean[channel].transform(
                    starts[clean[channel]], tapers.slepian(2 * step, 1)
                )
                values[clean[channel]] = coefficients[..., self.bins]
            return values

        keep = (clean & self.inside[..., np.newaxis]).astype(float)
        covered = keep * np.repeat(self._whole[..., which], n_tiles, axis=-1)
        return Block(self._stacked(transform, workers) * keep, keep, covered)

    def _stacked(self, transform: Callable[[int], ComplexArray], workers: int) -> ComplexArray:
        stacked = np.stack(thread_map(transform, range(len(self.rows)), workers))
        return np.moveaxis(stacked, -1, 0).reshape(*self.inside.shape, -1)


def _sums(values: ComplexArray, keep: FloatArray, n_tapers: int, dependence: float) -> CrossSums:
    power = values.real**2 + values.imag**2
    transposed = keep.swapaxes(1, 2)
    by_window = power.reshape(*power.shape[:2], -1, n_tapers).sum(axis=-1)
    return CrossSums(
        values @ values.conj().swapaxes(1, 2),
        power @ transposed,
        keep @ transposed,
        by_window @ by_window.swapaxes(1, 2) * (dependence / n_tapers),
    )
