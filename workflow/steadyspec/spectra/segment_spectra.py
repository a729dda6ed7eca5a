"""The spectra of single segments. Every estimator and test starts here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_choice, check_not_negative
from steadyspec.recordings.segments import Segments, find_unusable
from steadyspec.spectra.tapers import overlap_dependence
from steadyspec.threads import thread_map

Result = TypeVar("Result")

DETRENDS = ("constant", "linear", None)
# A block's tapered copies and their transforms should stay in the processor's cache.
_BLOCK_VALUES = 2**16


@dataclass(frozen=True, eq=False)
class SegmentPower:
    """One channel's one-sided densities, for those of its segments that can be used."""

    values: FloatArray
    """The mean over tapers, as (freqs, segments)."""
    tapered: FloatArray | None
    """Each taper's own, as (freqs, segments, tapers), if they were asked for."""
    n_tapers: int
    taper_dof: IntArray
    """One taper's degrees of freedom at each frequency."""
    dependence: float
    """How many segments are worth one independent segment. Without overlap, 1."""
    nonfinite: BoolArray
    flat: BoolArray

    @property
    def n_segments(self) -> int:
        return self.values.shape[-1]

    @property
    def kept(self) -> BoolArray:
        return ~(self.nonfinite | self.flat)

    def by_taper(self) -> FloatArray:
        if self.tapered is None:
            raise RuntimeError("Each taper's power was not kept.")
        return self.tapered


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
        self.taper_dof: IntArray = np.where((bins == 0) | (2 * bins == n_samples), 1, 2)[self.band]
        self.density: FloatArray = self.taper_dof / sfreq
        """Turns a squared coefficient into a one-sided density."""

    def blocks(self) -> list[slice]:
        size = max(1, _BLOCK_VALUES // self.tapers.size)
        return [slice(start, start + size) for start in range(0, len(self.segments), size)]

    def transform(
        self, channel: int, which: slice | IntArray
    ) -> tuple[ComplexArray, BoolArray, BoolArray]:
        """Coefficients as (segments, tapers, freqs), and which segments are non-finite or flat.

        The coefficients of such segments are zero.
        """
        block = self.segments.read(channel, which)
        nonfinite, flat = find_unusable(block)
        block[nonfinite | flat] = 0.0
        _remove_trend(block, self.detrend)
        coefficients = fft.rfft(block[:, np.newaxis] * self.tapers, overwrite_x=True)
        return coefficients[..., self.band], nonfinite, flat

    def power(self, channel: int, *, keep_tapers: bool = False, workers: int = 1) -> SegmentPower:
        n_tapers, shape = len(self.tapers), (len(self.freqs), len(self.segments))
        values = np.empty(shape)
        tapered = np.empty((*shape, n_tapers)) if keep_tapers else None
        nonfinite, flat = np.empty((2, len(self.segments)), dtype=bool)

        def fill(block: slice) -> None:
            coefficients, nonfinite[block], flat[block] = self.transform(channel, block)
            squares = np.square(coefficients.real)
            squares += np.square(coefficients.imag)
            values[:, block] = (squares.sum(axis=1) * (self.density / n_tapers)).T
            if tapered is not None:
                tapered[:, block] = (squares * self.density).transpose(2, 0, 1)

        thread_map(fill, self.blocks(), workers)
        kept = ~(nonfinite | flat)
        if not kept.all():
            values = values.compress(kept, axis=1)
            tapered = None if tapered is None else tapered.compress(kept, axis=1)
        dependence = overlap_dependence(self.tapers, self.segments.starts[kept])
        return SegmentPower(values, tapered, n_tapers, self.taper_dof, dependence, nonfinite, flat)

    def map_channels(
        self, function: Callable[[SegmentPower], Result], *, keep_tapers: bool, workers: int
    ) -> list[Result]:
        """Reduce each channel's power as it is ready, so that a thread holds only one channel's."""
        channels = range(len(self.segments.signals.channels))
        spare = max(1, workers // len(channels))
        return thread_map(
            lambda channel: function(self.power(channel, keep_tapers=keep_tapers, workers=spare)),
            channels,
            workers,
        )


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
