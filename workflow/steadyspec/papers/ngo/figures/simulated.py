"""Figures 2 and 6 to 11."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import boxplots, style


def draw_curves(ax: Axes, rows: pd.DataFrame, colour: str = style.GREY, **line: float) -> None:
    curves = rows.pivot(index="x", columns="curve", values="value")
    ax.plot(curves.index, curves.to_numpy(), color=colour, **{"lw": 0.5, **line})  # type: ignore[arg-type]


def bands(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 6)
    axes = figure.subplots(table["band"].nunique(), 2, sharex="col")
    for ax, ((band, kind), rows) in zip(
        axes.flat, table.groupby(["band", "kind"], sort=False), strict=True
    ):
        draw_curves(ax, rows, style.BLACK, lw=0.9)
        ax.set(title=style.spelled(band), ylabel="dB" if kind == "spectrum" else "Amplitude")
    axes[-1, 0].set_xlabel(style.FREQUENCY)
    axes[-1, 1].set_xlabel("Time (s)")
    return figure


def series(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 4.5)
    axes = figure.subplots(3, 2, sharex=True, sharey=True)
    for ax, ((group, curve), rows) in zip(
        axes.T.flat, table.groupby(["group", "curve"]), strict=True
    ):
        draw_curves(ax, rows, style.BLACK)
        ax.set_title(f"{group}, epoch {curve + 1}")
    figure.supxlabel("Time (s)")
    figure.supylabel("Amplitude (unit)")
    return figure


def curves(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 3.2)
    axes = figure.subplots(1, 2, sharey=True)
    for ax, (group, rows) in zip(axes, table.groupby("group"), strict=True):
        draw_curves(ax, rows, style.BLACK, alpha=0.15)
        ax.set(title=group, xlabel=style.FREQUENCY)
    axes[0].set_ylabel(style.SIMULATED_POWER)
    return figure


def group_boxplots(table: pd.DataFrame) -> Figure:
    return boxplots.boxplots(table, "group", label=style.SIMULATED_POWER)


def against_pointwise(table: pd.DataFrame, planted: pd.DataFrame | None = None) -> Figure:
    """The functional boxplot, the pointwise one and their medians, after the curves if given."""
    figure = style.new_figure(10, 3.3 if planted is None else 6)
    shape = (1, 3) if planted is None else (2, 2)
    *first, functional, pointwise, medians = figure.subplots(*shape, sharex=True, sharey=True).flat
    if planted is not None:
        is_last = planted["curve"] == planted["curve"].max()
        draw_curves(first[0], planted[~is_last])
        draw_curves(first[0], planted[is_last], style.VERMILION, lw=0.8)
        centre, noise = planted[["centre", "noise_db"]].iloc[0]
        first[0].set_title(f"Planted: {centre}, with {noise:g} dB of noise")
    for ax, (kind, rows), line in zip(
        (functional, pointwise), table.groupby("kind"), ("-", ":"), strict=True
    ):
        strays, median = (rows[rows["line"] == name] for name in ("stray", "median"))
        boxplots.draw_boxplot(ax, rows[rows["line"] != "stray"])
        ax.plot(strays["x"], strays["value"], ".", color=style.VERMILION, ms=2)
        ax.set_title(f"{style.spelled(kind)} boxplot")
        medians.plot(
            median["x"],
            median["value"],
            line,
            color=style.BLACK,
            label=f"{style.spelled(kind)} median",
        )
    medians.set_title("The two medians")
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(style.EEG_POWER if planted is None else style.SIMULATED_POWER)
    return figure


def planted_sweep(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(7, 3.6)
    ax = figure.subplots()
    for (centre, rows), colour in zip(
        table.groupby("centre", sort=False), style.PALETTE, strict=False
    ):
        style.draw_curve(ax, rows, "noise_db", "flagged", colour, "o-", f"Around {centre}")
    ax.axhline(0.5, color=style.GREY, lw=0.8, ls=":")
    ax.set(
        xlabel="Standard deviation of the noise (dB)", ylabel="Share flagged", ylim=(-0.03, 1.03)
    )
    style.shared_legend(figure)
    return figure


def families(table: pd.DataFrame, rates: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 7)
    axes = figure.subplots(3, 2, sharex=True, sharey="row")
    rejected = rates[rates["reference"] == "disjoint"].set_index("case")["rejected"]
    for ax, ((case, smoothed), part) in zip(
        axes.flat, table.groupby(["case", "smoothed"], sort=False), strict=True
    ):
        for (_, rows), colour in zip(
            part.groupby("family"), (style.BLUE, style.ORANGE), strict=True
        ):
            is_mean = rows["curve"] == rows["curve"].max()
            draw_curves(ax, rows[~is_mean], colour, alpha=0.2)
            draw_curves(ax, rows[is_mean], colour, lw=1.6, zorder=3)
        ax.set_title(
            f"Smoothed: the test rejects {rejected[case]:.1%}" if smoothed else style.spelled(case)
        )
    figure.supxlabel("ω")
    figure.supylabel("Y(ω)")
    return figure
