"""Coherence and phase between all pairs of channels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import special

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray
from steadyspec.errors import InputError, check_choice, check_fraction
from steadyspec.recordings.signals import Data, as_signals
from steadyspec.spectra.coherence_result import Coherence
from steadyspec.spectra.estimators import Estimate, Interval, make_estimator
from steadyspec.spectra.psd import check_enough_left, plan_spectra, warn_if_overrun
from steadyspec.spectra.segment_spectra import SegmentPower, SegmentSpectra
from steadyspec.threads import count_workers, thread_map

_BLOCK_VALUES = 2**21
_ALMOST_ONE = 1 - 1e-15


@dataclass(frozen=True, eq=False)
class CrossSums:
    """Sums over the values that two channels both keep, as (freqs, channels, channels)."""

    cross: ComplexArray
    auto: FloatArray
    """[f, i, j] is channel i's power over the values that it shares with j."""
    count: FloatArray

    @property
    def coherency(self) -> ComplexArray:
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.cross / (np.sqrt(self.auto) * np.sqrt(self.auto.swapaxes(1, 2)))


def coherence(
    data: Data,
    sfreq: float | None = None,
    *,
    estimator: str = "screened",
    interval: str | None = "auto",
    confidence: float = 0.95,
    segment_seconds: float = 3.0,
    time_bandwidth: float = 3.0,
    n_tapers: int | None = None,
    detrend: str | None = "constant",
    fmin: float = 0.0,
    fmax: float | None = None,
    workers: int | None = None,
) -> Coherence:
    """Estimate magnitude-squared coherence and phase for every pair of channels.

    Parameters
    ----------
    estimator
        "screened" uses, at each frequency, the segments that are clean in both channels. "mean"
        uses them all.
    interval
        "fisher" assumes Gaussian data. "jackknife" does not, and is far slower for many channels.
        "auto" is the first for "screened" and the second, as in Chronux, for "mean".

    The other parameters are those of `psd`.
    """
    spectra = plan_spectra(
        as_signals(data, sfreq),
        segment_seconds=segment_seconds,
        time_bandwidth=time_bandwidth,
        n_tapers=n_tapers,
        detrend=detrend,
        fmin=fmin,
        fmax=fmax,
    )
    return estimate_coherence(spectra, estimator, interval, confidence, workers)


def estimate_coherence(
    spectra: SegmentSpectra,
    estimator: str,
    interval: str | None,
    confidence: float = 0.95,
    workers: int | None = None,
) -> Coherence:
    check_choice("estimator", estimator, ("screened", "mean"))
    check_choice("interval", interval, ("auto", "fisher", "jackknife", None))
    check_fraction("confidence", confidence, 0.95)
    signals, workers = spectra.segments.signals, count_workers(workers)
    check_pairs(len(signals.channels), len(spectra.segments) * len(spectra.tapers))
    if interval == "auto":
        interval = "jackknife" if estimator == "mean" else "fisher"
    keep = _kept(spectra, estimator, workers)
    sums = _sums(spectra, keep, workers)
    errors = _jackknife(spectra, keep, sums, workers) if interval == "jackknife" else None
    return summarise(
        sums,
        spectra.freqs,
        spectra.density[spectra.band],
        signals.channels,
        estimator,
        interval,
        confidence,
        errors,
    )


def check_pairs(n_channels: int, n_values: float) -> None:
    if n_channels < 2:
        raise InputError("Coherence takes two channels or more, and the data have one.")
    if n_values < 2:
        raise InputError(
            "The coherence of one unsmoothed periodogram is always 1. Use more segments, more "
            "tapers, or smoothing."
        )


def summarise(
    sums: CrossSums,
    freqs: FloatArray,
    density: FloatArray,
    channels: tuple[str, ...],
    estimator: str,
    interval: str | None,
    confidence: float,
    errors: tuple[FloatArray, FloatArray] | None = None,
) -> Coherence:
    """``errors`` are the jackknife's, for Fisher's z and for the phase."""
    count = np.where(sums.count > 1, sums.count, np.nan)
    coherency = np.where(np.isnan(count), np.nan, sums.coherency)
    magnitude, level = np.minimum(np.abs(coherency), 1), (1 + confidence) / 2
    z = np.arctanh(np.minimum(magnitude, _ALMOST_ONE))
    if errors:
        margin, phase_error = special.stdtrit(2 * count - 1, level) * errors[0], errors[1]
    else:
        # Fisher's z has both this bias and this variance.
        variance = 1 / (2 * count - 2) if interval else np.nan
        z, margin = z - variance, special.ndtri(level) * np.sqrt(variance)
        with np.errstate(divide="ignore"):
            phase_error = np.sqrt((1 / magnitude**2 - 1) * variance)
    with np.errstate(divide="ignore", invalid="ignore"):
        gain = magnitude * np.sqrt(sums.auto.swapaxes(1, 2) / sums.auto)
    values = {
        "gain": gain,
        "coherence": magnitude**2,
        "phase": np.angle(coherency),
        "lower": np.minimum(np.tanh(np.maximum(z - margin, 0)), magnitude) ** 2,
        "upper": np.maximum(np.tanh(z + margin), magnitude) ** 2,
        "phase_error": phase_error,
        "cross_spectrum": sums.cross * (density[:, np.newaxis, np.newaxis] / count),
        "null_level": 1 - (1 - confidence) ** (1 / (count - 1)),
    }
    return Coherence(
        freqs=freqs,
        channels=channels,
        estimator=estimator,
        interval=interval,
        confidence=confidence,
        **{name: np.moveaxis(value, 0, -1) for name, value in values.items()},
    )


def _kept(spectra: SegmentSpectra, name: str, workers: int) -> BoolArray:
    """What each channel keeps, as (freqs, channels, segments)."""
    estimator, signals = make_estimator(name), spectra.segments.signals

    def decide(power: SegmentPower) -> tuple[BoolArray, int, Estimate]:
        estimate = estimator.estimate_or_nan(power, Interval(None))
        usable = power.kept & (power.n_segments >= estimator.fewest_segments)
        everywhere = np.broadcast_to(usable, (len(spectra.freqs), len(usable)))
        return (
            everywhere if estimate.weights is None else estimate.weights,
            power.n_segments,
            estimate,
        )

    keep, counts, estimates = zip(
        *spectra.map_channels(decide, estimator.needs(Interval(None)), workers), strict=True
    )
    check_enough_left(signals.channels, counts, estimator)
    warn_if_overrun(signals.channels, estimates)
    return np.stack(keep, axis=1) & ~signals.beyond_nyquist(spectra.freqs).T[..., np.newaxis]


def _blocks(
    spectra: SegmentSpectra, keep: BoolArray, workers: int
) -> Iterator[tuple[ComplexArray, FloatArray]]:
    """Coefficients, zero where not kept, and weights, as (freqs, channels, tapered segments)."""
    n_freqs, n_channels, n_segments = keep.shape
    size = max(1, _BLOCK_VALUES // (n_channels * spectra.tapers.size))
    for start in range(0, n_segments, size):
        block = slice(start, start + size)
        transforms = thread_map(partial(spectra.transform, which=block), range(n_channels), workers)
        stacked = np.stack([values[..., spectra.band] for values, _, _ in transforms])
        weights = np.repeat(keep[..., block], len(spectra.tapers), axis=-1).astype(float)
        yield np.moveaxis(stacked, -1, 0).reshape(n_freqs, n_channels, -1) * weights, weights


def _sums(spectra: SegmentSpectra, keep: BoolArray, workers: int) -> CrossSums:
    shape = (*keep.shape[:2], keep.shape[1])
    cross, auto, count = np.zeros(shape, complex), np.zeros(shape), np.zeros(shape)
    for values, weights in _blocks(spectra, keep, workers):
        cross += values @ values.conj().swapaxes(1, 2)
        auto += (values.real**2 + values.imag**2) @ weights.swapaxes(1, 2)
        count += weights @ weights.swapaxes(1, 2)
    return CrossSums(cross, auto, count)


def _jackknife(
    spectra: SegmentSpectra, keep: BoolArray, sums: CrossSums, workers: int
) -> tuple[FloatArray, FloatArray]:
    """Chronux's standard errors of Fisher's z and of the phase, leaving out one taper at a time."""
    whole = np.arctanh(np.minimum(np.abs(sums.coherency), _ALMOST_ONE))
    shifts, squares, phasors = np.zeros((3, *whole.shape), complex)

    def add_row(i: int, values: ComplexArray, weights: FloatArray) -> None:
        later = slice(i + 1, None)
        row, column = np.s_[:, i, later, np.newaxis], np.s_[:, later, i, np.newaxis]
        own, others, both = values[:, [i]], values[:, later], weights[:, [i]] * weights[:, later]
        cross = sums.cross[row] - own * others.conj()
        with np.errstate(divide="ignore", invalid="ignore"):
            size = np.abs(cross)
            norm = np.sqrt(sums.auto[row] - np.abs(own) ** 2 * both)
            norm *= np.sqrt(sums.auto[column] - np.abs(others) ** 2 * both)
            shift = (np.arctanh(np.minimum(size / norm, _ALMOST_ONE)) - whole[row]) * both
            phasors[:, i, later] += np.sum(cross * (both / size), axis=-1)
        shifts[:, i, later] += shift.sum(axis=-1)
        squares[:, i, later] += np.sum(shift**2, axis=-1)

    for values, weights in _blocks(spectra, keep, workers):
        thread_map(
            partial(add_row, values=values, weights=weights), range(keep.shape[1] - 1), workers
        )
    count = np.where(sums.count > 1, sums.count, np.nan)
    z_variance = (count - 1) * (squares.real / count - (shifts.real / count) ** 2)
    phase_variance = (2 * count - 2) * (1 - np.abs(phasors) / count)
    z_error, phase_error = np.triu(np.sqrt(np.maximum([z_variance, phase_variance], 0)), 1)
    return z_error + z_error.swapaxes(1, 2), phase_error + phase_error.swapaxes(1, 2)
