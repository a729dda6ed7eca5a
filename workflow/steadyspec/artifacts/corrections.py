"""Take the marks out of the time that the user says is good."""

from dataclasses import replace

import numpy as np

from steadyspec.arrays import BoolArray
from steadyspec.artifacts.transient.marks import Artifacts, EyeLeakage
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import inside


def without_good_time(artifacts: Artifacts, signals: Signals) -> Artifacts:
    """That time is neither skipped nor corrected for the eyes."""
    if not signals.good:
        return artifacts
    n_ticks = artifacts.marks.shape[1]
    is_good = np.zeros(artifacts.marks.shape, bool)
    for row, name in enumerate(signals.channels):
        if (spans := signals.good.get(name)) is not None:
            # Outwards to whole ticks, so that no sliver of a mark is left at either end.
            ticks = (spans + np.array([0, artifacts.tick - 1])) // artifacts.tick
            is_good[row] = inside(ticks, n_ticks)
    had_marks = artifacts.marks[:, artifacts.blink_ticks].any(axis=0)
    marks = artifacts.marks * ~is_good
    is_overruled = had_marks & ~marks[:, artifacts.blink_ticks].any(axis=0)
    return replace(
        artifacts,
        marks=marks,
        uncertain=artifacts.uncertain * ~is_good,
        leakages=tuple(_outside_good_time(leakage, is_good) for leakage in artifacts.leakages),
        blink_ticks=artifacts.blink_ticks[~is_overruled],
    )


def _outside_good_time(leakage: EyeLeakage, is_good: BoolArray) -> EyeLeakage:
    """The channels that have the same good time get a copy of the sources that is zero then."""
    is_good = is_good[:, leakage.first : leakage.first + leakage.sources.shape[1]]
    rows_by_time: dict[bytes, list[int]] = {}
    for row, ticks in enumerate(is_good):
        rows_by_time.setdefault(ticks.tobytes(), []).append(row)
    sources = []
    gains = []
    for rows in rows_by_time.values():
        sources.append(leakage.sources * ~is_good[rows[0]])
        gains.append(leakage.gains * np.isin(np.arange(len(is_good)), rows)[:, np.newaxis])
    return leakage._replace(sources=np.vstack(sources), gains=np.hstack(gains))
