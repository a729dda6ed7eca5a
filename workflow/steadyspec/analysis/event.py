"""Spectra before and after an event, such as a dose (Melman's thesis, Figures 4.1, 4.2 and 4.5).

The segments of the hour before the event give one spectrum, and those of the hour after it another.
A segment that spans the event is in neither. Spectra are in µV²/Hz, and traces in µV.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import ndimage

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import MICROVOLTS_PER_VOLT, decibels
from steadyspec.errors import warn
from steadyspec.notes import Note
from steadyspec.spectra.estimation.estimators import Interval, make_estimator
from steadyspec.spectra.estimation.segment_spectra import Needs, SegmentPower
from steadyspec.spectra.estimation.spectrum import in_microvolts

SPAN_SECONDS = 3600.0
"""The time on each side of the event that goes into its spectrum."""


class AroundEvent:
    """Spectra of up to an hour on each side, in µV²/Hz, and two segments of the last channel."""

    def __init__(
        self,
        rows: Sequence[int],
        event: float,
        intervals: Mapping[str, Interval],
        start: float = 0.0,
    ) -> None:
        """``event`` and ``start``, the first sample's time, are seconds on one clock."""
        self._methods = [(make_estimator(name), interval) for name, interval in intervals.items()]
        self.needs = Needs.of(estimator.needs(interval) for estimator, interval in self._methods)
        self.rows = rows
        self._event = event
        self._start = start
        self._spectra: dict[int, list[pd.DataFrame]] = {}

    def add(self, power: SegmentPower) -> None:
        self._spectra[power.row] = list(self._periods(power))
        if power.row == self.rows[-1]:
            self._traces = _rhythm_traces(power, self._start)

    def findings(self) -> Findings:
        if not (spectra := [table for row in self.rows for table in self._spectra[row]]):
            warn(
                Note(
                    kind="event_outside",
                    severity="doubt",
                    message="No segment lies within an hour of the event, so there are no spectra "
                    "before and after it.",
                    advice='Check the time in the sheet\'s "event" column.',
                )
            )
            return Findings()
        tables = {"event_spectra": pd.concat(spectra), "event_traces": self._traces}
        return Findings(tables, sidecar={"event_seconds": self._event})

    def _periods(self, power: SegmentPower) -> Iterator[pd.DataFrame]:
        segments = power.source.segments
        freqs = power.source.freqs
        signals = segments.signals
        starts = power.starts / signals.sfreq - (self._event - self._start)
        ends = starts + segments.n_samples / signals.sfreq
        for period, first in (("before", -SPAN_SECONDS), ("after", 0.0)):
            part = power.take((starts >= first) & (ends <= first + SPAN_SECONDS))
            for estimator, interval in self._methods if part.n_segments else ():
                estimate = estimator.estimate(part, interval)
                keys = {"channel": signals.channels[power.row], "period": period}
                table = pd.DataFrame(keys | {"estimator": estimator.name, "frequency_hz": freqs})
                table = table.assign(
                    power=estimate.power, lower=estimate.lower, upper=estimate.upper
                )
                yield in_microvolts(table)[~signals.beyond_nyquist(freqs)[power.row]]


def _rhythm_traces(power: SegmentPower, start: float) -> pd.DataFrame:
    """An ordinary segment, and one that holds the rhythm which the median hides the most."""
    spectra = power.source
    row = power.row
    signals = power.source.segments.signals
    gap = decibels(power.values.mean(axis=1) / np.median(power.values, axis=1))
    # Artifacts lift the mean broadly, and a rhythm narrowly.
    reach = 3 * len(spectra.bin_correlation) | 1
    peak = int(np.argmax(gap - ndimage.median_filter(gap, reach, mode="nearest")))
    share = power.values[peak] / power.values.sum(axis=0)
    order = np.argsort(share)
    kinds = {
        "an ordinary segment": order[len(order) // 3],
        f"a segment rich in {spectra.freqs[peak]:.3g} Hz": order[int(0.95 * len(order))],
    }
    tables = []
    for kind, index in kinds.items():
        samples = spectra.segments.read(row, np.flatnonzero(power.kept)[[index]])[0]
        times = start + (power.starts[index] + np.arange(len(samples))) / signals.sfreq
        microvolts = (samples - samples.mean()) * MICROVOLTS_PER_VOLT
        columns = {"channel": signals.channels[row], "kind": kind, "time_s": times}
        tables.append(pd.DataFrame(columns | {"microvolts": microvolts}))
    return pd.concat(tables)
