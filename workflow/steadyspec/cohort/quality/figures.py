"""Figures of the quality score, after chapter 5 of Nahmias' dissertation."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import style

_COLOURS = {"clean": style.GREEN, "recorded": style.ORANGE, "noise": style.VERMILION}
_NAMES = {"h_infinity": "H∞", "volterra": "H∞, Volterra", "fastica": "FastICA", "sobi": "SOBI"}
_MOST_PANELS = 12
"""The features whose densities are drawn. Those with the least error are chosen."""
_MOST_RECORDINGS = 40
"""The recordings whose scores are drawn. Those with the lowest scores are chosen."""


def errors(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(11, 3.2)
    columns = [*(f"error_{kind}" for kind in _COLOURS), "total_error"]
    names = [f"{'* ' * row.used}{style.spelled(row.feature)}" for row in table.itertuples()]
    values = table[columns].to_numpy().T
    rows = map(style.spelled, columns)
    style.draw_matrix(figure.subplots(), values, rows, names, cmap="viridis_r", vmin=0, vmax=1.5)
    return figure


def thresholds(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 3.4)
    scores, delta = figure.subplots(1, 2, sharex=True)
    table = table[table["features"].eq(table["features"].max()).cumsum() <= 1]
    for kind, colour in _COLOURS.items():
        scores.plot(table["threshold"], table[kind], ".-", color=colour, label=kind.capitalize())
    delta.plot(table["threshold"], table["delta"], ".-", color=style.BLACK)
    for ax in (scores, delta):
        ax.set_xlabel("Largest total error of a feature")
        for chosen in table["threshold"][table["chosen"]]:
            ax.axvline(chosen, color=style.BLUE, ls="--", label="Chosen")
    scores.set(ylabel="Mean score", ylim=(0, 1))
    delta.set(ylabel="δ, the distance from 0.75, 0.5 and 0.25", ylim=(0, None))
    style.shared_legend(figure)
    return figure


def densities(table: pd.DataFrame) -> Figure:
    best = table.groupby("feature")["total_error"].first().nsmallest(_MOST_PANELS)
    columns = min(4, len(best))
    n_rows = math.ceil(len(best) / columns)
    figure = style.new_figure(2 + 2.2 * columns, 0.6 + 2.1 * n_rows)
    for index, (name, error) in enumerate(best.items()):
        ax = figure.add_subplot(n_rows, columns, index + 1)
        rows = table[table["feature"] == name]
        scale = np.log(10) if rows["logarithmic"].iloc[0] else 1
        for kind, colour in _COLOURS.items():
            ax.plot(rows["value"] / scale, rows[kind], color=colour, label=kind.capitalize())
        ax.axvline(rows["critical"].iloc[0] / scale, color=style.GREY, ls="--", label="Critical")
        ax.locator_params(axis="x", nbins=4)
        ax.set(yticks=[], title=f"{style.spelled(name)}: {error:.2f}")
        ax.set_xlabel("Value" if scale == 1 else "log₁₀ of the value")
    style.shared_legend(figure)
    return figure


def distributions(held_out: pd.DataFrame, ranking: pd.DataFrame) -> Figure:
    figure = style.new_figure(7, 3.4)
    clean = ranking["signal"][ranking["defines_clean"]].item()
    histograms(figure.subplots(), held_out.replace({"signal": {clean: "clean"}}), _COLOURS)
    return figure


def ranking(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 3.3)
    cleaners, doses = figure.subplots(1, 2)
    added = table["signal"].str.startswith("added")
    for place, row in enumerate(table[~added][::-1].itertuples()):
        colour = _COLOURS.get(row.signal, style.GREEN)
        cleaners.plot([row.score_low, row.score_high], [place] * 2, color=colour)
        cleaners.plot(row.score, place, "o", color=colour)
    names = [_NAMES.get(name, style.spelled(name)) for name in table["signal"][~added][::-1]]
    cleaners.set(yticks=range(len(names)), yticklabels=names, xlim=(0, 1), xlabel="Held-out score")
    dosed = table[added | table["defines_clean"]]
    dosed = dosed.assign(dose=dosed["signal"].str.extract(r"added (.+)")[0].astype(float).fillna(0))
    style.draw_curve(doses, dosed.sort_values("dose"), "dose", "score", style.BLUE, "o-")
    doses.set(
        xlabel="Multiple of the EOG added to cleaned EEG", ylabel="Held-out score", ylim=(0, 1)
    )
    return figure


def recordings(scores: pd.DataFrame) -> Figure:
    quartiles = scores.groupby("recording")["score"].quantile([0.25, 0.5, 0.75]).unstack()
    shown = quartiles.nsmallest(_MOST_RECORDINGS, 0.5)[::-1]
    figure = style.new_figure(7, 1 + 0.2 * len(shown))
    ax = figure.subplots()
    names = [style.shortened(name, 30) for name in shown.index]
    ax.hlines(range(len(shown)), shown[0.25], shown[0.75], color=style.BLUE)
    ax.plot(shown[0.5], range(len(shown)), "o", color=style.BLUE)
    ax.set(yticks=range(len(shown)), yticklabels=names, xlim=(0, 1), xlabel="Score")
    return figure


def histograms(ax: Axes, table: pd.DataFrame, colours: dict[str, str]) -> None:
    for kind, colour in colours.items():
        values = table["score"][table["signal"] == kind].dropna()
        label = f"{kind.capitalize()}: {values.mean():.2f} ± {values.std():.2f}"
        ax.hist(values, 20, range=(0, 1), density=True, color=colour, alpha=0.5, label=label)
    ax.set(xlabel="Score", ylabel="Density", ylim=(0, 1.3 * ax.get_ylim()[1]))
    ax.legend()
