"""Figures of coherence networks: Table A.2 and Figures A.2 and A.3 of Nahmias."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from steadyspec.errors import InputError
from steadyspec.figures import scalp, style
from steadyspec.recordings.channels.scalp import flattened

_UNPLACED = "Networks are drawn only for channels with 10-20 labels. The tables are complete."


def average(edges: pd.DataFrame, positions: pd.DataFrame, band: str, threshold: float) -> Figure:
    positions = positions.dropna()
    edges = edges[edges[["channel", "other_channel"]].isin(set(positions["channel"])).all(axis=1)]
    if edges.empty:
        raise InputError(_UNPLACED)
    points = dict(
        zip(
            positions["channel"],
            flattened(positions[["x", "y", "z"]].to_numpy()),
            strict=True,
        )
    )
    band = band if band in set(edges["band"]) else edges["band"].iloc[0]
    groups = edges[edges["band"] == band].groupby("group", sort=False)
    figure = style.new_figure(min(11, 1 + 4.6 * len(groups)), 4.8)
    for ax, (group, rows) in zip(
        figure.subplots(1, len(groups), squeeze=False)[0], groups, strict=True
    ):
        rows = rows[rows["weight"] >= threshold].sort_values("weight")
        ends = [
            (points[a], points[b])
            for a, b in zip(rows["channel"], rows["other_channel"], strict=True)
        ]
        lines = LineCollection(
            ends, array=rows["weight"], cmap="viridis_r", clim=(threshold, 1), lw=1.6
        )
        ax.add_collection(lines)
        scalp.draw_electrodes(ax, positions, ["#e3e3e3"], named=len(positions) <= 32)
        ax.set_title(style.shortened(group, 30), loc="center")
    figure.colorbar(lines, ax=figure.axes, label=f"Mean edge weight, {band}", shrink=0.7)
    return figure


def fiedler(table: pd.DataFrame, positions: pd.DataFrame) -> Figure:
    positions = positions.dropna()
    if positions.empty:
        raise InputError(_UNPLACED)
    groups = table["group"].unique()
    bands = table["band"].unique()
    figure = style.new_figure(11, 0.6 + 1.8 * len(groups))
    axes = figure.subplots(len(groups), len(bands), squeeze=False)
    scale = mpl.cm.ScalarMappable(
        mpl.colors.Normalize(-0.7, 0.7), mpl.colormaps["coolwarm"].with_extremes(bad="black")
    )
    entries = table.set_index(["group", "band", "channel"])["entry"].sort_index()
    for (row, column), ax in np.ndenumerate(axes):
        values = entries[groups[row], bands[column]].reindex(positions["channel"]).to_numpy()
        scalp.draw_electrodes(ax, positions, list(scale.to_rgba(values)), named=False)
        ax.set_title(f"{style.shortened(groups[row], 12)}, {bands[column]}", loc="center")
    figure.colorbar(scale, ax=axes, label="Fiedler vector")
    return figure


def tests(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(11, 3.4)
    measures = table.groupby("measure", sort=False)
    bands = table["band"].unique()
    for ax, (measure, part) in zip(figure.subplots(1, len(measures)), measures, strict=True):
        for index, (group, rows) in enumerate(part.groupby("group", sort=False)):
            ax.errorbar(
                np.arange(len(bands)) + 0.2 * index,
                rows["mean"],
                rows["sd"],
                fmt="o",
                ms=3,
                label=style.shortened(group),
            )
        marks = part.groupby("band", sort=False)["q"].first() <= 0.05
        ax.set_xticks(
            range(len(bands)), [f"{'* ' * bool(marks[band])}{band}" for band in bands], rotation=90
        )
        ax.set_title(style.spelled(measure))
    style.shared_legend(figure)
    return figure
