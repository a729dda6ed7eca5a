"""A recording through time: spectrograms, and what screening set aside.

A spectrogram is (channels, freqs, windows), in dB re 1 µV²/Hz. Each window combines a whole number
of segments by one estimator. These arrays are only drawn, so they are thinned to what a screen
shows.
"""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import MICROVOLTS_PER_VOLT, BoolArray, FloatArray, decibels
from steadyspec.errors import InputError, collected_warnings
from steadyspec.project.settings import SpectraSettings
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.segments import Segments
from steadyspec.spectra.estimation.screening import FEWEST_TO_SCREEN
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.time_frequency.spectrogram import SpectrogramBuilder, whole_windows
from steadyspec.spectra.time_frequency.spectrogram_result import quadrants, sum_of_medians

_FEWEST_WINDOWS = 6
"""A short recording gets shorter windows, so that its spectrogram still shows a course in time."""
_MOST_WINDOWS = 600
"""A long recording gets longer windows. The chart has about this many pixels across."""
_MOST_FREQS = 400
"""More frequencies than this would not fit the chart's height."""
_SHOWN_UP_TO_HZ = 100.0
"""Scalp EEG holds little of the brain's activity above this."""


class Spectrograms:
    """The window shrinks to fit a short recording, and grows for a very long one."""

    def __init__(
        self,
        prepared: Prepared,
        spectra: SegmentSpectra,
        rows: list[int],
        settings: SpectraSettings,
        can_screen: bool,
    ) -> None:
        total, segment_seconds, self._shortest = _durations(spectra.segments)
        per_window = min(
            round(settings.window_seconds / segment_seconds),
            int(total / segment_seconds / _FEWEST_WINDOWS),
        )
        per_window = max(per_window, round(self._shortest / segment_seconds))
        self._window = per_window * segment_seconds
        self._spectra = spectra
        self._rows = rows
        self._settings = settings
        self.builders = {}
        if per_window < 3:
            return
        bins = _shown(spectra.freqs, spectra.time_bandwidth)
        # The last window takes the time that is left over, which alone may be too short to screen.
        n_windows = int(total / self._window + 1e-9)
        estimators = ["mean", "median"]
        if can_screen and per_window >= FEWEST_TO_SCREEN:
            estimators.append("screened")
        for name in estimators:
            self.builders[name] = SpectrogramBuilder(
                spectra, name, self._window, bins=bins, most_windows=n_windows
            )
        positions = {
            channel.name: channel.position
            for channel in prepared.channels
            if channel.position and channel.is_sound
        }
        self._quadrants = quadrants(prepared.signals.channels, positions)
        if self._quadrants:
            self.builders["quadrants"] = SpectrogramBuilder(
                spectra, "mean", self._shortest, bins=bins
            )

    def findings(self) -> Findings:
        """Once the builders have been fed."""
        if not self.builders:
            return Findings()
        views: dict[str, NDArray[Any]] = {}
        notes = {"spectrogram_window_seconds": self._window, "last_window_runs_on": True}
        for name, builder in (self._raw() | self.builders).items():
            with collected_warnings():  # A window with no clean time shows as a gap.
                result = builder.result()
            if name == "quadrants":
                power = sum_of_medians(result.power[group] for group in self._quadrants)
                notes["quadrant_window_seconds"] = self._shortest
            else:
                power = result.power
                views["spectrogram_times"] = result.times
            views[f"spectrogram_{name}_freqs"] = result.freqs
            views[f"spectrogram_{name}_db"] = _levels(power)
        return Findings(views=views, sidecar=notes)

    def _raw(self) -> dict[str, SpectrogramBuilder]:
        """Each window as one segment. Epochs and trials leave none that is unbroken."""
        signals = self._spectra.segments.signals
        freqs = self._spectra.freqs
        options = self._settings
        with suppress(InputError):
            tapering = (options.time_bandwidth, options.n_tapers, options.detrend)
            windows = whole_windows(signals, self._window, *tapering, freqs[0], freqs[-1])
            bins = _shown(windows.freqs)
            builder = SpectrogramBuilder(windows, "raw", self._window, rows=self._rows, bins=bins)
            windows.feed([builder], workers=1)
            return {"raw": builder}
        return {}


def screening_map(
    segments: Segments, screened: Spectrum | None, usable: BoolArray, rows: list[int]
) -> Findings:
    """The share set aside in each stretch of time, for the featured channels and for all."""
    if screened is None or screened.weights is None:
        return Findings()
    shown = _shown(screened.freqs, screened.time_bandwidth)
    total, segment_seconds, window = _durations(segments)
    columns = ((screened.segment_starts + segment_seconds / 2) // window).astype(int)
    n_columns = max(math.ceil(total / window - 0.5), columns[-1] + 1)
    aside = np.zeros((len(usable), n_columns, len(screened.freqs[shown])), np.float32)
    counts = np.zeros((len(usable), n_columns, 1), np.float32)
    for row in np.flatnonzero(np.isfinite(screened.power).any(axis=1)):
        np.add.at(aside[row], columns[usable[row]], ~screened.weights[usable[row], row, shown])
        np.add.at(counts[row], columns[usable[row]], 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.concatenate(
            [aside[rows] / counts[rows], [aside.sum(axis=0) / counts.sum(axis=0)]]
        )
        share = float(aside.sum() / counts.sum() / aside.shape[-1])
    views: dict[str, NDArray[Any]] = {
        "set_aside": shares.swapaxes(1, 2).astype(np.float16),
        "set_aside_freqs": screened.freqs[shown],
        "set_aside_times": (np.arange(n_columns) + 0.5) * window,
    }
    return Findings(views=views, sidecar={"share_set_aside": share})


def _durations(segments: Segments) -> tuple[float, float, float]:
    """In seconds: of the recording, of a segment, and of the shortest window that can be drawn."""
    total = segments.signals.n_samples / segments.signals.sfreq
    segment_seconds = segments.n_samples / segments.signals.sfreq
    return (
        total,
        segment_seconds,
        segment_seconds * math.ceil(total / segment_seconds / _MOST_WINDOWS),
    )


def _shown(freqs: FloatArray, time_bandwidth: float | None = None) -> slice:
    """Two frequencies for each width of the smoothing show all that there is."""
    count = max(2, int(np.searchsorted(freqs, max(_SHOWN_UP_TO_HZ, 2 * freqs[0]), side="right")))
    return slice(0, count, max(math.ceil(count / _MOST_FREQS), int(time_bandwidth or 1)))


def _levels(power: FloatArray) -> NDArray[np.float16]:
    return decibels(power * MICROVOLTS_PER_VOLT**2).astype(np.float16)
