"""Spectra through time (Melman's thesis, chapter 4)."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError, check_choice, check_positive, counted, warn
from steadyspec.recordings.segments import Segments
from steadyspec.recordings.signals import Data, Signals, as_signals
from steadyspec.spectra import tapers
from steadyspec.spectra.cautions import warn_of_screening
from steadyspec.spectra.estimators import ESTIMATORS, Interval, Screening, make_estimator
from steadyspec.spectra.psd import cut_and_taper
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.spectrogram_result import Spectrogram
from steadyspec.threads import count_workers, thread_map


def spectrogram(
    data: Data,
    sfreq: float | None = None,
    *,
    estimator: str = "median",
    window_seconds: float = 60.0,
    quantile: float = 0.5,
    segment_seconds: float = 3.0,
    time_bandwidth: float = 3.0,
    n_tapers: int | None = None,
    detrend: str | None = "constant",
    fmin: float = 0.0,
    fmax: float | None = None,
    workers: int | None = None,
) -> Spectrogram:
    """Estimate one spectrum for each window of time. Windows with too little data are NaN.

    ``estimator`` combines the segments whose middles lie in a window, as in `psd`. "raw" takes each
    window whole, as one segment. Data that came cut count as lying end to end. The other
    parameters are those of `psd`.
    """
    check_choice("estimator", estimator, ("raw", *ESTIMATORS))
    check_positive("window_seconds", window_seconds)
    signals = as_signals(data, sfreq)
    if estimator == "raw":
        spectra = whole_windows(
            signals, window_seconds, time_bandwidth, n_tapers, detrend, fmin, fmax
        )
    else:
        spectra = cut_and_taper(
            signals,
            segment_seconds=segment_seconds,
            time_bandwidth=time_bandwidth,
            n_tapers=n_tapers,
            detrend=detrend,
            fmin=fmin,
            fmax=fmax,
        )
    return estimate_spectrogram(spectra, estimator, window_seconds, quantile, workers=workers)


def whole_windows(
    signals: Signals,
    seconds: float,
    time_bandwidth: float = 3.0,
    n_tapers: int | None = None,
    detrend: str | None = "constant",
    fmin: float = 0.0,
    fmax: float | None = None,
) -> SegmentSpectra:
    """The windows that nothing interrupts, each as one segment."""
    if signals.is_cut:
        raise InputError("A raw spectrogram takes continuous data. Choose another estimator.")
    length = round(seconds * signals.sfreq)
    grid = np.round(np.arange(0, signals.samples.shape[-1], seconds * signals.sfreq)).astype(int)
    starts = [grid[(grid >= first) & (grid + length <= last)] for first, last in signals.spans]
    if not any(map(len, starts)):
        raise InputError(f"No window of {seconds:g} s is unbroken. Lower window_seconds.")
    windows = tapers.slepian(length, time_bandwidth, n_tapers)
    return SegmentSpectra(
        Segments(signals, length, np.concatenate(starts)), windows, detrend, fmin, fmax
    )


def estimate_spectrogram(
    spectra: SegmentSpectra,
    name: str,
    window_seconds: float,
    quantile: float = 0.5,
    rows: Sequence[int] | None = None,
    workers: int | None = None,
) -> Spectrogram:
    """For the channels in ``rows``, or all of them."""
    estimator = make_estimator("mean" if name == "raw" else name, quantile)
    segments, signals = spectra.segments, spectra.segments.signals
    seconds = segments.n_samples / signals.sfreq
    if window_seconds < estimator.fewest_segments * seconds - 0.5 / signals.sfreq:
        raise InputError(
            f"window_seconds={window_seconds:g} is too short: estimator={name!r} takes "
            f"{estimator.fewest_segments * seconds:g} s with segments of {seconds:g} s. Raise it."
        )

    def window_of(starts: IntArray) -> IntArray:
        return ((starts / signals.sfreq + seconds / 2) // window_seconds).astype(int)

    n_windows = int(window_of(np.array([signals.n_samples - segments.n_samples]))[0]) + 1
    needs = estimator.needs(Interval(None))

    def one_channel(row: int) -> tuple[FloatArray, IntArray, Screening | None]:
        power = spectra.power(row, needs)
        edges = np.searchsorted(window_of(power.starts), np.arange(n_windows + 1))
        parts = (power.take(slice(first, last)) for first, last in pairwise(edges))
        estimates = [estimator.estimate_or_nan(part, Interval(None)).power for part in parts]
        whole = estimator.estimate_or_nan(power, Interval(None)) if needs.clean else None
        return np.transpose(estimates), np.diff(edges), whole.screening if whole else None

    rows = list(range(len(signals.channels)) if rows is None else rows)
    workers = count_workers(workers)
    found = spectra.artifacts(workers).of_rows(rows) if needs.clean else None
    power, counts, screenings = zip(*thread_map(one_channel, rows, workers), strict=True)
    if found:
        warn_of_screening([signals.channels[row] for row in rows], screenings, found)
        empty = np.isnan(power).any(axis=1) & (np.array(counts) >= estimator.fewest_segments)
        if empty.any():
            warn(f"No time is clean in {counted(int(empty.sum()), 'window')}. That gives NaN.")
    beyond = signals.beyond_nyquist(spectra.freqs)[rows, :, np.newaxis]
    return Spectrogram(
        times=(np.arange(n_windows) + 0.5) * window_seconds,
        freqs=spectra.freqs,
        power=np.where(beyond, np.nan, power),
        n_segments=np.array(counts),
        channels=tuple(signals.channels[row] for row in rows),
        estimator=name,
        info=signals.info,
    )
