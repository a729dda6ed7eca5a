"""The spectrogram: one spectrum for each window of time.

The segments whose middles lie in a window are combined by any estimator of `psd`. Power is
(channels, freqs, times), in the input's unit squared per hertz, and times are in seconds.

Reference: Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 4.
"""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.artifacts.steady.remove import KINDS
from steadyspec.errors import InputError, check_choice, check_positive, counted, listing, warn
from steadyspec.notes import Note
from steadyspec.recordings.segments import Segments
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.estimators import ESTIMATORS, Interval, make_estimator
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import SegmentPower, SegmentSpectra
from steadyspec.spectra.time_frequency.spectrogram_result import Spectrogram
from steadyspec.threads import count_workers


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
    detrend: str | None = "auto",
    fmin: float = 0.0,
    fmax: float | None = None,
    workers: int | None = None,
    remove: Sequence[str] = KINDS,
) -> Spectrogram:
    """Estimate one spectrum for each window of time. Windows with too little data are NaN.

    Parameters
    ----------
    data
        As for `psd`. Data that came cut count as lying end to end.
    sfreq
        An array's sampling rate in Hz.
    estimator
        Any of those of `psd`, which combines the segments whose middles lie in a window; or "raw",
        which takes each window whole, as one segment.
    window_seconds
        The length of a window. Windows do not overlap.
    quantile
        The level for the "quantile" estimator.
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
    remove
        The kinds of steady interference that "screened" removes: "lines", "muscle", "heartbeat" and
        "sway". ``()`` keeps them all. The other estimators never remove any.

    Returns
    -------
    Spectrogram
        Power as (channels, freqs, times).

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, seed=1)
    >>> ss.spectrogram(eeg.data, eeg.sfreq, window_seconds=30).times.tolist()
    [15.0, 45.0, 75.0, 105.0]

    References
    ----------
    Melman, doctoral thesis on robust spectral estimation and comparison for EEG, chapter 4.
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
            remove=remove,
        )
    builder = SpectrogramBuilder(spectra, estimator, window_seconds, quantile)
    spectra.feed([builder], count_workers(workers))
    return builder.result()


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
        raise InputError(
            "estimator='raw' needs continuous data, but these data are already cut into "
            "segments. Choose another estimator."
        )
    length = round(seconds * signals.sfreq)
    grid = np.round(np.arange(0, signals.samples.shape[-1], seconds * signals.sfreq)).astype(int)
    starts = [grid[(grid >= first) & (grid + length <= last)] for first, last in signals.spans]
    if not any(map(len, starts)):
        raise InputError(
            f"Every window of {seconds:g} s contains a break or a BAD annotation, or runs past "
            "the end of the data. Lower window_seconds."
        )
    windows = tapers.slepian(length, time_bandwidth, n_tapers)
    return SegmentSpectra(
        Segments(signals, length, np.concatenate(starts)), windows, detrend, fmin, fmax
    )


class SpectrogramBuilder:
    def __init__(
        self,
        spectra: SegmentSpectra,
        name: str,
        window_seconds: float,
        quantile: float = 0.5,
        rows: Sequence[int] | None = None,
        bins: slice = slice(None),
        most_windows: int | None = None,
    ) -> None:
        """``bins`` chooses among the frequencies. The last of ``most_windows`` runs to the end."""
        self._estimator = estimator = make_estimator("mean" if name == "raw" else name, quantile)
        self.needs = estimator.needs(Interval(None))
        self.rows = rows or spectra.rows
        self._spectra = spectra
        self._name = name
        self._window = window_seconds
        self._bins = bins
        self._last_window = most_windows - 1 if most_windows else None
        segments = spectra.segments
        signals = spectra.segments.signals
        self._seconds = seconds = segments.n_samples / signals.sfreq
        if window_seconds < estimator.fewest_segments * seconds - 0.5 / signals.sfreq:
            raise InputError(
                f"window_seconds={window_seconds:g} is too short: estimator={name!r} needs "
                f"{estimator.fewest_segments * seconds:g} s with segments of {seconds:g} s. Raise "
                "window_seconds."
            )
        self._n_windows = self._window_of(np.array([signals.n_samples - segments.n_samples]))[0] + 1
        self._channels: dict[int, tuple[FloatArray, IntArray]] = {}

    def _window_of(self, starts: IntArray) -> IntArray:
        middles = starts / self._spectra.segments.signals.sfreq + self._seconds / 2
        return np.clip((middles // self._window).astype(int), 0, self._last_window)

    def add(self, power: SegmentPower) -> None:
        edges = np.searchsorted(self._window_of(power.starts), np.arange(self._n_windows + 1))
        estimates = self._estimator.in_stretches(power, edges)
        self._channels[power.row] = estimates[:, self._bins].T.copy(), np.diff(edges)

    def result(self) -> Spectrogram:
        signals = self._spectra.segments.signals
        freqs = self._spectra.freqs[self._bins]
        power, counts = map(np.array, zip(*(self._channels[row] for row in self.rows), strict=True))
        empty = np.isnan(power).any(axis=1) & (counts >= self._estimator.fewest_segments)
        channels = tuple(signals.channels[row] for row in self.rows)
        if empty.any():
            affected = tuple(compress(channels, empty.any(axis=1)))
            note = Note(
                kind="no_clean_windows",
                severity="doubt",
                message=(
                    f"No time is clean in {counted(int(empty.sum()), 'window')} of the "
                    f"spectrogram, counted over {listing(affected)}. The power in those windows "
                    "is NaN."
                ),
                advice="Longer windows are more likely to contain clean time.",
                channels=affected,
            )
            warn(note)
        power[signals.beyond_nyquist(freqs)[list(self.rows)]] = np.nan
        return Spectrogram(
            times=(np.arange(self._n_windows) + 0.5) * self._window,
            freqs=freqs,
            power=power,
            n_segments=counts,
            channels=channels,
            estimator=self._name,
            info=signals.info,
        )
