"""One recording's features at every epoch length, and its band coherence."""

from dataclasses import replace

import pandas as pd

from steadyspec.analysis.coherence import coherence_table, cross_spectra
from steadyspec.analysis.segments import segments_of
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.artifacts.screen import Screen
from steadyspec.errors import InputError
from steadyspec.project.settings import FeatureSettings
from steadyspec.qeeg.features import FeatureSet, feature_tables
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.recordings.reading import Reading
from steadyspec.spectra.bands import rhythms

ROBUST = ("mean", "median", "screened")


def measure(
    reading: Reading, settings: FeatureSettings, saved: pd.DataFrame | None, workers: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Features are in µV. Epoch lengths that do not fit the recording are skipped.

    ``saved`` is the band coherence from the recording's own analysis, if it has had one.
    """
    with prepare(reading) as prepared:
        signals = prepared.signals.scaled(MICROVOLTS_PER_VOLT)
        longest = max(last - first for first, last in signals.spans) / signals.sfreq
        lengths = [seconds for seconds in settings.epoch_seconds if seconds <= longest + 1e-9]
        if not lengths:
            raise InputError(
                f"its longest unbroken stretch lasts {longest:g} s, which is shorter than every "
                "length in qeeg.epoch_seconds. Add a shorter length to that setting."
            )
        chosen = FeatureSet(settings.bands, ROBUST)
        screen = Screen(signals, settings.spectra.remove)
        tables = feature_tables(signals, lengths, chosen, workers, screen)
        if saved is None or not _can_reuse(saved, len(signals.channels), settings.coherence):
            saved = _coherence(replace(prepared, signals=signals), screen, settings, workers)
    features = pd.concat(tables, keys=lengths, names=["epoch_seconds"]).reset_index(0)
    features["time_s"] += prepared.start
    bad = [channel.name for channel in prepared.channels if not channel.is_sound]
    pairs = saved[saved["band"].isin(rhythms(settings.bands))]
    return (
        features.assign(is_bad=features["channel"].isin(bad)),
        pairs.assign(is_bad=pairs[["channel", "other_channel"]].isin(bad).any(axis=1)),
    )


def _can_reuse(saved: pd.DataFrame, n_channels: int, estimator: str) -> bool:
    """The saved table may have another estimator, or only some channels of a dense cap."""
    return set(saved["estimator"]) == {estimator} and saved["channel"].nunique() == n_channels - 1


def _coherence(
    prepared: Prepared, screen: Screen, settings: FeatureSettings, workers: int
) -> pd.DataFrame:
    spectra = segments_of(prepared, settings.spectra, screen)
    pairs = cross_spectra(spectra, settings.coherence, settings.bands, spectra.rows)
    spectra.feed(pairs, workers)
    return coherence_table(pairs, settings.bands, workers)
