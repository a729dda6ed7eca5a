"""One recording's features at every epoch length, and its band coherence."""

import pandas as pd

from steadyspec.analysis.inputs import Settings, prepared_from
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.artifacts.search import search
from steadyspec.errors import InputError
from steadyspec.qeeg.features import FeatureSet, feature_table
from steadyspec.spectra.bands import SIX_BANDS, band_coherence
from steadyspec.spectra.coherence import estimate_coherence
from steadyspec.spectra.psd import cut_and_taper

ROBUST = ("mean", "median", "screened")


def measure(
    reading: Settings, settings: Settings, workers: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Features are in µV. Epoch lengths that do not fit the recording are skipped."""
    with prepared_from(reading) as prepared:
        signals = prepared.signals.scaled(MICROVOLTS_PER_VOLT)
        longest = max(last - first for first, last in signals.spans) / signals.sfreq
        lengths = [seconds for seconds in settings["epoch_seconds"] if seconds <= longest + 1e-9]
        if not lengths:
            raise InputError(
                f"its longest unbroken stretch lasts {longest:g} s, less than any of "
                "qeeg.epoch_seconds. List shorter epochs."
            )
        chosen, artifacts = FeatureSet(estimators=ROBUST), search(signals, workers)
        features = pd.concat(
            feature_table(signals, seconds, chosen, workers, artifacts).assign(
                epoch_seconds=seconds
            )
            for seconds in lengths
        )
        coherence = pd.DataFrame(columns=["channel", "other_channel", "band", "coherence"])
        if len(signals.channels) > 1:
            plan = cut_and_taper(
                signals, segment_seconds=min(3.0, longest), fmax=40, artifacts=artifacts
            )
            coherence = band_coherence(
                estimate_coherence(plan, settings["coherence"], None, workers=workers),
                SIX_BANDS,
            )
    features["time_s"] += prepared.start
    return features[["epoch_seconds", *features.columns[:-1]]], coherence
