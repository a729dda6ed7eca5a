"""The quick plots behind each result's ``plot`` method. They open in pyplot, as users expect."""

from typing import cast

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import style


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
