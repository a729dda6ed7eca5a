"""The spectra of single segments. Every estimator and test starts here."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.artifacts.marks import Artifacts
from steadyspec.artifacts.search import search
from steadyspec.errors import InputError, check_choice, check_not_negative
from steadyspec.recordings.segments import Segments, find_unusable
from steadyspec.spectra import trends
from steadyspec.spectra.clean_time import CleanChannel, CleanPower
from steadyspec.spectra.tapers import bin_correlation, overlap_dependence
from steadyspec.threads import thread_map

Result = TypeVar("Result")

# A block's tapered copies and their transforms should stay in the processor's cache.
_BLOCK_VALUES = 2**17


class Needs(NamedTuple):
    """What must be kept of the segments, beyond their mean over tapers in the band."""

    tapers: bool = False
    clean: bool = False

    @classmethod
    def of(cls, several: Iterable["Needs"]) -> "Needs":
        return cls(*map(any, zip(*several, strict=True)))


@dataclass(frozen=True, eq=False)
class SegmentPower:
    """One channel's one-sided densities, for those of its segments that can be used."""

    values: FloatArray
    """The mean over tapers, as (freqs, segments)."""
    tapered: FloatArray | None
    """Each taper's own, as (freqs, segments, tapers)."""
    clean: CleanPower | None
    """What the time between artifacts gives."""
    source: "SegmentSpectra"
    starts: IntArray
    nonfinite: BoolArray
    flat: BoolArray

    @property
    def n_segments(self) -> int:
        return self.values.shape[-1]

    @property
    def n_tapers(self) -> int:
        return len(self.source.tapers)

    @property
    def taper_dof(self) -> IntArray:
        return self.source.taper_dof[: len(self.values)]

    @property
    def kept(self) -> BoolArray:
        return ~(self.nonfinite | self.flat)

    @cached_property
    def dependence(self) -> float:
        """How many segments are worth one independent segment. Without overlap, 1."""
        return overlap_dependence(self.source.tapers, self.starts)

    def by_taper(self) -> FloatArray:
        if self.tapered is None:
            raise RuntimeError("Each taper's power was not kept.")
        return self.tapered

    def pooled(self) -> FloatArray:
        """Every taper of every segment, as (freqs, values)."""
        return self.by_taper().reshape(len(self.values), -1)

    def take(self, which: slice | BoolArray) -> "SegmentPower":
        """Some of the usable segments, as if there were no others."""

        starts = self.starts[which]
        values, none = np.ascontiguousarray(self.values[:, which]), np.zeros(len(starts), bool)
        tapered = None if self.tapered is None else np.ascontiguousarray(self.tapered[:, which])
        clean = self.clean and self.clean.take(which)
        return SegmentPower(values, tapered, clean, self.source, starts, none, none)


class SegmentSpectra:
    """Detrends, tapers and transforms segments, one small block at a time."""

    def __init__(
        self,
        segments: Segments,
        tapers: FloatArray,
        detrend: str | None = "constant",
        fmin: float = 0.0,
        fmax: float | None = None,
        artifacts: Artifacts | None = None,
        time_bandwidth: float | None = None,
    ) -> None:
        """``artifacts`` are those of the segments' signals, if they have been sought already."""
        check_choice("detrend", detrend, trends.DEGREES)
        self.segments, self.tapers, self.detrend = segments, tapers, detrend
        self._artifacts, self.time_bandwidth = artifacts, time_bandwidth
        n_samples, sfreq = segments.n_samples, segments.signals.sfreq
        bins = np.arange(n_samples // 2 + 1)
        freqs = bins * sfreq / n_samples
        self.band = select_band(freqs, fmin, fmax)
        self.freqs: FloatArray = freqs[self.band]
        # A transform is real at 0 Hz and at a true Nyquist bin, and has no mirror image there.
        dof = np.where((bins == 0) | (2 * bins == n_samples), 1, 2)
        self.taper_dof: IntArray = dof[self.band]
        """One taper's degrees of freedom at each frequency."""
        self.density: FloatArray = dof / sfreq
        """Turns a squared coefficient into a one-sided density, at every bin."""

    @cached_property
    def bin_correlation(self) -> FloatArray:
        return bin_correlation(self.tapers)

    def artifacts(self, workers: int = 1) -> Artifacts:
        """Sought once, on first use."""
        if self._artifacts is None:
            self._artifacts = search(self.segments.signals, workers)
        return self._artifacts

    def of_rows(self, rows: list[int], fmax: float | None = None) -> "SegmentSpectra":
        """Some of the channels, with the artifacts that were found with the help of them all."""
        segments = replace(self.segments, signals=self.segments.signals.of_rows(rows))
        found, top = self._artifacts and self._artifacts.of_rows(rows), fmax or self.freqs[-1]
        return SegmentSpectra(
            segments, self.tapers, self.detrend, self.freqs[0], top, found, self.time_bandwidth
        )

    def clean_channel(self, channel: int, usable: BoolArray) -> CleanChannel:
        found = self.artifacts()
        return CleanChannel(self.segments, self.tapers, self.detrend, found, channel, usable)

    def blocks(self) -> list[slice]:
        size = max(1, _BLOCK_VALUES // self.tapers.size)
        return [slice(start, start + size) for start in range(0, len(self.segments), size)]

    def transform(
        self, channel: int, which: slice | IntArray
    ) -> tuple[ComplexArray, BoolArray, BoolArray]:
        """Coefficients as (segments, tapers, all bins), and which segments are non-finite or flat.

        The coefficients of such segments are zero.
        """
        block = self.segments.read(channel, which)
        nonfinite, flat = find_unusable(block)
        block[nonfinite | flat] = 0.0
        trends.remove_trend(block, trends.DEGREES[self.detrend])
        coefficients = fft.rfft(block[:, np.newaxis] * self.tapers, overwrite_x=True)
        return coefficients, nonfinite, flat

    def power(self, channel: int, needs: Needs = Needs(), workers: int = 1) -> SegmentPower:
        n_tapers, n_segments = len(self.tapers), len(self.segments)
        # Screening sees every frequency, so that fmin and fmax change no value.
        bins, band = (slice(None), self.band) if needs.clean else (self.band, slice(None))
        density = self.density[bins]
        values = np.empty((len(density), n_segments))
        tapered = np.empty((len(self.freqs), n_segments, n_tapers)) if needs.tapers else None
        nonfinite, flat = np.empty((2, n_segments), dtype=bool)

        def fill(block: slice) -> None:
            coefficients, nonfinite[block], flat[block] = self.transform(channel, block)
            # Real and imaginary parts side by side, so that one contiguous pass squares and sums.
            parts = coefficients[..., bins].view(float)
            sums = np.einsum("stp,stp->sp", parts, parts)
            values[:, block] = ((sums[:, ::2] + sums[:, 1::2]) * (density / n_tapers)).T
            if tapered is not None:
                each = coefficients[..., self.band]
                squares = np.square(each.real) + np.square(each.imag)
                tapered[:, block] = (squares * density[band]).transpose(2, 0, 1)

        thread_map(fill, self.blocks(), workers)
        power = SegmentPower(
            values[band], tapered, None, self, self.segments.starts, nonfinite, flat
        )
        kept = power.kept
        if not kept.all():
            power = replace(power.take(kept), nonfinite=nonfinite, flat=flat)
        if needs.clean and kept.any():
            clean = self.clean_channel(channel, kept).power(
                values if kept.all() else values[:, kept], density
            )
            return replace(power, clean=clean.within(band))
        return power

    def map_channels(
        self, function: Callable[[SegmentPower], Result], needs: Needs, workers: int
    ) -> list[Result]:
        """Reduce each channel's power as it is ready, so that a thread holds only one channel's."""
        channels = range(len(self.segments.signals.channels))
        if needs.clean:
            self.artifacts(workers)
        spare = max(1, workers // len(channels))
        return thread_map(lambda row: function(self.power(row, needs, spare)), channels, workers)


def select_band(freqs: FloatArray, fmin: float, fmax: float | None) -> slice:
    """The frequencies from fmin to fmax, both included."""
    check_not_negative("fmin", fmin)
    top = np.inf if fmax is None else fmax
    if top != np.inf:
        check_not_negative("fmax", top)
    inside = np.flatnonzero((freqs >= fmin * (1 - 1e-12)) & (freqs <= top * (1 + 1e-12)))
    if not len(inside):
        raise InputError(
            f"No frequency lies from fmin={fmin:g} to fmax={top:g} Hz. The spectrum runs from 0 to "
            f"{freqs[-1]:g} Hz in steps of {freqs[1]:.3g} Hz. Widen the range."
        )
    return slice(inside[0], inside[-1] + 1)
