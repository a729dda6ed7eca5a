"""A recording's hypnogram, and its time in each stage of sleep."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from steadyspec.analysis.findings import Findings
from steadyspec.recordings.states.sleep import stage_of

_STAGES = ("Wake", "REM", "N1", "N2", "N3")
"""From the top of a hypnogram down."""
_WAKE = r"(?i)(sleep[ _]?)?(stage[ _]?)?(w|a?wake(fulness)?)"
_SHORTEST_SLEEP_SECONDS = 1200
"""Numbered states in a shorter recording are more likely a task's conditions than stages."""
_MOST_CODES = 8
"""No scheme of scoring has more stages."""


def sleep_of(findings: Findings) -> dict[str, Any] | None:
    """None unless the states are stages of sleep, or numbers that may be."""
    states = findings.tables.get("states")
    if states is None or "state_spans" not in findings.views:
        return None
    names = states["state"].tolist()
    stages = ["Wake" if re.fullmatch(_WAKE, name.strip()) else stage_of(name) for name in names]
    order: Sequence[str] = _STAGES
    is_named = bool(set(stages) - {"Wake", None})
    if not is_named:
        stages = [name if re.fullmatch("-?[0-9]+", name) else None for name in names]
        order = sorted(filter(None, stages), key=int)
        seconds = states.loc[states["state"].isin(order), "seconds"].sum()
        if not (1 < len(order) <= _MOST_CODES and seconds >= _SHORTEST_SLEEP_SECONDS):
            return None
    start = findings.sidecar["segments"]["start_seconds"]
    spans = [
        (stages[int(at)], round(start + first, 2), round(start + last, 2))
        for at, first, last in findings.views["state_spans"].tolist()
        if stages[int(at)]
    ]
    by_stage = states.assign(stage=stages).groupby("stage")[["seconds", "clean_seconds"]]
    totals = by_stage.sum(min_count=1).astype(float)
    asleep = totals["seconds"].drop("Wake", errors="ignore").sum()
    rows = [
        {
            "stage": stage,
            "minutes": totals.loc[stage, "seconds"] / 60,
            "share": np.nan if stage == "Wake" else 100 * totals.loc[stage, "seconds"] / asleep,
            "clean": 100 * totals.loc[stage, "clean_seconds"] / totals.loc[stage, "seconds"],
        }
        for stage in sorted(totals.index, key=lambda stage: (stage == "REM", order.index(stage)))
    ]
    return {
        "is_named": is_named,
        "stages": list(order),
        "spans": sorted(spans, key=lambda span: span[1]),
        "rows": rows,
    }
