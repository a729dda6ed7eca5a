"""Each epoch's band powers by the estimators of `psd`.

An epoch is cut into segments of one second, which the estimator combines. The result for one
channel is (epochs, estimators × bands), in the input's unit squared.
"""

from collections.abc import Sequence

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.screen import Screen
from steadyspec.errors import warn
from steadyspec.recordings.segments import Segments
from steadyspec.spectra.bands import Bands, integrate
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.estimators import Estimator, Interval
from steadyspec.spectra.estimation.segment_spectra import Needs, SegmentPower, SegmentSpectra

_TIME_BANDWIDTH = 1.5
"""Each second is smoothed over ±1.5 Hz."""
_FEWEST_SAMPLES = 10
"""In a second. Fewer cannot carry the tapers."""


class RobustBandPowers:
    """For several ways to cut one recording. A second that they share is transformed once."""

    def __init__(
        self,
        cuts: Sequence[Segments],
        estimators: Sequence[Estimator],
        bands: Bands,
        screen: Screen,
        workers: int,
    ) -> None:
        self._cuts = cuts
        self._estimators = estimators
        self._bands = bands
        self._needs = Needs.of(
            [Needs(), *(estimator.needs(Interval(None)) for estimator in estimators)]
        )
        self._seconds: dict[int, SegmentSpectra] = {}
        for index, epochs in enumerate(cuts if estimators else ()):
            length = round(epochs.signals.sfreq)
            if _FEWEST_SAMPLES <= length <= epochs.n_samples:
                starts = epochs.starts[:, None] + length * np.arange(epochs.n_samples // length)
                seconds = Segments(epochs.signals, length, starts.ravel())
                windows = tapers.slepian(length, _TIME_BANDWIDTH)
                self._seconds[index] = SegmentSpectra(seconds, windows, screen=screen)
        if self._seconds and self._needs.clean:
            screen.artifacts(workers)
            edges = np.ravel(list(bands.values()))
            for note in screen.interference_notes(cuts[0].signals.channels, min(edges), max(edges)):
                if note.severity == "doubt":
                    warn(note)

    def of_channel(self, row: int) -> list[FloatArray | None]:
        """For each cut, (epochs, estimators × bands); None if its epochs last under a second."""
        results: list[FloatArray | None] = [None] * len(self._cuts)
        if not self._seconds:
            return results
        recorded = self._powers(row, self._seconds)
        screened = recorded
        if self._needs.clean:
            cleaned = {
                at: spectra.without_interference(row) for at, spectra in self._seconds.items()
            }
            screened = self._powers(row, cleaned) if cleaned != self._seconds else recorded
        for index, seconds in self._seconds.items():
            columns = []
            for estimator in self._estimators:
                power = (screened if estimator.needs(Interval(None)).clean else recorded)[index]
                edges = np.searchsorted(power.starts, [*self._cuts[index].starts, np.inf])
                density = estimator.in_stretches(power, edges)
                columns += [
                    integrate(seconds.freqs, density, band) for band in self._bands.values()
                ]
            results[index] = np.transpose(columns)
        return results

    def _powers(self, row: int, cuts: dict[int, SegmentSpectra]) -> dict[int, SegmentPower]:
        first = next(iter(cuts.values()))
        starts = np.unique(np.concatenate([seconds.segments.starts for seconds in cuts.values()]))
        every = Segments(first.segments.signals, first.segments.n_samples, starts)
        shared = SegmentSpectra(every, first.tapers, "auto").power(
            row, Needs(tapers=self._needs.tapers)
        )
        is_cleaned = self._needs.clean and first.without_interference(row) is first
        needs = self._needs._replace(clean=is_cleaned)
        return {index: seconds.power_among(shared, needs) for index, seconds in cuts.items()}
