"""Figures of accuracy and band importance: Nahmias' Table 3.2 and Figures 3.3, 4.2–4.5, 5.6."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style

_MODELS = {"svm": "SVM", "network": "Network"}


def accuracy(*tables: pd.DataFrame) -> Figure:
    """Takes each study's summary and then its folds."""
    count = len(tables) // 2
    figure = style.new_figure(max(6, 2.7 * count), 4.4)
    axes = figure.subplots(1, count, sharey=True, squeeze=False)[0]
    for ax, summary, folds in zip(axes, tables[::2], tables[1::2], strict=True):
        row = summary.iloc[0]
        real = folds["shuffle"] == 0
        sides = [folds["accuracy"][real], folds["accuracy"][~real]]
        ax.axhline(0.5, color=style.GREY, lw=0.8, ls=":")
        ax.boxplot(sides, widths=0.5, showfliers=False, medianprops={"color": style.BLACK})
        for place, values, colour in zip((1, 2), sides, (style.BLUE, style.GREY), strict=True):
            spread = np.linspace(-0.15, 0.15, len(values))
            ax.plot(place + spread, values, ".", color=colour, alpha=min(1, 3 / len(values) ** 0.5))
        ax.set(xticks=[1, 2], xticklabels=["True labels", "Shuffled"], ylim=(0, 1.03))
        ax.set_title(_title(row))
        ax.set_xlabel(
            f"{row['accuracy']:.1%} ({row['accuracy_low']:.1%} to {row['accuracy_high']:.1%})\n"
            f"{row['people']} people, {row['epochs']} epochs\n"
            "Kruskal-Wallis p = "
            f"{row['kruskal_p']:.2g}\n{_permutation_test(row, 'Permutation p = ')}"
        )
    axes[0].set_ylabel("Held-out balanced accuracy of each fold")
    return figure


def accuracy_table(*summaries: pd.DataFrame) -> Figure:
    rows = [
        [
            style.shortened(row["name"], 40),
            _MODELS[row["model"]],
            f"{row['people']} ({row['epochs']})",
            f"{100 * row['fold_mean']:.1f} ± {100 * row['fold_sd']:.1f}",
            f"{row['kruskal_p']:.2g}",
            _permutation_test(row),
        ]
        for _, row in pd.concat(summaries).iterrows()
    ]
    headings = "Classification", "Model", "People (epochs)", "Accuracy (%)"
    return style.table([*headings, "Kruskal-Wallis p", "Permutation p"], rows)


def _permutation_test(row: pd.Series, lead: str = "") -> str:
    """The p-value. One that could not have reached 0.05 is not shown, since it would mislead."""
    if row["least_p"] <= 0.05:
        return f"{lead}{row['permutation_p']:.2g} ({row['shuffles']} shuffles)"
    return f"Too few {'shuffles' if row['shuffles'] < 19 else 'people'} for a permutation p"


def bands(*tables: pd.DataFrame) -> Figure:
    columns = min(2, len(tables))
    figure = style.new_figure(1.5 + 4.5 * columns, 0.6 + 2.9 * len(tables) / columns)
    axes = figure.subplots(len(tables) // columns, columns, sharey=True, squeeze=False)
    for ax, table in zip(axes.flat, tables, strict=True):
        groups = table.groupby("epochs", sort=False)
        for index, (name, rows) in enumerate(groups):
            colour = (style.BLUE, style.SKY)[index]
            left = rows["accuracy"] - rows["accuracy_drop"]
            places = np.arange(len(rows)) + 0.4 * (index - (len(groups) - 1) / 2)
            margin = rows["high"] - rows["accuracy_drop"]
            label = style.spelled(name)
            ax.bar(places, left, 0.38, yerr=margin, color=colour, label=label, error_kw={"lw": 0.8})
            ax.axhline(rows["accuracy"].iloc[0], color=colour, lw=1, ls="--")
            for place in places[rows["q"] <= 0.05]:
                ax.text(place, 0.02, "*", ha="center", color="white", size=16)
        ax.axhline(0.5, color=style.GREY, lw=0.8, ls=":")
        ax.set(xticks=range(len(rows)), xticklabels=rows["band"], ylim=(0, 1.05))
        ax.set_title(_title(table.iloc[0]))
    figure.supylabel("Accuracy with the band replaced")
    style.shared_legend(figure)
    return figure


def _title(row: pd.Series) -> str:
    return f"{_MODELS[row['model']]}\n{style.shortened(row['name'], 32)}"
