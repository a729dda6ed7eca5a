"""Coherence and phase between all pairs of channels.

Coherence is the squared magnitude of the cross-spectrum over the product of the two spectra, each
summed over tapers and segments. It has no unit, and lies from 0 to 1. Phase is in radians, and is
positive where the first channel leads. Both are (channels, channels, freqs). Intervals are set on
Fisher's z, the inverse hyperbolic tangent of the magnitude.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.steady.remove import KINDS
from steadyspec.errors import InputError, check_choice, check_fraction, counted, warn
from steadyspec.notes import Note
from steadyspec.recordings.states.selecting import During, signals_during
from steadyspec.recordings.user_data import Data
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.connectivity.cross_spectra import Block, CrossSpectra, CrossSums
from steadyspec.spectra.connectivity.phase_lag import debiased_wpli
from steadyspec.spectra.connectivity.stretches import sums_by_stretch
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.spectra_builder import check_enough_left
from steadyspec.spectra.inference import serial
from steadyspec.threads import count_workers, thread_map

_ALMOST_ONE = 1 - 1e-15


class Errors(NamedTuple):
    """A jackknife's standard errors of Fisher's z and of the phase."""

    z: FloatArray
    phase: FloatArray
    dof: FloatArray | float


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
    detrend: str | None = "auto",
    fmin: float = 0.0,
    fmax: float | None = None,
    workers: int | None = None,
    during: During = None,
    remove: Sequence[str] = KINDS,
) -> Coherence:
    """Estimate coherence, phase and lagged coupling for every pair of channels.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs (an epoch is a segment), or an array of (samples,), (channels,
        samples) or (segments, channels, samples). It is not changed.
    sfreq
        An array's sampling rate in Hz.
    estimator
        "screened" uses the time that is clean in both channels. "mean" uses it all.
    interval
        "serial", which "auto" means, allows for drift and for dependence between segments, and so
        does the null level. "fisher" assumes independent Gaussian data. "jackknife" is Chronux's,
        assumes independence, and is far slower for many channels.
    confidence
        The level of the interval.
    segment_seconds
        The length T of the segments that continuous data are cut into.
    time_bandwidth, n_tapers
        NW, which smooths over ±NW / T Hz, and the number of Slepian tapers (2·NW − 1 by default).
    detrend
        What is taken off each segment: "constant", "linear" or None. "auto" is "constant", but a
        polynomial in a channel whose steady drift would leak into the spectrum.
    fmin, fmax
        The frequencies to keep, in Hz, both included.
    workers
        The number of threads. By default, every core that this process may use.
    during
        The name of an annotation or of the epochs' event, or several. Only that time is used.
    remove
        The kinds of steady interference that "screened" removes: "lines", "muscle", "heartbeat" and
        "sway". ``()`` keeps them all. The mean never removes any.

    Returns
    -------
    Coherence
        Magnitude-squared coherence, phase, imaginary coherence and the wPLI.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(60, n_channels=2, coherence=0.5, lag_seconds=0.004, seed=1)
    >>> result = ss.coherence(eeg.data, eeg.sfreq, fmin=5, fmax=45)
    >>> print(result.coherence[0, 1].mean().round(1))
    0.5

    References
    ----------
    Nolte et al. (2004). Identifying true brain interaction from EEG data using the imaginary part
    of coherency.

    Vinck et al. (2011). An improved index of phase-synchronization for electrophysiological data in
    the presence of volume-conduction, noise and sample-size bias.
    """
    spectra = cut_and_taper(
        signals_during(data, sfreq, during),
        segment_seconds=segment_seconds,
        time_bandwidth=time_bandwidth,
        n_tapers=n_tapers,
        detrend=detrend,
        fmin=fmin,
        fmax=fmax,
        remove=remove,
    )
    check_choice("estimator", estimator, ("screened", "mean"))
    check_choice("interval", interval, ("auto", "serial", "fisher", "jackknife", None))
    check_fraction("confidence", confidence, 0.95)
    check_pairs(len(spectra.rows), len(spectra.segments) * len(spectra.tapers))
    source = CrossSpectra(spectra, estimator)
    workers = count_workers(workers)
    spectra.feed([source], workers)
    return coherence_of(source, "serial" if interval == "auto" else interval, confidence, workers)


def coherence_of(
    source: CrossSpectra, interval: str | None = None, confidence: float = 0.95, workers: int = 1
) -> Coherence:
    """From cross-spectra that have been fed."""
    check_enough_left(source.channels, source.counts, source.estimator)
    sums, left_out = sums_by_stretch(source, workers)
    jackknives = {"serial": _jackknife_stretches, "jackknife": _jackknife_tapers}
    errors = jackknives[interval](source, sums, workers) if interval in jackknives else None
    expected = source.inside & source.usable.any(axis=1)
    missing = (sums.count <= 1) & expected[..., np.newaxis] & expected[:, np.newaxis]
    if apart := np.triu(missing.any(axis=0), 1).sum():
        warn(
            Note(
                kind="no_shared_clean_time",
                severity="doubt",
                message=f"The channels of {counted(int(apart), 'pair')} share too little clean "
                "time, so their coherence is NaN at some or all frequencies.",
                advice="Shorter segments may fit.",
            )
        )
    density = source.spectra.density[source.bins]
    name = source.estimator.name
    result = summarise(
        sums, source.freqs, density, source.channels, name, interval, confidence, errors
    )
    return replace(result, _left_out=left_out)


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
    errors: Errors | None = None,
) -> Coherence:
    count = np.where(sums.count > 1, sums.count, np.nan)
    coherency = np.where(np.isnan(count), complex(np.nan, np.nan), sums.coherency)
    magnitude = np.minimum(np.abs(coherency), 1)
    level = (1 + confidence) / 2
    z = np.arctanh(np.minimum(magnitude, _ALMOST_ONE))
    independent = count
    if interval in ("serial", None):
        independent = np.minimum(count, np.maximum(sums.effective_count, 1 + 1e-9))
    # Fisher's z has both this bias and this variance.
    variance = 1 / (2 * independent - 2) if interval else np.nan
    with np.errstate(divide="ignore"):
        phase_error = np.sqrt((1 / magnitude**2 - 1) * variance)
    margin = special.ndtri(level) * np.sqrt(variance)
    if interval != "jackknife":
        z = z - variance
    if errors:
        measured = serial.margin(errors.z, errors.dof, confidence)
        # Near zero a magnitude has a corner, of which a few stretches make too little.
        margin = measured if interval == "jackknife" else np.where(z < margin, margin, measured)
        phase_error = errors.phase
    with np.errstate(divide="ignore", invalid="ignore"):
        gain = magnitude * np.sqrt(sums.auto.swapaxes(1, 2) / sums.auto)
    null_level = 1 - (1 - confidence) ** (1 / (independent - 1))
    lower = np.minimum(np.tanh(np.maximum(z - margin, 0)), magnitude) ** 2
    if interval == "serial":
        lower[magnitude**2 <= null_level] = 0
    powers = np.sqrt(sums.auto) * np.sqrt(sums.auto.swapaxes(1, 2))
    wpli = np.nan if sums.lags is None else debiased_wpli(sums.lags, powers)
    values = {
        "imaginary": coherency.imag,
        "wpli": np.where(np.isnan(coherency), np.nan, wpli),
        "gain": gain,
        "coherence": magnitude**2,
        "phase": np.angle(coherency),
        "lower": lower,
        "upper": np.maximum(np.tanh(z + margin), magnitude) ** 2,
        "phase_error": phase_error,
        "cross_spectrum": sums.cross * (density[:, np.newaxis, np.newaxis] / count),
        "null_level": null_level,
    }
    return Coherence(
        freqs=freqs,
        channels=channels,
        estimator=estimator,
        interval=interval,
        confidence=confidence,
        **{name: np.moveaxis(value, 0, -1) for name, value in values.items()},
    )


def _fishers_z(sums: CrossSums) -> FloatArray:
    return np.arctanh(np.minimum(np.abs(sums.coherency), _ALMOST_ONE))


def _jackknife_stretches(source: CrossSpectra, sums: CrossSums, workers: int) -> Errors:
    """Leave out one long stretch at a time, within which segments may be as alike as they like."""
    n_segments = len(source.spectra.segments)
    stretches = np.array_split(np.arange(n_segments), serial.n_terms(n_segments) + 1)
    whole = _fishers_z(sums)
    totals = np.zeros((2, 1, 1, 1))
    squares = np.zeros((2, 1, 1, 1))
    count = np.zeros(sums.count.shape)
    for stretch in stretches:
        left_out = source.sums(stretch, workers)
        rest = sums.plus(left_out, -1)
        shifts = np.array([_fishers_z(rest) - whole, np.angle(rest.cross * sums.cross.conj())])
        shifts = np.nan_to_num(shifts)
        totals = totals + shifts
        squares = squares + shifts**2
        count = count + (left_out.count > 0)
    count = np.maximum(count, 1)
    z_error, phase_error = np.sqrt((count - 1) / count * np.maximum(squares - totals**2 / count, 0))
    return Errors(z_error, np.where(count > 1, phase_error, np.inf), count - 1)


def _jackknife_tapers(source: CrossSpectra, sums: CrossSums, workers: int) -> Errors:
    """Chronux's, which leaves out one taper at a time."""
    whole = _fishers_z(sums)
    shifts, squares, phasors = np.zeros((3, *whole.shape), complex)

    def add_row(i: int, block: Block) -> None:
        later = slice(i + 1, None)
        values, keep, covered = block
        row = np.s_[:, i, later, np.newaxis]
        column = np.s_[:, later, i, np.newaxis]
        first = values[:, [i]]
        others = values[:, later]
        both = keep[:, [i]] * keep[:, later]
        if covered is not None:
            both -= covered[:, [i]] * covered[:, later]
        cross = sums.cross[row] - first * others.conj() * both
        with np.errstate(divide="ignore", invalid="ignore"):
            size = np.abs(cross)
            norm = np.sqrt(sums.auto[row] - np.abs(first) ** 2 * both)
            norm *= np.sqrt(sums.auto[column] - np.abs(others) ** 2 * both)
            shift = (np.arctanh(np.minimum(size / norm, _ALMOST_ONE)) - whole[row]) * both
            phasors[:, i, later] += np.sum(cross * (both / size), axis=-1)
        shifts[:, i, later] += shift.sum(axis=-1)
        squares[:, i, later] += np.sum(shift**2, axis=-1)

    for block in source.blocks(np.arange(len(source.spectra.segments)), workers):
        thread_map(partial(add_row, block=block), range(whole.shape[1] - 1), workers)
    count = np.where(sums.count > 1, sums.count, np.nan)
    z_variance = (count - 1) * (squares.real / count - (shifts.real / count) ** 2)
    phase_variance = (2 * count - 2) * (1 - np.abs(phasors) / count)
    errors = np.triu(np.sqrt(np.maximum([z_variance, phase_variance], 0)), 1)
    z_error, phase_error = errors + errors.swapaxes(-1, -2)
    return Errors(z_error, phase_error, 2 * count - 1)
