"""The page of contrasts."""

import base64
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.cohort.contrasts.checks import ADJUSTMENTS, HOLDS, LEAST_SHARE
from steadyspec.cohort.contrasts.regions import OLDER_NAMES
from steadyspec.figures.colours import GROUP_COLOURS
from steadyspec.io.tables import read_table
from steadyspec.pages import contrast_results, contrast_words
from steadyspec.pages.packing import dense, packed, places_of
from steadyspec.pages.render import render
from steadyspec.spectra.bands import DEFAULT_BANDS
from steadyspec.spectra.inference.significance import FDR

# What results from earlier releases lack.
_LATER_KEYS: dict[str, Any] = {
    "excluded": {},
    "n_not_selected": 0,
    "clusters": [],
    "term": None,
    "positions": {},
    "bands": DEFAULT_BANDS,
}
_LATER_COLUMNS: dict[str, Any] = {"family": "", "verdict": "", "f": np.nan}


def contrasts_page(sidecars: Sequence[str]) -> str:
    contrasts = []
    charts = []
    for path in map(Path, sidecars):
        contrast = _LATER_KEYS | json.loads(path.read_bytes())
        contrasts.append(contrast | _described(contrast, path))
        charts.append(_charts(contrast, _table(path, ".tsv", contrast)))
    return render(
        "contrasts.html",
        ("charts", "scalp", "contrasts"),
        contrasts=contrasts,
        charts=charts,
        fdr=FDR,
        least_share=LEAST_SHARE,
        adjustments=ADJUSTMENTS,
    )


def _table(path: Path, suffix: str, contrast: Mapping[str, Any]) -> pd.DataFrame:
    """With the column ``comparison``. It is empty if an earlier release did not write it."""
    if not path.with_suffix(suffix).exists():
        return pd.DataFrame({"comparison": []})
    table = read_table(path.with_suffix(suffix))
    main = next(iter(contrast_words.comparisons_of(contrast)))
    return table if "comparison" in table else table.assign(comparison=main)


def _described(contrast: Mapping[str, Any], path: Path) -> dict[str, Any]:
    regions, channels, checks = (
        _table(path, f".{name}.tsv", contrast) for name in ("regions", "channels", "checks")
    )
    words: dict[str, Any] = {
        "headline": contrast_results.headline_of(contrast),
        "how": contrast_words.test_of(contrast),
        "corrected": contrast_words.correction_of(contrast),
        "comparisons": contrast_words.comparisons_of(contrast),
        "regions": _region_rows(regions) if len(regions) else [],
        "doubts": contrast["warnings"],
        "information": [],
        "is_current": "areas" in contrast,
    }
    if not words["is_current"]:
        return words
    main = contrast_results.main_areas(contrast)
    information = [
        f"{note['message']} {note['advice']}".strip()
        for note in contrast["notes"]
        if note["severity"] == "information"
    ]
    picture = path.with_suffix(".png")
    return words | {
        "verdict": main[0]["verdict"] if main else "",
        "has_pairs": len(main) < len(contrast["areas"]),
        "doubts": [text for text in contrast["warnings"] if text not in information],
        "information": information,
        "picture": base64.b64encode(picture.read_bytes()).decode() if picture.exists() else "",
        "caption": contrast_results.caption_of(contrast),
        "families": contrast_words.families_of(contrast),
        "area_checks": list(checks[checks["by"] == "area"].itertuples()),
        "region_checks": list(checks[checks["by"] == "region"].itertuples()),
        "by_channel": _found_by_channel(channels),
    }


def _region_rows(table: pd.DataFrame) -> list[Any]:
    """Without the rows that repeat a measure under its older name. Coherence gets one heading."""
    table = table.assign(
        **{key: value for key, value in _LATER_COLUMNS.items() if key not in table}
    )
    repeated = [older for name, (older, _) in OLDER_NAMES.items() if name in set(table["measure"])]
    table = table[~table["measure"].isin(repeated)]
    label = table["band"].where(table["band"] != "", table["measure"].str.replace("_", " "))
    label = table.get("title", label)
    is_coherence = table["family"].str.startswith("coherence")
    is_pair = table["measure"].str.endswith("_asymmetry")
    heading = table["region"].mask(is_pair, "asymmetry").mask(is_coherence, "coherence and wPLI")
    label = label.mask(is_pair | is_coherence, label + ", " + table["region"])
    return list(table.assign(heading=heading, label=label, found=table["q"] <= FDR).itertuples())


def _found_by_channel(table: pd.DataFrame) -> list[dict[str, Any]]:
    """For each measure with a finding, its channels by the sign of the effect."""
    found = []
    for (comparison, title), rows in table[table["q"] <= FDR].groupby(
        ["comparison", "title"], sort=False
    ):
        is_negative = rows["difference"] < 0
        found.append(
            {
                "comparison": comparison,
                "title": title,
                "positive": rows["channel"][~is_negative].tolist(),
                "negative": rows["channel"][is_negative].tolist(),
                "n_holding": int(rows["verdict"].str.startswith(HOLDS).sum()),
            }
        )
    return found


def _charts(contrast: Mapping[str, Any], table: pd.DataFrame) -> dict[str, Any]:
    names = table["channel"].unique().tolist()
    freqs = np.unique(table["frequency_hz"].to_numpy(float))
    places = places_of(names, [contrast["positions"].get(name, [np.nan] * 3) for name in names])
    shown = contrast.get("shown", {"groups": [], "freqs": []})
    return {
        "name": contrast["name"],
        "channels": [
            {"name": name, "place": place, "good": True}
            for name, place in zip(names, places, strict=True)
        ],
        "freqs": freqs.round(4).tolist(),
        "comparisons": [
            _of_comparison(name, about, table[table["comparison"] == name], names, freqs)
            for name, about in contrast_words.comparisons_of(contrast).items()
        ],
        "group_freqs": shown["freqs"],
        "groups": [
            {
                "name": group["name"],
                "colour": GROUP_COLOURS[index % len(GROUP_COLOURS)],
                "levels": packed(np.array(group["spectrum"]["mean"], float)),
            }
            for index, group in enumerate(shown["groups"])
        ],
        "bands": [
            {"name": name, "low": max(low, freqs[0]), "high": min(high, freqs[-1])}
            for name, (low, high) in contrast["bands"].items()
            if low < freqs[-1] and high > freqs[0]
        ],
    }


def _of_comparison(
    name: str, about: Mapping[str, Any], table: pd.DataFrame, channels: list[str], freqs: Any
) -> dict[str, Any]:
    axes = {"channel": channels, "frequency_hz": freqs}
    is_f_test = about["kind"] == "f_test"
    effect = "f" if is_f_test else "difference_db"
    weight = (table["q"] <= FDR) * table[effect].abs() - 1e-9 * table["p"]
    units = {"f_test": "F", "slope": f"dB {name}"}
    return {
        "name": name,
        "sides": about["sides"],
        "is_f_test": is_f_test,
        "unit": units.get(about["kind"], f"{name} (dB)"),
        "first": channels.index(weight.groupby(table["channel"]).sum().idxmax()),
        "levels": packed(dense(table, axes, ["a_db", "b_db"])) if about["sides"] else None,
        "effect": packed(dense(table, axes, [effect, "lower_db", "upper_db"]), 4),
        "q": packed(dense(table, axes, ["q"])[0], 4),
    }
