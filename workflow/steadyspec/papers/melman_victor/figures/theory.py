"""Figures 1, 2 and 8: how the interval and the scale factor come about."""

import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style


def gaps(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 2.9)
    quantiles = table.groupby("quantile")
    axes = figure.subplots(1, len(quantiles), sharey=True)
    for ax, (quantile, rows) in zip(axes, quantiles, strict=True):
        inside = rows[rows["inside"]]
        outside = rows[~rows["inside"]]
        for part, colour, label in ((inside, "white", "In"), (outside, style.GREY, "Outside")):
            bars = {"color": colour, "edgecolor": style.BLACK, "linewidth": 0.6}
            ax.bar(part["gap"], part["probability"], label=f"{label} the 95% interval", **bars)
        ranks = f"ranks {inside['gap'].min()} to {inside['gap'].max() + 1}"
        ax.set_title(f"h = {quantile:g}: {ranks} hold {inside['probability'].sum():.3f}")
        ax.set_xlabel("Gap i, between ranks i and i + 1")
    axes[0].set_ylabel("Probability of holding the quantile")
    style.shared_legend(figure)
    return figure


def sample_size(nominal: pd.DataFrame, fewest: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 3.1)
    left, right = figure.subplots(1, 2)
    colour = style.ESTIMATOR_COLOURS["median"]
    finite = nominal[nominal["lower_rank"] > 0]
    left.plot(finite["n_segments"], finite["coverage"], ".-", color=colour, lw=0.6, ms=4)
    left.axhline(0.95, color=style.BLACK, lw=0.8)
    left.set(title="A  The median's 95% interval", xlabel="Segments", ylabel="Nominal coverage")
    right.step(fewest["quantile"], fewest["n_segments"], where="mid", color=colour)
    right.set(title="B  For two finite limits", xlabel="Quantile h", ylabel="Fewest segments")
    right.set_ylim(bottom=0)
    return figure


def rank_mapping(mapping: pd.DataFrame, factors: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 4.2)
    axes = figure.subplot_mosaic("AC;BC", height_ratios=[2, 1])
    curve = mapping[mapping["rank"].isna()]
    ranks = mapping.dropna()
    cumulative = axes["A"]
    density = axes["B"]
    cumulative.plot(curve["power"], curve["cumulative"], color=style.BLACK)
    density.plot(curve["power"], curve["density"], color=style.BLACK)
    for row in ranks.itertuples():
        middle = row.rank == ranks["rank"].median()
        colour, width = (style.VERMILION, 1.4) if middle else (style.GREY, 0.6)
        cumulative.plot(
            [0, row.power, row.power], [row.cumulative, row.cumulative, 0], color=colour, lw=width
        )
        density.plot([row.power] * 2, [0, row.density], color=colour, lw=width)
    cumulative.sharex(density)
    cumulative.set(title="A  Uniform ranks, carried through the CDF", ylabel="s(x)", ylim=(0, 1))
    density.set(title="B  The χ²/d density", xlabel="Power x (true power = 1)", ylabel="q(x)")
    density.set(xlim=(0, curve["power"].max()), ylim=(0, None))
    ax = axes["C"]
    ax.plot(factors["n_segments"], factors["scale_factor"], ".-", color=style.VERMILION, lw=0.6)
    ax.axhline(factors["limit"].iloc[0], color=style.BLACK, lw=0.8, label="Median of χ²/d")
    ax.set(title="C  The scale factor", xlabel="Segments B", ylabel="C(0.5, 10, B)")
    style.log_x(ax)
    ax.legend()
    return figure
