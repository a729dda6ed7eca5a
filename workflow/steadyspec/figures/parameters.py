"""Baselines, peaks, and parameters on the scalp."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.arrays import decibels
from steadyspec.errors import InputError
from steadyspec.figures import scalp, style

MAPPED = {
    "slope": "Baseline slope",
    "intercept_db": "Intercept (dB)",
    "peak_frequency_hz": "Tallest peak, any kind (Hz)",
    "theta_over_beta": "Theta / beta",
    "mobility_hz": "Mobility (Hz)",
}


def draw_components(ax: Axes, rows: pd.DataFrame, peaks: pd.DataFrame) -> None:
    freqs = rows["frequency_hz"].to_numpy()
    levels = decibels(rows["power"])
    baseline = decibels(rows["white"] + rows["pink"])
    floor = levels.min() - 3
    white = np.maximum(decibels(rows["white"]), floor)
    ax.fill_between(freqs, floor, white, color="#d9d9d9", lw=0, label="White")
    ax.fill_between(freqs, white, baseline, color=style.PURPLE, alpha=0.35, lw=0, label="Pink")
    ax.fill_between(
        freqs,
        baseline,
        np.maximum(levels, baseline),
        color=style.ORANGE,
        lw=0,
        label="Above the baseline",
    )
    ax.plot(freqs, levels, color=style.BLACK, lw=0.9)
    tops = np.interp(peaks["frequency_hz"], freqs, levels)
    ax.plot(peaks["frequency_hz"], tops + 1, "v", color=style.BLACK, ms=4, label="Peak")
    ax.set(title=style.shortened(rows["channel"].iloc[0]), ylim=(floor, None), xmargin=0)


def maps(table: pd.DataFrame, channels: pd.DataFrame, titles: Mapping[str, str] = MAPPED) -> Figure:
    """``table`` is tidy, with the columns channel, parameter and value."""
    figure = style.new_figure(10, 2.5)
    positions = scalp.placed(channels)
    if positions.empty:
        raise InputError(
            "It needs four good channels whose positions are known, and not in one line."
        )
    axes = figure.subplots(1, len(titles), squeeze=False)[0]
    for ax, (name, title) in zip(axes, titles.items(), strict=True):
        values = table[table["parameter"] == name].set_index("channel")["value"]
        if image := scalp.draw_map(ax, values, positions, vlim=(values.min(), values.max())):
            figure.colorbar(image, ax=ax, location="bottom", shrink=0.8, aspect=12, label=title)
    return figure
