"""Figures 3.8 and 3.9: the standard and the robust test on real EEG."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style
from steadyspec.figures.comparing import draw_sides
from steadyspec.papers.choosing import nearest
from steadyspec.spectra.inference.significance import FDR

_TESTS = {"two_group": "Two-group test, means", "median_permutation": "Permutation test, medians"}


def comparisons(table: pd.DataFrame, channels: Sequence[str], sides: tuple[str, str]) -> Figure:
    """The first person: a row per test, and a column per channel and data set."""
    table = table[table["person"] == table["person"].iloc[0]]
    table = table[table["channel"].isin(nearest(channels, table["channel"].unique().tolist()))]
    keys = [key for key in ("channel", "data") if key in table]
    figure = style.new_figure(10, 5.4)
    axes = figure.subplots(2, len(table.groupby(keys)), sharex=True, sharey=True, squeeze=False)
    for row, (test, name) in zip(axes, _TESTS.items(), strict=True):
        groups = table[table["test"] == test].groupby(keys, sort=False)
        for ax, (key, rows) in zip(row, sorted(groups, key=lambda group: group[0][0]), strict=True):
            draw_sides(ax, rows, sides, FDR)
            ax.set_title(", ".join(key))
        row[0].set_ylabel(name)
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(style.EEG_POWER)
    return figure
