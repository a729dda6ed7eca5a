"""The page of contrasts."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.cohort.contrasts.regions import OLDER_NAMES
from steadyspec.io.tables import read_table
from steadyspec.pages.contrast_words import correction_of, names_of, test_of
from steadyspec.pages.packing import dense, packed, places_of
from steadyspec.pages.render import render
from steadyspec.spectra.bands import DEFAULT_BANDS
from steadyspec.spectra.inference.significance import FDR

# What results from earlier releases lack.
_LATER_KEYS: dict[str, Any] = {
    "excluded": {},
    "clusters": [],
    "term": None,
    "positions": {},
    "bands": DEFAULT_BANDS,
}


def contrasts_page(sidecars: Sequence[str]) -> str:
    contrasts, charts = [], []
    for path in map(Path, sidecars):
        contrast, regions = (
            _LATER_KEYS | json.loads(path.read_bytes()),
            path.with_suffix(".regions.tsv"),
        )
        contrast |= {
            "names": names_of(contrast),
            "how": test_of(contrast),
            "corrected": correction_of(contrast),
            "regions": _region_rows(read_table(regions)) if regions.exists() else [],
        }
        contrasts.append(contrast)
        charts.append(_charts(contrast, read_table(path.with_suffix(".tsv"))))
    scripts = ("charts", "scalp", "contrasts")
    return render("contrasts.html", scripts, contrasts=contrasts, charts=charts, fdr=FDR)


def _region_rows(table: pd.DataFrame) -> list[Any]:
    """Without the rows that repeat a measure under its older name. Coherence gets one heading."""
    repeated = [older for name, (older, _) in OLDER_NAMES.items() if name in set(table["measure"])]
    table = table[~table["measure"].isin(repeated)]
    label = table["band"].where(table["band"] != "", table["measure"].str.replace("_", " "))
    is_coherence = table.reindex(columns=["family"])["family"] == "coherence"
    is_pair = table["measure"].str.endswith("_asymmetry")
    heading = table["region"].mask(is_pair, "asymmetry").mask(is_coherence, "coherence and wPLI")
    label = label.mask(is_pair | is_coherence, label + ", " + table["region"])
    return list(table.assign(heading=heading, label=label).itertuples())


def _charts(contrast: Mapping[str, Any], table: pd.DataFrame) -> dict[str, Any]:
    names, freqs = table["channel"].unique().tolist(), np.unique(table["frequency_hz"])
    axes = {"channel": names, "frequency_hz": freqs}
    places = places_of(names, [contrast["positions"].get(name, [np.nan] * 3) for name in names])
    weight = (table["q"] <= FDR) * table["difference_db"].abs() - 1e-9 * table["p"]
    return {
        **{key: contrast[key] for key in ("name", "names", "term")},
        "channels": [
            {"name": n, "place": p, "good": True} for n, p in zip(names, places, strict=True)
        ],
        "first": names.index(weight.groupby(table["channel"]).sum().idxmax()),
        "freqs": freqs.round(4).tolist(),
        "levels": packed(dense(table, axes, ["a_db", "b_db"])),
        "difference": packed(dense(table, axes, ["difference_db", "lower_db", "upper_db"]), 4),
        "q": packed(dense(table, axes, ["q"])[0], 4),
        "bands": [
            {"name": name, "low": max(low, freqs[0]), "high": min(high, freqs[-1])}
            for name, (low, high) in contrast["bands"].items()
            if low < freqs[-1] and high > freqs[0]
        ],
    }
