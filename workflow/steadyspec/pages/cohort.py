"""The cohort's index page."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from steadyspec.analysis.overview import FREQS, VERDICTS
from steadyspec.cohort.measures import MeasureOverview
from steadyspec.cohort.notes import own_doubts, shared_notes
from steadyspec.cohort.summary import GATHERED, Summary
from steadyspec.figures.colours import PALETTE
from steadyspec.pages.packing import packed, places_of
from steadyspec.pages.render import render

_MOST_MEASURE_VALUES = 800_000
"""So many take 4 MB. With more, the page keeps only the first place of each measure."""
_MOST_LABELS = 6
"""Of the sheet's columns. More would make the table too wide."""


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
        ("charts", "scalp", "cohort_charts", "cohort") if len(done) else (),
        done=rows.fillna({"verdict": "", "excluded": ""}).to_dict("records"),
        failed=table[table["status"] != "done"].to_dict("records"),
        labels=[name for name in labels if done[name].astype(bool).any()][:_MOST_LABELS],
        verdicts={name: int((done["verdict"] == name).sum()) for name in VERDICTS},
        charts=_charts(summary, done),
        fit_hz=summary.measures.fit_hz,
        tables=[*GATHERED, "group_band_power", "recordings", "notes"],
        shared=shared_notes(summary.notes),
        pages=pages,
        passed_over=summary.passed_over.groupby("reason")["path"].agg(list).to_dict(),
        removed=summary.removed,
    )


def _charts(summary: Summary, done: pd.DataFrame) -> dict[str, Any]:
    overview = summary.overview
    levels = summary.levels
    groupings = []
    for label, values in [*overview.groups.items(), ("", [""] * len(done))]:
        groups = sorted(set(values))
        members = list(map(groups.index, values))
        groupings.append({"label": label, "groups": groups, "members": members})
    names = levels.mapped_channels
    positions = overview.band_power.drop_duplicates("channel").set_index("channel").loc[names]
    places = places_of(names, positions[["x", "y", "z"]])
    return {
        "freqs": FREQS.tolist(),
        "states": levels.states,
        "spectrumChannels": levels.channels,
        "spectra": packed(levels.spectra_db),
        "bandPower": packed(levels.band_power_db),
        "bands": levels.bands,
        "outlying": overview.outlying.nonzero()[0].tolist(),
        "groupings": groupings,
        "people": done["person"].tolist(),
        "channels": [
            {"name": name, "place": place, "good": True}
            for name, place in zip(names, places, strict=True)
        ],
        "measures": _measures(summary.measures),
        "palette": PALETTE,
    }


def _measures(overview: MeasureOverview) -> dict[str, Any] | None:
    """Each measure has its places, and for each of them a column of ``values`` by state."""
    values = overview.values.dropna(axis=1, how="all")
    if values.empty:
        return None
    measures: dict[tuple[str, str], dict[str, list[tuple[str, int]]]] = {}
    kept: list[int] = []
    for index, (name, unit, place, state) in enumerate(values.columns):
        places = measures.setdefault((name, unit), {})
        if not places or place in places or values.size <= _MOST_MEASURE_VALUES:
            places.setdefault(place, []).append((state, len(kept)))
            kept.append(index)
    return {
        "list": [
            {
                "name": name,
                "title": overview.titles.get(name, name),
                "unit": unit,
                "places": list(places),
                "columns": list(places.values()),
            }
            for (name, unit), places in measures.items()
        ],
        "values": packed(values.to_numpy(float)[:, kept].T, 4),
    }
