"""The report's figures over time."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from steadyspec.figures import style, time_frequency
from steadyspec.pages.figures.overview import Views


def spectrograms(
    views: Views, channels: Sequence[str], start: float, event: float | None
) -> Figure:
    names = [n for n in ("raw", "mean", "median", "screened") if f"spectrogram_{n}_db" in views]
    pictures = {}
    for row, channel in enumerate(channels):
        own = {
            name: (
                views[f"spectrogram_{name}_freqs"],
                views[f"spectrogram_{name}_db"][row].astype(float),
            )
            for name in names
        }
        difference = own["mean"][0], own["mean"][1] - own["median"][1]
        pictures[channel] = own | {time_frequency.DIFFERENCE: difference}
    return time_frequency.spectrograms(views["spectrogram_times"], pictures, start, event)


def quadrants(views: Views, window: float, start: float, event: float | None) -> Figure:
    levels = views["spectrogram_quadrants_db"].astype(float)
    picture = {"median of each, summed": (views["spectrogram_quadrants_freqs"], levels)}
    times = (np.arange(levels.shape[-1]) + 0.5) * window
    return time_frequency.spectrograms(
        times, {"Quadrants": picture}, start, event, "dB re 1 µV²/Hz"
    )


def set_aside(views: Views, channels: Sequence[str], start: float) -> Figure:
    figure = style.new_figure(10, 4.2)
    axes = figure.subplot_mosaic([list(range(len(channels))), ["all"] * len(channels)], sharey=True)
    times, freqs = views["set_aside_times"], views["set_aside_freqs"]
    titles = [*map(style.shortened, channels), "All channels"]
    scale: Mapping[str, Any] = {"cmap": "Greens", "vmin": 0, "vmax": 1}
    for ax, title, share in zip(axes.values(), titles, views["set_aside"], strict=True):
        image = time_frequency.draw_image(ax, times, (freqs, share.astype(float)), start, **scale)
        ax.set_title(title, pad=2)
    figure.colorbar(image, ax=list(axes.values()), label="Share touched", pad=0.01, aspect=30)
    figure.supxlabel(f"Time ({time_frequency.time_unit(times[0] + times[-1])[1]})")
    figure.supylabel(style.FREQUENCY)
    return figure
