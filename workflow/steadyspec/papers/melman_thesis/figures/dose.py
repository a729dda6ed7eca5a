"""Figures 4.1 to 4.5."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadyspec.arrays import decibels
from steadyspec.figures import time_frequency


def spectra(table: pd.DataFrame, patient: str | None = None) -> Figure:
    return time_frequency.around_event(_of(patient, table))


def spectrograms(table: pd.DataFrame, patient: str | None = None) -> Figure:
    table = _of(patient, table)
    pictures = {}
    times = np.unique(table["time_s"])
    for name, rows in table.groupby("estimator", sort=False):
        grid = rows.pivot(index="frequency_hz", columns="time_s", values="power")
        pictures[name] = grid.index.to_numpy(), decibels(grid.reindex(columns=times))
    freqs, mean = pictures["mean"]
    pictures[time_frequency.DIFFERENCE] = freqs, mean - pictures["median"][1]
    channel, start, event = table[["channel", "start_s", "event_s"]].iloc[0]
    return time_frequency.spectrograms(times, {channel: pictures}, start, event)


def traces(table: pd.DataFrame, patient: str | None = None) -> Figure:
    return time_frequency.rhythm_traces(_of(patient, table))


def _of(patient: str | None, table: pd.DataFrame) -> pd.DataFrame:
    return table[table["channel"] == patient] if patient else table
