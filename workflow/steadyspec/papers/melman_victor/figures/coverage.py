"""Figure 6, and the sweeps that extend it."""

from collections.abc import Sequence
from string import ascii_uppercase

import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style
from steadyspec.papers.melman_victor.figures.simulated import draw_truth

_LINES = ("-o", "--s", ":^")


def by_frequency(
    detail: pd.DataFrame,
    summary: pd.DataFrame,
    rates: Sequence[float],
    methods: Sequence[Sequence[str]],
) -> Figure:
    figure = style.new_figure(max(9, 2.3 * len(methods)), 3.6 * len(rates))
    keys = ["bursts_per_segment", "estimator", "interval"]
    details = detail.groupby(keys)
    means = summary.set_index(keys)["coverage"]
    parts = style.parts(figure, len(rates))
    for letter, part, rate in zip(ascii_uppercase, parts, rates, strict=False):
        title = f"{rate:g} bursts per segment" if rate else "No bursts"
        part.suptitle(f"{letter}  {title}", x=0.01, ha="left")
        axes = part.subplots(2, len(methods), sharex=True, sharey="row", height_ratios=[3, 2])
        for (above, below), (estimator, interval) in zip(axes.T, methods, strict=True):
            rows = details.get_group((rate, estimator, interval))
            colour = style.ESTIMATOR_COLOURS[estimator]
            mean = means[rate, estimator, interval]
            style.draw_spectrum(above, rows, colour, lw=0.7)
            draw_truth(above, rows)
            above.set_title(f"{style.spelled(estimator)}, {style.INTERVAL_NAMES[interval]}")
            below.plot(rows["frequency_hz"], rows["coverage"], color=colour, lw=0.5, alpha=0.6)
            below.axhline(0.95, color=style.BLACK, lw=1)
            below.axhline(mean, color=colour, lw=1.8)
            below.set_title(f"Mean coverage {mean:.3f}", fontsize=8.5, pad=3)
            below.set(xlabel=style.FREQUENCY, ylim=(-0.04, 1.04))
            style.log_x(below, [2, 5, 10, 20, 50, 100])
        axes[0, 0].set_ylabel(style.SIMULATED_POWER)
        axes[1, 0].set_ylabel("Coverage")
    return figure


def sweep(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 6.4)
    axes = figure.subplots(2, 2, sharex="col", sharey="row")
    sweeps = (
        ("bursts_per_segment", "n_segments", (20, 200), "{} segments"),
        ("n_segments", "bursts_per_segment", (0, 0.25, 0.5), "{} bursts per segment"),
    )
    for (above, below), (x, fixed, levels, name) in zip(axes.T, sweeps, strict=True):
        for estimator, rows in table.groupby("estimator"):
            for level, line in zip(levels, _LINES, strict=False):
                part = rows[rows[fixed] == level].sort_values(x)
                label = f"{style.spelled(estimator)}, {name.format(level)}"
                style.draw_curve(
                    above, part, x, "coverage", style.ESTIMATOR_COLOURS[estimator], line
                )
                style.draw_curve(
                    below, part, x, "bias_db", style.ESTIMATOR_COLOURS[estimator], line, label
                )
        above.axhline(0.95, color=style.BLACK, lw=0.8)
        below.axhline(0, color=style.BLACK, lw=0.8)
        below.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=2, fontsize=8)
    axes[0, 0].set(title="A  Against contamination", ylabel="Coverage of the 95% interval")
    axes[0, 1].set(title="B  Against length")
    axes[1, 0].set(xlabel="Bursts per segment", ylabel="Bias (dB)")
    axes[1, 1].set(xlabel="Segments")
    style.log_x(axes[1, 1], sorted(set(table["n_segments"])))
    return figure
