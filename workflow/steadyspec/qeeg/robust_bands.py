"""Each epoch's band powers by the estimators of `psd`, across the epoch's seconds."""

from collections.abc import Sequence

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.transient.marks import Artifacts
from steadyspec.artifacts.transient.search import search
from steadyspec.recordings.segments import Segments
from steadyspec.spectra.bands import Bands, integrate
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.estimators import Estimator, Interval
from steadyspec.spectra.estimation.segment_spectra import Needs, SegmentSpectra

# Each second is smoothed over ±1.5 Hz.
_BANDWIDTH, _FEWEST_SAMPLES = 1.5, 10


class RobustBandPowers:
    """For several ways to cut one recording. A second that they share is transformed once."""

    def __init__(
        self,
        cuts: Sequence[Segments],
        estimators: Sequence[Estimator],
        bands: Bands,
        artifacts: Artifacts | None,
        workers: int,
    ) -> None:
        self._cuts, self._estimators, self._bands = cuts, estimators, bands
        self._needs = Needs.of([Needs(), *(one.needs(Interval(None)) for one in estimators)])
        self._seconds: dict[int, SegmentSpectra] = {}
        for index, epochs in enumerate(cuts if estimators else ()):
            signals, length = epochs.signals, round(epochs.signals.sfreq)
            if _FEWEST_SAMPLES <= length <= epochs.n_samples:
                artifacts = artifacts or (search(signals, workers) if self._needs.clean else None)
                starts = epochs.starts[:, None] + length * np.arange(epochs.n_samples // length)
                seconds = Segments(signals, length, starts.ravel())
                windows = tapers.slepian(length, _BANDWIDTH)
                self._seconds[index] = SegmentSpectra(seconds, windows, artifacts=artifacts)

    def of_channel(self, row: int) -> list[FloatArray | None]:
        """For each cut, (epochs, estimators × bands); None if its epochs last under a second."""
        results: list[FloatArray | None] = [None] * len(self._cuts)
        if not self._seconds:
            return results
        first, *_ = each = list(self._seconds.values())
        starts = np.unique(np.concatenate([one.segments.starts for one in each]))
        every = Segments(first.segments.signals, first.segments.n_samples, starts)
        shared = SegmentSpectra(every, first.tapers, "auto").power(
            row, Needs(tapers=self._needs.tapers)
        )
        for index, seconds in self._seconds.items():
            power = seconds.power_among(shared, self._needs)
            edges = np.searchsorted(power.starts, [*self._cuts[index].starts, np.inf])
            densities = [estimator.in_stretches(power, edges) for estimator in self._estimators]
            results[index] = np.transpose(
                [
                    integrate(seconds.freqs, d, band)
                    for d in densities
                    for band in self._bands.values()
                ]
            )
        return results
