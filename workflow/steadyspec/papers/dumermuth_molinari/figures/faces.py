"""Figure 8: Chernoff faces whose two halves show two homologous channels."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse

from steadyspec.figures import style

FEATURES = {
    "cheek": "activity",
    "eye_height": "absolute_alpha",
    "eye_width": "absolute_beta",
    "pupil": "peak_frequency_hz",
    "brow_slant": "slope",
    "brow_height": "absolute_delta",
    "nose": "theta_over_beta",
    "smile": "mobility_hz",
    "mouth_width": "complexity",
    "ear": "absolute_gamma",
}


def faces(table: pd.DataFrame) -> Figure:
    """Each parameter is shown by its rank among all the spectra. The left channel comes first."""
    ranks = (
        table[list(FEATURES.values())].rank(pct=True).fillna(0.5).set_axis(list(FEATURES), axis=1)
    )
    groups = table.groupby("recording", sort=False)
    figure = style.new_figure(max(4, len(groups) / 2), 8)
    for ax, (name, rows) in zip(
        figure.subplots(4, -(-len(groups) // 4)).T.flat, groups, strict=False
    ):
        for sign, row in zip((-1, 1), rows.index, strict=False):
            _half(ax, ranks.loc[row], sign)
        ax.set(xlim=(-1.25, 1.25), ylim=(-1.1, 1.1), aspect="equal")
        ax.set_title(style.shortened(name, 24), loc="center")
        ax.set_axis_off()
    return figure


def _half(ax: Axes, face: pd.Series, sign: int) -> None:
    def line(x: Any, y: Any) -> None:
        ax.plot(sign * np.asarray(x), y, color=style.BLACK)

    def oval(x: float, y: float, width: float, height: float, fill: bool = False) -> None:
        ax.add_patch(Ellipse((sign * x, y), width, height, fill=fill, color=style.BLACK))

    angle = np.linspace(0, np.pi, 50)
    along = np.linspace(0, 1, 20)
    cheek = 0.72 + 0.28 * face["cheek"]
    line(cheek * np.sin(angle), np.cos(angle))
    oval(cheek + 0.07, 0.05, 0.14, 0.15 + 0.4 * face["ear"])
    oval(0.33, 0.25, 0.18 + 0.24 * face["eye_width"], 0.08 + 0.22 * face["eye_height"])
    oval(0.28 + 0.1 * face["pupil"], 0.25, 0.06, 0.06, fill=True)
    slant = 0.2 * (face["brow_slant"] - 0.5)
    line([0.17, 0.48], 0.5 + 0.13 * face["brow_height"] + np.array([-slant, slant]))
    line([0, 0.03 + 0.17 * face["nose"], 0], [0.15, -0.22, -0.22])
    line((0.15 + 0.3 * face["mouth_width"]) * along, -0.55 + 0.4 * (face["smile"] - 0.5) * along**2)
