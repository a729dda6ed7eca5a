"""The power spectrum as a periodogram that is averaged over neighbouring frequencies.

Power is a one-sided density, as (channels, freqs), in the input's unit squared per hertz. Its
interval is the χ² one, which assumes a stationary Gaussian signal.

Reference: Dumermuth and Molinari, Spectral analysis of the EEG: some fundamentals revisited and
some open problems.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from steadyspec.arrays import FloatArray
from steadyspec.errors import check_fraction
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.spectra.classical.daniell import equivalent_dof, smooth
from steadyspec.spectra.classical.fourier import transform
from steadyspec.spectra.estimation.segment_spectra import select_band
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.inference import intervals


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
    """The sampling error of a stationary Gaussian signal's log spectrum.

    It is too large for a band that is narrower than the smoothing.
    """

    variances: FloatArray
    """What each frequency adds to a sum over many, as a share of its power squared."""

    def margin(self, gradient: FloatArray, confidence: float) -> FloatArray:
        return special.ndtri((1 + confidence) / 2) * np.sqrt(gradient**2 @ self.variances)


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
    >>> plain = ss.smoothed_periodogram(samples, 250)
    >>> robust = ss.smoothed_periodogram(samples, 250, robust=True)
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
    transformed = transform(signals, half_width, robust, taper, prewhiten, order, segment_seconds)
    spectra = transformed.spectra
    counts = transformed.kept.sum(axis=1)
    band = select_band(spectra.freqs, fmin, fmax)
    with np.errstate(invalid="ignore"):
        raw = np.sum(np.abs(transformed.coefficients) ** 2, axis=1) / counts[:, np.newaxis]
    power = (
        smooth(np.nan_to_num(raw), transformed.half_width)
        * spectra.density
        / np.abs(transformed.responses) ** 2
    )
    power = np.where(
        np.isnan(raw) | signals.beyond_nyquist(spectra.freqs), np.nan, np.maximum(power, 0)
    )[:, band]
    dof = np.outer(np.maximum(counts, 1), equivalent_dof(spectra, transformed.half_width)[band])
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
        n_nonfinite=transformed.nonfinite.sum(axis=1),
        n_flat=transformed.flat.sum(axis=1),
        segment_starts=transformed.starts / signals.sfreq,
        info=signals.info,
        segment_seconds=seconds,
        n_tapers=1,
        resolution_hz=(2 * transformed.half_width + 1) / seconds,
        _passbands=signals.passbands,
        _errors=tuple(ChiSquaredError(2 * (2 * transformed.half_width + 1) / row) for row in dof),
        half_width=transformed.half_width,
        dof=dof,
        cleaned=transformed.cleaned,
    )
