"""One simulated data set at each level of contamination, and its spectra (Figures 3 and 5)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from steadyspec.seeds import stream
from steadyspec.simulation.bursts import simulate
from steadyspec.spectra.estimation.estimators import PAPER_INTERVALS
from steadyspec.spectra.estimation.psd import psd

# The papers call these rates 0%, 25% and 50% contamination.
PAPER_RATES = (0.0, 0.25, 0.5)
# The length of the papers' simulated recordings.
PAPER_SEGMENTS = 20
_DRAWS = 50
"""Of this many simulations, the figures show the one with the most typical share of bursts."""
# Within a taper bandwidth of the signal's ends, smoothing blurs the truth for every estimator.
# The signal ends at 0 and at 100 Hz, so estimates are scored between these, in Hz.
FMIN = 2.0
FMAX = 98.0

DataSets = Mapping[str, NDArray[Any]]


def simulate_signals(seed: int) -> dict[str, DataSets | pd.DataFrame]:
    sets = data_sets(seed)
    return {"signals": sets, "simulated_segments": example_segments(sets)}


def simulated_spectra(seed: int) -> dict[str, pd.DataFrame]:
    sets = data_sets(seed)
    return {estimator: spectra(sets, estimator) for estimator in PAPER_INTERVALS}


def data_sets(seed: int) -> DataSets:
    """The same clean segments under each rate of bursts, in the most typical of many draws."""
    draws = (
        [
            simulate(PAPER_SEGMENTS, bursts_per_segment=rate, seed=stream(seed, "example", draw))
            for rate in PAPER_RATES
        ]
        for draw in range(_DRAWS)
    )
    expected = 1 - np.exp(-np.array(PAPER_RATES))
    runs = min(draws, key=lambda runs: np.abs([run.hit.mean() for run in runs] - expected).sum())
    return {
        "rates": np.array(PAPER_RATES),
        "data": np.stack([run.data for run in runs]),
        "hit": np.stack([run.hit[:, 0] for run in runs]),
        "sfreq": np.array(runs[0].sfreq),
        "true_power": runs[0].power,
    }


def example_segments(sets: DataSets) -> pd.DataFrame:
    """One segment without its bursts and with them."""
    segment = int(np.argmax(sets["hit"][-1]))
    clean, contaminated = sets["data"][[0, -1], segment, 0]
    times = np.arange(len(clean)) / sets["sfreq"]
    return pd.DataFrame({"time_s": times, "clean": clean, "contaminated": contaminated})


def spectra(sets: DataSets, estimator: str) -> pd.DataFrame:
    tables = []
    for rate, data, hit in zip(sets["rates"], sets["data"], sets["hit"], strict=True):
        sfreq = float(sets["sfreq"])
        interval = PAPER_INTERVALS[estimator]
        table = psd(data, sfreq, estimator=estimator, interval=interval, workers=1).to_frame()
        table = table.drop(columns="channel").assign(
            true_power=sets["true_power"], bursts_per_segment=rate, hit_share=hit.mean()
        )
        tables.append(table[table["true_power"] > 0])
    return pd.concat(tables)
