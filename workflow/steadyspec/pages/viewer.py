"""What the viewer of the whole recording needs: traces, marks and the user's corrections."""

import base64
import zlib
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings


def viewer_of(findings: Findings) -> dict[str, Any] | None:
    """None without the whole signal: in an earlier release, or with outputs.trace_files off."""
    sidecar = findings.sidecar
    if "traces" not in sidecar:
        return None
    traces = sidecar["traces"]
    channels = findings.tables["channels"].set_index("channel")
    n_pieces = -(-traces["samples"] // traces["piece_samples"])
    embedded = [] if traces["folder"] else range(n_pieces)
    start = sidecar["segments"]["start_seconds"]
    files = sidecar["input"]["files"]
    return {
        "recording": sidecar["id"],
        # Two studies may both have a recording "01", and must not share unsaved corrections.
        "key": files[0]["sha256"][:16] if files else traces["checksum"],
        "start": start,
        "fileSeconds": sidecar["input"]["seconds"],
        "sfreq": traces["sfreq"],
        "samples": traces["samples"],
        "pieceSamples": traces["piece_samples"],
        "folder": traces["folder"],
        "pieces": [_text(findings.views[f"traces_piece_{index}"].tobytes()) for index in embedded],
        "channels": [
            channel | {"fault": _fault(channel, channels, sidecar["channels_left_out"])}
            for channel in traces["channels"]
        ],
        "leftOut": (start + findings.views["left_out_spans"]).round(3).tolist(),
        "joins": (start + findings.views["join_times"]).round(3).tolist(),
        "corrections": sidecar["corrections"],
        **_marks(findings.tables["artifacts"], [channel["name"] for channel in traces["channels"]]),
    }


def _fault(channel: dict[str, Any], table: pd.DataFrame, left_out: dict[str, str]) -> str:
    """Why an EEG channel is bad, or nothing."""
    if channel["name"] in table.index:
        row = table.loc[channel["name"]]
        return "" if row["status"] == "good" else str(row["reason"] or row["status"])
    return left_out.get(channel["name"], "") if channel["kind"] == "eeg" else ""


def _marks(artifacts: pd.DataFrame, names: list[str]) -> dict[str, Any]:
    """Four columns of int32, compressed: onset and duration in ms, the kind, and the channel.

    Each onset counts from the one before. The page draws the user's marks from the corrections.
    """
    ours = artifacts[artifacts["kind"] != "user"].sort_values("onset_s", kind="stable")
    kind_numbers, kinds = pd.factorize(ours["kind"], sort=True)
    onsets, durations = np.rint(1000 * ours[["onset_s", "duration_s"]].to_numpy(float).T)
    rows = pd.Index(names).get_indexer(ours["channel"])
    columns = np.array([np.diff(onsets, prepend=0), durations, kind_numbers, rows], "<i4")
    return {"kinds": kinds.tolist(), "marks": _text(zlib.compress(columns.tobytes()))}


def _text(content: bytes) -> str:
    return base64.b64encode(content).decode()
