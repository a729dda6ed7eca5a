"""One recording's report, from its saved results. The browser draws its charts."""

from typing import Any

import pandas as pd

from steadyspec.analysis.findings import (
    GAPS_KEY,
    NOTABLE_GAP_DB,
    Findings,
    analysed,
    are_named_as_in_file,
    sound,
)
from steadyspec.notes import stored_notes
from steadyspec.pages.recording_charts import charts_of
from steadyspec.pages.render import render
from steadyspec.pages.sleep import sleep_of

_ALPHA_HZ = (7, 13)
_POSTERIOR = "posterior"
# A row of peaks.tsv this near to the alpha peak, in Hz, is that peak or a part of it.
_SAME_PEAK_HZ = 1.0
_VIEWER_SCRIPTS = ("viewer_data", "viewer_corrections", "viewer_painting", "viewer_input", "viewer")
# What results from earlier releases lack.
_LATER_KEYS = {"verdict": None, "cleanliness": None, "mains_hz": None, "corrections": ()}


def recording_page(findings: Findings, cohort_page: str = "") -> str:
    """``cohort_page`` is the address of the cohort's page, if there is one."""
    tables = findings.tables
    sidecar = findings.sidecar
    channels = analysed(tables["channels"])
    tests = tables["stationarity"]
    flawed = channels[["segments_dropped", "flat_seconds", "missing_seconds", "clipped_share"]]
    notable = (flawed > 0).any(axis=1) | (channels["sfreq"] < sidecar["segments"]["sfreq"])
    outlying = tables["outliers"].groupby("channel")["onset_s"].nunique()
    headline = _headline(findings)
    charts = charts_of(findings)
    viewer_scripts = _VIEWER_SCRIPTS if charts["viewer"] else ()
    sleep = sleep_of(findings)
    charts["sleep"] = sleep and {"stages": sleep["stages"], "spans": sleep["spans"]}
    return render(
        "recording.html",
        ("charts", "scalp", *viewer_scripts, "recording_states", "recording"),
        **_LATER_KEYS | sidecar | {"notes": stored_notes(sidecar)},
        interference=_interference(tables["interference"]) if "interference" in tables else None,
        charts=charts | {"first": headline["channel"], "fitted": headline["estimator"]},
        headline=headline,
        sleep=sleep,
        is_renamed="labels_in_file" in sidecar and not are_named_as_in_file(tables["channels"]),
        screened_out=_screened_out(findings),
        cohort_page=cohort_page,
        channels=list(channels.itertuples()),
        worst=next(_least_clean(channels).itertuples(), None),
        bad=[row for row in tables["channels"].itertuples() if getattr(row, "reason", "")],
        flawed=list(channels[notable].itertuples()),
        artifacts=_by_kind(findings) if "artifacts" in tables else None,
        around=_around_events(findings),
        state_rows=list(tables["states"].itertuples()) if "states" in tables else [],
        outlying=tables["outliers"]["onset_s"].nunique(),
        most_outlying=list(outlying.sort_values(ascending=False).head(5).items()),
        tested=tests["kind"].value_counts(sort=False).to_dict(),
        changed=list(tests[tests["p_corrected"] <= 0.05].sort_values("p").itertuples()),
        gaps=sidecar[GAPS_KEY],
        notable_gap_db=NOTABLE_GAP_DB,
        table_names=sorted([*tables, *findings.on_disk]),
    )


def _around_events(findings: Findings) -> dict[str, Any] | None:
    if "events" not in findings.sidecar:
        return None
    # Only this section needs Matplotlib, which is slow to import.
    from steadyspec.pages.events import events_section

    return events_section(findings)


def _interference(table: pd.DataFrame) -> list[dict[str, object]]:
    """A row for each kind, removed or kept, with its worst channel."""
    ordered = table.sort_values("excess_db", ascending=False, kind="stable")
    return [
        rows.iloc[0].to_dict() | {"channels": rows["channel"].unique().tolist()}
        for _, rows in ordered.groupby(["kind", "removed"], sort=False)
    ]


def notebook_summary(findings: Findings) -> str:
    """A few lines of HTML, without scripts or styles of their own."""
    measures = findings.tables["measures"]
    headline = _headline(findings)
    rows = measures[measures["channel"] == headline["channel"]]
    is_brief = ~rows["measure"].str.startswith(("absolute_", "periodic_"))
    return render(
        "recording_notebook.html",
        about=findings.sidecar,
        notes=stored_notes(findings.sidecar),
        headline=headline,
        measures=list(rows[is_brief].itertuples()),
    )


def _alpha_peaks(findings: Findings) -> pd.DataFrame:
    """By channel. Earlier releases stored no measures, so their peaks in the alpha range serve."""
    if (measures := findings.tables.get("measures")) is not None:
        return measures[measures["measure"] == "alpha_peak_hz"].fillna({"note": ""})
    peaks = findings.tables["peaks"]
    peaks = peaks[peaks["frequency_hz"].between(*_ALPHA_HZ)].sort_values("power")
    names = {"frequency_hz": "value", "frequency_lower_hz": "lower", "frequency_upper_hz": "upper"}
    peaks = peaks.drop_duplicates("channel", keep="last").rename(columns=names)
    return peaks.reindex(columns=["channel", "value", "lower", "upper"]).assign(note="")


def _headline(findings: Findings) -> dict[str, Any]:
    """The good channel with the strongest alpha peak or, without one, a channel at the back."""
    tables = findings.tables
    estimator = findings.sidecar["parameters"]["estimator"]
    alpha = _alpha_peaks(findings).set_index("channel")
    peaks = tables["peaks"][tables["peaks"]["channel"].isin(sound(tables["channels"])["channel"])]
    distance = (peaks["frequency_hz"] - peaks["channel"].map(alpha["value"])).astype(float).abs()
    strongest = peaks[distance < _SAME_PEAK_HZ].sort_values("power")["channel"].tolist()
    channel = (strongest or findings.sidecar["featured_channels"])[-1]
    place = _POSTERIOR if _POSTERIOR in alpha.index else channel
    bands = tables["band_power"].reindex(
        columns=["channel", "estimator", "band", "high_hz", "power", "lower", "upper", "note"]
    )
    bands = bands[
        (bands["channel"] == channel) & (bands["estimator"] == estimator) & (bands["high_hz"] > 1)
    ]
    return {
        "channel": channel,
        "estimator": estimator,
        "peak": alpha.loc[place].to_dict() if place in alpha.index else None,
        "peak_place": "over the posterior channels" if place == _POSTERIOR else f"at {channel}",
        "bands": list(
            bands.dropna(subset="power").astype({"note": object}).fillna({"note": ""}).itertuples()
        ),
    }


def _least_clean(channels: pd.DataFrame) -> pd.DataFrame:
    good = sound(channels)
    return good.nsmallest(1, "clean_share") if "clean_share" in good and len(good) > 1 else good[:0]


def _screened_out(findings: Findings) -> dict[str, Any] | None:
    """The time that the artifacts take from the good channels. Their spans may overlap."""
    found = findings.tables.get("artifacts")
    good = sound(findings.tables["channels"])["channel"]
    if found is None or good.empty:
        return None
    found = found[found["kind"] != "user"].sort_values("onset_s")
    ends = (found["onset_s"] + found["duration_s"]).astype(float)
    reached = ends.groupby(found["channel"]).cummax().groupby(found["channel"]).shift(fill_value=0)
    added = (ends - reached.clip(lower=found["onset_s"])).clip(lower=0)
    seconds = added.groupby(found["channel"]).sum().reindex(good, fill_value=0).astype(float)
    return {"mean": seconds.mean(), "most": seconds.max(), "channel": seconds.idxmax()}


def _by_kind(findings: Findings) -> list[dict[str, object]]:
    """In the good channels, the kind that costs most first."""
    rows = []
    usable = findings.sidecar["segments"]["seconds_usable"]
    found = findings.tables["artifacts"]
    good = sound(findings.tables["channels"])["channel"]
    for kind, spans in found[found["channel"].isin(good) | good.empty].groupby("kind"):
        totals = spans.groupby("channel", sort=False)["duration_s"].agg(["sum", "count"])
        totals = totals.sort_values("sum", ascending=False, kind="stable")
        seconds, count = totals.iloc[0]
        name = "marked by you" if kind == "user" else kind.replace("_", " ")
        rows.append(
            {
                "kind": name,
                "spans": int(count),
                "percent": 100 * seconds / usable,
                "channels": [*totals.index],
            }
        )
    return sorted(rows, key=lambda row: -row["percent"])
