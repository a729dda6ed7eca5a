"""Spectra before and after an event, such as a dose (Melman's thesis, Figures 4.1, 4.2 and 4.5)."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import ndimage

from steadyspec.arrays import MICROVOLTS_PER_VOLT, decibels
from steadyspec.errors import InputError
from steadyspec.spectra.estimators import Interval, make_estimator
from steadyspec.spectra.segment_spectra import Needs, SegmentSpectra

SPAN_SECONDS = 3600.0


def around_event(
    spectra: SegmentSpectra, rows: Sequence[int], event: float, intervals: Mapping[str, str]
) -> pd.DataFrame:
    """Up to an hour on each side, in µV²/Hz. ``intervals`` has each estimator's interval."""
    signals, tables = spectra.segments.signals, []
    seconds = spectra.segments.n_samples / signals.sfreq
    for row in rows:
        power = spectra.power(row, Needs(tapers=True))
        starts = power.starts / signals.sfreq - event
        for period, first in (("before", -SPAN_SECONDS), ("after", 0.0)):
            part = power.take((starts >= first) & (starts + seconds <= first + SPAN_SECONDS))
            for estimator in map(make_estimator, intervals if part.n_segments else ()):
                estimate = estimator.estimate(part, Interval(intervals[estimator.name]))
                values = {
                    n: getattr(estimate, n) * MICROVOLTS_PER_VOLT**2
                    for n in ("power", "lower", "upper")
                }
                keys = {
                    "channel": signals.channels[row],
                    "period": period,
                    "estimator": estimator.name,
                }
                table = pd.DataFrame({**keys, "frequency_hz": spectra.freqs, **values})
                tables.append(table[~signals.beyond_nyquist(spectra.freqs)[row]])
    if not tables:
        raise InputError("no segment lies within an hour of the event. Check the event's time.")
    return pd.concat(tables)


def rhythm_traces(spectra: SegmentSpectra, row: int, start: float = 0.0) -> pd.DataFrame:
    """An ordinary segment, and one that holds the rhythm which the median hides the most."""
    power, signals = spectra.power(row), spectra.segments.signals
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
