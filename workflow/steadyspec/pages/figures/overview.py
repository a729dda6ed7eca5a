"""Traces, spectra, scalp maps, and the gap between mean and median."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from steadyspec.arrays import FloatArray, decibels
from steadyspec.figures import scalp, style

Views = Mapping[str, NDArray[Any]]

MOST_PANELS = 64


def evenly(names: Sequence[str], most: int) -> list[str]:
    positions = np.linspace(0, len(names) - 1, min(len(names), most)).round().astype(int)
    return [names[place] for place in positions]


def traces(views: Views) -> Figure:
    channels = views["trace_channels"]
    figure = style.new_figure(10, 1.4 + 0.24 * max(4, len(channels)))
    spacing = float(f"{1.2 * views['trace_spacing']:.1g}")
    offsets = -spacing * np.arange(len(channels))
    titles = ("An ordinary stretch", "Around the largest segment")
    axes = figure.subplots(1, 2, sharey=True)
    for index, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        samples = views["trace_microvolts"][index] + offsets[:, np.newaxis]
        ax.plot(views["trace_times"][index], samples.T, color=style.BLACK, lw=0.4)
        ax.set(title=title, xlabel="Time (s)", xmargin=0)
        ax.set_ylim(offsets[-1] - 1.5 * spacing, 1.5 * spacing)
    axes[0].set_yticks(offsets, map(style.shortened, channels))
    axes[0].set_ylabel(f"Ticks are {spacing:g} µV apart")
    return figure


def spectra(table: pd.DataFrame, channels: Sequence[str]) -> Figure:
    table = table[table["channel"].isin(channels) & (table["frequency_hz"] > 0)]
    figure, axes = style.panels(channels)
    for (channel, estimator), rows in table.groupby(["channel", "estimator"], sort=False):
        colour, label = style.ESTIMATOR_COLOURS[estimator], style.spelled(estimator)
        style.draw_spectrum(axes[channel], rows, colour, label, lw=0.8)
    typical = decibels(table["power"][(table["estimator"] == "median") & (table["power"] > 0)])
    # A filter's stop band would otherwise squeeze the EEG into a corner.
    lowest = max(np.quantile(typical, 0.005), np.quantile(typical, 0.9) - 60)
    limits = lowest - 3, float(decibels(table["power"].max())) + 3
    for ax in axes.values():
        ax.set(ylim=limits, xlim=(0, table["frequency_hz"].max()))
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(style.EEG_POWER)
    return figure


def band_maps(bands: pd.DataFrame, positions: pd.DataFrame) -> Figure:
    bands = bands.dropna(subset="power").assign(level=lambda rows: decibels(rows["power"]))
    bands = bands[bands["channel"].isin(positions.index)]
    estimators, names = bands["estimator"].unique(), bands["band"].unique()
    figure = style.new_figure(min(10, 0.5 + 1.6 * len(names)), 0.9 + 1.3 * len(estimators))
    axes = figure.subplots(len(estimators), len(names), squeeze=False)
    for column, (band, rows) in zip(axes.T, bands.groupby("band", sort=False), strict=True):
        limits = rows["level"].min(), rows["level"].max()
        for ax, (_, part) in zip(column, rows.groupby("estimator", sort=False), strict=True):
            image = scalp.draw_map(ax, part.set_index("channel")["level"], positions, vlim=limits)
        edges = f"{rows['low_hz'].iloc[0]:g}–{rows['high_hz'].iloc[0]:g} Hz"
        column[0].set_title(f"{style.shortened(band)}\n{edges}", loc="center")
        if image:
            figure.colorbar(
                image,
                ax=column,
                location="bottom",
                shrink=0.8,
                aspect=12,
                pad=0.02,
                ticks=MaxNLocator(3),
            )
    for ax, estimator in zip(axes[:, 0], estimators, strict=True):
        ax.set_ylabel(style.spelled(estimator))
    figure.supxlabel("Band power (dB re 1 µV²)")
    return figure


def mean_minus_median(freqs: FloatArray, gaps_db: FloatArray, channels: Sequence[str]) -> Figure:
    figure = style.new_figure(10, min(6, 1.9 + 0.14 * len(channels)))
    ax = figure.subplots()
    image = style.channel_image(ax, freqs, gaps_db, channels, cmap="RdBu_r", vmin=-10, vmax=10)
    figure.colorbar(image, label="Mean − median (dB)", extend="both", pad=0.01)
    return figure
