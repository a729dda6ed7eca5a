"""Excerpts for a recording's report: an ordinary one, the largest one, and some artifacts.

The limits below keep the report small, and its traces far enough apart to be read.
"""

from collections.abc import Sequence
from warnings import catch_warnings

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.recordings.segments import Segments
from steadyspec.recordings.signals import Signals

SECONDS = 10
"""The length of the ordinary and of the largest excerpt, which is that of a page of EEG."""
MOST_CHANNELS = 24
"""In those two excerpts. A 10-20 cap fits whole."""
_MOST_POINTS = 1600
"""For each of their traces. A screen has about this many pixels across."""
_MOST_ARTIFACTS = 15
"""The artifacts that get an excerpt, shared equally among their kinds."""
_AROUND_SECONDS = 5
"""The length of such an excerpt. It shows the EEG before and after a blink or a burst."""
_AROUND_CHANNELS = 10
"""Up to half of these have the artifact. The others are spread over the cap, for comparison."""
_AROUND_POINTS = 640
"""For each of their traces. It is every sample at 128 Hz."""


def typical_and_largest(segments: Segments, peak_to_peak: FloatArray, start: float) -> Findings:
    signals = segments.signals
    amplitudes = np.ma.masked_invalid(peak_to_peak)
    excess = amplitudes / np.ma.median(amplitudes, axis=1, keepdims=True)
    order = np.ma.argsort(excess.max(axis=0))[: excess.max(axis=0).count()]
    typical = order[len(order) // 2]
    largest = order[-1]
    spread = np.linspace(0, len(excess) - 1, min(len(excess), MOST_CHANNELS - 1)).round()
    rows = sorted({*map(int, spread), int(excess[:, largest].argmax())})

    total = signals.samples.shape[-1]
    length = min(total, round(SECONDS * signals.sfreq))
    centres = segments.starts[[typical, largest]] + segments.n_samples // 2
    firsts = np.clip(centres - length // 2, 0, total - length)
    points = np.array([_excerpt(signals, rows, at, length, _MOST_POINTS) for at in firsts])
    views = {
        "trace_channels": np.array(signals.channels)[rows],
        "trace_times": start
        + (firsts[:, np.newaxis] + np.linspace(0, length - 1, points.shape[-1])) / signals.sfreq,
        "trace_microvolts": (points * MICROVOLTS_PER_VOLT).astype(np.float32),
        "trace_spacing": np.array(np.ma.median(amplitudes) * MICROVOLTS_PER_VOLT),
    }
    return Findings(views=views)


def around_artifacts(signals: Signals, artifacts: pd.DataFrame, start: float) -> Findings:
    """Of each kind the one in the most channels, and others evenly through time.

    ``artifacts`` has its onsets from the signals' first sample.
    """
    kinds = artifacts.groupby("kind")
    chosen = []
    for _, of_kind in kinds:
        # One blink has a row for each channel, and those begin at nearly the same time.
        events = [*of_kind.groupby((of_kind["onset_s"].diff() > 1).cumsum()).indices.values()]
        spread = np.linspace(0, len(events) - 1, _MOST_ARTIFACTS // len(kinds) - 1).astype(int)
        chosen += [of_kind.iloc[events[at]] for at in {*spread, np.argmax(list(map(len, events)))}]
    if not chosen:
        return Findings()
    chosen.sort(key=lambda rows: rows["onset_s"].iloc[0])
    n_channels = len(signals.channels)
    length = min(signals.n_samples, round(_AROUND_SECONDS * signals.sfreq))
    evenly = np.linspace(0, n_channels - 1, _AROUND_CHANNELS).astype(int).tolist()
    shown = []
    firsts = []
    points = []
    for rows in chosen:
        worst = rows.nlargest(_AROUND_CHANNELS // 2, "duration_s")
        wanted = [*map(signals.channels.index, worst["channel"]), *evenly[::-2], *evenly]
        shown.append(sorted(list(dict.fromkeys(wanted))[:_AROUND_CHANNELS]))
        middle = (
            worst["onset_s"].iloc[0] + min(worst["duration_s"].iloc[0], _AROUND_SECONDS - 2) / 2
        )
        firsts.append(
            int(np.clip(middle * signals.sfreq - length / 2, 0, signals.n_samples - length))
        )
        points.append(_excerpt(signals, shown[-1], firsts[-1], length, _AROUND_POINTS))
    views = {
        "artifact_kinds": np.array([rows["kind"].iloc[0] for rows in chosen]),
        "artifact_channels": np.array(signals.channels)[shown],
        "artifact_times": start + (np.c_[firsts] + [0, length - 1]) / signals.sfreq,
        "artifact_microvolts": np.clip(np.array(points) * MICROVOLTS_PER_VOLT, -6e4, 6e4).astype(
            np.float16
        ),
    }
    return Findings(views=views)


def _excerpt(
    signals: Signals, rows: Sequence[int], first: int, length: int, most: int
) -> FloatArray:
    """Thinned to each stretch's lowest and highest value, which keeps what skipping would lose."""
    samples = np.array([signals.read(row, first, first + length) for row in rows])
    with catch_warnings(action="ignore", category=RuntimeWarning):  # A row may be blank.
        samples -= np.nanmedian(samples, axis=-1, keepdims=True)
    if length <= most:
        return samples
    edges = np.linspace(0, length, most // 2, endpoint=False).astype(int)
    pairs = [extreme.reduceat(samples, edges, axis=-1) for extreme in (np.minimum, np.maximum)]
    return np.stack(pairs, axis=-1).reshape(*samples.shape[:-1], -1)
