"""Figures 4 and 7: real segments and their spectra."""

import math
from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from steadyspec.figures import style
from steadyspec.papers.choosing import nearest
from steadyspec.papers.melman_victor.figures.simulated import STRENGTHS

_SPACING_MICROVOLTS = 150
"""Between the traces of Figure 4. A blink is about this large."""
_TITLES = ("A  Standard: the mean", "B  Robust: the median")


def segments(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(
        9, table["segment_seconds"].nunique() * (1.9 + 0.2 * table["channel"].nunique())
    )
    panels = table.groupby(["segment_seconds", "kind"], sort=False)
    axes = figure.subplots(table["segment_seconds"].nunique(), 3, sharey=True, squeeze=False)
    channels = table["channel"].unique()
    offsets = -_SPACING_MICROVOLTS * np.arange(len(channels))
    for ax, ((seconds, kind), rows) in zip(axes.flat, panels, strict=True):
        for offset, (_, trace) in zip(offsets, rows.groupby("channel", sort=False), strict=True):
            ax.plot(trace["time_s"], trace["microvolts"] + offset, color=style.BLACK, lw=0.5)
        ax.set(title=f"{kind.capitalize()}, {seconds:g} s", xlabel="Time (s)")
        ax.set_yticks(offsets, channels)
    figure.supylabel(f"Channels, {_SPACING_MICROVOLTS} µV apart")
    return figure


def spectra(
    table: pd.DataFrame, shares: Sequence[float], lengths: Sequence[float], detail: Sequence[str]
) -> Figure:
    """Every channel under each estimator, then some channels in detail at each segment length."""
    # A short recording may lack the segments for a length, or for a share.
    held = table.groupby("segment_seconds")["contaminated_share"].max().clip(upper=max(shares))
    lengths = (
        [length for length in lengths if length in held]
        if len(lengths) > 1
        else [held[::-1].idxmax()]
    )
    shares = [share for share in shares if share <= held[lengths].min()]
    names = table["channel"].unique().tolist()
    detail = nearest(detail, names)
    n_rows = math.ceil(len(names) / 4)
    figure = style.new_figure(11, 1.35 * n_rows + 6.4)
    upper, lower = style.parts(figure, 2, height_ratios=[1.35 * n_rows + 0.8, 5.6])
    first = table[table["segment_seconds"] == lengths[0]]
    for part, title, name in zip(
        style.parts(upper, 1, 2), _TITLES, ("mean", "median"), strict=True
    ):
        part.suptitle(f"{title}, {lengths[0]:g} s segments", x=0.01, ha="left")
        axes = part.subplots(n_rows, min(4, len(names)), sharex=True, sharey=True, squeeze=False)
        for ax in axes.flat[len(names) :]:
            ax.set_axis_off()
        for ax, (channel, rows) in zip(
            axes.flat, first.groupby("channel", sort=False), strict=False
        ):
            _draw(ax, rows, [(name, share) for share in shares])
            ax.set_title(channel, pad=2)
            ax.set_ylim(_limits(first))
        _label(part)
    parts = style.parts(lower, 1, len(lengths))
    for letter, part, seconds in zip(ascii_uppercase[2:], parts, lengths, strict=False):
        part.suptitle(f"{letter}  In detail, {seconds:g} s segments", x=0.01, ha="left")
        _detail(part, table[table["segment_seconds"] == seconds], shares, detail)
    return figure


def whole_head(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(12, 6.2)
    for part, title, name in zip(
        style.parts(figure, 1, 2), _TITLES, ("mean", "median"), strict=True
    ):
        part.suptitle(f"{title}, {table['recording'].iloc[0]}", x=0.01, ha="left")
        axes = style.head_panels(part)
        for channel, ax in axes.items():
            _draw(ax, table[table["channel"] == channel], [(name, 0.0), (name, 0.25)])
            ax.set_ylim(_limits(table))
        part.legend(ax.lines, ["Clean", "25% contaminated"], loc="outside upper right", ncols=2)
        _label(part)
    return figure


def _detail(
    part: SubFigure, table: pd.DataFrame, shares: Sequence[float], channels: Sequence[str]
) -> None:
    comparisons = (
        [("mean", share) for share in shares],
        [("mean", 0.0), ("median", 0.0)],
        [("median", share) for share in shares],
    )
    axes = part.subplots(3, len(channels), sharex=True, sharey=True, squeeze=False)
    for column, channel in zip(axes.T, channels, strict=True):
        for ax, curves in zip(column, comparisons, strict=True):
            _draw(ax, table[table["channel"] == channel], curves)
            ax.set_ylim(_limits(table[table["channel"].isin(channels)]))
        column[0].set_title(channel)
    for ax in axes[:, -1]:
        ax.legend(loc="upper right", fontsize=7.5, borderaxespad=0)
    _label(part)


def _draw(ax: Axes, table: pd.DataFrame, curves: Sequence[tuple[str, float]]) -> None:
    for estimator, share in curves:
        rows = table[(table["estimator"] == estimator) & (table["contaminated_share"] == share)]
        colour = style.shade(style.ESTIMATOR_COLOURS[estimator], STRENGTHS[round(share / 0.25)])
        label = f"{style.spelled(estimator)}, " + (
            f"{share:.0%} contaminated" if share else "clean"
        )
        style.draw_spectrum(ax, rows, colour, label, lw=0.8)


def _limits(table: pd.DataFrame) -> tuple[float, float]:
    """A range that the notch filter's dip does not stretch."""
    low, high = 10 * np.log10(np.quantile(table["power"], [0.01, 1]))
    return low - 3, high + 3


def _label(part: SubFigure) -> None:
    part.supxlabel(style.FREQUENCY)
    part.supylabel(style.EEG_POWER)
