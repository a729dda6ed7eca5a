"""A contrast within one person, or between two named recordings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.analysis.segments import segments_of
from steadyspec.arrays import MICROVOLT_DB, decibels
from steadyspec.cohort.contrasts.comparisons import Tested, comparisons_of_stretches
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack
from steadyspec.errors import InputError, listing, warn
from steadyspec.notes import Note
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.preprocessing.references import rows_named
from steadyspec.spectra.estimation.estimators import make_estimator
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.spectra.inference.compare import compare_segments
from steadyspec.spectra.inference.significance import Test

# Long stretches are nearly independent of each other, where neighbouring segments are not.
# Each has at least this many segments, where the recording has enough for two.
_SEGMENTS_EACH = 4
# A longer recording gets longer stretches, and not more than this.
_MOST_STRETCHES = 8


def between_segments(
    contrast: Contrast, sides: Mapping[str, Sequence[tuple[Prepared, Sample]]], test: Test
) -> Tested:
    estimator = "median" if test.is_robust else "mean"
    if contrast.estimator not in ("median", estimator):
        message = (
            "The setting estimator is not used in a comparison of segments. This test compares "
            f"their {estimator}."
        )
        warn(Note(kind="estimator_not_used", severity="information", message=message))
    a, b = ([_good_channels(*pair, contrast) for pair in sides[side]] for side in "ab")
    result = compare_segments(a, b, test, confidence=contrast.confidence, workers=1)
    table = result.to_frame()
    table[["a_db", "b_db"]] += MICROVOLT_DB
    stretches = [
        [levels for spectra in side for levels in _stretches(spectra, estimator)] for side in (a, b)
    ]
    comparisons = comparisons_of_stretches(contrast, len(stretches[0]), len(stretches[1]))
    samples = [sample for side in "ab" for _, sample in sides[side]]
    stack = Stack.of(samples, [*stretches[0], *stretches[1]], result.channels)
    facts = {"sizes": [int(result.n_a.max()), int(result.n_b.max())], "estimator": estimator}
    return Tested(table.assign(comparison=comparisons.main.name), stack, comparisons, facts)


def _good_channels(prepared: Prepared, sample: Sample, contrast: Contrast) -> SegmentSpectra:
    rows = rows_named(contrast.channels or (), prepared.channels, "channels")
    good = [row for row in rows or prepared.sound_rows if row in prepared.sound_rows]
    if not good:
        raise InputError("all of the channels to compare are bad. See its report.")
    if bad := [channel.name for channel in prepared.channels if not channel.is_sound]:
        message = f"These channels are bad in {sample.part.id}, and were left out: {listing(bad)}."
        warn(Note(kind="bad_not_compared", severity="information", message=message))
    # The tests take segments to be independent, which Welch's overlapping ones are not.
    settings = replace(contrast.spectra, method="multitaper")
    return segments_of(replace(prepared, signals=prepared.signals.of_rows(good)), settings)


def _stretches(narrow: SegmentSpectra, estimator: str) -> list[pd.DataFrame]:
    """The levels of a few stretches of equal length, at every frequency."""
    spectra = SegmentSpectra(narrow.segments, narrow.tapers, narrow.detrend)
    signals = narrow.segments.signals
    count = int(np.clip(len(spectra.segments) // _SEGMENTS_EACH, 2, _MOST_STRETCHES))
    edges = np.linspace(0, len(spectra.segments), count + 1).astype(int)
    by_channel = []
    for power in map(spectra.power, spectra.rows):
        usable_before = np.r_[0, np.cumsum(power.kept)][edges]
        by_channel.append(make_estimator(estimator).in_stretches(power, usable_before))
    levels = decibels(np.swapaxes(by_channel, 0, 1)) + MICROVOLT_DB
    levels[:, signals.beyond_nyquist(spectra.freqs)] = np.nan
    return [pd.DataFrame(stretch, signals.channels) for stretch in levels]
