"""A recording's hypnogram, and its time in each stage of sleep."""

import re
from typing import Any

import numpy as np

from steadyspec.analysis.findings import Findings
from steadyspec.recordings.states.sleep import stage_of

_STAGES = ("Wake", "N1", "N2", "N3", "REM")
_WAKE = r"(?i)(sleep[ _]?)?(stage[ _]?)?(w|a?wake(fulness)?)"


def sleep_of(findings: Findings) -> dict[str, Any] | None:
    """None unless some state has the name of a stage of sleep."""
    states = findings.tables.get("states")
    if states is None or "state_spans" not in findings.views:
        return None
    stages = [
        "Wake" if re.fullmatch(_WAKE, name.strip()) else stage_of(name) for name in states["state"]
    ]
    if not set(stages) - {"Wake", None}:
        return None
    start = findings.sidecar["segments"]["start_seconds"]
    spans = [
        (stages[int(at)], round(start + first, 2), round(start + last, 2))
        for at, first, last in findings.views["state_spans"].tolist()
        if stages[int(at)]
    ]
    by_stage = states.assign(stage=stages).groupby("stage")[["seconds", "clean_seconds"]]
    totals = by_stage.sum(min_count=1)
    asleep = totals["seconds"].drop("Wake", errors="ignore").sum()
    rows = [
        {
            "stage": stage,
            "minutes": totals.loc[stage, "seconds"] / 60,
            "of_sleep": np.nan if stage == "Wake" else 100 * totals.loc[stage, "seconds"] / asleep,
            "clean": 100 * totals.loc[stage, "clean_seconds"] / totals.loc[stage, "seconds"],
        }
        for stage in _STAGES
        if stage in totals.index
    ]
    return {"spans": sorted(spans, key=lambda span: span[1]), "rows": rows}
