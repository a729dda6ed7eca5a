"""The report's section on power around events, from a recording's saved results."""

import base64
import io
from itertools import islice, product
from typing import Any

import pandas as pd

from steadyspec.analysis.findings import Findings, sound
from steadyspec.figures import events, style

MOST_FIGURES = 8
"""Each adds about 100 kB to the page."""
MOST_WINDOWS = 3
"""That get a row of scalp maps."""
MOST_COMPARISONS = 12
"""Rows on the page. The table beside it has all."""
_FDR = 0.05


def events_section(findings: Findings) -> dict[str, Any]:
    about = findings.sidecar["events"]
    cells = list(product(enumerate(about["trials"]), enumerate(about["channels"])))
    compared = _of_good_channels(findings, "event_comparisons").dropna(subset="q")
    found = compared[compared["q"] <= _FDR].sort_values("q", kind="stable")
    changes = findings.tables["event_change"]
    return {
        "trials": about["trials"],
        "baseline": about["baseline"],
        "figures": [_figure(findings, *cell) for cell in islice(cells, MOST_FIGURES)],
        "n_left_out": max(0, len(cells) - MOST_FIGURES),
        "changes": list(changes[changes["channel"].isin(about["channels"])].itertuples()),
        "n_compared": len(compared),
        "n_found": len(found),
        "found": list(found.head(MOST_COMPARISONS).itertuples()),
    }


def _of_good_channels(findings: Findings, name: str) -> pd.DataFrame:
    table = findings.tables[name]
    return table[table["channel"].isin(sound(findings.tables["channels"])["channel"])]


def _figure(findings: Findings, event: tuple[int, str], channel: tuple[int, str]) -> dict[str, str]:
    """``event`` and ``channel`` are each a number among the saved maps, and a name."""
    views = findings.views
    picture = events.Map(
        views["event_times"],
        views["event_freqs"],
        views["event_change_db"][event[0], channel[0]],
        views["event_n_trials"][event[0], channel[0]],
    )
    courses = findings.tables["event_time_courses"]
    courses = courses[(courses["event"] == event[1]) & (courses["channel"] == channel[1])]
    changes = _of_good_channels(findings, "event_change")
    changes = changes[changes["event"] == event[1]]
    places = sound(findings.tables["channels"]).set_index("channel")[["x", "y", "z"]]
    positions = dict(zip(places.index, places.to_numpy(float).tolist(), strict=True))
    windows = findings.sidecar["settings"]["measures"]["events"]["windows"]
    # The scalp maps are the same for each channel, so only the first has them.
    maps = [
        events.Scalp(tuple(limits), changes[changes["window"] == name], positions)
        for name, limits in islice(windows.items(), 0 if channel[0] else MOST_WINDOWS)
    ]
    title = f"{style.shortened(channel[1], 24)}, event {style.shortened(event[1], 40)}"
    baseline = findings.sidecar["events"]["baseline"]
    figure = events.draw_event(style.new_figure(9, 7), picture, title, baseline, courses, maps)
    content = io.BytesIO()
    with style.styled():
        figure.savefig(content, format="png", dpi=100)
    encoded = base64.b64encode(content.getvalue()).decode()
    return {"title": title, "picture": f"data:image/png;base64,{encoded}"}
