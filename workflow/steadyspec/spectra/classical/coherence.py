"""Coherence from cross-periodograms that are averaged over neighbouring frequencies.

The results are (channels, channels, freqs). Coherence is magnitude squared, phase is in radians,
and the interval is that of Fisher's z.

Reference: Dumermuth and Molinari, Spectral analysis of the EEG: some fundamentals revisited and
some open problems.
"""

import numpy as np

from steadyspec.errors import InputError, check_fraction
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.spectra.classical.daniell import equivalent_dof, smooth
from steadyspec.spectra.classical.fourier import transform
from steadyspec.spectra.connectivity.coherence import check_pairs, summarise
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.connectivity.cross_spectra import CrossSums
from steadyspec.spectra.estimation.segment_spectra import select_band

_MOST_CROSS_VALUES = 2**26
"""The limit of channels × channels × frequencies. One complex array of this size takes 1 GiB."""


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
    transformed = transform(signals, half_width, robust, taper, prewhiten, order, segment_seconds)
    spectra = transformed.spectra
    half_width_bins = transformed.half_width
    n_channels = len(signals.channels)
    check_pairs(n_channels, len(spectra.segments) * (2 * half_width_bins + 1))
    band = select_band(spectra.freqs, fmin, fmax)
    wider = slice(max(0, band.start - half_width_bins - 1), band.stop + half_width_bins + 1)
    values = transformed.coefficients[..., wider].transpose(2, 0, 1)
    kept = transformed.kept.astype(float)
    if len(values) * n_channels**2 > _MOST_CROSS_VALUES:
        raise InputError(
            f"{n_channels} channels at {len(values):,} frequencies give too many cross-spectra to "
            "hold in memory. Set segment_seconds, use fewer channels, or narrow the range with "
            "fmin and fmax."
        )
    inner = slice(band.start - wider.start, band.stop - wider.start)
    cross = smooth((values @ values.conj().swapaxes(1, 2)).T, half_width_bins).T[inner]
    auto = smooth((np.abs(values) ** 2 @ kept.T).T, half_width_bins).T[inner]
    response = transformed.responses.T[band, :, np.newaxis]
    per_segment = equivalent_dof(spectra, half_width_bins)[band, np.newaxis, np.newaxis] / 2
    below_nyquist = ~signals.beyond_nyquist(spectra.freqs[band]).T[..., np.newaxis]
    sums = CrossSums(
        cross * per_segment / (response * response.conj().swapaxes(1, 2)),
        auto * per_segment / np.abs(response) ** 2,
        per_segment * (kept @ kept.T) * (below_nyquist & below_nyquist.swapaxes(1, 2)),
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
