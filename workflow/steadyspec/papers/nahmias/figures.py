"""Figure 5.5 and Tables 5.2 to 5.5. The others are those of the cohort's analyses."""

import pandas as pd
from matplotlib.figure import Figure

from steadyspec.cohort.quality.figures import histograms
from steadyspec.figures import style
from steadyspec.quality.scorer import IDEAL

_MOTION = {"still": style.GREEN, "cleaned": style.BLUE, "walking": style.ORANGE}


def motion(scores: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 3.4)
    groups = scores.groupby("epochs", sort=False)
    for ax, (name, rows) in zip(figure.subplots(1, 2), groups, strict=True):
        histograms(ax, rows, _MOTION)
        ax.set_title(style.spelled(name))
    return figure


def motion_table(means: pd.DataFrame, epochs: str) -> Figure:
    """Eq. 5.8 reduces to the probability of the clean class, so that is the score too."""
    rows = [
        [
            style.spelled(row.signal),
            *(_spread(p, row.score_sd) for p in (row.score, 1 - row.score, row.score)),
        ]
        for row in means[means["epochs"] == epochs].itertuples()
    ]
    return style.table(["Epochs", "Probability of clean", "Probability of motion", "Score"], rows)


def thresholds_table(table: pd.DataFrame) -> Figure:
    """The dissertation's thresholds and the chosen one, as far as they admit a feature."""
    table = table[table["threshold"].round(2).isin([0.2, 0.35, 0.5]) | table["chosen"]]
    rows = [
        [
            f"{row['threshold']:.2f}{', chosen' * row['chosen']}",
            str(row["features"]),
            *(_spread(row[kind], row[f"{kind}_sd"]) for kind in IDEAL),
            f"{row['delta']:.2f}",
        ]
        for _, row in table.iterrows()
    ]
    return style.table(["Largest total error", "Features", *map(style.spelled, IDEAL), "δ"], rows)


def held_out_table(ranking: pd.DataFrame) -> Figure:
    scores = ranking.set_index(ranking["signal"].mask(ranking["defines_clean"], "clean"))
    cells = [_spread(*scores.loc[kind, ["score", "score_sd"]]) for kind in IDEAL]
    row = ["Held out", *cells, f"{scores['delta']['clean']:.2f}"]
    return style.table(["Epochs", *map(style.spelled, IDEAL), "δ"], [row])


def _spread(mean: float, deviation: float) -> str:
    return f"{mean:.2f} ± {deviation:.2f}"
