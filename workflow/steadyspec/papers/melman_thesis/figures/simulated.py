"""Figures 3.4 to 3.7, and the tests' sizes."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadyspec.arrays import decibels
from steadyspec.figures import style

TESTS = {
    "t": ("t-test", style.SKY),
    "two_group": ("Two-group", style.BLUE),
    "rank_sum": ("Rank-sum", style.PURPLE),
    "median_permutation": ("Permutation", style.VERMILION),
    "bayes_box": ("Bayes box", style.ORANGE),
}
_NOISES = {"clean": "No bursts", "equal": "Equal bursts", "unequal": "Unequal bursts"}


def scenarios(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 4.8)
    axes = figure.subplots(2, 3, sharex=True, sharey=True)
    groups = table.groupby(["differs", "noise"], sort=False)
    for ax, letter, ((differs, noise), part) in zip(axes.flat, "abcdef", groups, strict=True):
        for (side, rows), line in zip(part.groupby("side"), ("--", "-"), strict=True):
            for column, colour in (("signal", style.BLACK), ("bursts", style.ORANGE)):
                label = f"{style.spelled(column)} of {side}"
                width = 2.2 if side == "a" else 0.9
                ax.plot(
                    rows["frequency_hz"],
                    decibels(rows[column]),
                    line,
                    color=colour,
                    lw=width,
                    label=label,
                )
        ax.set_title(f"{letter}  {_NOISES[noise]}, {'a above b' if differs else 'no difference'}")
        style.log_x(ax, [5, 10, 20, 50, 100])
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(style.SIMULATED_POWER)
    return figure


def histograms(p: pd.DataFrame) -> Figure:
    p = p[p["differs"] & (p["frequency_hz"] == p["frequency_hz"].max())]
    figure = style.new_figure(9, 6.5)
    axes = figure.subplots(len(TESTS), len(_NOISES), sharex=True, sharey=True)
    for column, (noise, title) in zip(axes.T, _NOISES.items(), strict=True):
        for ax, (test, (_, colour)) in zip(column, TESTS.items(), strict=True):
            values = p[test][p["noise"] == noise]
            ax.hist(values, 20, (0, 1), weights=np.full(len(values), 1 / len(values)), color=colour)
        column[0].set_title(title)
    for ax, (name, _) in zip(axes[:, 0], TESTS.values(), strict=True):
        ax.set_ylabel(name)
    figure.supxlabel("One-sided p")
    figure.supylabel("Share of simulations")
    return figure


def correlations(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 3.6)
    axes = figure.subplots(1, len(_NOISES), sharey=True)
    names = [name for name, _ in TESTS.values()]
    for ax, (noise, rows) in zip(axes, table.groupby("noise", sort=False), strict=True):
        image = style.draw_matrix(
            ax, rows[list(TESTS)].to_numpy(), names, names, cmap="RdBu_r", vmin=-1, vmax=1
        )
        ax.set_title(_NOISES[noise])
    figure.colorbar(image, ax=axes, label="Correlation of p-values")
    return figure


def roc(curves: pd.DataFrame, areas: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 8.6)
    axes = figure.subplots(3, len(_NOISES), sharex=True, sharey=True)
    auc = areas.set_index(["noise", "frequency_hz", "test"])
    for ax, ((noise, freq), part) in zip(
        axes.T.flat, curves.groupby(["noise", "frequency_hz"], sort=False), strict=True
    ):
        for test, rows in part.groupby("test", sort=False):
            (name, colour) = TESTS[test]
            area = auc.loc[noise, freq, test]
            label = f"{name} {area['auc']:.2f} ({area['auc_low']:.2f}–{area['auc_high']:.2f})"
            ax.plot(rows["false_positive"], rows["true_positive"], color=colour, label=label)
        ax.plot([0, 1], [0, 1], ":", color=style.GREY, lw=0.8)
        ax.set_title(f"{_NOISES[noise]}, {freq:g} Hz")
        ax.legend(
            loc="lower right",
            fontsize=7,
            handlelength=1,
            frameon=True,
            edgecolor="none",
            borderaxespad=0.1,
        )
    figure.supxlabel("False positive rate")
    figure.supylabel("True positive rate")
    return figure


def sizes(table: pd.DataFrame) -> Figure:
    table = table.assign(pair=table["n_a"].astype(str) + " : " + table["n_b"].astype(str))
    figure = style.new_figure(11, 3.6)
    axes = figure.subplots(1, 3, sharey=True)
    tests = table["test"].unique()
    pairs = table["pair"].unique()
    names = [TESTS[test][0] if test in TESTS else style.spelled(test) for test in tests]
    for ax, (alternative, rows) in zip(axes, table.groupby("alternative", sort=False), strict=True):
        grid = rows.pivot(index="test", columns="pair", values="size").reindex(
            index=tests, columns=pairs
        )
        image = style.draw_matrix(
            ax, 100 * grid.to_numpy(), names, pairs, "{:.1f}", cmap="RdBu_r", vmin=0, vmax=10
        )
        ax.set(title=alternative.capitalize(), xlabel="Segments in a : b")
    figure.colorbar(image, ax=axes, label="True nulls rejected (%)")
    return figure
