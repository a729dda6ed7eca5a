"""Baselines, peaks, and parameters on the scalp."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.arrays import decibels
from steadyspec.figures import scalp, style

MAPPED = {
    "slope": "Baseline slope",
    "intercept_db": "Intercept (dB)",
    "peak_frequency_hz": "Tallest peak (Hz)",
    "theta_over_beta": "Theta / beta",
    "mobility_hz": "Mobility (Hz)",
}


def draw_components(ax: Axes, rows: pd.DataFrame, peaks: pd.DataFrame) -> None:
    freqs, levels = rows["frequency_hz"].to_numpy(), decibels(rows["power"])
    baseline, floor = decibels(rows["white"] + rows["pink"]), levels.min() - 3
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


def components(table: pd.DataFrame, peaks: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 3.2)
    groups = table.groupby("channel", sort=False)
    for ax, (channel, rows) in zip(
        figure.subplots(1, len(groups), squeeze=False)[0], groups, strict=True
    ):
        draw_components(ax, rows, peaks[peaks["channel"] == channel])
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(style.EEG_POWER)
    return figure


def maps(table: pd.DataFrame, channels: pd.DataFrame, titles: Mapping[str, str] = MAPPED) -> Figure:
    """``table`` is tidy, with the columns channel, parameter and value."""
    figure, positions = style.new_figure(10, 2.5), scalp.placed(channels)
    for ax, (name, title) in zip(figure.subplots(1, len(titles)), titles.items(), strict=True):
        values = table[table["parameter"] == name].set_index("channel")["value"]
        if image := scalp.draw_map(ax, values, positions, vlim=(values.min(), values.max())):
            figure.colorbar(image, location="bottom", shrink=0.8, aspect=12, label=title)
    return figure


def coherence(table: pd.DataFrame) -> Figure:
    """A matrix of channels for each band."""
    table = table.dropna(subset="coherence")
    names = list(dict.fromkeys([*table["channel"], *table["other_channel"]]))
    bands = table.groupby("band", sort=False)
    n_rows = -(-len(bands) // 4)
    figure = style.new_figure(10, 0.4 + 2.4 * n_rows)
    axes = figure.subplots(n_rows, 4, squeeze=False)
    named = range(0, len(names), -(-len(names) // 12))
    for ax, (band, rows) in zip(axes.flat, bands, strict=False):
        upper = rows.pivot(index="channel", columns="other_channel", values="coherence").reindex(
            names, columns=names
        )
        image = ax.imshow(
            upper.combine_first(upper.T).loc[names, names], vmin=0, vmax=1, interpolation="nearest"
        )
        ax.set(title=style.shortened(band), xticks=[])
        ax.set_yticks(named, [style.shortened(names[row], 9) for row in named], fontsize=6.5)
    for ax in axes.flat[len(bands) :]:
        ax.remove()
    figure.colorbar(image, ax=figure.axes, label="Coherence", shrink=0.7)
    return figure
