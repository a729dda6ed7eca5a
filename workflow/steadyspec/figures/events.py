"""Power around an event: a time-frequency map, the bands' time courses, and scalp maps."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.figures import scalp, style

CHANGE = "Change (dB)"
TIME = "Time from the event (s)"
LEAST_RANGE_DB = 3.0
"""The colours span at least this to each side, so that noise does not look like an effect."""


class Map(NamedTuple):
    """Of one channel."""

    times: FloatArray
    freqs: FloatArray
    change_db: FloatArray
    """As (freqs, times)."""
    n_trials: IntArray
    """At each time."""


class Scalp(NamedTuple):
    window: tuple[float, float]
    changes: pd.DataFrame
    """With channel, band and change_db."""
    positions: Mapping[str, Sequence[float]]


@style.styled()
def draw_event(
    figure: Figure,
    picture: Map,
    title: str,
    baseline: tuple[float, float],
    courses: pd.DataFrame | None,
    maps: Sequence[Scalp],
) -> Figure:
    """``courses`` has the channel's change by band and time_s."""
    mapped = [window for window in maps if len(_placed(window))]
    heights = [3.6, *[2.0] * ((courses is not None) + len(mapped))]
    figure.set_size_inches(9, sum(heights))
    parts = iter(style.parts(figure, len(heights), height_ratios=heights))
    _draw_map(next(parts), picture, title, baseline)
    if courses is not None:
        _draw_courses(next(parts), courses, baseline, [window.window for window in maps])
    for part, window in zip(parts, mapped, strict=True):
        _draw_scalp(part, window, _placed(window))
    return figure


def _placed(maps: Scalp) -> pd.DataFrame:
    known = {name: place for name, place in maps.positions.items() if np.any(place)}
    table = pd.DataFrame(np.reshape(list(known.values()), (-1, 3)), columns=["x", "y", "z"])
    return scalp.placed(table.assign(channel=list(known)))


def _range_db(values: FloatArray) -> float:
    known = np.abs(values[np.isfinite(values)])
    return max(LEAST_RANGE_DB, float(np.quantile(known, 0.98)) if len(known) else 0.0)


def _mark_times(ax: Axes, baseline: tuple[float, float]) -> None:
    ax.axvspan(*baseline, color=style.GREY, alpha=0.15, lw=0)
    ax.axvline(0, color=style.BLACK, lw=0.8, ls="--")


def _draw_map(part: SubFigure, picture: Map, title: str, baseline: tuple[float, float]) -> None:
    ax, below = part.subplots(2, sharex=True, height_ratios=[4, 1])
    limit = _range_db(picture.change_db)
    ax.set_facecolor("#d0d0d0")
    image = ax.pcolormesh(
        _edges(picture.times, 0.05),
        _edges(picture.freqs, 1.0),
        picture.change_db,
        cmap="RdBu_r",
        vmin=-limit,
        vmax=limit,
        rasterized=True,
    )
    ax.axvline(0, color=style.BLACK, lw=0.8, ls="--")
    ax.set(title=title, ylabel=style.FREQUENCY)
    part.colorbar(image, ax=[ax, below], label=CHANGE, extend="both", pad=0.01)
    below.step(picture.times, picture.n_trials, where="mid", color=style.BLACK)
    _mark_times(below, baseline)
    below.set(xlabel=f"{TIME}; the baseline is shaded", ylabel="Trials")
    below.set(
        xlim=_edges(picture.times, 0.05)[[0, -1]], ylim=(0, 1.15 * picture.n_trials.max() + 1)
    )


def _edges(centres: FloatArray, lone_width: float) -> FloatArray:
    steps = np.diff(centres) if len(centres) > 1 else np.array([lone_width])
    return np.r_[centres[0] - steps[0] / 2, centres + np.r_[np.diff(centres), steps[-1]] / 2]


def _draw_courses(
    part: SubFigure,
    courses: pd.DataFrame,
    baseline: tuple[float, float],
    windows: Sequence[tuple[float, float]],
) -> None:
    bands = courses.groupby("band", sort=False)
    axes = part.subplots(1, len(bands), sharex=True, sharey=True, squeeze=False)[0]
    for ax, (band, rows) in zip(axes, bands, strict=True):
        _mark_times(ax, baseline)
        for window in windows:
            ax.axvspan(*window, color=style.ORANGE, alpha=0.12, lw=0)
        ax.axhline(0, color=style.GREY, lw=0.6)
        ax.fill_between(
            rows["time_s"], rows["lower_db"], rows["upper_db"], color=style.BLUE, alpha=0.25, lw=0
        )
        ax.plot(rows["time_s"], rows["change_db"], color=style.BLUE)
        ax.set_title(style.shortened(str(band)))
    # One point with three trials must not flatten all the others.
    limit = 1.2 * _range_db(courses[["lower_db", "upper_db"]].to_numpy())
    axes[0].set(ylabel=CHANGE, ylim=(-limit, limit))
    part.supxlabel(TIME)


def _draw_scalp(part: SubFigure, maps: Scalp, positions: pd.DataFrame) -> None:
    bands = maps.changes.groupby("band", sort=False)
    axes = part.subplots(1, len(bands), squeeze=False)[0]
    limit = _range_db(maps.changes["change_db"].to_numpy())
    images = []
    for ax, (band, rows) in zip(axes, bands, strict=True):
        values = rows.set_index("channel")["change_db"]
        # Where electrodes have no estimate, the map must not make one up.
        options: dict[str, Any] = {"extrapolate": "local"} if values.isna().any() else {}
        options |= {"cmap": "RdBu_r", "vlim": (-limit, limit)}
        images.append(scalp.draw_map(ax, values, positions, **options))
        ax.set_title(f"{style.shortened(str(band), 9)}, {maps.window[0]:g} to {maps.window[1]:g} s")
    if drawn := [image for image in images if image is not None]:
        part.colorbar(drawn[0], ax=axes, label=CHANGE, extend="both", pad=0.01, aspect=10)
