"""Two conditions' spectra, and where they differ."""

from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import style

SIDES = (style.PURPLE, style.BLACK)


def draw_sides(ax: Axes, rows: pd.DataFrame, names: tuple[str, str], fdr: float) -> None:
    for column, name, colour in zip(("a_db", "b_db"), names, SIDES, strict=True):
        ax.plot(rows["frequency_hz"], rows[column], color=colour, lw=1, label=name)
    mark_significant(ax, rows, names, fdr)


def mark_significant(ax: Axes, rows: pd.DataFrame, names: tuple[str, str], fdr: float) -> None:
    """A row of marks along the foot for each direction."""
    found = rows[rows["q"] <= fdr]
    for sign, name, colour, height in zip((1, -1), names, SIDES, (0.055, 0.02), strict=True):
        freqs = found["frequency_hz"][np.sign(found["difference_db"]) == sign]
        ax.plot(
            freqs, np.full(len(freqs), height), "s", ms=2, color=colour,
            transform=ax.get_xaxis_transform(), label=f"Higher in {name}, q ≤ {fdr:g}",
        )  # fmt: skip
    ax.margins(y=0.12)


@style.styled()
def plot_f_test(rows: pd.DataFrame | None, pairs: dict[str, pd.DataFrame], fdr: float) -> Figure:
    """One channel's F, if there is one, above each difference with its interval."""
    figure = style.new_figure(7, 3.6 if rows is None else 5.5)
    axes = figure.subplots(1 + (rows is not None), sharex=True, squeeze=False)[:, 0]
    curves = [] if rows is None else [(axes[0], rows, "f", style.BLACK, "F")]
    for (name, pair), colour in zip(pairs.items(), cycle(style.PALETTE)):
        curves.append((axes[-1], pair, "difference_db", colour, name))
        limits = pair["lower_db"], pair["upper_db"]
        axes[-1].fill_between(pair["frequency_hz"], *limits, color=colour, alpha=0.15, lw=0)
    for ax, table, column, colour, name in curves:
        ax.plot(table["frequency_hz"], table[column], color=colour, label=name)
        found = table[table["q"] <= fdr]
        ax.plot(found["frequency_hz"], found[column], "o", ms=3, color=colour)
        ax.set_ylabel("F" if column == "f" else "Difference (dB)")
        ax.legend()
    axes[0].set_title(f"{curves[0][1]['channel'].iloc[0]}; dots mark q ≤ {fdr:g}")
    axes[-1].axhline(0, color=style.GREY, lw=0.6)
    axes[-1].set_xlabel(style.FREQUENCY)
    return figure
