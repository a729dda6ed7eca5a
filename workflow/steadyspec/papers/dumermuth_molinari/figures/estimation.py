"""Figures 1 to 3: tapers, and the robust filter."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style

_VERSIONS = {
    "conventional": (style.ESTIMATOR_COLOURS["periodogram"], "Conventional"),
    "robust": (style.ESTIMATOR_COLOURS["robust_periodogram"], "Robust"),
    "original": (style.BLACK, "Before the spikes were added"),
}


def windows(table: pd.DataFrame, curves: Sequence[tuple[str, int]]) -> Figure:
    figure = style.new_figure(8, 4)
    ax = figure.subplots()
    groups = table.groupby(["taper", "length"])
    for taper, length in curves:
        rows = groups.get_group((taper, length))
        x = rows["cycles_per_sample"].to_numpy()
        gain = rows["gain_db"].to_numpy()
        if taper == "rectangular":
            tops = np.flatnonzero((gain[1:-1] > gain[:-2]) & (gain[1:-1] >= gain[2:])) + 1
            ax.plot(x[tops], gain[tops], "--", label=f"Rectangular, T = {length}: side lobes' tops")
        else:
            ax.plot(x, gain, lw=0.8, label=f"{style.spelled(taper)}, T = {length}")
    ax.set(
        xlabel="Frequency (cycles a sample)",
        ylabel="Squared frequency window (dB)",
        xlim=(0, 0.25),
        ylim=(-130, 25),
    )
    style.shared_legend(figure, 2)
    return figure


def robust_filter(traces: pd.DataFrame, spectra: pd.DataFrame, coherence: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 6.2)
    first, second = traces["channel"].unique()
    axes = figure.subplot_mosaic(
        [["a"] * 3, ["b"] * 3, [first, second, "pair"]], height_ratios=[1, 1, 2]
    )
    for key, (channel, rows) in zip(
        "ab", traces[traces["time_s"] < 3].groupby("channel"), strict=True
    ):
        axes[key].plot(rows["time_s"], rows["spiky"], color=_VERSIONS["conventional"][0], lw=0.5)
        axes[key].plot(rows["time_s"], rows["cleaned"], color=_VERSIONS["robust"][0], lw=0.8)
        axes[key].set(ylabel=f"{channel} (µV)", xmargin=0)
    axes["b"].set_xlabel("Time (s)")
    for version, (colour, label) in _VERSIONS.items():
        line = ":" if version == "original" else "-"
        for channel, rows in spectra[spectra["version"] == version].groupby("channel"):
            style.draw_spectrum(axes[channel], rows.drop(columns="lower"), colour, label, ls=line)
            axes[channel].set(title=channel, xlabel=style.FREQUENCY, ylabel=style.EEG_POWER)
        rows = coherence[coherence["version"] == version]
        axes["pair"].plot(rows["frequency_hz"], rows["coherence"], line, color=colour)
    axes["pair"].set(
        title=f"{first} and {second}", xlabel=style.FREQUENCY, ylabel="Coherence", ylim=(0, 1)
    )
    style.shared_legend(figure)
    return figure
