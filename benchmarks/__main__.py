"""./run benchmark [suite] writes a table and a figure to results/benchmark."""

import argparse
import warnings
from importlib import import_module
from pathlib import Path

import mne
import pandas as pd
from matplotlib.figure import Figure

from steadyspec.figures import style
from steadyspec.io.tables import write_table

SUITES = (
    *("speed", "scale", "accuracy", "interference", "heart_and_sweat"),
    *("thresholds", "steady_thresholds", "channels", "people", "checks", "measures", "events"),
)


@style.styled()
def draw(table: pd.DataFrame) -> Figure:
    """The first three columns are the task, the method, and what was measured."""
    title, _, measure = table.columns[:3]
    tasks = table.groupby(title, sort=False)
    unit = " s" if measure == "seconds" else ""
    figure = style.new_figure(8, 0.22 * len(table) + 0.7 * len(tasks))
    axes = figure.subplots(len(tasks), height_ratios=tasks.size())
    for ax, (task, rows) in zip(axes, tasks, strict=True):
        colours = [style.BLUE if name.startswith("Ours") else style.GREY for name in rows["method"]]
        ax.bar_label(ax.barh(rows["method"], rows[measure], color=colours), fmt=f" %.3g{unit} ")
        ax.set(title=task, xticks=[], xmargin=0.15)
        ax.invert_yaxis()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser("./run benchmark")
    parser.add_argument(
        "suite",
        nargs="?",
        choices=SUITES,
        default="speed",
    )
    suite = parser.parse_args().suite
    rows = []
    warnings.simplefilter("ignore")
    mne.set_log_level("error")
    for task in import_module(f"benchmarks.{suite}").TASKS:
        for row in task():
            task_name, method, value = row[:3]
            print(f"{value:8.3f}  {task_name}: {method}", flush=True)
            rows.append(row)
    stem = Path("results/benchmark", suite)
    table = pd.DataFrame(rows)
    write_table(table, f"{stem}.tsv")
    style.save(draw(table), f"{stem}.png")
    print(f"See {stem}.tsv and {stem}.png")


if __name__ == "__main__":
    main()
