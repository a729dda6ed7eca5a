"""A contrast's figure."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style
from steadyspec.figures.comparing import draw_sides
from steadyspec.spectra.inference.significance import FDR

_MOST_DETAIL = 4


def contrast(table: pd.DataFrame, names: tuple[str, str], term: str | None) -> Figure:
    """The channels with the most findings in detail, above a map of all."""
    table, names = table.dropna(subset="p"), (style.shortened(names[0]), style.shortened(names[1]))
    channels = table["channel"].unique().tolist()
    found = (table["q"] <= FDR) * table["difference_db"].abs()
    shown = found.groupby(table["channel"], sort=False).sum().nlargest(_MOST_DETAIL).index
    height = min(5, 1.5 + 0.12 * len(channels))
    figure = style.new_figure(10, 2.9 + height)
    upper, lower = style.parts(figure, 2, height_ratios=[2.9, height])
    axes = upper.subplots(1, len(shown), sharey=True, squeeze=False)[0]
    for ax, channel in zip(axes, shown, strict=True):
        draw_sides(ax, table[table["channel"] == channel], names, FDR)
        ax.set(title=style.shortened(channel), xlabel=style.FREQUENCY)
    axes[0].set_ylabel(style.EEG_POWER)
    upper.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4)

    grid = table.pivot(index="channel", columns="frequency_hz").loc[channels]
    difference = grid["difference_db"].to_numpy()
    limit = max(0.0 if term else 1.0, float(np.nanquantile(np.abs(difference), 0.995)))
    ax = lower.subplots()
    ax.set_facecolor("#d0d0d0")
    shown_values = np.where(grid["q"] <= FDR, difference, np.nan)
    freqs = grid["q"].columns.to_numpy()
    image = style.channel_image(
        ax, freqs, shown_values, channels, cmap="RdBu_r", vmin=-limit, vmax=limit
    )
    ax.set_title(f"The difference where q ≤ {FDR:g}; grey elsewhere")
    lower.colorbar(
        image, label=f"dB per unit of {term}" if term else "{} − {} (dB)".format(*names), pad=0.01
    )
    return figure
