"""Figures 3 and 5: the simulated signal and its spectra."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.arrays import decibels
from steadyspec.figures import style

STRENGTHS = (0.5, 1.0, 1.7)
"""Shades of an estimator's colour, from clean to the most contaminated."""


def segments(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 4)
    clean, contaminated = figure.subplots(2, sharex=True, sharey=True)
    for ax, column in ((clean, "clean"), (contaminated, "contaminated")):
        ax.plot(table["time_s"], table[column], color=style.BLACK, lw=0.6)
        ax.set_ylabel("Amplitude (unit)")
    clean.set_title("A  The 1/f signal")
    contaminated.set(title="B  The same with bursts of white noise", xlabel="Time (s)")
    part = table[table["time_s"].between(1, 1.5)]
    inset = clean.inset_axes((0.6, 0.64, 0.36, 0.4))
    inset.plot(part["time_s"], part["clean"], color=style.BLACK, lw=0.6)
    inset.tick_params(labelsize=6.5, labelbottom=False, bottom=False)
    inset.spines[:].set_visible(True)
    clean.indicate_inset_zoom(inset, edgecolor=style.GREY)
    return figure


def draw_truth(ax: Axes, rows: pd.DataFrame) -> None:
    truth = decibels(rows["true_power"])
    ax.plot(rows["frequency_hz"], truth, color=style.BLACK, lw=0.8, label="True spectrum")


def spectra(standard: pd.DataFrame, robust: pd.DataFrame, rates: Sequence[float]) -> Figure:
    figure = style.new_figure(9, 3.8)
    axes = figure.subplots(1, 2, sharey=True)
    for ax, table, name in zip(axes, (standard, robust), ("Standard", "Robust"), strict=True):
        estimator = table["estimator"].iloc[0]
        for rate, strength in zip(rates, STRENGTHS, strict=False):
            rows = table[table["bursts_per_segment"] == rate]
            label = f"{rate:g} bursts per segment ({rows['hit_share'].iloc[0]:.0%} hit)"
            colour = style.shade(style.ESTIMATOR_COLOURS[estimator], strength)
            style.draw_spectrum(ax, rows, colour, label if rate else "No bursts", lw=0.9)
        draw_truth(ax, rows)
        style.log_x(ax)
        ax.set(title=f"{name}: the {estimator}", xlabel=style.FREQUENCY)
        ax.legend(loc="lower left")
    axes[0].set_ylabel(style.SIMULATED_POWER)
    return figure
