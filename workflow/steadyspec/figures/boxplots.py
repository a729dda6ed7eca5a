"""Functional boxplots, from the lines that `curves.boxplot.lines_of` lists."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import style


def draw_boxplot(ax: Axes, table: pd.DataFrame) -> None:
    lines = table.pivot(index="x", columns="line", values="value")
    x = lines.index.to_numpy()
    for name in lines.filter(like="outlier"):
        ax.plot(x, lines[name], "--", color=style.VERMILION, lw=0.6, label="Outlier")
    ax.fill_between(
        x,
        lines["central_low"],
        lines["central_high"],
        color=style.PURPLE,
        alpha=0.5,
        lw=0,
        label="Central 50%",
    )
    for name in ("envelope_low", "envelope_high"):
        ax.plot(x, lines[name], color=style.BLUE, lw=0.9, label="All but the outliers")
    ax.plot(x, lines["median"], color=style.BLACK, label="Median")


def boxplots(
    table: pd.DataFrame, by: str = "channel", columns: int = 4, label: str = style.EEG_POWER
) -> Figure:
    """A panel for each value of a column."""
    groups = table.groupby(by, sort=False)
    n_rows = -(-len(groups) // columns)
    figure = style.new_figure(10, 0.8 + 2.4 * n_rows)
    axes = figure.subplots(
        n_rows, min(columns, len(groups)), sharex=True, sharey=True, squeeze=False
    )
    for ax, (name, rows) in zip(axes.flat, groups, strict=False):
        draw_boxplot(ax, rows)
        ax.set_title(style.shortened(name, 30))
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(label)
    return figure
