"""Power spectra with intervals, from data to result."""

from collections.abc import Sequence
from numbers import Real

from steadyspec.artifacts.screen import Screen
from steadyspec.artifacts.steady.remove import KINDS
from steadyspec.errors import InputError, check_choice
from steadyspec.recordings.segments import cut
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.states.selecting import During, signals_during
from steadyspec.recordings.user_data import Data
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.contamination import BLINK_RANGE_HZ, warn_of_blinks
from steadyspec.spectra.estimation.estimators import make_estimator
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.spectra.estimation.spectra_builder import SpectraBuilder
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.threads import count_workers

METHODS = ("multitaper", "welch")
# Hann windows gain nothing from more, and scale factors assume nearly independent segments.
_MOST_OVERLAP = 0.75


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
    detrend: str | None = "auto",
    fmin: float = 0.0,
    fmax: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    simultaneous: bool = False,
    during: During = None,
    remove: Sequence[str] = KINDS,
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
        "two_tier_median", "trimmed_mean" or "winsorized_mean". We recommend "screened". The median
        warns where blinks plainly raise it.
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
        What is taken off each segment: "constant", "linear" or None. "auto" is "constant", but a
        polynomial in a channel whose steady drift would leak into the spectrum.
    fmin, fmax
        The frequencies to keep, in Hz, both included.
    seed
        Seeds the bootstrap.
    workers
        The number of threads. By default, every core that this process may use.
    simultaneous
        Widen the interval to a band that holds a channel's whole spectrum at once.
    during
        The name of an annotation or of the epochs' event, or several. Only that time is used and
        screened, and no segment crosses its edges.
    remove
        The kinds of steady interference that "screened" removes: "lines", "muscle", "heartbeat" and
        "sway". ``()`` keeps them all. The other estimators never remove any.

    Returns
    -------
    Spectrum
        A one-sided density that integrates to the variance, in the input's unit squared per hertz.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, seed=1)
    >>> spectrum = ss.psd(eeg.data, eeg.sfreq, estimator="screened", fmin=1, fmax=40)
    >>> spectrum.power.shape, spectrum.resolution_hz
    ((1, 118), 2.0)

    References
    ----------
    Melman and Victor (2016). Robust power spectral estimation for EEG data. Journal of Neuroscience
    Methods 268:14.

    Lazarus, Lewis, Stock and Watson (2018). HAR inference: recommendations for practice.
    """
    chosen = make_estimator(estimator, quantile, trim)
    wanted = chosen.choose_interval(interval, confidence, seed)
    spectra = cut_and_taper(
        signals_during(data, sfreq, during),
        segment_seconds=segment_seconds,
        method=method,
        time_bandwidth=time_bandwidth,
        n_tapers=n_tapers,
        overlap=overlap,
        detrend=detrend,
        fmin=fmin,
        fmax=fmax,
        remove=remove,
    )
    builder = SpectraBuilder(spectra, [(chosen, wanted)], simultaneous)
    spectra.feed([builder], count_workers(workers))
    if estimator == "median" and fmin < BLINK_RANGE_HZ[1]:
        warn_of_blinks(spectra.segments)
    return builder.result()[0]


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
    remove: Sequence[str] = KINDS,
    screen: Screen | None = None,
) -> SegmentSpectra:
    """Choose the segments and the tapers. Nothing is transformed yet.

    ``screen`` takes the place of ``remove`` where these signals have been screened already.
    """
    screen = screen or Screen(signals, remove)
    check_choice("method", method, METHODS)
    if method == "multitaper":
        if overlap:
            raise InputError("Multitaper segments do not overlap. Add method='welch' for that.")
        segments = cut(signals, segment_seconds)
        windows = tapers.slepian(segments.n_samples, time_bandwidth, n_tapers)
        return SegmentSpectra(segments, windows, detrend, fmin, fmax, screen, time_bandwidth)
    if n_tapers not in (None, 1):
        raise InputError("Welch's method has one window. Leave n_tapers out.")
    segments = cut(signals, segment_seconds, _welch_overlap(overlap, signals))
    windows = tapers.single("hann", segments.n_samples)
    return SegmentSpectra(segments, windows, detrend, fmin, fmax, screen)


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
