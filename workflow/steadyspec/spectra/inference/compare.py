"""Test whether the spectra of two conditions differ, at every channel and frequency.

The observations are segments, so the result is about these recordings and not about people in
general. This module matches channels and frequencies, and `significance` has the tests. Results are
(channels, freqs), with levels and differences in dB.

Reference: Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 3.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray, decibels
from steadyspec.errors import InputError, check_fraction, listing, warn
from steadyspec.notes import Note
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.spectra.estimation.estimators import Interval, make_estimator
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import Needs, SegmentPower, SegmentSpectra
from steadyspec.spectra.inference import bayes_box, serial
from steadyspec.spectra.inference.comparison import Comparison
from steadyspec.spectra.inference.significance import (
    Test,
    enough_permutations,
    q_values,
    warn_if_powerless,
)
from steadyspec.threads import count_workers, thread_map


def compare(
    a: Data,
    b: Data,
    sfreq: float | None = None,
    *,
    test: str = "auto",
    alternative: str = "two-sided",
    seed: int | None = None,
    n_permutations: int | None = None,
    two_tailed: str = "area",
    confidence: float = 0.95,
    segment_seconds: float = 3.0,
    time_bandwidth: float = 3.0,
    n_tapers: int | None = None,
    detrend: str | None = "auto",
    fmin: float = 0.0,
    fmax: float | None = None,
    workers: int | None = None,
) -> Comparison:
    """Compare the segments of two conditions. This says nothing about people in general.

    Parameters
    ----------
    a, b
        As for `psd`. MNE objects are matched by channel name, up to the lower Nyquist frequency.
    test
        "serial_rank" is robust to artifacts and allows for dependence between segments. The others
        take segments as independent, and warn where they are not: the robust "median_permutation",
        "rank_sum" and "bayes_box", and "t" and "two_group". "auto" is "serial_rank", unless
        ``n_permutations`` asks for the permutation test.
    alternative
        "two-sided", "greater" (a above b) or "less".
    seed, n_permutations
        For the permutation test. By default there are enough for one test alone to survive the
        correction.
    two_tailed, confidence
        For the Bayes box: whether its two-sided interval is symmetric in "area" or "length", or the
        most "compact"; and the level of its credible interval.
    sfreq
        An array's sampling rate in Hz.
    segment_seconds
        The length T of the segments that continuous data are cut into.
    time_bandwidth, n_tapers
        NW, which smooths over ±NW / T Hz, and the number of Slepian tapers (2·NW − 1 by default).
    detrend
        What is taken off each segment: "constant", "linear" or None. "auto" is "constant", but a
        polynomial in a channel whose steady drift would leak into the spectrum.
    fmin, fmax
        The frequencies to test, in Hz. The correction counts every one.
    workers
        The number of threads. By default, every core that this process may use.

    Returns
    -------
    Comparison
        The difference in dB, and p and q, at each channel and frequency.

    Examples
    --------
    >>> import steadyspec as ss
    >>> a, b = (ss.simulate(60, bursts_per_segment=0, seed=seed).data for seed in (1, 2))
    >>> round(ss.compare(2 * a, b, 250, fmin=2, fmax=40).difference_db.mean())
    6

    References
    ----------
    Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 3.

    Lazarus, Lewis, Stock and Watson (2018). HAR inference: recommendations for practice.
    """
    if test == "auto":
        test = "serial_rank" if n_permutations is None else "median_permutation"
    chosen = Test(
        test, alternative, two_tailed, seed=int(np.random.default_rng(seed).integers(2**62))
    )
    sides = [
        cut_and_taper(
            as_signals(data, sfreq),
            segment_seconds=segment_seconds,
            time_bandwidth=time_bandwidth,
            n_tapers=n_tapers,
            detrend=detrend,
            fmin=fmin,
            fmax=fmax,
        )
        for data in (a, b)
    ]
    return compare_segments(sides[:1], sides[1:], chosen, n_permutations, confidence, workers)


def compare_segments(
    a: Sequence[SegmentSpectra],
    b: Sequence[SegmentSpectra],
    test: Test,
    n_permutations: int | None = None,
    confidence: float = 0.95,
    workers: int | None = None,
) -> Comparison:
    """Each side pools the segments of its recordings."""
    check_fraction("confidence", confidence, 0.95)
    recordings = [*a, *b]
    channels = shared_channels(recordings)
    freqs = shared_freqs([*map(Grid.of, recordings)])
    rows = [
        [spectra.segments.signals.channels.index(name) for name in channels]
        for spectra in recordings
    ]
    beyond = [
        spectra.segments.signals.beyond_nyquist(freqs)[recording_rows]
        for spectra, recording_rows in zip(recordings, rows, strict=True)
    ]
    testable = ~np.any(beyond, axis=0)
    count = enough_permutations(int(testable.sum())) if n_permutations is None else n_permutations
    test = replace(test, n_permutations=count)
    needs = Needs(tapers=test.name == "two_group")

    def compare_channel(channel: int) -> tuple[FloatArray, list[int], list[FloatArray]]:
        powers = [
            spectra.power(recording_rows[channel], needs)
            for spectra, recording_rows in zip(recordings, rows, strict=True)
        ]
        sides = _joined(powers[: len(a)], len(freqs)), _joined(powers[len(a) :], len(freqs))
        correlations = [
            _neighbour_correlations(power, testable[channel])
            for power in powers
            if test.name != "serial_rank"
        ]
        return (
            _test_channel(*sides, test, confidence),
            [side.n_segments for side in sides],
            correlations,
        )

    results, counts, correlations = zip(
        *thread_map(compare_channel, range(len(channels)), count_workers(workers)), strict=True
    )
    p, level_a, level_b, lower, upper = np.where(testable, np.swapaxes(results, 0, 1), np.nan)
    sizes = np.array(counts)
    _check_sizes(channels, sizes, test, int(np.isfinite(p).sum()))
    if test.name != "serial_rank" and serial.shows_dependence(_over_channels(correlations)):
        note = Note(
            kind="dependent_segments",
            severity="doubt",
            message=(
                f"Neighbouring segments resemble each other. test={test.name!r} assumes that they "
                "are independent, so it finds too many differences."
            ),
            advice="Use test='serial_rank'.",
        )
        warn(note)
    return Comparison(
        freqs=freqs,
        p=p,
        q=q_values(p),
        difference_db=level_a - level_b,
        lower_db=lower,
        upper_db=upper,
        a_db=level_a,
        b_db=level_b,
        channels=channels,
        test=test.name,
        alternative=test.alternative,
        n_a=sizes[:, 0],
        n_b=sizes[:, 1],
    )


def shared_channels(recordings: Sequence[SegmentSpectra]) -> tuple[str, ...]:
    signals = [spectra.segments.signals for spectra in recordings]
    if (
        any(recording.info is None for recording in signals)
        and len({recording.channels for recording in signals}) > 1
    ):
        raise InputError(
            "The channels of the two sides cannot be matched, because an array has no channel "
            "names. Give two arrays with the same channels in the same order, or two MNE objects."
        )
    return common_names([recording.channels for recording in signals])


def common_names(lists: Sequence[Sequence[str]]) -> tuple[str, ...]:
    shared = set(lists[0]).intersection(*lists)
    if not shared:
        raise InputError(
            "No channel is on both sides of the comparison. One recording has "
            f"{listing(lists[0], 4)}, and another has {listing(lists[-1], 4)}. Give the "
            "recordings the same channel names and montage."
        )
    if others := sorted(set().union(*lists) - shared):
        note = Note(
            kind="channels_not_shared",
            severity="information",
            message=(
                f"Not every recording has {listing(others)}, so those channels were not compared."
            ),
            channels=tuple(others),
        )
        warn(note)
    return tuple(name for name in lists[0] if name in shared)


class Grid(NamedTuple):
    """The frequencies of a recording's segments, and what sets them."""

    freqs: FloatArray
    seconds: float
    sfreq: float

    @classmethod
    def of(cls, spectra: SegmentSpectra) -> "Grid":
        sfreq = spectra.segments.signals.sfreq
        return cls(spectra.freqs, spectra.segments.n_samples / sfreq, sfreq)


def shared_freqs(grids: Sequence[Grid]) -> FloatArray:
    """Segments of one duration share their frequencies, whatever their rates."""
    seconds = [grid.seconds for grid in grids]
    if max(seconds) > min(seconds) * (1 + 1e-6):
        raise InputError(
            f"Segments last {min(seconds):.6g} s in one recording and {max(seconds):.6g} s in "
            "another, so their frequencies differ. Cut both into segments of the same duration, "
            "or resample them to the same rate."
        )
    slowest = min(grids, key=lambda grid: grid.sfreq)
    if len({round(grid.seconds * grid.sfreq) for grid in grids}) == 1:
        return slowest.freqs
    note = Note(
        kind="different_sampling_rates",
        severity="doubt",
        message=(
            "The sampling rates differ, so the comparison stops at the lower Nyquist frequency "
            f"({slowest.sfreq / 2:g} Hz). A difference near that frequency may come only from the "
            "recordings' anti-aliasing filters."
        ),
        advice="Set fmax well below it.",
    )
    warn(note)
    # The lower Nyquist frequency is left out: a one-sided density doubles it only at higher rates.
    return slowest.freqs[slowest.freqs < slowest.sfreq / 2 * (1 - 1e-9)]


def _joined(powers: Sequence[SegmentPower], n_freqs: int) -> SegmentPower:
    first = powers[0]
    values = np.hstack([power.values[:n_freqs] for power in powers])
    tapered = None if first.tapered is None else np.hstack([p.by_taper()[:n_freqs] for p in powers])
    return replace(first, values=values, tapered=tapered)


def _test_channel(a: SegmentPower, b: SegmentPower, test: Test, confidence: float) -> FloatArray:
    """The p-values, both levels, and the credible limits."""
    result = np.full((5, len(a.values)), np.nan)
    if min(a.n_segments, b.n_segments) < 2:
        return result
    estimator = make_estimator("median" if test.is_robust else "mean")
    result[1:3] = decibels([estimator.estimate(side, Interval(None)).power for side in (a, b)])
    samples = [side.pooled() if test.name == "two_group" else side.values for side in (a, b)]
    if test.name == "bayes_box":
        # In decibels, so that the test and its credible interval come from one posterior.
        samples = [
            np.sort(decibels(np.maximum(sample, np.finfo(float).tiny))) for sample in samples
        ]
        result[3:] = bayes_box.credible_interval(samples[0], samples[1], confidence)
    result[0] = test.p_value(samples[0], samples[1])
    return result


def _neighbour_correlations(power: SegmentPower, testable: BoolArray) -> FloatArray:
    """How much each segment resembles the next. It is NaN for those that cannot be used."""
    correlations = np.full(len(power.kept), np.nan)
    if power.n_segments > 2 and testable.any():
        values = power.values[: len(testable)][testable]
        correlations[np.flatnonzero(power.kept)[:-1]] = serial.neighbour_products(values)
    return correlations


def _over_channels(correlations: Sequence[list[FloatArray]]) -> FloatArray:
    joined = np.array([np.concatenate(parts) for parts in correlations])
    return np.nanmean(joined[:, np.isfinite(joined).any(axis=0)], axis=0)


def _check_sizes(channels: Sequence[str], sizes: IntArray, test: Test, family: int) -> None:
    short = [name for name, pair in zip(channels, sizes, strict=True) if pair.min() < 2]
    m, n = map(int, sizes.max(axis=0))
    if len(short) == len(channels):
        raise InputError(
            f"Too few segments: a has {m} that can be used and b has {n}. A test needs at least "
            "two on each side. Use more data, or lower segment_seconds."
        )
    if short:
        note = Note(
            kind="too_few_segments",
            severity="doubt",
            message=(
                f"Too few segments can be used in {listing(short)}: a test needs at least two on "
                "each side. The result for those channels is NaN."
            ),
            advice="Check their data, or lower segment_seconds.",
            channels=tuple(short),
        )
        warn(note)
    more = "permutations or segments" if test.name == "median_permutation" else "segments"
    warn_if_powerless(test.least_p(m, n), family, f"Use more {more}.")
