"""The spectra of single segments. Every estimator and test starts here.

A segment is detrended, multiplied by each taper and Fourier transformed (Thomson, 1982). The mean
of the squared coefficients over tapers is scaled to a one-sided density, in the input's unit
squared per Hz. Channels go one at a time, and each gives its power as (freqs, segments).
"""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.artifacts.screen import Screen
from steadyspec.artifacts.transient.marks import Artifacts
from steadyspec.errors import InputError, check_choice, check_not_negative, warn
from steadyspec.notes import Note
from steadyspec.recordings.segments import Segments
from steadyspec.spectra.estimation import trends
from steadyspec.spectra.estimation.clean_time import CleanChannel, CleanPower
from steadyspec.spectra.estimation.screening import Screening, screening_notes, screening_of
from steadyspec.spectra.estimation.tapers import bin_correlation, overlap_dependence
from steadyspec.threads import side_by_side, thread_map

# Drift is judged on this many runs of segments, spread over the recording.
_DRIFT_RUNS = 6
_SEGMENTS_IN_A_RUN = 4


class Needs(NamedTuple):
    """What must be kept of the segments, beyond their mean over tapers in the band."""

    tapers: bool = False
    clean: bool = False
    coefficients: int = 0
    """At how many of the band's lowest frequencies."""
    as_recorded: bool = True
    """Whether the power must be that of the signal with its steady interference still in it."""

    @classmethod
    def of(cls, several: Iterable["Needs"]) -> "Needs":
        return cls(*map(max, zip(*several, strict=True)))


class Consumer(Protocol):
    """Keeps what it wants of each channel's power. See `SegmentSpectra.feed`."""

    needs: Needs
    rows: Sequence[int]

    def add(self, power: "SegmentPower") -> None: ...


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
    row: int
    starts: IntArray
    nonfinite: BoolArray
    flat: BoolArray
    coefficients: ComplexArray | None = None
    """As (segments, tapers, freqs). With ``clean``, they are free of drift and of the eyes."""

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

    @cached_property
    def screening(self) -> Screening | None:
        return screening_of(self.clean, self.kept, self.source.freqs) if self.clean else None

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
        values = np.ascontiguousarray(self.values[:, which])
        none = np.zeros(len(starts), bool)
        tapered = None if self.tapered is None else np.ascontiguousarray(self.tapered[:, which])
        clean = self.clean and self.clean.take(which)
        return SegmentPower(values, tapered, clean, self.source, self.row, starts, none, none)


class SegmentSpectra:
    """Detrends, tapers and transforms segments, one small block at a time."""

    def __init__(
        self,
        segments: Segments,
        tapers: FloatArray,
        detrend: str | None = "constant",
        fmin: float = 0.0,
        fmax: float | None = None,
        screen: Screen | None = None,
        time_bandwidth: float | None = None,
    ) -> None:
        """``screen`` is that of the segments' signals. By default it removes every kind."""
        check_choice("detrend", detrend, trends.DEGREES)
        self.segments = segments
        self.tapers = tapers
        self.detrend = detrend
        self.screen = screen or Screen(segments.signals)
        self.time_bandwidth = time_bandwidth
        self.notes: list[Note] = []
        """What screening found out, once `feed` has run."""
        self._of_cleaned: SegmentSpectra | None = None
        self._drifts: dict[int, int] = {}
        n_samples = segments.n_samples
        sfreq = segments.signals.sfreq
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
        return self.screen.artifacts(workers)

    def without_interference(self, row: int) -> "SegmentSpectra":
        """The same segments of the cleaned signals, or these if the channel needed no cleaning."""
        cleaned = self.screen.cleaned()
        if not cleaned.changed[row] or self.segments.signals is cleaned.signals:
            return self
        if self._of_cleaned is None:
            twin = copy(self)
            twin.segments = replace(self.segments, signals=cleaned.signals)
            twin._drifts = {}
            self._of_cleaned = twin
        return self._of_cleaned

    @property
    def rows(self) -> range:
        return range(len(self.segments.signals.channels))

    def drift(self, row: int) -> int:
        """The degree of the channel's steady drift, by a few runs of its segments. 0 if none."""
        if row not in self._drifts:
            count = len(self.segments)
            sfreq = self.segments.signals.sfreq
            firsts = np.linspace(0, max(0, count - _SEGMENTS_IN_A_RUN), _DRIFT_RUNS).astype(int)
            runs = firsts[:, np.newaxis] + np.arange(_SEGMENTS_IN_A_RUN)
            which = np.unique(np.minimum(runs, count - 1))
            block, nonfinite, flat = self.segments.read_usable(row, which)
            block = block[~(nonfinite | flat)]
            seconds = self.segments.n_samples / sfreq
            self._drifts[row] = (
                trends.steady_drift(block, self.tapers, seconds) if len(block) else 0
            )
        return self._drifts[row]

    def transform(
        self, row: int, which: slice | IntArray
    ) -> tuple[ComplexArray, BoolArray, BoolArray]:
        """Coefficients as (segments, tapers, all bins), and which segments are non-finite or flat.

        The coefficients of such segments are zero.
        """
        block, nonfinite, flat = self.segments.read_usable(row, which)
        drift = self.drift(row) if self.detrend == "auto" else 0
        trends.remove_trend(block, drift or trends.DEGREES[self.detrend])
        coefficients = fft.rfft(block[:, np.newaxis] * self.tapers, overwrite_x=True)
        if drift:
            coefficients *= trends.restoring_gain(self.tapers, drift)
        return coefficients, nonfinite, flat

    def power(self, row: int, needs: Needs = Needs(), workers: int = 1) -> SegmentPower:
        source = self.without_interference(row) if needs.clean else self
        power = source._power(row, needs, workers)
        if source is self or not needs.as_recorded:
            return power
        recorded = self._power(row, Needs(tapers=needs.tapers), workers)
        # A segment that was flat as recorded stays unusable, whatever has been subtracted from it.
        if not (usable := recorded.kept[power.kept]).all():
            power = power.take(usable)
        return replace(recorded, clean=power.clean, coefficients=power.coefficients)

    def _power(self, row: int, needs: Needs, workers: int) -> SegmentPower:
        n_tapers = len(self.tapers)
        n_segments = len(self.segments)
        # Screening sees every frequency, so that fmin and fmax change no value.
        bins, band = (slice(None), self.band) if needs.clean else (self.band, slice(None))
        density = self.density[bins]
        values = np.empty((len(density), n_segments))
        tapered = np.empty((len(self.freqs), n_segments, n_tapers)) if needs.tapers else None
        lowest = np.empty((n_segments, n_tapers, needs.coefficients), complex)
        nonfinite, flat = np.empty((2, n_segments), dtype=bool)

        def fill(block: slice) -> None:
            coefficients, nonfinite[block], flat[block] = self.transform(row, block)
            # Real and imaginary parts side by side, so that one contiguous pass squares and sums.
            parts = coefficients[..., bins].view(float)
            sums = np.einsum("stp,stp->sp", parts, parts)
            values[:, block] = ((sums[:, ::2] + sums[:, 1::2]) * (density / n_tapers)).T
            in_band = coefficients[..., self.band]
            lowest[block] = in_band[..., : needs.coefficients]
            if tapered is not None:
                squares = np.square(in_band.real) + np.square(in_band.imag)
                tapered[:, block] = (squares * density[band]).transpose(2, 0, 1)

        thread_map(fill, self.segments.blocks(n_tapers), workers)
        starts = self.segments.starts
        kept = ~(nonfinite | flat)
        power = SegmentPower(values[band], tapered, None, self, row, starts, nonfinite, flat)
        if not kept.all():
            power = replace(power.take(kept), nonfinite=nonfinite, flat=flat)
            lowest = lowest[kept]
        power = replace(power, coefficients=lowest)
        if needs.clean:
            return self._with_clean_time(power, values if kept.all() else values[:, kept])
        return power

    def power_among(self, wider: SegmentPower, needs: Needs) -> SegmentPower:
        """From the plain power, at every frequency, of segments that include these."""
        at = np.searchsorted(wider.source.segments.starts, self.segments.starts)
        power = wider.take(np.isin(wider.starts, self.segments.starts))
        power = replace(power, source=self, nonfinite=wider.nonfinite[at], flat=wider.flat[at])
        return self._with_clean_time(power, power.values) if needs.clean else power

    def _with_clean_time(self, power: SegmentPower, every_bin: FloatArray) -> SegmentPower:
        if not power.n_segments:
            return power
        found = self.artifacts()
        row = power.row
        channel = CleanChannel(self.segments, self.tapers, self.detrend, found, row, power.kept)
        clean = channel.power(every_bin, self.density, power.coefficients, self.band)
        return replace(power, clean=clean)

    def feed(self, consumers: Sequence[Consumer], workers: int) -> None:
        """Transform each channel once, for every consumer of it. A thread holds one at a time."""
        rows = sorted({row for consumer in consumers for row in consumer.rows})
        if any(consumer.needs.clean for consumer in consumers):
            self.artifacts(workers)
        at_once = max(1, min(len(rows), side_by_side(workers, self.segments.signals.n_samples)))

        def one_channel(row: int) -> Screening | None:
            takers = [consumer for consumer in consumers if row in consumer.rows]
            needs = Needs.of(taker.needs for taker in takers)
            power = self.power(row, needs, workers // at_once)
            for taker in takers:
                taker.add(power)
            return power.screening

        if any(screenings := thread_map(one_channel, rows, at_once)):
            names = [self.segments.signals.channels[row] for row in rows]
            self.notes = self.screen.interference_notes(names, self.freqs[0], self.freqs[-1])
            self.notes += screening_notes(names, screenings, self.artifacts().of_rows(rows))
            for note in self.notes:
                if note.severity == "doubt":
                    warn(note)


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
