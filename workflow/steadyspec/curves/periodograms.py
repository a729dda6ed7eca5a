"""The smoothed log periodogram of each epoch.

An epoch's untapered periodogram is taken in dB, corrected for the bias of the logarithm, and
smoothed by a moving average. Each epoch gets the width that generalised cross-validation of the
gamma deviance prefers. Arrays are (epochs, freqs), and half-widths are in frequency bins.

Reference: Ngo et al. (2015), section 2.2.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray, decibels
from steadyspec.errors import InputError
from steadyspec.recordings.segments import cut
from steadyspec.recordings.signals import Signals
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra

# The log of an exponential variable lies Euler's constant below the log of its mean.
LOG_BIAS_DB = 10 * np.log10(np.e) * np.euler_gamma
_WIDEST_HALF_WIDTH = 25
"""In bins. It is the largest half-width that cross-validation tries."""
_CHUNK_VALUES = 2**15
"""The values that are smoothed at once. This limits memory."""


class LogPeriodograms(NamedTuple):
    """One channel's usable epochs. Levels are in dB, as (epochs, freqs)."""

    freqs: FloatArray
    power: FloatArray
    """The raw periodograms."""
    smoothed_db: FloatArray
    half_widths: IntArray
    kept: BoolArray
    """Which of all epochs these are."""

    def at(self, epochs: IntArray) -> "LogPeriodograms":
        """Some of the usable epochs, given by their number among all."""
        rows = np.cumsum(self.kept)[epochs] - 1
        chosen = np.isin(np.arange(len(self.kept)), epochs)
        return LogPeriodograms(
            self.freqs, self.power[rows], self.smoothed_db[rows], self.half_widths[rows], chosen
        )


def cut_untapered(
    signals: Signals,
    seconds: float,
    fmin: float,
    fmax: float | None,
    detrend: str | None = "constant",
) -> SegmentSpectra:
    """Untapered, and without 0 Hz and the Nyquist frequency, whose distribution differs."""
    segments = cut(signals, seconds)
    step = signals.sfreq / segments.n_samples
    top = min(fmax or np.inf, signals.slowest_rate / 2 - step / 2)
    if top - max(fmin, step) < 4 * step:
        raise InputError(
            f"Epochs of {1 / step:g} s give fewer than five frequencies from {fmin:g} to {top:g} "
            "Hz, which is too few for a curve. Use longer epochs or a wider frequency range."
        )
    return SegmentSpectra(
        segments, tapers.single("rectangular", segments.n_samples), detrend, max(fmin, step), top
    )


def log_periodograms(spectra: SegmentSpectra, channel: int) -> LogPeriodograms:
    power = spectra.power(channel)
    raw = np.maximum(power.values.T, np.finfo(float).tiny)
    half_widths = np.zeros(len(raw), int)
    smoothed = np.empty(raw.shape)
    size = max(1, _CHUNK_VALUES // raw.shape[1])
    for rows in (slice(start, start + size) for start in range(0, len(raw), size)):
        # The correction holds for raw values, so the span is chosen on those and then smooths logs.
        half_widths[rows] = choose_half_widths(raw[rows])
        smoothed[rows] = boxcar(decibels(raw[rows]) + LOG_BIAS_DB, half_widths[rows])
    return LogPeriodograms(spectra.freqs, raw, smoothed, half_widths, power.kept)


def choose_half_widths(periodograms: FloatArray) -> IntArray:
    """For each row, the p that minimises the generalised cross-validated gamma deviance."""
    scores = []
    for half, smooth in _widening(
        periodograms, min(_WIDEST_HALF_WIDTH, periodograms.shape[1] // 4)
    ):
        ratio = periodograms / smooth
        scores.append(np.mean(ratio - 1 - np.log(ratio), axis=1) / (1 - 1 / (2 * half + 1)) ** 2)
    return np.argmin(scores, axis=0) + 1


def boxcar(values: FloatArray, half_widths: IntArray) -> FloatArray:
    """Smooth each row over its own 2p + 1 points."""
    result = np.empty_like(values)
    for half, smooth in _widening(values, int(half_widths.max())):
        result[half_widths == half] = smooth[half_widths == half]
    return result


def _widening(values: FloatArray, widest: int) -> Iterator[tuple[int, FloatArray]]:
    """The moving average at each half-width in turn, with the ends mirrored."""
    padded = np.pad(values, ((0, 0), (widest, widest)), "reflect")
    total = values
    n_points = values.shape[1]
    for half in range(1, widest + 1):
        total = (
            total
            + padded[:, widest - half :][:, :n_points]
            + padded[:, widest + half :][:, :n_points]
        )
        yield half, total / (2 * half + 1)
