"""Spectrograms, and spectra around an event."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.arrays import FloatArray
from steadyspec.figures import style

Picture = tuple[FloatArray, FloatArray]
"""Frequencies, and levels in dB as (freqs, times)."""

DIFFERENCE = "mean − median"
_CLIPPED = 0.05
"""The share of values beyond each end of the colour scale, as in Melman's thesis."""


def display_range(*levels: FloatArray) -> tuple[float, float]:
    """The two ends of the colour scale."""
    known = np.concatenate([values[np.isfinite(values)] for values in levels])
    low, high = np.quantile(known, [_CLIPPED, 1 - _CLIPPED]) if len(known) else (0, 1)
    return float(low), float(high)


def time_unit(seconds: float) -> tuple[float, str]:
    return (3600, "h") if seconds > 7200 else (60, "min") if seconds > 600 else (1, "s")


def draw_image(
    ax: Axes, times: FloatArray, picture: Picture, start: float = 0.0, **image: Any
) -> Any:
    """``times`` are the windows' middles, from ``start``. Gaps show as the grey background."""
    freqs, levels = picture
    end = times[0] + times[-1]
    half = np.diff(freqs[:2]).sum() / 2 or 0.5
    per_unit, _ = time_unit(end)
    extent = (start / per_unit, (start + end) / per_unit, freqs[0] - half, freqs[-1] + half)
    ax.set_facecolor("#d0d0d0")
    # Smoothing is for more windows than there are pixels. With few it would blur the gaps.
    image["interpolation"] = "auto" if len(times) > 150 else "nearest"
    return ax.imshow(levels, origin="lower", aspect="auto", extent=extent, **image)


def spectrograms(
    times: FloatArray,
    channels: Mapping[str, Mapping[str, Picture]],
    start: float = 0.0,
    event: float | None = None,
    label: str = style.EEG_POWER,
) -> Figure:
    """A column per channel and a row per estimator, on one scale; then the difference, if given."""
    names = list(next(iter(channels.values())))
    figure = style.new_figure(10, 0.9 + 1.45 * max(len(names), 1.5))
    axes = figure.subplots(len(names), len(channels), sharex=True, sharey=True, squeeze=False)
    levels = [p[1] for row in channels.values() for name, p in row.items() if name != DIFFERENCE]
    low, high = display_range(*levels)
    per_unit, unit = time_unit(times[0] + times[-1])
    images = {}
    for column, (channel, pictures) in zip(axes.T, channels.items(), strict=True):
        for ax, (name, picture) in zip(column, pictures.items(), strict=True):
            scale: dict[str, Any] = {"vmin": low, "vmax": high}
            if name == DIFFERENCE:
                scale = {"cmap": "RdBu_r", "vmin": -10, "vmax": 10}
            images[name == DIFFERENCE] = draw_image(ax, times, picture, start, **scale)
            ax.set_title(f"{style.shortened(channel, 24)}, {name}", pad=2)
            if event is not None:
                ax.axvline(event / per_unit, color=style.BLACK, lw=1, ls="--")
    n_power = len(names) - (DIFFERENCE in names)
    figure.colorbar(
        images[False], ax=axes[:n_power], label=label, extend="both", pad=0.01, aspect=8 * n_power
    )
    if DIFFERENCE in names:
        figure.colorbar(images[True], ax=axes[-1], label="dB", extend="both", pad=0.01, aspect=8)
    figure.supxlabel(f"Time ({unit})")
    figure.supylabel(style.FREQUENCY)
    return figure


def around_event(table: pd.DataFrame, label: str = style.EEG_POWER) -> Figure:
    """A column per channel: the mean and the median, before the event above and after it below."""
    channels = table["channel"].unique()
    figure = style.new_figure(10, 4.6 if len(channels) > 1 else 3.6)
    axes = figure.subplots(2, len(channels), sharex=True, sharey=True, squeeze=False)
    positions = {
        (channel, period): axes[row, column]
        for column, channel in enumerate(channels)
        for row, period in enumerate(("before", "after"))
    }
    if len(channels) == 1:
        figure.clear()
        positions = dict(
            zip(positions, figure.subplots(1, 2, sharex=True, sharey=True), strict=True)
        )
    for (channel, period, name), rows in table.groupby(
        ["channel", "period", "estimator"], sort=False
    ):
        ax = positions[channel, period]
        if name == "truth":
            style.draw_spectrum(ax, rows, style.BLACK, "True steady spectrum", lw=0.8, ls=":")
        else:
            style.draw_spectrum(
                ax, rows, style.ESTIMATOR_COLOURS[name], style.spelled(name), lw=0.9
            )
        ax.set_title(f"{style.shortened(channel, 24)}, {period}")
    style.shared_legend(figure)
    figure.supxlabel(style.FREQUENCY)
    figure.supylabel(label)
    return figure


def rhythm_traces(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 2.4)
    groups = table.groupby("kind", sort=False)
    axes = figure.subplots(1, len(groups), sharey=True)
    for ax, (kind, rows) in zip(axes, groups, strict=True):
        ax.plot(rows["time_s"], rows["microvolts"], color=style.BLACK, lw=0.6)
        ax.set(title=f"{style.shortened(rows['channel'].iloc[0], 24)}: {kind}", xlabel="Time (s)")
        ax.ticklabel_format(useOffset=False)
    axes[0].set_ylabel("Amplitude (µV)")
    return figure
