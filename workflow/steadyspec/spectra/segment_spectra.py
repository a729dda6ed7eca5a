"""The spectra of single segments. Every estimator and test starts here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_choice, check_not_negative
from steadyspec.recordings.segments import Segments, find_unusable
from steadyspec.spectra.tapers import bin_correlation, overlap_dependence
from steadyspec.threads import thread_map

Result = TypeVar("Result")

DETRENDS = ("constant", "linear", None)
# A block's tapered copies and their transforms should stay in the processor's cache.
_BLOCK_VALUES = 2**17


class Needs(NamedTuple):
    """What must be kept of the segments, beyond their mean over tapers in the band."""

    tapers: bool = False
    all_bins: bool = False


@dataclass(frozen=True, eq=False)
class SegmentPower:
    """One channel's one-sided densities, for those of its segments that can be used."""

    values: FloatArray
    """The mean over tapers, as (freqs, segments)."""
    tapered: FloatArray | None
    """Each taper's own, as (freqs, segments, tapers)."""
    all_bins: FloatArray | None
    """Like ``values``, but from 0 Hz to the Nyquist frequency."""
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

        def part(values: FloatArray | None) -> FloatArray | None:
            return None if values is None else np.ascontiguousarray(values[:, which])

        starts = self.starts[which]
        values, none = np.ascontiguousarray(self.values[:, which]), np.zeros(len(starts), bool)
        return SegmentPower(
            values, part(self.tapered), part(self.all_bins), self.source, starts, none, none
        )


class SegmentSpectra:
    """Detrends, tapers and transforms segments, one small block at a time."""

    def __init__(
        self,
        segments: Segments,
        tapers: FloatArray,
        detrend: str | None = "constant",
        fmin: float = 0.0,
        fmax: float | None = None,
    ) -> None:
        check_choice("detrend", detrend, DETRENDS)
        self.segments, self.tapers, self.detrend = segments, tapers, detrend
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
        _remove_trend(block, self.detrend)
        coefficients = fft.rfft(block[:, np.newaxis] * self.tapers, overwrite_x=True)
        return coefficients, nonfinite, flat

    def power(self, channel: int, needs: Needs = Needs(), workers: int = 1) -> SegmentPower:
        n_tapers, n_segments = len(self.tapers), len(self.segments)
        bins = slice(None) if needs.all_bins else self.band
        band = self.band if needs.all_bins else slice(None)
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
        all_bins, starts = values if needs.all_bins else None, self.segments.starts
        power = SegmentPower(values[band], tapered, all_bins, self, starts, nonfinite, flat)
        if power.kept.all():
            return power
        return replace(power.take(power.kept), nonfinite=nonfinite, flat=flat)

    def map_channels(
        self, function: Callable[[SegmentPower], Result], needs: Needs, workers: int
    ) -> list[Result]:
        """Reduce each channel's power as it is ready, so that a thread holds only one channel's."""
        channels = range(len(self.segments.signals.channels))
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


def _remove_trend(block: FloatArray, detrend: str | None) -> None:
    if detrend is None:
        return
    block -= block.mean(axis=-1, keepdims=True)
    if detrend == "linear":
        ramp = np.linspace(-1, 1, block.shape[-1])
        block -= np.outer(np.einsum("st,t->s", block, ramp) / np.sum(ramp**2), ramp)
