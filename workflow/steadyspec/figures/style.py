"""The one style of all figures: colours, names, axes and saving."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure, SubFigure
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, NullFormatter
from matplotlib.transforms import Bbox

from steadyspec.arrays import FloatArray, decibels
from steadyspec.figures.colours import BLACK as BLACK
from steadyspec.figures.colours import BLUE as BLUE
from steadyspec.figures.colours import ESTIMATOR_COLOURS as ESTIMATOR_COLOURS
from steadyspec.figures.colours import GREEN as GREEN
from steadyspec.figures.colours import GREY as GREY
from steadyspec.figures.colours import ORANGE as ORANGE
from steadyspec.figures.colours import PALETTE as PALETTE
from steadyspec.figures.colours import PURPLE as PURPLE
from steadyspec.figures.colours import SKY as SKY
from steadyspec.figures.colours import VERMILION as VERMILION

_NAMES = {"mne_median_welch": "MNE's median Welch", "mcd": "MCD"}
INTERVAL_NAMES = {
    "order_statistic": "order statistics",
    "jackknife": "jackknife",
    "bootstrap": "bootstrap",
    "chi2": "χ²",
}
FREQUENCY = "Frequency (Hz)"
EEG_POWER = "Power (dB re 1 µV²/Hz)"
SIMULATED_POWER = "Power (dB re 1 unit²/Hz)"

_SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=PALETTE),
    "figure.titlesize": 10.5,
    "figure.labelsize": 9,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.2,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "pdf.fonttype": 42,
    # Channel and file names come from users, and a $ in one is not mathematics.
    "text.parse_math": False,
}


@contextmanager
def styled() -> Iterator[None]:
    """The style, as a decorator or a context. The caller's own settings are left alone."""
    with mpl.rc_context(_SETTINGS):
        yield


def new_figure(width: float, height: float) -> Figure:
    """A figure of this size in inches, which needs no screen."""
    return Figure(figsize=(width, height), layout="constrained")


def notice(text: str) -> Figure:
    """A text that replaces a figure that cannot be drawn, and says why."""
    figure = Figure(figsize=(9, 0.9))
    figure.text(0.01, 0.5, text, va="center", color=GREY, wrap=True)
    return figure


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> Figure:
    """One of a paper's tables, as a picture."""
    widths = np.array([[len(cell) + 3 for cell in row] for row in (headings, *rows)]).max(axis=0)
    figure = Figure(figsize=(0.072 * widths.sum(), 0.28 * (len(rows) + 1)))
    ax = figure.add_axes((0.01, 0.02, 0.98, 0.96))
    ax.set_axis_off()
    shares = list(widths / widths.sum())
    grid = ax.table(rows, colLabels=headings, colWidths=shares, bbox=Bbox.unit(), edges="open")
    grid.auto_set_font_size(False)
    grid.set_fontsize(9)
    for (row, column), cell in grid.get_celld().items():
        cell.set_text_props(ha="center" if column else "left", weight="normal" if row else "bold")
        cell.PAD = 0.02
        cell.visible_edges = "B" if row in (0, len(rows)) else ""
    return figure


def parts(
    figure: Figure | SubFigure, rows: int, columns: int = 1, **ratios: Any
) -> list[SubFigure]:
    """The figure split into a grid of parts, row by row."""
    return list(figure.subfigures(rows, columns, squeeze=False, **ratios).flat)


def panels(names: Sequence[str], width: float = 10) -> tuple[Figure, dict[str, Axes]]:
    """A titled panel for each name, with tick labels on the outer ones. Give them equal limits.

    Automatic layout takes seconds for a dense cap, so the margins are fixed.
    """
    n_columns = min(8, math.ceil(math.sqrt(len(names))) + (len(names) > 9))
    n_rows = math.ceil(len(names) / n_columns)
    height = 1.3 + n_rows * min(2.4, 0.78 * width / n_columns)
    figure = Figure(figsize=(width, height))
    grid = figure.add_gridspec(
        n_rows, n_columns, left=0.75 / width, right=0.985, top=1 - 0.65 / height,
        bottom=0.65 / height, wspace=0.12, hspace=0.05 * n_columns,
    )  # fmt: skip
    axes = {name: figure.add_subplot(grid[index]) for index, name in enumerate(names)}
    for index, (name, ax) in enumerate(axes.items()):
        ax.set_title(shortened(name), pad=2, y=1, fontsize=9)
        ax.tick_params(labelleft=not index % n_columns, labelbottom=index + n_columns >= len(names))
        ax.locator_params(nbins=max(3, 24 // n_columns // 2))
    return figure, axes


def head_panels(part: Figure | SubFigure) -> dict[str, Axes]:
    """A panel for each pair of the longitudinal bipolar montage, as seen from above."""
    layout: Any = [
        ["Fp1-F7", "Fp1-F3", ".", "Fp2-F4", "Fp2-F8"],
        ["F7-T7", "F3-C3", "Fz-Cz", "F4-C4", "F8-T8"],
        ["T7-P7", "C3-P3", "Cz-Pz", "C4-P4", "T8-P8"],
        ["P7-O1", "P3-O1", ".", "P4-O2", "P8-O2"],
    ]
    axes = part.subplot_mosaic(layout, sharex=True, sharey=True)
    for name, ax in axes.items():
        ax.set_title(name, pad=2)
    return axes


def shortened(name: str, most: int = 16) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def spelled(name: str) -> str:
    """A name from a table, as a label."""
    return _NAMES.get(name) or name.replace("_", " ").capitalize()


def shade(colour: str, strength: float) -> tuple[float, float, float]:
    """The colour lightened (strength under 1) or darkened (over 1)."""
    rgb = np.array(to_rgb(colour))
    red, green, blue = 1 - strength * (1 - rgb) if strength <= 1 else rgb / strength
    return red, green, blue


def draw_spectrum(
    ax: Axes, rows: pd.DataFrame, colour: Any, label: str | None = None, **line: Any
) -> None:
    """One spectrum in decibels, with its interval where that has both limits."""
    freqs = rows["frequency_hz"].to_numpy()
    if "lower" in rows:
        lower = decibels(rows["lower"])
        upper = decibels(rows["upper"])
        bounded = np.isfinite(lower) & np.isfinite(upper)
        ax.fill_between(freqs, lower, upper, where=list(bounded), color=colour, alpha=0.22, lw=0)
    ax.plot(freqs, decibels(rows["power"]), color=colour, label=label, **line)


def draw_curve(
    ax: Axes, rows: pd.DataFrame, x: str, y: str, colour: str, line: str, label: str | None = None
) -> None:
    """A measured curve with its Monte Carlo interval."""
    ax.fill_between(rows[x], rows[f"{y}_low"], rows[f"{y}_high"], color=colour, alpha=0.2, lw=0)
    ax.plot(rows[x], rows[y], line, color=colour, ms=3.5, label=label)


def draw_matrix(
    ax: Axes,
    values: FloatArray,
    rows: Iterable[str],
    columns: Iterable[str],
    text: str = "{:.2f}",
    **image: Any,
) -> Any:
    """A labelled grid of colours, with each value written on it unless ``text`` is empty."""
    picture = ax.imshow(values, aspect="auto", **image)
    ax.set_yticks(range(values.shape[0]), rows)
    ax.set_xticks(range(values.shape[1]), columns, rotation=45, ha="right", rotation_mode="anchor")
    for row, column in np.argwhere(np.isfinite(values)) if text else ():
        value = values[row, column]
        ink = "white" if sum(picture.cmap(picture.norm(value))[:3]) < 1.55 else BLACK
        ax.text(column, row, text.format(value), ha="center", va="center", color=ink, fontsize=7.5)
    return picture


def log_x(ax: Axes, ticks: Iterable[float] | None = None) -> None:
    """A logarithmic x axis with plain numbers."""
    ax.set_xscale("log")
    if ticks is not None:
        ax.set_xticks(list(ticks))
        ax.set_xticks([], minor=True)
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    ax.xaxis.set_minor_formatter(NullFormatter())


def shared_legend(figure: Figure, columns: int = 6) -> None:
    """One legend above the panels, with each label once."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    place: Any = "outside upper center" if figure.get_layout_engine() else "upper center"
    figure.legend(entries.values(), entries.keys(), loc=place, ncols=columns)


def save(figure: Figure, *paths: str | Path) -> None:
    """Write the figure in each path's format, with no date, so that a rerun gives equal files."""
    with styled():
        for path in map(Path, paths):
            undated = {"CreationDate": None} if path.suffix == ".pdf" else None
            figure.savefig(path, dpi=150, metadata=undated)
            # Laying out is half of the work, and once is enough.
            figure.set_layout_engine("none")
