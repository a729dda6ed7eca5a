"""Average spectra, their correlations, and their principal components."""

import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style

_MOST_NAMED = 25
"""Recordings whose names fit beside the matrix of correlations."""


def overview(
    average: pd.DataFrame, correlation: pd.DataFrame, loadings: pd.DataFrame, scores: pd.DataFrame
) -> Figure:
    figure = style.new_figure(10, 7.6)
    (spread, matrix), (shapes, scatter) = figure.subplots(2, 2)
    freqs = average["frequency_hz"]
    mean = average["mean_db"]
    deviation = average["std_db"]
    spread.fill_between(freqs, average["min_db"], average["max_db"], color="#e3e3e3", label="Range")
    spread.fill_between(freqs, mean - deviation, mean + deviation, color="#b0b0b0", label="± 1 SD")
    spread.plot(freqs, mean, color=style.BLACK, label="Mean")
    spread.set(title="A  The average spectrum", xlabel=style.FREQUENCY, ylabel=style.EEG_POWER)
    spread.legend()

    names = correlation["recording"].unique()
    grid = correlation.pivot(
        index="recording", columns="other_recording", values="correlation"
    ).loc[names, names]
    figure.colorbar(
        matrix.imshow(grid, aspect="auto", interpolation="nearest"), label="Correlation"
    )
    named = range(0, len(names), -(-len(names) // _MOST_NAMED))
    matrix.set_yticks(named, [style.shortened(names[row]) for row in named], fontsize=6.5)
    matrix.set(title="B  Correlation between spectra", xticks=[])

    for number, (_, rows) in enumerate(loadings.groupby("component"), 1):
        shapes.plot(
            rows["frequency_hz"],
            rows["loading"],
            label=f"{number}: {rows['explained'].iloc[0]:.0%}",
        )
    shapes.set(title="C  Principal components", xlabel=style.FREQUENCY, ylabel="Loading")
    shapes.legend(title="Variance explained")
    scatter.plot(
        scores["component_1"], scores["component_2"], "o", color=style.BLACK, ms=4, alpha=0.6
    )
    scatter.set(title="D  Each spectrum", xlabel="Component 1 (dB)", ylabel="Component 2 (dB)")
    return figure
