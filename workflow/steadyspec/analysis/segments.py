"""A prepared recording, cut and tapered as the config says."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.artifacts.screen import Screen
from steadyspec.project.settings import SegmentSettings
from steadyspec.recordings.prepare import Prepared
from steadyspec.spectra.estimation.estimators import Mean
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.spectra.estimation.spectra_builder import check_enough_left


def segments_of(
    prepared: Prepared, settings: SegmentSettings, screen: Screen | None = None
) -> SegmentSpectra:
    options = {field.name: getattr(settings, field.name) for field in fields(SegmentSettings)}
    options["segment_seconds"] = prepared.epoch_seconds or settings.segment_seconds
    return cut_and_taper(prepared.signals, screen=screen, **options)


def usable_counts(amplitudes: FloatArray, channels: Sequence[str]) -> IntArray:
    """Of each channel's segments. With none at all, there is nothing to analyse."""
    counts = np.isfinite(amplitudes).sum(axis=1)
    check_enough_left(channels, counts.tolist(), Mean())
    return counts
