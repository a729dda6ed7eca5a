"""Figure 5.5. The others are those of the cohort's analyses."""

import pandas as pd
from matplotlib.figure import Figure

from steadyspec.cohort.quality.figures import histograms
from steadyspec.figures import style

_MOTION = {"still": style.GREEN, "cleaned": style.BLUE, "walking": style.ORANGE}


def motion(scores: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 3.4)
    groups = scores.groupby("epochs", sort=False)
    for ax, (name, rows) in zip(figure.subplots(1, 2), groups, strict=True):
        histograms(ax, rows, _MOTION)
        ax.set_title(style.spelled(name))
    return figure
