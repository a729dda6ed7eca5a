"""The cohort's index page."""

from collections.abc import Mapping
from typing import Any

from steadyspec.analysis.overview import FREQS, VERDICTS
from steadyspec.cohort.measures import MeasureOverview
from steadyspec.cohort.notes import own_doubts, shared_notes
from steadyspec.cohort.overview import Overview
from steadyspec.cohort.summary import GATHERED, Summary
from steadyspec.figures.colours import PALETTE
from steadyspec.pages.packing import dense, packed, places_of
from steadyspec.pages.render import render

# With more values than this, the page keeps only the first place of each measure.
_MOST_COHORT_VALUES = 300_000


def cohort_page(summary: Summary, pages: Mapping[str, str]) -> str:
    """``pages`` has the title and the path of each that it links to."""
    table = summary.recordings
    done = table[table["status"] == "done"]
    labels = table.columns[2 : table.columns.get_loc("status")]
    rows = done.astype(dict.fromkeys(["clean_seconds", "clean_share", "blinks_per_minute"], float))
    doubts = own_doubts(summary.notes)
    rows = rows.assign(message=[doubts.get(name, "") for name in rows["recording"]])
    return render(
        "cohort.html",
        ("charts", "scalp", "cohort") if len(done) else (),
        done=rows.fillna({"verdict": "", "excluded": ""}).to_dict("records"),
        failed=table[table["status"] != "done"].to_dict("records"),
        labels=[name for name in labels if done[name].astype(bool).any()][:6],
        verdicts={name: int((done["verdict"] == name).sum()) for name in VERDICTS},
        charts=_charts(summary.overview) | {"measures": _measures(summary.measures)},
        fit_hz=summary.measures.fit_hz,
        tables=[*GATHERED, "group_band_power", "recordings", "notes"],
        shared=shared_notes(summary.notes),
        pages=pages,
        passed_over=summary.passed_over.groupby("reason")["path"].agg(list).to_dict(),
        removed=summary.removed,
    )


def _measures(overview: MeasureOverview) -> dict[str, Any] | None:
    values = overview.values.dropna(axis=1, how="all")
    if values.empty:
        return None
    places: dict[tuple[str, str], dict[str, int]] = {}
    kept: list[int] = []
    for index, (name, unit, place) in enumerate(values.columns):
        known = places.setdefault((name, unit), {})
        if not known or values.size <= _MOST_COHORT_VALUES:
            known[place] = len(kept)
            kept.append(index)
    return {
        "list": [
            {
                "name": name,
                "title": overview.titles.get(name, name),
                "unit": unit,
                "places": list(columns),
                "columns": list(columns.values()),
            }
            for (name, unit), columns in places.items()
        ],
        "values": packed(values.to_numpy(float)[:, kept].T, 4),
    }


def _charts(overview: Overview) -> dict[str, Any]:
    table = overview.band_power
    channels, bands = table.drop_duplicates("channel"), table["band"].unique().tolist()
    names, groupings = channels["channel"].tolist(), []
    for label, values in [*overview.groups.items(), ("", [""] * len(overview.levels))]:
        groups = sorted(set(values))
        axes = {"band": bands, "group": groups, "channel": names}
        (maps,) = dense(table[table["label"] == label], axes, ["power_db"])
        members = list(map(groups.index, values))
        groupings.append(
            {"label": label, "groups": groups, "members": members, "maps": packed(maps)}
        )
    places = places_of(names, channels[["x", "y", "z"]])
    return {
        "freqs": FREQS.tolist(),
        "levels": packed(overview.levels),
        "outlying": overview.outlying.nonzero()[0].tolist(),
        "groupings": groupings,
        "bands": bands,
        "channels": [
            {"name": n, "place": p, "good": True} for n, p in zip(names, places, strict=True)
        ],
        "palette": PALETTE,
    }
