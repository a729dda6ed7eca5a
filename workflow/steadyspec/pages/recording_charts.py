"""What a recording's charts draw. It is thinned to a fixed size, however long or dense that is."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings, analysed, sound
from steadyspec.arrays import FloatArray, decibels
from steadyspec.curves.boxplot import LINES
from steadyspec.figures.colours import ESTIMATOR_COLOURS, PALETTE
from steadyspec.pages.packing import binned, dense, packed, places_of
from steadyspec.pages.viewer import viewer_of
from steadyspec.spectra.band_tables import MEASURES

PARAMETERS = {
    "slope": "Slope",
    "intercept_db": "Intercept (dB)",
    "peak_frequency_hz": "Tallest peak of any kind (Hz)",
    "theta_over_beta": "Theta / beta",
    "mobility_hz": "Mobility (Hz)",
    "coloured_power": "All peaks (µV²)",
    "complexity": "Complexity",
}
# In bytes for each channel. The charts of 64 channels then stay under 3 MB.
_FOR_SPECTRA = 11_000
_FOR_SPECTROGRAMS = 5_000
_FOR_BANDS = 4_800
_MOST_CELLS = 16_000
"""Of one spectrogram. A browser draws so many without a delay."""
_DETAIL_UP_TO_HZ = 50
"""The EEG's bands lie below this, so higher frequencies are thinned first."""
_MOST_POINTS = 1600
"""Of one spectrum. A chart has fewer pixels than that."""
_MOST_MARKS = 200
"""In one excerpt of the traces."""
Charts = dict[str, Any]


def charts_of(findings: Findings) -> Charts:
    tables = findings.tables
    sidecar = findings.sidecar
    channels = analysed(tables["channels"])
    good = set(sound(tables["channels"])["channel"])
    names = channels["channel"].tolist()
    estimators = tables["spectrum"]["estimator"].unique().tolist()
    bands = sidecar["settings"]["bands"]
    share = max(1, 64 / len(names))
    states = _shown_states(tables, share * _FOR_BANDS / (25 * len(estimators) * len(bands)))
    axes = {"state": ["", *states], "estimator": estimators, "channel": names}

    def with_states(name: str) -> pd.DataFrame:
        parts = [tables[name].assign(state=""), *([tables[f"state_{name}"]] if states else [])]
        return pd.concat(parts)

    every = tables["channels"]
    is_dropped = ~every["channel"].isin(names)
    reasons = every.reindex(columns=["reason"], fill_value="")["reason"]
    places = places_of(every["channel"].tolist(), every[["x", "y", "z"]])
    described = [
        {"name": name, "place": place, "good": name in good, "reason": reason}
        for name, place, reason in zip(every["channel"], places, reasons, strict=True)
    ]
    clean = channels.reindex(columns=["clean_share"])["clean_share"]
    viewer = viewer_of(findings)
    spectra = _shown_spectra(findings, axes, share * _FOR_SPECTRA)
    estimated = spectra.dropna(subset="power").groupby(["state", "estimator"]).size()
    segments = sidecar["segments"]
    # The first release stored only the number of segments.
    usable = segments["count"] * segments["seconds_each"] + segments["seconds_left_over"]
    seconds = segments.get("seconds_usable", usable) + segments["seconds_marked_bad"]
    return {
        "viewer": viewer,
        "times": [segments["start_seconds"], segments["start_seconds"] + seconds],
        "lastWindowRunsOn": sidecar.get("last_window_runs_on", False),
        "hasEstimator": [
            [(state, name) in estimated for name in estimators] for state in axes["state"]
        ],
        "channels": list(compress(described, ~is_dropped)),
        "dropped": list(compress(described, is_dropped)),
        "palette": PALETTE,
        "clean": packed(clean),
        "fit": [sidecar["settings"]["parameters"][end] for end in ("fmin", "fmax")],
        "step": 1 / sidecar["segments"]["seconds_each"],
        "featured": sidecar["featured_channels"],
        "estimators": [{"name": name, "colour": ESTIMATOR_COLOURS[name]} for name in estimators],
        "states": axes["state"],
        "bands": [{"name": name, "low": low, "high": high} for name, (low, high) in bands.items()],
        **_spectra(spectra, axes),
        **_band_power(with_states("band_power"), axes | {"band": list(bands)}),
        **_parameters(with_states("parameters"), tables["peaks"], axes),
        "doubts": _doubts(tables.get("interference"), names),
        "measures": _measures(with_states("measures"), axes["state"], sidecar["measures"])
        if "measures" in tables
        else None,
        "coherence": _coherence(tables["band_coherence"], list(bands)),
        "pairCurves": _pair_curves(findings),
        "boxplots": _boxplots(findings, names),
        "pictures": list(_pictures(findings, names, share * _FOR_SPECTROGRAMS)),
        "timeline": _timeline(findings),
        "excerpts": [] if viewer else list(_excerpts(findings)),
        "spacing": float(findings.views["trace_spacing"]),
        "event": _event(findings),
    }


def _doubts(interference: pd.DataFrame | None, names: Sequence[str]) -> list[list[Any]]:
    """For each channel, the interference that was kept: its kind, and its lowest and highest Hz."""
    if interference is None:
        return [[] for _ in names]
    kept = interference[~interference["removed"].astype(bool)]
    return [
        kept.loc[kept["channel"] == name, ["kind", "low_hz", "high_hz"]].to_numpy().tolist()
        for name in names
    ]


def _shown_states(tables: Mapping[str, pd.DataFrame], most: float) -> list[str]:
    """The longest, in their own order."""
    if "states" not in tables:
        return []
    states = tables["states"].query("segments > 0").astype({"seconds": float})
    return states.nlargest(max(2, min(16, int(most) - 1)), "seconds").sort_index()["state"].tolist()


def _shown_spectra(
    findings: Findings, axes: Mapping[str, Sequence[str]], size: float
) -> pd.DataFrame:
    """The rows of the shown states, at as many frequencies as fit in ``size`` bytes."""
    table = findings.tables["spectrum"].assign(state="")
    every = np.unique(table["frequency_hz"].astype(float))
    most = min(_MOST_POINTS, size / 4 / len(axes["state"]) / len(axes["estimator"]))
    low, high = np.split(every, [np.searchsorted(every, _DETAIL_UP_TO_HZ)])
    step = math.ceil(len(low) / (most - min(len(high), most / 3))) or 1
    coarse = math.ceil(len(high) / (most - len(low) / step)) or 1
    freqs = np.r_[low[::step], high[::coarse]]

    def is_shown(rows: pd.DataFrame) -> pd.Series:
        return rows["state"].isin(axes["state"]) & rows["frequency_hz"].isin(freqs)

    parts = [table[is_shown(table)]]
    if len(axes["state"]) > 1:
        parts.append(findings.rows_of("state_spectrum", is_shown))
    return pd.concat(parts)


def _spectra(table: pd.DataFrame, axes: Mapping[str, Sequence[str]]) -> Charts:
    freqs = np.unique(table["frequency_hz"].astype(float))
    columns = dense(table, {**axes, "frequency_hz": freqs}, ["power", "lower", "upper"])
    with np.errstate(invalid="ignore"):
        power, lower, upper = decibels(columns)
        # As roots, so that one byte spells a narrow interval as well as a wide one.
        reach = np.sqrt(np.clip([power - lower, upper - power], 0, None))
    return {"freqs": freqs.round(4).tolist(), "power": packed(power), "reach": packed(reach, 1)}


def _band_power(table: pd.DataFrame, axes: Mapping[str, Sequence[str]]) -> Charts:
    codes, notes = pd.factorize(table.reindex(columns=["note"])["note"].astype(object).fillna(""))
    columns = ["power", "lower", "upper", "relative_power", "relative_lower", "relative_upper"]
    return {
        "bandPower": packed(dense(table, axes, columns), 4),
        "bandNote": packed(dense(table.assign(note=codes), axes, ["note"])[0], 1),
        "notes": notes.tolist(),
    }


def _parameters(
    table: pd.DataFrame, peaks: pd.DataFrame, axes: Mapping[str, Sequence[str]]
) -> Charts:
    names = [*PARAMETERS, "white_power", "fit_low_hz", "fit_high_hz"]
    keys = {"state": axes["state"], "channel": axes["channel"], "parameter": names}
    by_channel = peaks.groupby("channel")["frequency_hz"].agg(lambda hertz: hertz.round(2).tolist())
    return {
        "parameterNames": names,
        "parameterTitles": list(PARAMETERS.values()),
        "parameters": packed(
            np.moveaxis(dense(table, keys, ["value", "lower", "upper"]), 0, -1), 4
        ),
        "peaks": [by_channel.get(name, []) for name in axes["channel"]],
    }


def _measures(
    table: pd.DataFrame, states: Sequence[str], described: Mapping[str, Mapping[str, str]]
) -> dict[str, Any]:
    """``table`` has the rows of the whole recording, with an empty state, and those of states."""
    table = table[table["state"].isin(states)]
    row_numbers, rows = pd.MultiIndex.from_frame(table[["measure", "channel"]]).factorize()
    note_numbers, notes = pd.factorize(table["note"].astype(object).fillna(""))
    table = table.assign(row=row_numbers, note=note_numbers)
    axes = {"state": states, "row": range(len(rows))}
    units = table.groupby("measure", sort=False)["unit"].first().fillna("")
    measure_numbers = units.index.get_indexer(rows.get_level_values(0))
    place_numbers, places = pd.factorize(rows.get_level_values(1))
    return {
        "list": [
            {"name": name, "title": described[name]["title"], "unit": unit}
            for name, unit in units.items()
        ],
        "places": places.tolist(),
        "keys": packed(np.c_[measure_numbers, place_numbers], 4),
        "values": packed(np.moveaxis(dense(table, axes, ["value", "lower", "upper"]), 0, -1), 4),
        "noteNumbers": packed(dense(table, axes, ["note"])[0], 4),
        "notes": notes.tolist(),
    }


def _coherence(table: pd.DataFrame, bands: Sequence[str]) -> Charts | None:
    if not table["coherence"].notna().any():
        return None
    names = pd.unique(pd.concat([table["channel"], table["other_channel"]])).tolist()
    measures = [name for name in MEASURES if name in table]
    values = dense(table, {"band": bands, "channel": names, "other_channel": names}, measures)
    return {
        "channels": names,
        "measures": measures,
        "pairs": packed(values[..., *np.triu_indices(len(names), 1)], 2),
    }


def _pair_curves(findings: Findings) -> Charts | None:
    views = findings.views
    if "coherence_curves" not in views:
        return None
    return {
        "channels": views["coherence_channels"].tolist(),
        "freqs": views["coherence_freqs"].round(4).tolist(),
        "curves": [packed(curves, 1) for curves in views["coherence_curves"]],
    }


def _boxplots(findings: Findings, names: Sequence[str]) -> Charts | None:
    if "boxplot_db" in findings.views:
        freqs = findings.views["boxplot_freqs"]
        lines = findings.views["boxplot_db"]
    elif (table := findings.tables.get("boxplots")) is not None:  # Format 1 has a few channels.
        freqs = np.unique(table["x"])
        shown = list(dict.fromkeys([*LINES, *table["line"]]))[:45]
        (lines,) = dense(table, {"channel": names, "line": shown, "x": freqs}, ["value"])
    else:
        return None
    step = math.ceil(len(freqs) / 90)
    return {"freqs": freqs[::step].round(3).tolist(), "lines": packed(lines[..., ::step])}


def _pictures(findings: Findings, names: Sequence[str], size: float) -> Iterator[Charts]:
    """Each has images over frequency and time, for some channels or for the whole head."""
    views = findings.views
    sidecar = findings.sidecar
    start = sidecar["segments"]["start_seconds"]
    featured = sidecar["featured_channels"]

    def picture(
        kind: str, images: FloatArray, freqs: FloatArray, window: float, rows: Sequence[str | None]
    ) -> Charts:
        cells = min(_MOST_CELLS, size / 3 if len(rows) > 5 else _MOST_CELLS)
        shown = (
            freqs <= max(_DETAIL_UP_TO_HZ, 2 * freqs[0]) if images[0].size > cells else freqs >= 0
        )
        across = math.ceil(shown.sum() / max(25, cells / images.shape[-1]))
        along = math.ceil(images.shape[-1] * shown.sum() / across / cells)
        return {
            "kind": kind,
            "channels": rows,
            "freqs": binned(freqs[shown], across, 0).round(3).tolist(),
            "start": start,
            "window": window * along,
            "images": packed(binned(binned(images[:, shown], across, 1), along, 2), 1),
        }

    for kind in ("screened", "median", "mean", "raw"):
        if (images := views.get(f"spectrogram_{kind}_db")) is not None:
            rows = names if kind != "raw" and "overview_db" in views else featured
            yield picture(
                kind,
                images,
                views[f"spectrogram_{kind}_freqs"],
                sidecar["spectrogram_window_seconds"],
                rows,
            )
    if window := sidecar.get("quadrant_window_seconds"):
        images = views["spectrogram_quadrants_db"][np.newaxis]
        yield picture("quadrants", images, views["spectrogram_quadrants_freqs"], window, [None])
    if "set_aside" in views:
        window = 2 * views["set_aside_times"][0]
        yield picture(
            "aside", views["set_aside"], views["set_aside_freqs"], window, [*featured, None]
        )


def _timeline(findings: Findings) -> list[list[Any]]:
    """The longest spans of the states, each with its name, start and end."""
    spans = findings.views.get("state_spans", np.zeros((0, 3)))
    start = findings.sidecar["segments"]["start_seconds"]
    longest = spans[np.sort(np.argsort(spans[:, 1] - spans[:, 2])[:1000])]
    return [
        [
            findings.tables["states"]["state"].iloc[int(at)],
            round(start + first, 2),
            round(start + last, 2),
        ]
        for at, first, last in longest.tolist()
    ]


def _excerpts(findings: Findings) -> Iterator[Charts]:
    views = findings.views
    artifacts = findings.tables.get("artifacts")
    titles = ["An ordinary stretch", "Around the largest segment"]
    plain = zip(
        titles,
        [views["trace_channels"]] * 2,
        views["trace_times"],
        views["trace_microvolts"],
        strict=True,
    )
    found = (
        views.get(f"artifact_{name}", ()) for name in ("kinds", "channels", "times", "microvolts")
    )
    for title, names, times, samples in [*zip(*found, strict=True), *plain]:
        first = float(times[0])
        last = float(times[-1])
        marks = []
        if artifacts is not None:
            ends = artifacts["onset_s"] + artifacts["duration_s"]
            in_excerpt = artifacts[
                (artifacts["onset_s"] < last) & (ends > first) & artifacts["channel"].isin(names)
            ]
            marks = (
                in_excerpt[["channel", "kind", "onset_s", "duration_s"]]
                .round(2)
                .to_numpy()
                .tolist()
            )
        # One byte serves, since its steps are finer near zero.
        squeezed = np.arcsinh(samples.astype(float) / (views["trace_spacing"] / 4))
        yield {
            "title": str(title).replace("_", " ").capitalize(),
            "channels": names.tolist(),
            "times": [first, last],
            "samples": packed(squeezed, 1),
            "marks": marks[:_MOST_MARKS],
        }


def _event(findings: Findings) -> Charts | None:
    if "event_seconds" not in findings.sidecar:
        return None
    table = findings.tables["event_spectra"]
    freqs = np.unique(findings.tables["event_spectra"]["frequency_hz"])
    freqs = freqs[freqs <= max(2 * _DETAIL_UP_TO_HZ, 2 * freqs[0])]
    axes = {
        "channel": findings.sidecar["featured_channels"],
        "estimator": ["median", "mean"],
        "period": ["before", "after"],
    }
    traces = findings.tables["event_traces"].groupby(["channel", "kind"], sort=False)
    return {
        "seconds": findings.sidecar["event_seconds"],
        "freqs": freqs.round(4).tolist(),
        "levels": packed(
            decibels(dense(table, axes | {"frequency_hz": freqs}, ["power", "lower", "upper"]))
        ),
        "traces": [
            {
                "name": f"{channel}: {kind}",
                "seconds": float(np.ptp(rows["time_s"])),
                "samples": packed(rows["microvolts"]),
            }
            for (channel, kind), rows in traces
        ],
    }
