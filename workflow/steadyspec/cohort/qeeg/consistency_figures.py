"""Figures of the features' consistency: Table 2.2 and Figures 2.2 to 2.6 of Nahmias."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import parameters, style

_MEASURES = ("stationarity", "intra_subject", "inter_subject", "correlation")
_ROBUST = r"(?:mean|median|screened)_"


def _boxes(ax: Axes, rows: pd.DataFrame, by: str, column: str) -> None:
    """A box across channels for each value of a column."""
    groups = {name: values.dropna() for name, values in rows.groupby(by, sort=False)[column]}
    labels = [name if isinstance(name, str) else f"{name:g}" for name in groups]
    ax.boxplot(
        list(groups.values()),
        tick_labels=labels,
        medianprops={"color": style.VERMILION},
        flierprops={"ms": 2},
    )


def _present(features: Sequence[str], table: pd.DataFrame) -> list[str]:
    """Users name their own bands, which need not include the ones in the dissertation's figures."""
    return [name for name in features if name in set(table["feature"])]


def summary(table: pd.DataFrame) -> Figure:
    table = table[~table["feature"].str.match(_ROBUST)]
    measures = [name for name in _MEASURES if name in table]
    half = (len(table) + 1) // 2
    figure = style.new_figure(10, 6.4)
    for ax, rows in zip(figure.subplots(1, 2), (table.iloc[:half], table.iloc[half:]), strict=True):
        names = map(style.spelled, rows["feature"])
        headings = map(style.spelled, measures)
        style.draw_matrix(
            ax, rows[measures].to_numpy(), names, headings, cmap="Blues", vmin=0, vmax=1.3
        )
    return figure


def variation(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 3.5)
    *forms, one_band = figure.subplots(1, 3)
    for ax, form, title in zip(
        forms, ("summed", "absolute"), ("A  Summed, as published", "B  As integrals"), strict=True
    ):
        for feature, rows in table[table["feature"].str.startswith(form)].groupby(
            "feature", sort=False
        ):
            middle = rows.groupby("epoch_seconds")["variation"].median()
            ax.plot(middle.index, middle, "o-", ms=3, label=feature.partition("_")[2])
        ax.set(title=title, ylim=(0, None))
        style.log_x(ax, middle.index)
    shown, *_ = _present(["summed_theta", *table["feature"].unique()[::-1]], table)
    _boxes(one_band, table[table["feature"] == shown], "epoch_seconds", "variation")
    one_band.set_title(f"C  {style.spelled(shown)}, across channels")
    style.shared_legend(figure, 7)
    figure.supxlabel("Epoch length (s)")
    figure.supylabel("Coefficient of variation of log power")
    return figure


def stationarity(table: pd.DataFrame, features: Sequence[str]) -> Figure:
    table = table.assign(
        pair=table["shorter"].map("{:g}".format) + " : " + table["longer"].map("{:g}".format)
    )
    figure = style.new_figure(10, 3.5)
    features = _present(features, table)
    for ax, feature in zip(figure.subplots(1, len(features), sharey=True), features, strict=True):
        _boxes(ax, table[table["feature"] == feature], "pair", "consistent")
        ax.set(title=style.spelled(feature), ylim=(-0.04, 1.04))
        ax.tick_params(axis="x", rotation=90)
    figure.supxlabel("Epoch lengths compared (s)")
    figure.supylabel("Share of recordings with p > 0.05")
    return figure


def visits(within: pd.DataFrame, between: pd.DataFrame, features: Sequence[str]) -> Figure:
    figure = style.new_figure(9, 5.6)
    features = _present(features, within)
    axes = figure.subplots(2, len(features), sharex=True, sharey=True, squeeze=False)
    for (above, below), feature in zip(axes.T, features, strict=True):
        same_person, shuffled = (table[table["feature"] == feature] for table in (within, between))
        for ax, column in ((above, "consistent"), (below, "correlation")):
            _boxes(ax, same_person, "epoch_seconds", column)
            for place, (_, values) in enumerate(shuffled.groupby("epoch_seconds")[column], 1):
                x = place + 0.3 + np.linspace(0, 0.15, len(values))
                ax.plot(
                    x,
                    values,
                    ".",
                    color=style.BLUE,
                    ms=2,
                    alpha=0.5,
                    label="Different people: the best channel of each shuffle",
                )
        above.set(title=style.spelled(feature), ylim=(-0.04, 1.04))
    axes[0, 0].set_ylabel("Share of people with p > 0.05")
    axes[1, 0].set_ylabel("Spearman's |r| between visits")
    style.shared_legend(figure)
    figure.supxlabel("Epoch length (s)")
    return figure


def maps(
    within: pd.DataFrame, positions: pd.DataFrame, column: str, features: Sequence[str]
) -> Figure:
    medians = (
        within.groupby(["channel", "feature"])[column]
        .median()
        .rename_axis(["channel", "parameter"])
    )
    return parameters.maps(
        medians.rename("value").reset_index(),
        positions,
        {name: style.spelled(name) for name in _present(features, within)},
    )


def repeatability(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 3.4)
    change, against = figure.subplots(1, 2, sharex=True)
    for index, (name, rows) in enumerate(table.groupby("estimator", sort=False)):
        x = rows["epoch_seconds"] * 1.03**index
        colour = style.ESTIMATOR_COLOURS[name]
        change.plot(
            rows["epoch_seconds"],
            rows["change_db"],
            "o-",
            ms=3,
            color=colour,
            label=style.spelled(name),
        )
        margin = rows["against_plain_db_high"] - rows["against_plain_db"]
        against.errorbar(x, rows["against_plain_db"], margin, fmt="o-", ms=3, color=colour)
    change.set_ylabel("Mean change between visits (dB)")
    against.set_ylabel("Minus the periodogram's (dB)")
    style.log_x(change, table["epoch_seconds"].unique())
    style.shared_legend(figure)
    figure.supxlabel("Epoch length (s)")
    return figure
