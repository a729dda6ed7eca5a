"""Figures 1, 3 to 5 and 12 to 17."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from steadyspec.errors import InputError
from steadyspec.figures import scalp, style
from steadyspec.figures.boxplots import draw_boxplot
from steadyspec.papers.ngo.figures.simulated import draw_curves

_PHASES = {"early": style.BLUE, "late": style.VERMILION}
_VERDICTS = {
    "No difference": "#d9d9d9",
    "p ≤ 0.05": style.ORANGE,
    "Also after Bonferroni": style.VERMILION,
}


def channel_map(positions: pd.DataFrame) -> Figure:
    figure = style.new_figure(7, 5.6)
    positions = positions[positions["region"].notna() & positions["region"].ne("")]
    lobes = positions["region"].str.split().str[1]
    colours = {
        lobe: style.shade(colour, 0.55)
        for lobe, colour in zip(lobes.unique(), style.PALETTE, strict=False)
    }
    scalp.draw_electrodes(
        figure.subplots(), positions, [colours[lobe] for lobe in lobes], len(positions) <= 70
    )
    _key(figure, colours)
    return figure


def _key(figure: Figure, colours: Mapping[str, Any]) -> None:
    marks = [Line2D([], [], marker="o", ls="", ms=9, color=colour) for colour in colours.values()]
    figure.legend(marks, list(colours), loc="outside lower center", ncols=6)


def traces(samples: pd.DataFrame, periodograms: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 4.4)
    left, right = figure.subplots(1, 2)
    spacing = float(f"{6 * samples['value'].std():.1g}")
    draw_curves(
        left, samples.assign(value=samples["value"] - spacing * samples["curve"]), style.BLACK
    )
    left.set_yticks(-spacing * np.arange(10), map(str, range(1, 11)))
    left.set(
        title=samples["channel"].iloc[0], xlabel="Time (s)", ylabel=f"Epochs, {spacing:g} µV apart"
    )
    draw_curves(right, periodograms.query("kind == 'raw' and curve < 10"), style.BLACK, alpha=0.5)
    right.set(title="Their raw periodograms", xlabel=style.FREQUENCY, ylabel=style.EEG_POWER)
    return figure


def smoothing(table: pd.DataFrame, kinds: Sequence[str]) -> Figure:
    figure = style.new_figure(10, 3)
    axes = figure.subplots(1, 3, sharey=True)
    last = table["curve"].max()
    for ax, curve in zip(axes, (2, last // 2, last), strict=True):
        rough, smooth = (
            table[(table["kind"] == kind) & (table["curve"] == curve)] for kind in kinds
        )
        draw_curves(ax, rough, lw=0.8)
        draw_curves(ax, smooth, style.VERMILION, lw=1.5)
        ax.set(
            title=f"Epoch {curve + 1}: p = {smooth['half_width'].iloc[0]}", xlabel=style.FREQUENCY
        )
    axes[0].set_ylabel(style.EEG_POWER)
    return figure


def _draw_medians(ax: Axes, rows: pd.DataFrame, tests: pd.DataFrame) -> None:
    for phase, line in rows[rows["line"] == "median"].groupby("phase"):
        ax.plot(
            line["x"], line["value"], color=_PHASES[phase], label=f"{style.spelled(phase)} median"
        )
    name = rows["name"].iloc[0]
    ax.set_title(f"{name[0].upper()}{name[1:]}: p = {tests.set_index('name')['p'][name]:.2g}")


def phases(table: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    n_rows = min(2, (tests["kind"] == "channel").sum())
    figure = style.new_figure(10, 0.8 + 2.3 * n_rows)
    axes = figure.subplots(n_rows, 3, sharex=True, sharey=True, squeeze=False)
    for row, (name, rows) in zip(axes, table.groupby("name", sort=False), strict=False):
        for ax, (phase, lines) in zip(row, rows.groupby("phase"), strict=False):
            draw_boxplot(ax, lines)
            ax.set_title(f"{name}, {phase}")
        _draw_medians(row[2], rows, tests)
    return _finish(figure)


def region_medians(table: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """The six regions with the smallest p."""
    figure = style.new_figure(10, 5.4)
    regions = tests[tests["kind"] == "region"].nsmallest(6, "p")["name"]
    axes = figure.subplots(1 + (len(regions) > 3), 3, sharex=True, sharey=True)
    for ax in axes.flat[len(regions) :]:
        ax.set_axis_off()
    for ax, name in zip(axes.flat, regions, strict=False):
        _draw_medians(ax, table[table["name"] == name], tests)
    return _finish(figure)


def _finish(figure: Figure) -> Figure:
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(style.EEG_POWER)
    return figure


def verdicts(positions: pd.DataFrame, tests: pd.DataFrame, kind: str) -> Figure:
    """A head for each band, or one in all. Each electrode has its own verdict or its region's."""
    tests = tests[tests["kind"] == kind]
    positions = positions[positions[kind].isin(tests["name"])].dropna(subset="x")
    groups = list(tests.groupby("band", sort=False)) if "band" in tests else [("", tests)]
    figure = style.new_figure(*((11, 2.8) if len(groups) > 1 else (7, 5.6)))
    for ax, (band, rows) in zip(
        figure.subplots(1, len(groups), squeeze=False)[0], groups, strict=True
    ):
        levels = (rows.set_index("name")[["p", "p_corrected"]] <= 0.05).sum(axis=1)
        colours = [list(_VERDICTS.values())[levels[name]] for name in positions[kind]]
        scalp.draw_electrodes(
            ax, positions, colours, named=len(groups) == 1 and len(positions) <= 70
        )
        ax.set_title(style.spelled(band), loc="center")
    _key(figure, _VERDICTS)
    return figure


def surfaces(table: pd.DataFrame, positions: pd.DataFrame, tests: pd.DataFrame) -> Figure:
    """The early surface boxplot from its lowest sheet to its highest, then the late median."""
    sheets = [
        ("early", line)
        for line in ("envelope_low", "central_low", "median", "central_high", "envelope_high")
    ]
    sheets.append(("late", "median"))
    figure = style.new_figure(11, 8.2)
    bands = table.groupby("band", sort=False)
    positions = scalp.placed(positions)
    if positions.empty:
        raise InputError("It needs four good channels whose positions are not in one line.")
    axes = figure.subplots(len(bands), len(sheets), squeeze=False)
    for row, (band, rows) in zip(axes, bands, strict=True):
        values = rows.set_index(["phase", "line", "channel"])["value"].sort_index()
        for ax, sheet in zip(row, sheets, strict=True):
            image = scalp.draw_map(ax, values[sheet], positions, vlim=(values.min(), values.max()))
        row[0].set_ylabel(f"{style.spelled(band)}\np = {tests.set_index('name')['p'][band]:.2g}")
        figure.colorbar(image, ax=row, label="dB re 1 µV²", pad=0.01, aspect=8)
    titles = ("Lowest", "Central, low", "Early median", "Central, high", "Highest", "Late median")
    for ax, title in zip(axes[0], titles, strict=True):
        ax.set_title(title, loc="center")
    return figure
