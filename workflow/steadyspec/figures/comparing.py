"""Two conditions' spectra, and where they differ."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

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
