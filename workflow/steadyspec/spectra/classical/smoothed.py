"""Periodograms and cross-periodograms smoothed over frequency (Dumermuth and Molinari)."""

import math
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, special

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_count, check_fraction, listing, warn
from steadyspec.recordings.segments import Segments, cut
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import without
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.spectra.classical import autoregression
from steadyspec.spectra.connectivity.coherence import check_pairs, summarise
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.connectivity.cross_spectra import CrossSums
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.estimators import Mean
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra, select_band
from steadyspec.spectra.estimation.spectra_builder import check_enough_left
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.inference import intervals

_MOST_CROSS_VALUES = 2**26


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SmoothedSpectrum(Spectrum):
    """A `Spectrum` from `smoothed_periodogram`, with all of its attributes and these.

    Attributes
    ----------
    half_width
        The bins that were averaged on each side.
    dof
        The equivalent degrees of freedom, as (channels, freqs).
    cleaned
        After the robust filter, the samples that were analysed, in the data's shape. Else None.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, seed=1)
    >>> spectrum = ss.smoothed_periodogram(eeg.clean, eeg.sfreq, half_width=2)
    >>> spectrum.dof.shape == spectrum.power.shape
    True

    References
    ----------
    Dumermuth and Molinari. Spectral analysis of the EEG: some fundamentals revisited and some open
    problems.
    """

    half_width: int
    dof: FloatArray
    cleaned: FloatArray | None


@dataclass(frozen=True, eq=False)
class ChiSquaredError:
    """Of a steady Gaussian signal. It errs high for a function narrower than the smoothing."""

    variances: FloatArray
    """What each frequency adds to a sum over many, as a share of its power squared."""

    def margin(self, gradient: FloatArray, confidence: float) -> FloatArray:
        return special.ndtri((1 + confidence) / 2) * np.sqrt(gradient**2 @ self.variances)


@dataclass(frozen=True, eq=False)
class _Transformed:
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


def smoothed_periodogram(
    data: Data,
    sfreq: float | None = None,
    *,
    half_width: int | None = None,
    robust: bool = False,
    taper: str = "cosine",
    prewhiten: bool | None = None,
    order: int = 6,
    segment_seconds: float | None = None,
    confidence: float = 0.95,
    fmin: float = 0.0,
    fmax: float | None = None,
) -> SmoothedSpectrum:
    """Taper, transform, and average neighbouring frequencies, with a χ² interval.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs (an epoch is a segment), or an array of (samples,), (channels,
        samples) or (segments, channels, samples). It is not changed.
    sfreq
        An array's sampling rate in Hz.
    half_width
        The average takes this many bins on each side. By default half the root of the number of
        samples, and fewer where segments are averaged too.
    robust
        First replace spikes by the robust filter of Kleiner, Martin and Thomson.
    taper
        "cosine" (a tenth at each end), "hann", "prolate" or "rectangular".
    prewhiten, order
        Smooth the residuals of an autoregression of this order, and colour the result again. This
        keeps broad peaks from being flattened, but distorts a pure sinusoid's power. By default
        only the robust estimate does it.
    segment_seconds
        Average segments of this length. By default the data are taken whole or, if they have
        breaks, in the longest segments that use most of them.
    confidence
        The level of the interval.
    fmin, fmax
        The frequencies to keep, in Hz, both included.

    Returns
    -------
    SmoothedSpectrum
        A `Spectrum` with its degrees of freedom, and any cleaned samples.

    Examples
    --------
    >>> import steadyspec as ss
    >>> samples = ss.simulate(1, segment_seconds=60, bursts_per_segment=0, seed=1).data[0]
    >>> samples[:, ::200] += 100
    >>> plain, robust = (ss.smoothed_periodogram(samples, 250, robust=one) for one in (False, True))
    >>> bool(robust.power.mean() < plain.power.mean() / 2)
    True

    References
    ----------
    Dumermuth and Molinari. Spectral analysis of the EEG: some fundamentals revisited and some open
    problems.

    Kleiner, Martin and Thomson (1979). Robust estimation of power spectra.
    """
    check_fraction("confidence", confidence, 0.95)
    signals = as_signals(data, sfreq)
    parts = _transform(signals, half_width, robust, taper, prewhiten, order, segment_seconds)
    spectra, counts = parts.spectra, parts.kept.sum(axis=1)
    band = select_band(spectra.freqs, fmin, fmax)
    with np.errstate(invalid="ignore"):
        raw = np.sum(np.abs(parts.coefficients) ** 2, axis=1) / counts[:, np.newaxis]
    power = (
        _smooth(np.nan_to_num(raw), parts.half_width)
        * spectra.density
        / np.abs(parts.responses) ** 2
    )
    power = np.where(
        np.isnan(raw) | signals.beyond_nyquist(spectra.freqs), np.nan, np.maximum(power, 0)
    )[:, band]
    dof = np.outer(np.maximum(counts, 1), _equivalent_dof(spectra, parts.half_width)[band])
    lower, upper = intervals.chi_squared(power, dof, confidence)
    seconds = spectra.segments.n_samples / signals.sfreq
    return SmoothedSpectrum(
        freqs=spectra.freqs[band],
        power=power,
        lower=lower,
        upper=upper,
        channels=signals.channels,
        sfreq=signals.sfreq,
        estimator="robust_periodogram" if robust else "periodogram",
        interval="chi2",
        confidence=confidence,
        n_segments=counts,
        n_nonfinite=parts.nonfinite.sum(axis=1),
        n_flat=parts.flat.sum(axis=1),
        segment_starts=parts.starts / signals.sfreq,
        info=signals.info,
        segment_seconds=seconds,
        n_tapers=1,
        resolution_hz=(2 * parts.half_width + 1) / seconds,
        _passbands=signals.passbands,
        _errors=tuple(ChiSquaredError(2 * (2 * parts.half_width + 1) / row) for row in dof),
        half_width=parts.half_width,
        dof=dof,
        cleaned=parts.cleaned,
    )


def smoothed_coherence(
    data: Data,
    sfreq: float | None = None,
    *,
    half_width: int | None = None,
    robust: bool = False,
    taper: str = "cosine",
    prewhiten: bool | None = None,
    order: int = 6,
    segment_seconds: float | None = None,
    confidence: float = 0.95,
    fmin: float = 0.0,
    fmax: float | None = None,
) -> Coherence:
    """Coherence, phase, cross-spectra and transfer functions, with Fisher's interval.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs (an epoch is a segment), or an array of (samples,), (channels,
        samples) or (segments, channels, samples). It is not changed.
    sfreq
        An array's sampling rate in Hz.
    half_width
        The average takes this many bins on each side. By default half the root of the number of
        samples, and fewer where segments are averaged too.
    robust
        First replace spikes by the robust filter of Kleiner, Martin and Thomson.
    taper
        "cosine" (a tenth at each end), "hann", "prolate" or "rectangular".
    prewhiten, order
        Smooth the residuals of an autoregression of this order, and colour the result again. This
        keeps broad peaks from being flattened, but distorts a pure sinusoid's power. By default
        only the robust estimate does it.
    segment_seconds
        Average segments of this length. By default the data are taken whole or, if they have
        breaks, in the longest segments that use most of them.
    confidence
        The level of the interval.
    fmin, fmax
        The frequencies to keep, in Hz, both included.

    Returns
    -------
    Coherence
        For every pair of channels.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, n_channels=2, bursts_per_segment=0, coherence=0.5, seed=1)
    >>> result = ss.smoothed_coherence(eeg.data, eeg.sfreq, fmin=5, fmax=45)
    >>> print(result.coherence[0, 1].mean().round(1))
    0.5

    References
    ----------
    Dumermuth and Molinari. Spectral analysis of the EEG: some fundamentals revisited and some open
    problems.
    """
    check_fraction("confidence", confidence, 0.95)
    signals = as_signals(data, sfreq)
    parts = _transform(signals, half_width, robust, taper, prewhiten, order, segment_seconds)
    spectra, half, n_channels = parts.spectra, parts.half_width, len(signals.channels)
    check_pairs(n_channels, len(spectra.segments) * (2 * half + 1))
    band = select_band(spectra.freqs, fmin, fmax)
    wider = slice(max(0, band.start - half - 1), band.stop + half + 1)
    values, kept = parts.coefficients[..., wider].transpose(2, 0, 1), parts.kept.astype(float)
    if len(values) * n_channels**2 > _MOST_CROSS_VALUES:
        raise InputError(
            f"{n_channels} channels at {len(values):,} frequencies make too many cross-spectra. "
            "Give segment_seconds, fewer channels, or a narrower range."
        )
    inner = slice(band.start - wider.start, band.stop - wider.start)
    cross = _smooth((values @ values.conj().swapaxes(1, 2)).T, half).T[inner]
    auto = _smooth((np.abs(values) ** 2 @ kept.T).T, half).T[inner]
    response = parts.responses.T[band, :, np.newaxis]
    per_segment = _equivalent_dof(spectra, half)[band, np.newaxis, np.newaxis] / 2
    below = ~signals.beyond_nyquist(spectra.freqs[band]).T[..., np.newaxis]
    sums = CrossSums(
        cross * per_segment / (response * response.conj().swapaxes(1, 2)),
        auto * per_segment / np.abs(response) ** 2,
        per_segment * (kept @ kept.T) * (below & below.swapaxes(1, 2)),
    )
    name = "robust_periodogram" if robust else "periodogram"
    return summarise(
        sums,
        spectra.freqs[band],
        spectra.density[band],
        signals.channels,
        name,
        "fisher",
        confidence,
    )


def _transform(
    signals: Signals,
    half_width: int | None,
    robust: bool,
    taper: str,
    prewhiten: bool | None,
    order: int,
    seconds: float | None,
) -> _Transformed:
    check_count("order", order)
    if seconds is None and not signals.is_cut:
        signals = _in_one_piece(signals)
    segments = cut(signals, _longest_useful(signals) if seconds is None else seconds)
    n_samples, window = segments.n_samples, tapers.single(taper, segments.n_samples)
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
            f"order={order} takes {10 * order} samples a segment, not {n_samples}. Lower it."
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
        series[row, kept[row]], responses[row] = model.residuals(centred), model.response(n_samples)

    whitened = cut(replace(signals, samples=series.swapaxes(0, 1), flat={}, marked={}), 1)
    spectra = SegmentSpectra(whitened, window)
    coefficients = np.stack(
        [spectra.transform(row, slice(None))[0][:, 0] for row in range(len(series))]
    )
    return _Transformed(
        coefficients, responses, nonfinite, flat, spectra, segments.starts, int(half_width), cleaned
    )


def _in_one_piece(signals: Signals) -> Signals:
    """One long segment cannot go around a single channel's holes.

    So flat stretches stay, and what is BAD in one channel is left out of all.
    """
    usable = sum(last - first for first, last in signals.spans)
    if partly := [name for name, own in signals.flat.items() if np.diff(own).sum() < usable]:
        warn(
            f"Flat stretches in {listing(partly)} lower the spectrum there. Give segment_seconds, "
            "and the segments that they touch are left out."
        )
    spans = signals.spans
    for holes in signals.marked.values():
        spans = without(spans, holes, signals.n_samples)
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
    samples = np.array(segments.signals.samples, dtype=float)
    rows, which = np.nonzero(kept)
    if segments.signals.is_cut:
        samples[which, rows] = series[kept]
    else:
        times = segments.starts[which, np.newaxis] + np.arange(segments.n_samples)
        samples[rows[:, np.newaxis], times] = series[kept]
    return samples


def _smooth(values: NDArray[Any], half_width: int) -> NDArray[Any]:
    """A moving average along the last axis, over as many of the inner bins as are in reach.

    The first bin lost its power with the mean, and the last may be real, so they take no part.
    """
    if not half_width:
        return values
    inner = np.ones(values.shape[-1])
    inner[[0, -1]] = 0
    size = 2 * half_width + 1
    sums, counts = (
        ndimage.uniform_filter1d(x, size, mode="constant") for x in (values * inner, inner)
    )
    return sums / counts


def _equivalent_dof(spectra: SegmentSpectra, half_width: int) -> FloatArray:
    """For one segment. A taper ties neighbouring bins together, so there are under 2 for each."""
    if not half_width:
        return spectra.taper_dof.astype(float)
    bins, last = np.arange(len(spectra.freqs)), len(spectra.freqs) - 2
    counts = np.minimum(bins + half_width, last) - np.maximum(bins - half_width, 1) + 1
    distinct, index = np.unique(counts, return_inverse=True)
    return 2 * tapers.independent_bins(distinct, spectra.bin_correlation)[index]
