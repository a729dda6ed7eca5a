"""Figures 3.1 to 3.3: how the Bayes box is built."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import style

_FORMS = {
    "one_tailed": "A  One-tailed",
    "compact": "B  Most compact",
    "length": "C  Symmetric in length",
    "area": "D  Symmetric in area",
}
_DIFFERENCE = "Median of Y − median of X"


def boxes(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(6, 5.6)
    ax = figure.subplots()
    x, y = (np.union1d(table[f"{axis}_low"], table[f"{axis}_high"]) for axis in "xy")
    chances = table.pivot(index="y_low", columns="x_low", values="probability")
    mesh = ax.pcolormesh(x, y, chances, cmap="Blues", vmin=0, vmax=0.14, edgecolors="white", lw=0.8)
    line = np.array([0, 18])
    ax.plot(line, line, "--", color=style.BLACK, label="No difference")
    ax.plot(
        line, line + table["observed"].iloc[0], color=style.VERMILION, label="Observed difference"
    )
    ax.set(xticks=x, yticks=y, xlabel="Median of X", ylabel="Median of Y", xlim=line, ylim=(0, 26))
    ax.legend(loc="lower right")
    figure.colorbar(mesh, label="Probability of the box")
    return figure


def _draw(ax: Axes, density: pd.DataFrame, observed: float) -> None:
    edges = np.r_[density["low"], density["high"].iloc[-1]]
    ax.stairs(density["density"], edges, color=style.BLACK)
    ax.axvline(0, ls="--", color=style.BLACK, lw=0.8, label="No difference")
    ax.axvline(observed, color=style.VERMILION, label="Observed difference")


def posterior(density: pd.DataFrame, intervals: pd.DataFrame) -> Figure:
    figure = style.new_figure(7, 3)
    ax = figure.subplots()
    _draw(ax, density, intervals["observed"].iloc[0])
    ax.set(xlabel=_DIFFERENCE, ylabel="Posterior density")
    ax.legend()
    return figure


def forms(density: pd.DataFrame, intervals: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 4.6)
    axes = figure.subplots(2, 2, sharex=True, sharey=True)
    for ax, row in zip(axes.flat, intervals.itertuples(), strict=True):
        low, high = (density[end].clip(row.low, row.high) for end in ("low", "high"))
        ax.bar(low, density["density"], high - low, align="edge", color=style.SKY, label="Interval")
        _draw(ax, density, row.observed)
        ax.set_title(f"{_FORMS[row.form]}: p = {row.p:.2f}")
    style.shared_legend(figure)
    figure.supxlabel(_DIFFERENCE)
    figure.supylabel("Posterior density")
    return figure
