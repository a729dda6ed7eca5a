"""Figures 4 to 7: many spectra at a glance, and their parameters."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from steadyspec.arrays import decibels
from steadyspec.figures import parameters, style
from steadyspec.papers.choosing import nearest


def sequence(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 4.8)
    array, contours = figure.subplots(1, 2, sharey=True)
    grid = table.pivot(index="time_s", columns="frequency_hz", values="power")
    minutes = grid.index.to_numpy() / 60
    freqs = grid.columns.to_numpy()
    levels = decibels(grid)
    heights = (
        (levels - np.nanmin(levels))
        / (np.nanmax(levels) - np.nanmin(levels))
        * 4
        * (minutes[1] - minutes[0])
    )
    # From the back to the front, so that each spectrum hides what lies behind it.
    for depth, (base, height) in enumerate(zip(minutes[::-1], heights[::-1], strict=True)):
        array.fill_between(freqs, base, base + height, color="white", zorder=2 * depth)
        array.plot(freqs, base + height, color=style.BLACK, lw=0.8, zorder=2 * depth + 1)
    array.set(title="A  Compressed spectral array", xlabel=style.FREQUENCY, ylabel="Time (min)")
    figure.colorbar(contours.contourf(freqs, minutes, levels, 12), label=style.EEG_POWER)
    contours.set(
        title="B  Contours",
        xlabel=style.FREQUENCY,
        ylim=(0, np.nanmax(minutes[:, np.newaxis] + heights)),
    )
    return figure


def night(table: pd.DataFrame) -> Figure:
    bands = table.groupby("band", sort=False)
    has_pair = table["coherence"].notna().any()
    figure = style.new_figure(10, 7)
    axes = figure.subplots(len(bands), 1 + has_pair, sharex=True, squeeze=False)
    for row, (band, rows) in zip(axes, bands, strict=True):
        row[0].plot(rows["hour"], decibels(rows["power"]), color=style.ESTIMATOR_COLOURS["median"])
        row[0].set_ylabel(band)
        for ax in row[1:]:
            ax.plot(rows["hour"], rows["coherence"], color=style.ESTIMATOR_COLOURS["mean"])
            ax.set_ylim(0, 1)
        for ax in row:
            shading = {"transform": ax.get_xaxis_transform(), "color": "#e3e3e3", "lw": 0}
            ax.fill_between(rows["hour"], 0, 1, where=rows["rem"], **shading)
            for event in rows.get("event_hour", pd.Series()).dropna().unique():
                ax.axvline(event, color=style.BLACK, lw=1, ls="--")
    titles = ("A  Band power (dB re 1 µV²)", "B  Band coherence")
    for ax, title in zip(axes[0], titles, strict=False):
        ax.set_title(title)
    figure.supxlabel("Time (h)")
    return figure


def diagram(components: pd.DataFrame, peaks: pd.DataFrame, channel: str) -> Figure:
    figure = style.new_figure(10, 4)
    whole, above = figure.subplots(1, 2, sharex=True)
    (channel,) = nearest([channel], components["channel"].unique().tolist())
    rows, peaks = (table[table["channel"] == channel] for table in (components, peaks))
    parameters.draw_components(whole, rows, peaks)
    whole.set(
        title=f"A  {channel}: the three components", xlabel=style.FREQUENCY, ylabel=style.EEG_POWER
    )
    whole.legend()
    freqs = rows["frequency_hz"]
    coloured = rows["power"] - rows["white"] - rows["pink"]
    above.fill_between(freqs, coloured.clip(0), color=style.ORANGE, lw=0)
    above.plot(freqs, coloured, color=style.BLACK, lw=0.9)
    above.set(
        title="B  With the baseline taken off", xlabel=style.FREQUENCY, ylabel="Power (µV²/Hz)"
    )
    above.set_ylim(-0.1 * coloured.max(), 1.7 * coloured.max())
    for peak in peaks.nlargest(1, "power").itertuples():
        top = coloured[(freqs - peak.frequency_hz).abs() < peak.half_power_width_hz].max()
        above.errorbar(
            peak.frequency_hz,
            top / 2,
            xerr=peak.half_power_width_hz / 2,
            color=style.BLACK,
            capsize=3,
        )
        lines = (
            f"Frequency {peak.frequency_hz:.1f} Hz",
            f"Power {peak.power:.1f} µV² ({peak.relative_power:.0%})",
            f"Half-power width {peak.half_power_width_hz:.1f} Hz",
            f"Width at the foot {peak.foot_width_hz:.1f} Hz",
            f"Skewness {peak.skewness:.2f}, kurtosis {peak.kurtosis:.2f}",
        )
        above.text(
            0.45, 0.98, "\n".join(lines), transform=above.transAxes, va="top", linespacing=1.6
        )
    return figure
