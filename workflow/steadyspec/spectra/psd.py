"""Power spectra with intervals, from data to result."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

import numpy as np

from steadyspec.arrays import BoolArray
from steadyspec.artifacts.marks import Artifacts
from steadyspec.errors import InputError, check_choice, listing, warn
from steadyspec.recordings.segments import cut
from steadyspec.recordings.signals import Data, Signals, as_signals
from steadyspec.spectra import intervals, tapers
from steadyspec.spectra.cautions import warn_of_screening
from steadyspec.spectra.estimators import Estimate, Estimator, Interval, Ranked, make_estimator
from steadyspec.spectra.segment_spectra import Needs, SegmentPower, SegmentSpectra
from steadyspec.spectra.spectrum import Spectrum
from steadyspec.threads import count_workers

METHODS = ("multitaper", "welch")
# Hann windows gain nothing from more, and scale factors assume nearly independent segments.
_MOST_OVERLAP = 0.75
_HANN_HALF_WIDTH = 2.0  # Of its main lobe, in bins.


def psd(
    data: Data,
    sfreq: float | None = None,
    *,
    estimator: str = "median",
    quantile: float = 0.5,
    trim: float = 0.2,
    interval: str | None = "auto",
    confidence: float = 0.95,
    segment_seconds: float = 3.0,
    method: str = "multitaper",
    time_bandwidth: float = 3.0,
    n_tapers: int | None = None,
    overlap: float | None = None,
    detrend: str | None = "constant",
    fmin: float = 0.0,
    fmax: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    simultaneous: bool = False,
) -> Spectrum:
    """Estimate each channel's power spectrum, with a confidence interval.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs (an epoch is a segment), or an array of (samples,),
        (channels, samples) or (segments, channels, samples).
    sfreq
        An array's sampling rate in Hz.
    estimator
        How segments are combined: "mean", "median", "screened", "quantile", "pooled_median",
        "two_tier_median", "trimmed_mean" or "winsorized_mean".
    quantile, trim
        The level for "quantile"; the fraction at each end for the trimmed and Winsorized means.
    interval, confidence
        "serial", "order_statistic", "jackknife", "bootstrap", "chi2", "t", None, or "auto" for the
        one that suits the estimator; and its level. Only "serial", which the mean and "screened"
        take by default, allows for dependence between segments.
    segment_seconds
        The length of the segments that continuous data are cut into.
    method
        "multitaper", or "welch" for one Hann window on overlapping segments.
    time_bandwidth, n_tapers
        NW, which smooths over ±NW / segment_seconds Hz, and the number of tapers (2·NW − 1).
    overlap
        The fraction that Welch's segments share: 0.5 by default, 0.75 at most.
    detrend
        What is taken off each segment: "constant", "linear" or None.
    fmin, fmax
        The frequencies to keep, in Hz, both included.
    seed
        Seeds the bootstrap.
    workers
        The number of threads. By default, every core that this process may use.
    simultaneous
        Widen the interval to a band that holds a channel's whole spectrum at once.
    """
    chosen = make_estimator(estimator, quantile, trim)
    wanted = chosen.choose_interval(interval, confidence, seed)
    spectra = cut_and_taper(
        as_signals(data, sfreq),
        segment_seconds=segment_seconds,
        method=method,
        time_bandwidth=time_bandwidth,
        n_tapers=n_tapers,
        overlap=overlap,
        detrend=detrend,
        fmin=fmin,
        fmax=fmax,
    )
    return estimate_spectra(spectra, [(chosen, wanted)], workers, simultaneous)[0]


def cut_and_taper(
    signals: Signals,
    *,
    segment_seconds: float = 3.0,
    method: str = "multitaper",
    time_bandwidth: float = 3.0,
    n_tapers: int | None = None,
    overlap: float | None = None,
    detrend: str | None = "constant",
    fmin: float = 0.0,
    fmax: float | None = None,
    artifacts: Artifacts | None = None,
) -> SegmentSpectra:
    """Choose the segments and the tapers. Nothing is transformed yet."""
    check_choice("method", method, METHODS)
    if method == "multitaper":
        if overlap:
            raise InputError("Multitaper segments do not overlap. Add method='welch' for that.")
        segments = cut(signals, segment_seconds)
        windows = tapers.slepian(segments.n_samples, time_bandwidth, n_tapers)
        return SegmentSpectra(segments, windows, detrend, fmin, fmax, artifacts, time_bandwidth)
    if n_tapers not in (None, 1):
        raise InputError("Welch's method has one window. Leave n_tapers out.")
    segments = cut(signals, segment_seconds, _welch_overlap(overlap, signals))
    windows = tapers.single("hann", segments.n_samples)
    return SegmentSpectra(segments, windows, detrend, fmin, fmax, artifacts)


def _welch_overlap(overlap: float | None, signals: Signals) -> float:
    if overlap is None:
        return 0.5
    if not (isinstance(overlap, Real) and 0 <= overlap <= _MOST_OVERLAP):
        raise InputError(
            f"overlap must be a fraction from 0 to {_MOST_OVERLAP}, not {overlap!r}. "
            "Hann windows that share more add work but no information."
        )
    if overlap and signals.is_cut:
        raise InputError("These data are already cut into segments. Leave overlap out.")
    return overlap


def estimate_spectra(
    spectra: SegmentSpectra,
    methods: Sequence[tuple[Estimator, Interval]],
    workers: int | None = None,
    simultaneous: bool = False,
) -> list[Spectrum]:
    """A spectrum for each estimator, all from one pass over the segments."""
    # Bonferroni's bound. Student's tails are so heavy that neighbours' likeness would gain little.
    tests = len(spectra.freqs) if simultaneous else 1
    strict = [
        (one, replace(interval, confidence=1 - (1 - interval.confidence) / tests))
        if simultaneous
        else (one, interval)
        for one, interval in methods
    ]

    def reduce(power: SegmentPower) -> tuple[list[Estimate], tuple[int, int, int]]:
        counts = (power.n_segments, int(power.nonfinite.sum()), int(power.flat.sum()))
        return [one.estimate_or_nan(power, interval) for one, interval in strict], counts

    needs = Needs.of(one.needs(interval) for one, interval in methods)
    estimates, counts = zip(
        *spectra.map_channels(reduce, needs, count_workers(workers)), strict=True
    )
    signals = spectra.segments.signals
    n_segments, n_nonfinite, n_flat = np.array(counts).T
    results, seconds = [], spectra.segments.n_samples / signals.sfreq
    beyond = signals.beyond_nyquist(spectra.freqs)
    for (estimator, interval), channels in zip(methods, zip(*estimates, strict=True), strict=True):
        check_enough_left(signals.channels, n_segments.tolist(), estimator)
        if estimator.needs(interval).clean:
            screenings = [channel.screening for channel in channels]
            warn_of_screening(signals.channels, screenings, spectra.artifacts())
        spectrum = Spectrum(
            freqs=spectra.freqs,
            power=np.where(beyond, np.nan, [channel.power for channel in channels]),
            lower=np.where(beyond, np.nan, [channel.lower for channel in channels]),
            upper=np.where(beyond, np.nan, [channel.upper for channel in channels]),
            channels=signals.channels,
            sfreq=signals.sfreq,
            estimator=estimator.name,
            interval=interval.method,
            confidence=interval.confidence,
            n_segments=n_segments,
            n_nonfinite=n_nonfinite,
            n_flat=n_flat,
            segment_starts=spectra.segments.starts / signals.sfreq,
            weights=_stack_weights(channels),
            info=signals.info,
            segment_seconds=seconds,
            time_bandwidth=spectra.time_bandwidth,
            n_tapers=len(spectra.tapers),
            resolution_hz=2 * (spectra.time_bandwidth or _HANN_HALF_WIDTH) / seconds,
            simultaneous=simultaneous,
            _errors=tuple(channel.error for channel in channels),
        )
        _warn_if_unbounded(spectrum, estimator, tests)
        results.append(spectrum)
    return results


def check_enough_left(
    channels: Sequence[str], n_segments: Sequence[int], estimator: Estimator
) -> None:
    fewest = estimator.fewest_segments
    short = [name for name, count in zip(channels, n_segments, strict=True) if count < fewest]
    if not any(n_segments):
        raise InputError(
            "Every segment of every channel is flat or holds a NaN or an infinity. Check the "
            "data, or lower segment_seconds to fit between missing samples."
        )
    if len(short) == len(channels):
        raise InputError(
            f"Too few segments ({max(n_segments)}): estimator={estimator.name!r} takes at least "
            f"{fewest}. Use more data, lower segment_seconds, or choose another estimator."
        )
    if short and fewest == 1:
        warn(
            f"Every segment is flat or holds a NaN or an infinity in {listing(short)}, so the "
            "result there is NaN."
        )
    elif short:
        warn(
            f"Fewer than {fewest} segments are usable in {listing(short)}, so the "
            f"{estimator.name} result there is NaN."
        )


def _stack_weights(estimates: Sequence[Estimate]) -> BoolArray | None:
    known = [one.screening.whole for one in estimates if one.screening]
    if not known:
        return None
    rows = [one.screening.whole if one.screening else np.zeros_like(known[0]) for one in estimates]
    return np.stack(rows).transpose(2, 0, 1)


def _warn_if_unbounded(spectrum: Spectrum, estimator: Estimator, tests: int) -> None:
    open_ended = (spectrum.power > 0) & ((spectrum.lower == 0) | np.isinf(spectrum.upper))
    short = open_ended.any(axis=-1) & (open_ended | np.isnan(spectrum.power)).all(axis=-1)
    if not short.any():
        return
    needed = "more"
    if spectrum.interval == "order_statistic" and isinstance(estimator, Ranked):
        fewest = intervals.fewest_for_finite_interval(
            estimator.quantile or 0.5, 1 - (1 - spectrum.confidence) / tests
        )
        needed = f"at least {fewest} independent ones"
    where = "" if short.all() else f" in {listing(np.array(spectrum.channels)[short].tolist())}"
    warn(
        f"Too few segments{where} ({spectrum.n_segments[short].max()}) for a "
        f"{100 * spectrum.confidence:g}% interval around the {estimator.name}: it takes {needed}. "
        "Missing limits are 0 or infinity. Use more data, or lower segment_seconds."
    )
