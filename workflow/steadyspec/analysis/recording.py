"""Every analysis of one recording, with a record of how it was made."""

import platform
import warnings
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.analysis import curves, in_time, parameters, spectra, traces
from steadyspec.analysis.annotations import clock_of
from steadyspec.analysis.findings import Findings
from steadyspec.analysis.inputs import Settings, prepared_from, segment_spectra
from steadyspec.errors import SteadyspecWarning
from steadyspec.io.files import sha256
from steadyspec.recordings.defects import Defects
from steadyspec.recordings.labels import standard_position, standard_positions
from steadyspec.recordings.prepare import Prepared
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.spectrum import Spectrum

_LANDMARKS = ("Fpz", "T7", "Cz", "Oz")


def analyze(identifier: str, reading: Settings, settings: Settings, workers: int) -> Findings:
    findings = Findings()
    with prepared_from(reading) as prepared, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SteadyspecWarning)
        plan = segment_spectra(prepared, settings["spectra"])
        estimates = spectra.add_spectra(findings, plan, settings, workers)
        artifacts = plan.artifacts(workers).to_frame(prepared.signals)
        findings.tables["artifacts"] = artifacts.assign(
            onset_s=artifacts["onset_s"] + prepared.start
        )
        featured = findings.sidecar["featured_channels"] = _featured(prepared, estimates["mean"])
        rows = [prepared.signals.channels.index(name) for name in featured]
        window = settings["spectra"]["window_seconds"]
        in_time.add_spectrograms(findings, prepared, plan, rows, window)
        if "screened" in estimates:
            in_time.add_screening_map(findings, plan, estimates["screened"], rows)
        if reading["event"] is not None:
            in_time.add_event(findings, prepared, plan, rows, reading["event"])
        parameters.add_parameters(findings, plan, estimates, settings, workers)
        curves.add_curves(findings, prepared, rows, settings)
        traces.add_traces(findings, prepared, plan.segments)
        findings.tables["channels"] = _channels(prepared, estimates["mean"])
    messages = [str(one.message) for one in caught if one.category is SteadyspecWarning]
    findings.sidecar = {
        "id": identifier,
        "input": _input(prepared),
        "settings": {
            "hints": reading["hints"],
            "preprocessing": reading["preprocessing"],
            **settings,
        },
        "versions": {"python": platform.python_version()}
        | {name: version(name) for name in ("steadyspec", "mne", "numpy", "scipy")},
        "steps": prepared.record.steps,
        "segments": _segments(prepared, plan, estimates["mean"]),
        "channels_left_out": prepared.record.left_out,
        "warnings": list(dict.fromkeys([*prepared.record.warnings, *messages])),
        **findings.sidecar,
    }
    return findings


def _featured(prepared: Prepared, spectrum: Spectrum) -> list[str]:
    """The few channels that the report shows in detail: front, side, top and back of the head."""
    usable = [c for c, count in zip(prepared.channels, spectrum.n_segments, strict=True) if count]
    # Files differ in where their origin lies, so a standard position comes first.
    placed = {c.name: standard_position(c.name) or c.position for c in usable if c.position}
    if len(placed) <= len(_LANDMARKS):
        spread = np.linspace(0, len(usable) - 1, len(_LANDMARKS)).round().astype(int)
        return [usable[index].name for index in dict.fromkeys(spread)]
    directions = np.array(list(placed.values()))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    nearest = [np.argmax(directions @ standard_positions()[name]) for name in _LANDMARKS]
    return [list(placed)[index] for index in dict.fromkeys(nearest)]


def _input(prepared: Prepared) -> dict[str, Any]:
    source = prepared.source
    files = [part for path in source.files for part in [path, *sorted(path.glob("**/*"))]]
    return {
        "format": source.format,
        "seconds": source.seconds,
        "clock": clock_of(source),
        "files": [{"path": str(path), "sha256": sha256(path)} for path in files if path.is_file()],
    }


def _segments(prepared: Prepared, plan: SegmentSpectra, spectrum: Spectrum) -> dict[str, Any]:
    signals, segments = prepared.signals, plan.segments
    total, usable = signals.samples.shape[-1], sum(last - first for first, last in signals.spans)
    steps = np.diff(segments.starts, append=total + segments.n_samples)
    covered = int(np.minimum(steps, segments.n_samples).sum())
    dropped = len(segments) - spectrum.n_segments
    return {
        "sfreq": signals.sfreq,
        "start_seconds": prepared.start,
        "seconds_each": segments.n_samples / signals.sfreq,
        "count": len(segments),
        "kept": dict(zip(signals.channels, spectrum.n_segments.tolist(), strict=True)),
        "dropped": dict(zip(signals.channels, dropped.tolist(), strict=True)),
        "unbroken_spans": len(signals.spans),
        "seconds_usable": usable / signals.sfreq,
        "seconds_marked_bad": (total - usable) / signals.sfreq,
        "seconds_left_over": (usable - covered) / signals.sfreq,
    }


def _channels(prepared: Prepared, spectrum: Spectrum) -> pd.DataFrame:
    rows = []
    for index, channel in enumerate(prepared.channels):
        x, y, z = channel.position or (np.nan,) * 3
        defects = prepared.record.defects.get(channel.name, Defects(np.nan, np.nan, np.nan))
        row = {
            "channel": channel.name,
            "label": channel.label,
            "sfreq": channel.sfreq,
            "segments_kept": spectrum.n_segments[index],
            "segments_dropped": spectrum.n_flat[index] + spectrum.n_nonfinite[index],
        }
        rows.append(row | asdict(defects) | {"x": x, "y": y, "z": z})
    return pd.DataFrame(rows)
