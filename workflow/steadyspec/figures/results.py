"""The quick plots behind each result's ``plot`` method. They open in pyplot, as users expect."""

from typing import Any, cast

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.arrays import FloatArray
from steadyspec.figures import boxplots, comparing, events, parameters, style, time_frequency


def _axes(ax: Axes | None) -> tuple[Figure, Axes]:
    if ax is None:
        return plt.subplots(figsize=(7, 4), layout="constrained")
    return cast(Figure, ax.get_figure(root=True)), ax


@style.styled()
def plot_spectrum(table: pd.DataFrame, unit: str, ax: Axes | None) -> Figure:
    figure, ax = _axes(ax)
    estimator = table["estimator"].iloc[0]
    channels = table.groupby("channel", sort=False)
    colour = style.ESTIMATOR_COLOURS[estimator]
    for index, (channel, rows) in enumerate(channels):
        if len(channels) == 1:
            style.draw_spectrum(ax, rows, colour, f"{channel}, {estimator}")
        elif len(channels) <= len(style.PALETTE):
            style.draw_spectrum(ax, rows, style.PALETTE[index], f"{channel}, {estimator}")
        else:
            label = None if index else f"{len(channels)} channels, {estimator}"
            style.draw_spectrum(ax, rows.drop(columns="lower"), colour, label, lw=0.6, alpha=0.5)
    ax.set(xlabel=style.FREQUENCY, ylabel=f"Power (dB re 1 {unit})")
    ax.legend()
    return figure


@style.styled()
def plot_coherence(rows: pd.DataFrame) -> Figure:
    figure, (above, below) = plt.subplots(2, sharex=True, figsize=(7, 5), layout="constrained")
    first = rows.iloc[0]
    freqs = rows["frequency_hz"]
    colour = style.ESTIMATOR_COLOURS[first["estimator"]]
    above.fill_between(freqs, rows["lower"], rows["upper"], color=colour, alpha=0.22, lw=0)
    above.plot(freqs, rows["coherence"], color=colour, label=style.spelled(first["estimator"]))
    above.plot(freqs, rows["null_level"], ":", color=style.BLACK, label="Null level")
    above.set(title=f"{first['channel']} and {first['other_channel']}", ylabel="Coherence")
    above.legend()
    # Phase means nothing where there is no coherence.
    phase = np.degrees(rows["phase"].where(rows["coherence"] > rows["null_level"]))
    below.plot(freqs, phase, ".", color=colour, ms=3)
    below.set(
        xlabel=style.FREQUENCY, ylabel=f"Lead of {first['channel']} (degrees)", ylim=(-185, 185)
    )
    return figure


@style.styled()
def plot_comparison(
    rows: pd.DataFrame, fdr: float, names: tuple[str, str] = ("a", "b"), label: str | None = None
) -> Figure:
    figure, ax = _axes(None)
    freqs = rows["frequency_hz"]
    ax.fill_between(freqs, rows["lower_db"], rows["upper_db"], color=style.GREY, alpha=0.3, lw=0)
    ax.plot(freqs, rows["difference_db"], color=style.BLACK)
    ax.axhline(0, color=style.GREY, lw=0.6)
    comparing.mark_significant(ax, rows, names, fdr)
    label = label or f"{names[0]} − {names[1]} (dB)"
    ax.set(title=rows["channel"].iloc[0], xlabel=style.FREQUENCY, ylabel=label)
    ax.legend()
    return figure


@style.styled()
def plot_spectrogram(
    times: FloatArray, freqs: FloatArray, levels: FloatArray, title: str, unit: str | None
) -> Figure:
    """Levels with no unit are a difference."""
    figure, ax = _axes(None)
    low, high = time_frequency.display_range(levels)
    if not unit:
        high = max(high, -low)
        low = -high
    colours = "viridis" if unit else "RdBu_r"
    image = time_frequency.draw_image(ax, times, (freqs, levels), cmap=colours, vmin=low, vmax=high)
    figure.colorbar(image, label=f"Power (dB re 1 {unit})" if unit else "dB", extend="both")
    _, time = time_frequency.time_unit(times[0] + times[-1])
    ax.set(title=title, xlabel=f"Time ({time})", ylabel=style.FREQUENCY)
    return figure


@style.styled()
def plot_boxplot(lines: pd.DataFrame) -> Figure:
    figure, ax = _axes(None)
    boxplots.draw_boxplot(ax, lines)
    style.shared_legend(figure)
    return figure


@style.styled()
def plot_components(rows: pd.DataFrame, peaks: pd.DataFrame) -> Figure:
    figure, ax = _axes(None)
    parameters.draw_components(ax, rows, peaks)
    ax.set(xlabel=style.FREQUENCY, ylabel="Power (dB re 1 unit²/Hz)")
    ax.legend()
    return figure


def plot_event(
    picture: tuple[Any, ...],
    title: str,
    baseline: tuple[float, float],
    courses: pd.DataFrame | None,
    scalp: tuple[Any, ...] | None,
) -> Figure:
    """``picture`` has the fields of `events.Map`, and ``scalp`` those of `events.Scalp`."""
    maps = [events.Scalp(*scalp)] if scalp else []
    figure = plt.figure(layout="constrained")
    return events.draw_event(figure, events.Map(*picture), title, baseline, courses, maps)
