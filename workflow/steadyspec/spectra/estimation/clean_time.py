"""Spectra of the time between artifacts. docs/screened.md explains the method.

A segment that nothing touches is used whole. The clean runs in the others are cut into pieces, each
with as many Slepian tapers as it can carry at the segments' own bandwidth.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.artifacts.transient.marks import OCULAR, RIPPLE_TICKS, Artifacts, Kind
from steadyspec.recordings.segments import Segments, in_blocks
from steadyspec.recordings.spans import overlaps, repeated, run_edges
from steadyspec.spectra.bands import in_band
from steadyspec.spectra.estimation import tapers, trends

# Where a kind of artifact usually has no power, and the part of that nearest to where it has.
_SPARED_HZ = {OCULAR: ((25, np.inf), (25, 35)), Kind.MUSCLE: ((0, 13), (7, 13))}
_SPARED_ERRORS = 2.0
"""Segments are trusted there while their excess is under so many standard errors."""
_SPARED_EXCESS = 0.25
"""And under this share of the clean power, which is 1 dB."""
_ENOUGH_VALUES = 8
"""With fewer tapered values than this, shorter pieces are taken too, at a coarser resolution."""
_SHRINK = 0.75
"""The factor by which those pieces get shorter, until there are enough."""
_SHORTEST_SECONDS = 0.4
"""A shorter piece could not tell delta from theta."""
_LOPSIDED = 6.0
"""Steady EEG never concentrates its power in so many times fewer segments than its time."""
_MUCH_OF_THE_SPECTRUM = 0.4
"""A rhythm that comes and goes does so, but in less than this share of the frequencies."""


@dataclass(frozen=True, eq=False)
class CleanPower:
    """What each segment adds to the mean of the clean time, as (freqs, segments)."""

    sums: FloatArray
    weights: FloatArray
    """A whole segment weighs 1, and a piece the share of its tapers."""
    whole: BoolArray
    """Where the segment was used whole."""
    coarse: bool
    """Whether pieces too short for the full resolution had to serve."""
    with_doubtful: FloatArray | None
    """The spectrum if the artifacts that rest on weak evidence were kept. None without any."""
    channel: "CleanChannel"

    @property
    def is_lopsided(self) -> bool:
        with np.errstate(divide="ignore", invalid="ignore"):
            of_power, of_time = (
                np.einsum("fs,fs->f", part, part) / part.sum(axis=1) ** 2
                for part in (self.sums, self.weights)
            )
        return bool(np.mean(of_power > _LOPSIDED * of_time) > _MUCH_OF_THE_SPECTRUM)

    def take(self, which: slice | BoolArray) -> "CleanPower":
        sums = self.sums[:, which]
        weights = self.weights[:, which]
        return replace(self, sums=sums, weights=weights, whole=self.whole[:, which])


class Pieces(NamedTuple):
    starts: IntArray
    tapers: FloatArray


class CleanChannel:
    """One channel's windows, less their drift and what leaks into them from the eyes."""

    def __init__(
        self,
        segments: Segments,
        windows: FloatArray,
        detrend: str | None,
        artifacts: Artifacts,
        row: int,
        usable: BoolArray,
    ) -> None:
        """``usable`` tells which segments are neither flat nor non-finite. One at least must be."""
        self.segments = segments
        self.tapers = windows
        self.artifacts = artifacts
        self.row = row
        self.starts = segments.starts[usable]
        self.least = trends.DEGREES[detrend]
        self.kinds = artifacts.kinds_in(row, self.starts, segments.n_samples)
        blocks = [self.starts[block] for block in in_blocks(len(self.starts), segments.n_samples)]
        sizes = np.vstack([trends.trend_sizes(self._read(at, segments.n_samples)) for at in blocks])
        seconds = segments.n_samples / segments.signals.sfreq
        self.drift = trends.Drift(sizes, self.kinds == 0, seconds, self.least)
        self.degrees = self.drift.degrees(sizes)

    def transform(self, starts: IntArray, windows: FloatArray) -> tuple[ComplexArray, IntArray]:
        """Coefficients as (windows, tapers, the segments' bins), and the trends' degrees."""
        n_samples = self.segments.n_samples
        block = self._read(starts, windows.shape[-1])
        if windows is self.tapers:
            degrees = self.degrees[np.searchsorted(self.starts, starts)]
        else:
            degrees = self.drift.degrees(trends.trend_sizes(block), block.shape[-1] == n_samples)
        trends.remove_trend(block, degrees)
        return fft.rfft(block[:, np.newaxis] * windows, n_samples, overwrite_x=True), degrees

    def power(
        self, plain: FloatArray, density: FloatArray, lowest: ComplexArray | None, band: slice
    ) -> CleanPower:
        """``plain`` has the usable segments' densities at every bin, as (bins, segments).

        ``lowest`` has their first coefficients in the band, and is corrected in place.
        """
        n_samples = self.segments.n_samples
        redo = self.artifacts.eyes_leak_into(self.row, self.starts, n_samples)
        redo |= self.degrees > self.least
        values = plain.copy() if redo.any() else plain
        shares = np.ones(plain.shape)
        for block in in_blocks(int(redo.sum()), self.tapers.size):
            at = np.flatnonzero(redo)[block]
            coefficients, degrees = self.transform(self.starts[at], self.tapers)
            values[:, at] = _densities(coefficients, density)
            shares[:, at] = self._retained(self.tapers, degrees)
            if lowest is not None:
                lowest[at] = coefficients[..., band][..., : lowest.shape[-1]]
        if lowest is not None and lowest.size:
            # The eyes' share is interpolated, so its last ripples reach into the next segment.
            reach = RIPPLE_TICKS * self.artifacts.tick
            wider = np.maximum(self.starts - reach, 0), n_samples + 2 * reach
            at = np.flatnonzero(self.artifacts.eyes_leak_into(self.row, *wider) & ~redo)
            coefficients, _ = self.transform(self.starts[at], self.tapers)
            lowest[at] = coefficients[..., band][..., : lowest.shape[-1]]

        clean = self.kinds == 0
        sums = values * clean
        weights = shares * clean
        whole = np.tile(clean, (len(plain), 1))
        pieces, coarse = self._pieces()
        for starts, windows in pieces:
            middles = starts + windows.shape[-1] // 2
            owners = np.searchsorted(self.starts, middles, side="right") - 1
            share = len(windows) / len(self.tapers)
            for block in in_blocks(len(owners), len(windows) * n_samples):
                coefficients, degrees = self.transform(starts[block], windows)
                np.add.at(sums.T, owners[block], share * _densities(coefficients, density).T)
                np.add.at(weights.T, owners[block], share * self._retained(windows, degrees).T)

        freqs = fft.rfftfreq(n_samples, 1 / self.segments.signals.sfreq)
        for spared, members, trust in _spared(freqs, self.kinds, values, sums, weights):
            cells = np.ix_(spared, members)
            sums[cells] += trust * (values[cells] - sums[cells])
            weights[cells] += trust * (shares[cells] - weights[cells])
            whole[cells] = trust > 0.5
        sums = sums[band]
        weights = weights[band]
        # The eyes' share may be in doubt too, but the leakage of a steep drift is not.
        unscreened = np.where(self.degrees > self.least, values[band], plain[band])
        with_doubtful = self._with_doubtful(freqs[band], unscreened, sums, weights)
        return CleanPower(sums, weights, whole[band], coarse, with_doubtful, self)

    def _with_doubtful(
        self, freqs: FloatArray, plain: FloatArray, sums: FloatArray, weights: FloatArray
    ) -> FloatArray | None:
        """The mean spectrum, with the segments put back that only doubtful artifacts spoil."""
        if not self.artifacts.uncertain[self.row].any():
            return None
        certain = self.artifacts.certain_kinds_in(self.row, self.starts, self.segments.n_samples)
        harmless = np.zeros(len(freqs), np.intp)
        for kind, (edges, _) in _SPARED_HZ.items():
            harmless[in_band(freqs, edges)] |= kind
        restored = (certain != self.kinds) & (certain & ~harmless[:, np.newaxis] == 0)
        with np.errstate(invalid="ignore"):
            return np.where(restored, plain, sums).sum(axis=1) / np.where(restored, 1, weights).sum(
                axis=1
            )

    def _read(self, starts: IntArray, n_samples: int) -> FloatArray:
        block = self.segments.signals.windows(self.row, starts, n_samples)
        leakage = self.artifacts.eye_leakage(self.row, starts, n_samples)
        return block if leakage is None else block - leakage

    def _retained(self, windows: FloatArray, degrees: IntArray) -> FloatArray:
        """The share of a plain segment's power that detrending leaves, as (bins, windows)."""
        n_samples = self.segments.n_samples
        plain = trends.retained(self.tapers, n_samples)[self.least + 1]
        return (trends.retained(windows, n_samples) / plain)[degrees + 1].T

    def _pieces(self) -> tuple[list[Pieces], bool]:
        runs = self._clean_runs()
        n_tapers = len(self.tapers)
        step = self.segments.n_samples / (n_tapers + 1)
        # A run longer than the longest piece is shared out evenly.
        runs = _split(runs, np.ceil((np.diff(runs)[:, 0] + 1) / ((n_tapers + 1) * step)))
        counts = np.minimum(np.diff(runs)[:, 0] // step - 1, n_tapers - 1).astype(int)
        pieces = [
            _centred(runs[counts == count], int((count + 1) * step), count)
            for count in np.unique(counts[counts > 0]).tolist()
            if (count + 1) * step > count + 2
        ]
        n_values = n_tapers * np.sum(self.kinds == 0) + counts[counts > 0].sum()
        length = int(2 * step)
        short = runs[counts < 1]
        shortest = max(4, _SHORTEST_SECONDS * self.segments.signals.sfreq)
        extra = short[:0]
        while n_values + len(extra) < _ENOUGH_VALUES and length * _SHRINK >= shortest:
            length = int(length * _SHRINK)
            extra = _split(short, np.diff(short)[:, 0] // length)
        if not len(extra):
            return pieces, False
        return [*pieces, _centred(extra, length, 1)], True

    def _clean_runs(self) -> IntArray:
        """Those in the segments that artifacts touch, as rows of (first, last) sample."""
        n_samples = self.segments.n_samples
        tick = self.artifacts.tick
        marks = self.artifacts.marks[self.row]
        stretches = self.segments.signals.stretches
        hit = self.starts[self.kinds > 0]
        if not len(hit):
            return np.zeros((0, 2), np.intp)
        # Neighbouring segments join, unless a break lies between them.
        apart = (np.diff(hit) > n_samples) | np.isin(hit[1:], [first for first, _ in stretches])
        limits = np.c_[hit[np.r_[True, apart]], hit[np.r_[apart, True]] + n_samples]
        return overlaps(run_edges(marks == 0) * tick, limits)


def _densities(coefficients: ComplexArray, density: FloatArray) -> FloatArray:
    """As (bins, windows)."""
    return (np.mean(coefficients.real**2 + coefficients.imag**2, axis=1) * density).T


def _split(runs: IntArray, parts: FloatArray | IntArray) -> IntArray:
    """Each run in so many equal parts."""
    counts = parts.astype(int)
    owners, index = repeated(counts)
    return (
        runs[owners, :1] + np.diff(runs)[owners] * np.c_[index, index + 1] // counts[owners, None]
    )


def _centred(runs: IntArray, length: int, n_tapers: int) -> Pieces:
    return Pieces((runs.sum(axis=1) - length) // 2, tapers.slepian(length, (n_tapers + 1) / 2))


def _spared(
    freqs: FloatArray, kinds: IntArray, values: FloatArray, sums: FloatArray, weights: FloatArray
) -> list[tuple[BoolArray, BoolArray, float]]:
    """Frequencies, the segments to use whole there, and how far they are trusted, from 0 to 1."""
    spared = []
    for kind, ranges in _SPARED_HZ.items():
        members = (kinds > 0) & (kinds | kind == kind)
        bands = [in_band(freqs, edges) for edges in ranges]
        if members.any() and all(band.any() for band in bands):
            trust = min(
                _trust(values[band][:, members], sums[band], weights[band]) for band in bands
            )
            spared.append((bands[0], members, trust))
    return spared


def _trust(values: FloatArray, sums: FloatArray, weights: FloatArray) -> float:
    """1 if these segments have no more power than the clean time, and 0 if they clearly have.

    It falls gradually, or a slight change of the data could move a whole band by a decibel.
    """
    if not sums.sum(axis=1).all():
        return 0.0
    level = sums.sum(axis=1, keepdims=True) / weights.sum(axis=1, keepdims=True)
    shares = weights.mean(axis=0)
    variance = np.sum((np.mean(sums / level, axis=0) - shares) ** 2) / shares.sum()
    error = np.sqrt(variance * (1 / values.shape[1] + 1 / shares.sum()))
    allowed = min(_SPARED_ERRORS * error, _SPARED_EXCESS)
    return float(np.interp(np.mean(values / level) - 1, (allowed / 2, 1.5 * allowed), (1, 0)))
