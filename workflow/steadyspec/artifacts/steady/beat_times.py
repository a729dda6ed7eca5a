"""Find a train of brief, like pulses that goes on all through a block, as a heartbeat does.

The channels, as (channels, ticks), are whitened in frequency and then in space, so that a rhythm
counts no more than the background. The mixture of channels with a high peak in every window is
then passed through a matched filter. Whether the pulses are the heart's is judged elsewhere.

Reference: the search back for missed beats is from Pan and Tompkins (1985), IEEE Transactions on
Biomedical Engineering 32:230.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage, signal

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.artifacts.steady.coarse import Coarse, windows_around

QRS_BAND_HZ = (5.0, 9.0, 32.0, 42.0)
"""The filter's gain rises between the first two, above blinks, and falls before the mains."""
WINDOW_SECONDS = 1.5
"""Each window this long holds a beat, down to 40 beats a minute."""
SHORTEST_INTERVAL_SECONDS = 0.27
"""No heart beats faster than 220 times a minute."""
PULSE_HALF_SECONDS = 0.08
"""The matched filter reaches this far to each side, which covers a QRS complex."""
MOST_COMPONENTS = 24
"""More spatial components add noise to the search, and a heartbeat that matters is among these."""
LEAST_PEAK = 3.3
"""The usual window's peak, in standard deviations of the background. Noise gives 2.7 to 3.1."""
FITTED_PEAK = 0.6
"""In the same unit: how much higher the peaks of noise are in a mixture chosen for its peaks."""
LEAST_BEAT = 2.5
"""In the same unit. A lower peak counts only where the rhythm says that a beat is missing."""
SURE_BEAT = 4.5
"""In the same unit. Noise does not reach this, so such a peak is a beat even if it comes early."""
EARLY = 0.65
"""As a share of the usual interval. Normal variation of the heart rate stays above it."""
LEAST_REGULARITY = (0.45, 0.55, 0.7)
"""What a faint train needs after each round of improvement. Peaks of noise reach 0.3 to 0.55."""
FEWEST_BEATS = 10
"""The mean of fewer beats holds so much EEG that subtracting it would take 0.5 dB of the brain."""


@dataclass(frozen=True, eq=False)
class Beats:
    """A train of pulses in a `Coarse` block."""

    ticks: FloatArray
    """Their times, with fractions."""
    stretch: IntArray
    """The stretch that holds each."""
    sizes: FloatArray
    """Relative to the usual pulse, and drawn towards 1 as far as noise explains the spread."""
    clarity: float
    """The usual pulse's height after the matched filter, in standard deviations of the rest."""
    intervals: FloatArray
    """In seconds, between the pulses that stood out by themselves. NaN across a break."""

    @property
    def nearest_ticks(self) -> IntArray:
        return np.round(self.ticks).astype(np.intp)


def find_trains(coarse: Coarse) -> Iterator[Beats]:
    """The trains that are regular or very clear. There can be several, or one found twice."""
    channels = _whitened_in_frequency(coarse)
    if not len(channels):
        return
    window = coarse.ticks(WINDOW_SECONDS)
    channels = _without_bursts(channels, window)
    components = _without_bursts(_whitened_in_space(channels), window)
    # A heartbeat in one channel of many is not among the largest components.
    lone = channels[np.argmax(np.median(_window_peaks(channels, window), axis=1))]
    # One at the reference electrode is in all channels, and makes the largest component.
    traces = np.vstack([lone, components[-1], _peaked_mixtures(components, window)])
    heights = np.median(_window_peaks(traces, window), axis=1) / (_spread(traces) + 1e-20)
    heights[2:] -= FITTED_PEAK
    tried: list[IntArray] = []
    for index in np.argsort(-heights)[: np.sum(heights >= LEAST_PEAK)]:
        peaks = _highest_ticks(np.abs(traces[index]), window)
        if any(np.mean(np.abs(peaks - earlier) <= 3) > 0.6 for earlier in tried):
            continue
        tried.append(peaks)
        if beats := _follow(traces[index], components, coarse):
            yield beats


def regularity(intervals: FloatArray) -> float:
    """The share of intervals within a quarter of the local median. NaN if too few are known."""
    known = intervals[np.isfinite(intervals)]
    if len(known) < FEWEST_BEATS - 1:
        return np.nan
    local = ndimage.median_filter(known, 11, mode="mirror")
    return float(np.mean(np.abs(known / local - 1) < 0.25))


def _whitened_in_frequency(coarse: Coarse) -> FloatArray:
    """The channels that hold a signal, with a flat spectrum in the band of the QRS complex."""
    # Differences have no offset or drift to wrap around. Single precision is twice as fast.
    steps = np.diff(coarse.samples, axis=1, prepend=coarse.samples[:, :1])
    sizes = np.sqrt(np.einsum("ct,ct->c", steps, steps))
    alive = (sizes > 0) & (coarse.valid.mean(axis=1) > 0.25)
    if not alive.any():
        return steps[:0]
    steps *= 1 / np.where(alive, sizes, 1)[:, np.newaxis]
    n_fft = fft.next_fast_len(steps.shape[1], real=True)
    spectra = fft.rfft(steps.astype(np.float32)[alive], n_fft)
    freqs = fft.rfftfreq(n_fft, 1 / coarse.rate)
    hertz = freqs.astype(np.intp)
    power = np.bincount(hertz, (np.abs(spectra) ** 2).sum(axis=0)) / np.bincount(hertz)
    # The floor keeps a band that a filter has emptied from being raised again.
    power = np.maximum(power, 0.01 * np.median(power[int(QRS_BAND_HZ[0]) : int(QRS_BAND_HZ[2])]))
    gain = np.exp(np.interp(freqs, np.arange(len(power)) + 0.5, -np.log(power + 1e-30) / 2))
    gain *= np.interp(freqs, QRS_BAND_HZ, (0, 1, 1, 0))
    channels = fft.irfft(spectra * gain.astype(np.float32), n_fft)[:, : steps.shape[1]]
    channels *= coarse.valid[alive]
    return channels / (_spread(channels)[:, np.newaxis] + np.float32(1e-20))


def _spread(traces: FloatArray) -> FloatArray:
    """The standard deviation of the background, which brief pulses do not raise."""
    sample = np.abs(traces[..., :: max(1, traces.shape[-1] // 1000)])
    # The mean takes over where half of the trace is a hole.
    return np.maximum(np.median(sample, axis=-1) / 0.6745, 0.3 * sample.mean(axis=-1))


def _without_bursts(traces: FloatArray, window: int) -> FloatArray:
    """Turn down the times that are louder than usual, such as muscle bursts and movements."""
    loudness = ndimage.uniform_filter1d(np.einsum("ct,ct->t", traces, traces), window // 2 | 1)
    limit = 2 * np.median(loudness[::8]) + 1e-20
    return traces * np.sqrt(limit / np.maximum(loudness, limit)).astype(traces.dtype)


def _whitened_in_space(channels: FloatArray) -> FloatArray:
    variances, fields = np.linalg.eigh((channels @ channels.T).astype(float) / channels.shape[1])
    # An average reference, a bridge or an ICA leaves directions that hold next to nothing.
    least = max(0.05 * np.median(variances), 1e-5 * variances[-1])
    kept = np.flatnonzero(variances >= least)[-MOST_COMPONENTS:]
    return (fields[:, kept] / np.sqrt(variances[kept] + 1e-20)).T.astype(channels.dtype) @ channels


def _in_windows(traces: FloatArray, window: int) -> FloatArray:
    return traces[..., : traces.shape[-1] // window * window].reshape(
        *traces.shape[:-1], -1, window
    )


def _window_peaks(traces: FloatArray, window: int) -> FloatArray:
    return np.abs(_in_windows(traces, window)).max(axis=-1)


def _highest_ticks(traces: FloatArray, window: int) -> IntArray:
    within = _in_windows(traces, window).argmax(axis=-1)
    return within + window * np.arange(within.shape[-1])


def _peaked_mixtures(components: FloatArray, window: int) -> FloatArray:
    """Each window votes once, with the field of its peak, so a few large artifacts cannot win."""
    lengths = np.sqrt(np.einsum("ct,ct->t", components, components)) + np.float32(1e-20)
    loudest = _highest_ticks(lengths, window)
    votes = components[:, loudest] / lengths[loudest]
    mixtures = np.linalg.eigh(votes @ votes.T)[1][:, -3:].T @ components
    for _ in range(4):
        peaks = _highest_ticks(np.abs(mixtures), window)
        weights = np.sign(np.take_along_axis(mixtures, peaks, axis=1)) / lengths[peaks]
        mixtures = np.einsum("cmw,mw->mc", components[:, peaks], weights) @ components
    return mixtures


def _follow(trace: FloatArray, components: FloatArray, coarse: Coarse) -> Beats | None:
    """Improve the pulse's shape, its field and its times in turn."""
    window = coarse.ticks(WINDOW_SECONDS)
    half = coarse.ticks(PULSE_HALF_SECONDS)
    if np.median(trace[_highest_ticks(np.abs(trace), window)]) < 0:
        trace = -trace
    ticks = _highest_ticks(trace, window)
    for least_regular in LEAST_REGULARITY:
        shape = np.median(windows_around(trace, ticks, half, half), axis=0)
        around = windows_around(components, ticks, half, half) @ shape
        # A pulse counts by its direction only, so that a few large artifacts cannot turn the field.
        field = (around / (np.linalg.norm(around, axis=0) + 1e-20)).mean(axis=1)
        mixtures = (trace, field @ components)
        outputs = np.array([np.correlate(mixture, shape, "same") for mixture in mixtures], float)
        outputs /= _spread(outputs)[:, np.newaxis] + 1e-20
        best = int(np.argmax(np.median(outputs[:, ticks], axis=1)))
        trace = mixtures[best]
        matched = outputs[best]
        ticks = _pick(matched, coarse)
        if len(ticks) < FEWEST_BEATS:
            return None
        clarity = float(np.median(matched[ticks]))
        if clarity < SURE_BEAT and not regularity(_intervals(ticks, coarse)) >= least_regular:
            return None
    intervals = np.diff(_between_ticks(matched, ticks)[0]) / coarse.rate
    intervals[np.isnan(_intervals(ticks, coarse))] = np.nan
    ticks = _with_missed(ticks, matched, coarse)
    times, heights = _between_ticks(matched, ticks)
    # The noise has a variance of 1. Only the spread beyond that is the pulses' own.
    trust = 1 - 1 / max(1.0, float(_spread(heights - np.median(heights))) ** 2)
    sizes = 1 + trust * np.clip(heights / np.median(heights) - 1, -0.3, 0.3)
    return Beats(times, coarse.stretch_of_tick[ticks], sizes, clarity, intervals)


def _intervals(ticks: IntArray, coarse: Coarse) -> FloatArray:
    return np.where(np.diff(coarse.stretch_of_tick[ticks]) == 0, np.diff(ticks), np.nan)


def _usual(intervals: FloatArray) -> float:
    return float(np.nanmedian(intervals)) if np.isfinite(intervals).any() else np.nan


def _pick(matched: FloatArray, coarse: Coarse) -> IntArray:
    """The peaks of about the usual height. A doubtful one must keep its distance from the next."""
    usual = np.median(matched[_highest_ticks(matched, coarse.ticks(WINDOW_SECONDS))])
    least = max(LEAST_BEAT, usual / 2)
    peaks = signal.find_peaks(matched, least, distance=coarse.ticks(SHORTEST_INTERVAL_SECONDS))[0]
    period = _usual(_intervals(peaks[matched[peaks] > 0.7 * usual], coarse))
    if np.isnan(period):
        return peaks
    apart = signal.find_peaks(matched, least, distance=max(1, EARLY * period))[0]
    return peaks[np.isin(peaks, apart) | (matched[peaks] > max(SURE_BEAT, 0.7 * usual))]


def _with_missed(ticks: IntArray, matched: FloatArray, coarse: Coarse) -> IntArray:
    """Look again where an interval is so long that a few beats must be missing."""
    intervals = _intervals(ticks, coarse)
    period = _usual(intervals)
    missed = []
    for before in np.flatnonzero((intervals > (1 + EARLY) * period) & (intervals < 5.5 * period)):
        count = round(intervals[before] / period)
        reach = round(0.15 * period)
        for expected in np.linspace(ticks[before], ticks[before + 1], count + 1, dtype=int)[1:-1]:
            tick = expected - reach + np.argmax(matched[expected - reach : expected + reach + 1])
            if matched[tick] > 0.2 * np.median(matched[ticks]):
                missed.append(tick)
    return np.union1d(ticks, np.array(missed, np.intp))


def _between_ticks(matched: FloatArray, ticks: IntArray) -> tuple[FloatArray, FloatArray]:
    """The time and height of each peak, by sinc interpolation: a QRS lasts only a few ticks."""
    shifts = np.linspace(-0.6, 0.6, 49)
    distances = np.arange(-6, 7)[:, np.newaxis] - shifts
    fine = windows_around(matched, ticks, 6, 6) @ (np.sinc(distances) * np.sinc(distances / 7))
    return ticks + shifts[fine.argmax(axis=1)], fine.max(axis=1)
