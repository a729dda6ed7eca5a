"""How much of a recording, or of one of its states, is clean."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.recordings.spans import inside
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra


class Cleanliness(NamedTuple):
    clean_seconds: float = 0.0
    """Neither BAD, flat, missing nor an artifact, on average over the good channels."""
    clean_share: float = 0.0
    blinks_per_minute: float = np.nan
    """Each blink counts, also where several in a row are marked as one span."""


def clean_seconds_of(spectra: SegmentSpectra) -> FloatArray:
    """By channel."""
    signals = spectra.segments.signals
    found = spectra.artifacts()
    usable = inside(signals.spans, signals.n_samples)[:: found.tick]
    counts = [
        np.sum(usable & np.isfinite(signals.samples[row][:: found.tick]) & (found.marks[row] == 0))
        for row in spectra.rows
    ]
    return np.minimum(np.array(counts) * found.tick, signals.n_samples) / signals.sfreq


def cleanliness_of(spectra: SegmentSpectra, rows: Sequence[int], seconds: float) -> Cleanliness:
    """``seconds`` is all of the time, with what is marked BAD."""
    signals = spectra.segments.signals
    clean = min(seconds, float(clean_seconds_of(spectra)[rows].mean())) if rows else 0.0
    blinks = len(spectra.artifacts().blink_ticks) if rows else 0
    minutes = sum(last - first for first, last in signals.spans) / signals.sfreq / 60
    return Cleanliness(clean, clean / seconds, blinks / minutes)
