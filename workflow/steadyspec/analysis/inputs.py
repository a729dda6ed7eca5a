"""From a job's settings to a prepared recording and its segments."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

from steadyspec.recordings.prepare import Prepared, Preprocessing, prepare
from steadyspec.recordings.source import Hints
from steadyspec.spectra.psd import cut_and_taper
from steadyspec.spectra.segment_spectra import SegmentSpectra

Settings = Mapping[str, Any]


def prepared_from(reading: Settings) -> AbstractContextManager[Prepared]:
    """``reading`` comes from `cohort.datasets.reading_of`."""
    hints, preprocessing = Hints(**reading["hints"]), Preprocessing(**reading["preprocessing"])
    return prepare(Path(reading["path"]), hints, preprocessing)


def segment_spectra(prepared: Prepared, settings: Settings) -> SegmentSpectra:
    """``settings`` is the config's group of that name, spectra."""
    shared = ("method", "time_bandwidth", "n_tapers", "detrend", "fmin", "fmax")
    return cut_and_taper(
        prepared.signals,
        segment_seconds=prepared.epoch_seconds or settings["segment_seconds"],
        **{name: settings[name] for name in shared},
    )
