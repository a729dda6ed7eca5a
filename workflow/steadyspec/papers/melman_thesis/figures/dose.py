"""Figures 4.1 to 4.5, drawn as a recording's report draws them."""

import pandas as pd
from matplotlib.figure import Figure

from steadyspec.arrays import decibels
from steadyspec.figures import time_frequency


def spectra(table: pd.DataFrame, patient: str) -> Figure:
    return time_frequency.around_event(table[table["channel"] == patient])


def spectrograms(table: pd.DataFrame, patient: str, event: float) -> Figure:
    pictures = {}
    for name, rows in table[table["channel"] == patient].groupby("estimator", sort=False):
        grid = rows.pivot(index="frequency_hz", columns="time_s", values="power")
        pictures[name] = grid.index.to_numpy(), decibels(grid)
    freqs, mean = pictures["mean"]
    pictures[time_frequency.DIFFERENCE] = freqs, mean - pictures["median"][1]
    return time_frequency.spectrograms(grid.columns.to_numpy(), {patient: pictures}, event=event)


def traces(table: pd.DataFrame, patient: str) -> Figure:
    return time_frequency.rhythm_traces(table[table["channel"] == patient])
