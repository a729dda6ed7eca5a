"""A contrast's figure for a paper: the groups' spectra, each person, and scalp maps."""

import json
import math
import textwrap
from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from steadyspec.cohort.measures import default_regions
from steadyspec.figures import scalp, style
from steadyspec.figures.colours import GROUP_COLOURS
from steadyspec.io.files import AnyPath, atomic
from steadyspec.io.tables import read_table
from steadyspec.recordings.channels.scalp import flattened
from steadyspec.spectra.bands import in_band
from steadyspec.spectra.inference.significance import FDR

Sidecar = Mapping[str, Any]

# The usual widths of a figure in a journal.
TWO_COLUMNS_MM = 180
ONE_COLUMN_MM = 85
_MM_PER_INCH = 25.4
# Journals ask for 5 to 8 points in a font such as Arial, and for text that stays text.
_SETTINGS: dict[Any, Any] = {
    **dict.fromkeys(("font.size", "axes.titlesize", "figure.titlesize", "legend.fontsize"), 7),
    **dict.fromkeys(("xtick.labelsize", "ytick.labelsize"), 6.5),
    "axes.linewidth": 0.6,
    "svg.fonttype": "none",
    "svg.hashsalt": "steadyspec",
}
_LETTERS_PER_MM = 0.68
_DOTS_PER_INCH = 300
# Without a date in the files, a rerun gives equal ones.
_UNDATED = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}
# The names of more channels would not fit in a title.
_MOST_NAMED_CHANNELS = 4
# The labels of more groups would overlap if they stayed upright.
_MOST_UPRIGHT_LABELS = 4
# A legend of more groups would cover the curves, so it goes outside the axes.
_MOST_GROUPS_INSIDE = 4
# An axis reaches at most this far beyond the levels, however wide their intervals are.
_MOST_MARGIN_DB = 10


def save_figure(sidecar_path: AnyPath, width_mm: float, paths: Sequence[AnyPath]) -> None:
    sidecar = json.loads(Path(sidecar_path).read_bytes())
    table = read_table(Path(sidecar_path).with_suffix(".tsv"))
    with style.styled(), mpl.rc_context(_SETTINGS):
        figure = _figure(table[table["comparison"] == sidecar["effect"]], sidecar, width_mm)
        for path in map(Path, paths):
            with atomic(path) as partial:
                metadata = _UNDATED.get(path.suffix)
                figure.savefig(
                    partial, format=path.suffix[1:], dpi=_DOTS_PER_INCH, metadata=metadata
                )
            figure.set_layout_engine("none")


def _figure(table: pd.DataFrame, sidecar: Sidecar, width_mm: float) -> Figure:
    table = table[table["channel"].isin(default_regions(sidecar["channels"])["all"])]
    places = [[name, *place] for name, place in sidecar["positions"].items()]
    positions = pd.DataFrame(places, columns=["channel", "x", "y", "z"])
    positions = scalp.placed(positions[positions["channel"].isin(table["channel"])])
    bands = _by_band(table, sidecar["bands"])
    has_maps = bool(len(positions) and bands)

    is_wide = width_mm > ONE_COLUMN_MM
    n_columns = max(1, min(len(bands), 7 if is_wide else 3))
    n_groups = len(sidecar["shown"]["groups"])
    legend_columns = 4 if is_wide else 2
    has_legend_inside = n_groups <= _MOST_GROUPS_INSIDE
    upper_mm = 62 if is_wide else 108
    upper_mm += 0 if has_legend_inside else 4 * math.ceil(n_groups / legend_columns)
    lower_mm = 8 + (32 if is_wide else 27) * math.ceil(len(bands) / n_columns) if has_maps else 48
    figure = style.new_figure(width_mm / _MM_PER_INCH, (upper_mm + lower_mm) / _MM_PER_INCH)
    upper, lower = style.parts(figure, 2, height_ratios=[upper_mm, lower_mm])
    left, right = upper.subplots(1, 2, width_ratios=[5, 4]) if is_wide else upper.subplots(2)
    _draw_spectra(left, sidecar)
    key: dict[str, Any] = {"handles": left.lines, "handletextpad": 0.3, "handlelength": 1.5}
    if has_legend_inside:
        left.legend(**key)
    else:
        upper.legend(**key, loc="outside upper left", ncols=legend_columns, columnspacing=1)
    _draw_people(right, sidecar)

    kind = sidecar["comparisons"][sidecar["effect"]]["kind"]
    column = "f" if kind == "f_test" else "difference_db"
    if has_maps:
        _draw_maps(lower, bands, column, positions, n_columns)
    else:
        _draw_channels(lower.subplots(), table, column)
    title = f"c  {'Change ' * (kind == 'slope')}{sidecar['effect']}"
    lower.suptitle(textwrap.fill(title, int(width_mm * _LETTERS_PER_MM)), x=0.01, ha="left")
    return figure


def _by_band(table: pd.DataFrame, bands: Mapping[str, Sequence[float]]) -> dict[str, pd.DataFrame]:
    """The rows of each band, under a title with the part of it that was tested."""
    freqs = table["frequency_hz"]
    found = {}
    for name, (low, high) in bands.items():
        rows = table[in_band(freqs.round(6).to_numpy(), (low, high))]
        if rows["frequency_hz"].nunique() > 1:
            edges = f"{max(low, freqs.min()):.3g}–{min(high, freqs.max()):.3g} Hz"
            found[f"{style.shortened(name)}\n{edges}"] = rows
    return found


def _draw_spectra(ax: Axes, sidecar: Sidecar) -> None:
    shown = sidecar["shown"]
    freqs = shown["freqs"]
    if shown["area"]:
        ax.axvspan(*shown["range_hz"], facecolor="#eeeeee", edgecolor="#eeeeee", lw=1, zorder=0)
    for group, colour in zip(shown["groups"], cycle(GROUP_COLOURS)):
        mean, margin = (np.array(group["spectrum"][key], float) for key in ("mean", "margin"))
        ax.fill_between(freqs, mean - margin, mean + margin, color=colour, alpha=0.18, lw=0)
        # Matplotlib leaves a name out of the legend if it begins with an underscore.
        label = f" {style.shortened(group['name'], 40)} (n = {len(group['people'])})"
        ax.plot(freqs, mean, color=colour, lw=1, label=label)
    channels = shown["channels"]
    where = f"Mean of {len(channels)} channels"
    if len(channels) <= _MOST_NAMED_CHANNELS:
        where = ", ".join(map(style.shortened, channels))
    ax.set(title=f"a  {where}", xlabel=style.FREQUENCY, ylabel=style.EEG_POWER)
    ax.margins(x=0)
    # The interval of two or three people can be wide enough to flatten all curves.
    levels = np.concatenate([np.asarray(line.get_ydata(), float) for line in ax.lines])
    bottom, top = ax.get_ylim()
    ax.set_ylim(
        max(bottom, np.nanmin(levels) - _MOST_MARGIN_DB),
        min(top, np.nanmax(levels) + _MOST_MARGIN_DB),
    )


def _draw_people(ax: Axes, sidecar: Sidecar) -> None:
    shown = sidecar["shown"]
    if shown["number"]:
        _against_number(ax, shown["groups"], shown["number"])
    else:
        _by_group(ax, shown["groups"], len(sidecar.get("factors", ())))
    unit = "stretch" if sidecar["unit"] == "segment" else "person"
    where = "–".join(dict.fromkeys(f"{hertz:.3g}" for hertz in shown["range_hz"])) + " Hz"
    where = f"{shown['area']} ({where})" if shown["area"] else where
    ax.set(title=f"b  Each {unit}, {where}", ylabel=style.EEG_POWER)


def _by_group(ax: Axes, groups: Sequence[Sidecar], n_factors: int) -> None:
    everyone = list(dict.fromkeys(name for group in groups for name in group["people"]))
    # Steps of the golden ratio spread the points evenly, and the same way in every run.
    shifts = {name: 0.3 * (0.618 * at % 1) - 0.25 for at, name in enumerate(everyone)}
    for name in everyone:
        points = [(at, g["people"][name]) for at, g in enumerate(groups) if name in g["people"]]
        for pair in pairwise(points):
            x, y = np.transpose(pair)
            ax.plot(x + shifts[name], y, color=style.GREY, lw=0.3, alpha=0.6, zorder=1)
    for at, (group, colour) in enumerate(zip(groups, cycle(GROUP_COLOURS))):
        x = at + np.array([shifts[name] for name in group["people"]])
        ax.scatter(x, list(group["people"].values()), 7, colour, alpha=0.7, lw=0)
        level = group["level"]
        ax.errorbar(at + 0.2, level["mean"], level["margin"], fmt="s", ms=3, lw=1, color=colour)
    is_crowded = len(groups) > _MOST_UPRIGHT_LABELS
    names = [
        list(map(style.shortened, group["name"].split(", ", max(n_factors - 1, 0))))
        for group in groups
    ]
    labels = [(", " if is_crowded else "\n").join(parts) for parts in names]
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
    ax.set_xticks(range(len(groups)), labels, **(slant if is_crowded else {}))
    ax.set_xlim(-0.6, len(groups) - 0.4)


def _against_number(ax: Axes, groups: Sequence[Sidecar], number: Sidecar) -> None:
    for group, colour in zip(groups, cycle(GROUP_COLOURS)):
        x = [number["values"][name] for name in group["people"]]
        ax.scatter(x, list(group["people"].values()), 9, colour, alpha=0.8, lw=0)
    ax.set_xlabel(number["name"])


def _draw_maps(
    part: SubFigure,
    bands: Mapping[str, pd.DataFrame],
    column: str,
    positions: pd.DataFrame,
    n_columns: int,
) -> None:
    means = {name: rows.groupby("channel")[column].mean() for name, rows in bands.items()}
    limit = max(float(values.abs().max()) for values in means.values()) or 1.0
    scale: dict[str, Any] = {"cmap": "RdBu_r", "vlim": (-limit, limit)}
    if column == "f":
        scale = {"cmap": "Reds", "vlim": (0, limit)}
    axes = part.subplots(math.ceil(len(bands) / n_columns), n_columns, squeeze=False).ravel()
    dot: dict[str, Any] = {
        "marker": "o",
        "markersize": 2.5,
        "markerfacecolor": "w",
        "markeredgewidth": 0.4,
    }
    image = None
    for ax, (name, rows) in zip(axes, bands.items(), strict=False):
        drawn = means[name].reindex(positions.index).dropna()
        is_found = drawn.index.isin(rows["channel"][rows["q"] <= FDR])
        marks = {"mask": is_found, "mask_params": dot, "sensors": False}
        image = scalp.draw_map(ax, drawn, positions, **scale, **marks) or image
        if len(drawn) >= scalp.FEWEST_ELECTRODES and not ax.images:  # Discs, which take no mask.
            places = flattened(positions.loc[drawn.index].to_numpy())
            ax.plot(*places[is_found].T, ls="", markeredgecolor="k", zorder=4, **dot)
        ax.set_title(name, loc="center")
    for ax in axes[len(bands) :]:
        ax.set_axis_off()
    if image is not None:
        label = "Mean F" if column == "f" else "dB"
        part.colorbar(image, ax=list(axes), label=label, shrink=0.8, aspect=12)


def _draw_channels(ax: Axes, table: pd.DataFrame, column: str) -> None:
    """For channels that make no scalp map."""
    for name, rows in table.groupby("channel", sort=False):
        label = f" {style.shortened(str(name))}"
        (line,) = ax.plot(rows["frequency_hz"], rows[column], lw=0.8, label=label)
        found = rows[rows["q"] <= FDR]
        ax.plot(found["frequency_hz"], found[column], "o", ms=1.5, color=line.get_color())
    ax.axhline(0, color=style.GREY, lw=0.6)
    ax.set(xlabel=style.FREQUENCY, ylabel="F" if column == "f" else "Effect (dB)")
    if table["channel"].nunique() <= len(style.PALETTE):
        ax.legend(ncols=4)
