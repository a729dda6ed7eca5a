"""The screened estimator beside its alternatives."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from steadyspec.figures import style

_SWEEPS = {
    "bursts_per_segment": ("A  Contamination", "Bursts per segment"),
    "n_segments": ("B  Length", "Segments"),
    "burst_level": ("C  Strength of the bursts", "Burst level (the paper's is 3.3)"),
}
_ORDER = ("mean", "mne_median_welch", "median", "amplitude_rejection", "screened", "oracle")


def _draw(ax: Axes, rows: pd.DataFrame, x: str, y: str) -> None:
    name = rows["estimator"].iloc[0]
    line = {"oracle": ":", "screened": "-o", "amplitude_rejection": "--"}.get(name, "-")
    style.draw_curve(ax, rows, x, y, style.ESTIMATOR_COLOURS[name], line, style.spelled(name))


def comparison(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 5.4)
    axes = figure.subplots(2, len(_SWEEPS), sharex="col", sharey="row")
    groups = table.groupby(["sweep", "estimator"])
    for (above, below), (sweep, (title, label)) in zip(axes.T, _SWEEPS.items(), strict=True):
        for name in _ORDER:
            rows = groups.get_group((sweep, name))
            _draw(above, rows, sweep, "rms_db")
            _draw(below, rows, sweep, "coverage")
        above.set(title=title, yscale="log")
        below.axhline(0.95, color=style.GREY, lw=0.6, zorder=0)
        below.set_xlabel(label)
        if sweep != "bursts_per_segment":
            style.log_x(below, rows[sweep])
    ticks = [0.1, 0.3, 1, 3, 10]
    axes[0, 0].set_yticks(ticks, map("{:g}".format, ticks))
    axes[0, 0].set_ylabel("RMS error (dB)")
    axes[1, 0].set_ylabel("Coverage of the 95% interval")
    style.shared_legend(figure)
    return figure


def kinds(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(9, 2.8)
    groups = table[table["sweep"] == "artifact"].groupby("artifact", sort=False)
    axes = figure.subplots(1, len(groups), sharex=True, sharey=True)
    for ax, (artifact, rows) in zip(axes, groups, strict=True):
        errors = rows.set_index("estimator")["rms_db"][list(_ORDER)]
        colours = [style.ESTIMATOR_COLOURS[name] for name in _ORDER]
        ax.bar_label(ax.barh(list(map(style.spelled, _ORDER)), errors, color=colours), fmt=" %.2f")
        ax.set(title=style.spelled(artifact), xlabel="RMS error (dB)", xlim=(0.1, 60))
        style.log_x(ax)
    axes[0].invert_yaxis()
    return figure


def coherence(table: pd.DataFrame) -> Figure:
    figure = style.new_figure(10, 5)
    axes = figure.subplots(2, 3, sharex=True, sharey="row")
    titles = {
        "coherent": "A  Coherent, with shared bursts",
        "clean": "B  Coherent, no bursts",
        "independent": "C  Independent, with shared bursts",
    }
    for (above, below), (case, title) in zip(axes.T, titles.items(), strict=True):
        part = table[table["case"] == case]
        for _, rows in part.groupby("estimator", sort=False):
            _draw(above, rows, "frequency_hz", "coherence")
            if case != "independent":
                _draw(below, rows, "frequency_hz", "phase_error_deg")
        above.axhline(part["true_coherence"].iloc[0], color=style.BLACK, ls=":", label="Truth")
        above.set_title(title)
        below.set_xlabel(style.FREQUENCY)
    axes[1, 2].text(0.5, 0.5, "No true phase", ha="center", transform=axes[1, 2].transAxes)
    axes[0, 0].set_ylabel("Coherence")
    axes[1, 0].set(ylabel="Mean phase error (degrees)", yscale="log")
    axes[1, 0].set_yticks([1, 3, 10, 30, 100], ["1", "3", "10", "30", "100"])
    style.shared_legend(figure)
    return figure
