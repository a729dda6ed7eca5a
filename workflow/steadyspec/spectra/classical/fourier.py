"""The steps that the smoothed periodogram and its coherence share.

The signal is cut into segments, cleaned by the robust filter and prewhitened if that was asked for,
tapered, and transformed. The coefficients are (channels, segments, freqs), from 0 Hz to the Nyquist
frequency. `autoregression` has the robust filter and the prewhitening.
"""

import math
from dataclasses import dataclass, replace
from numbers import Integral

import numpy as np

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_count, listing, warn
from steadyspec.notes import Note
from steadyspec.recordings.segments import Segments, cut
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import without
from steadyspec.spectra.classical import autoregression
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.estimators import Mean
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.spectra.estimation.spectra_builder import check_enough_left


@dataclass(frozen=True, eq=False)
class Transformed:
    """Fourier coefficients of the whitened series, as (channels, segments, all bins)."""

    coefficients: ComplexArray
    responses: ComplexArray
    """Each channel's whitening filter, to be undone after smoothing."""
    nonfinite: BoolArray
    flat: BoolArray
    spectra: SegmentSpectra
    starts: IntArray
    half_width: int
    cleaned: FloatArray | None

    @property
    def kept(self) -> BoolArray:
        return ~(self.nonfinite | self.flat)


def transform(
    signals: Signals,
    half_width: int | None,
    robust: bool,
    taper: str,
    prewhiten: bool | None,
    order: int,
    seconds: float | None,
) -> Transformed:
    check_count("order", order)
    if seconds is None and not signals.is_cut:
        signals = _in_one_piece(signals)
    segments = cut(signals, _longest_useful(signals) if seconds is None else seconds)
    n_samples = segments.n_samples
    window = tapers.single(taper, segments.n_samples)
    if half_width is None:
        half_width = round(math.sqrt(n_samples / len(segments)) / 2)
    if not (isinstance(half_width, Integral) and 0 <= half_width < n_samples // 4):
        raise InputError(
            f"half_width must be a whole number of bins from 0 to {n_samples // 4 - 1}, "
            f"not {half_width!r}."
        )
    prewhiten = robust if prewhiten is None else prewhiten
    if (robust or prewhiten) and n_samples < 10 * order:
        raise InputError(
            f"An autoregression of order={order} needs at least {10 * order} samples in each "
            f"segment, but the segments have {n_samples}. Lower order, or use longer segments."
        )

    rows = np.arange(len(signals.channels))
    series, nonfinite, flat = map(
        np.stack, zip(*(segments.read_usable(row, slice(None)) for row in rows), strict=True)
    )
    kept = ~(nonfinite | flat)
    check_enough_left(signals.channels, kept.sum(axis=1).tolist(), Mean())
    responses = np.ones((len(series), n_samples // 2 + 1), complex)
    rows = rows[kept.any(axis=1)]
    for row in rows if robust else ():
        centre = np.median(series[row, kept[row]], axis=1, keepdims=True)
        series[row, kept[row]] = (
            autoregression.clean(series[row, kept[row]] - centre, order) + centre
        )
    cleaned = _put_back(series, kept, segments) if robust else None
    for row in rows if prewhiten else ():
        centred = series[row, kept[row]] - series[row, kept[row]].mean(axis=1, keepdims=True)
        model = autoregression.fit(centred, order)
        series[row, kept[row]] = model.residuals(centred)
        responses[row] = model.response(n_samples)

    whitened = cut(replace(signals, samples=series.swapaxes(0, 1), flat={}, marked={}), 1)
    spectra = SegmentSpectra(whitened, window)
    coefficients = np.stack(
        [spectra.transform(row, slice(None))[0][:, 0] for row in range(len(series))]
    )
    return Transformed(
        coefficients, responses, nonfinite, flat, spectra, segments.starts, int(half_width), cleaned
    )


def _in_one_piece(signals: Signals) -> Signals:
    """Prepare the signals to be taken whole, as one segment for all channels.

    Such a segment cannot skip time in one channel only. So flat stretches stay in it, and time that
    is marked BAD in one channel is left out of all.
    """
    usable = sum(last - first for first, last in signals.spans)
    if partly_flat := [
        name for name, flat_spans in signals.flat.items() if np.diff(flat_spans).sum() < usable
    ]:
        note = Note(
            kind="flat_stretches",
            severity="doubt",
            message=(
                f"Flat stretches in {listing(partly_flat)} were included, and they lower the "
                "spectrum of those channels."
            ),
            advice="Set segment_seconds. Segments with a flat stretch are then left out.",
            channels=tuple(partly_flat),
        )
        warn(note)
    spans = signals.spans
    for bad_spans in signals.marked.values():
        spans = without(spans, bad_spans, signals.n_samples)
    return replace(signals, spans=spans, flat={}, marked={})


def _longest_useful(signals: Signals) -> float:
    """The longest segment that leaves out at most a fifth of the data, in seconds."""
    lengths: IntArray = np.array([last - first for first, last in signals.spans] or [1])
    options = np.unique(np.maximum(np.unique(lengths)[:, np.newaxis] // np.arange(1, 9), 1))[::-1]
    useful = (
        length for length in options if (lengths // length).sum() * length >= 0.8 * lengths.sum()
    )
    return float(next(useful, options[-1]) / signals.sfreq)


def _put_back(series: FloatArray, kept: BoolArray, segments: Segments) -> FloatArray:
    """A copy of the input's samples, in which the cleaned segments replace the recorded ones."""
    samples = np.array(segments.signals.samples, dtype=float)
    rows, which = np.nonzero(kept)
    if segments.signals.is_cut:
        samples[which, rows] = series[kept]
    else:
        times = segments.starts[which, np.newaxis] + np.arange(segments.n_samples)
        samples[rows[:, np.newaxis], times] = series[kept]
    return samples
