"""A contrast's table for a paper: every measure, by region."""

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from steadyspec.analysis.measures import chosen_measures
from steadyspec.arrays import FloatArray, decibels
from steadyspec.cohort.contrasts.measures import measures_of
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack, sides_of
from steadyspec.cohort.measures import default_regions
from steadyspec.measures.registry import Chosen
from steadyspec.people.design import Design
from steadyspec.people.model import LinearModel
from steadyspec.spectra.inference.significance import from_t, q_values

OLDER_NAMES = {"exponent": ("slope", -1), "alpha_peak_hz": ("peak_frequency", 1)}
"""The table has these measures twice: also under their released name, with this sign."""
_BAND_POWERS = {"absolute_{band}": "absolute_power", "relative_{band}": "relative_power"}
_FAMILIES = {"spectrum": "other", "coherence": "coherence"}
# A row gives this many of the notes on its values, the most frequent first.
_MOST_NOTES = 3


class _Key(NamedTuple):
    region: str
    measure: str
    band: str
    unit: str
    note: str
    family: str
    """The false discovery rate is controlled in each: "main", "other", "coherence" and "events"."""


def region_table(
    contrast: Contrast, stack: Stack, design: Design, samples: Sequence[Sample]
) -> pd.DataFrame:
    chosen = chosen_measures(contrast.measures, contrast.bands)
    measures = dict(list(measures_of(contrast, stack, samples, chosen).groupby("measure")))
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # Bad channels are NaN.
        rows = [
            row
            for item in chosen
            if item.name in measures
            for row in _by_region(item, measures[item.name], stack, contrast.regions)
        ]
    places = {region: at for at, region in enumerate(_regions(contrast.regions, stack))}
    rows.sort(key=lambda row: places.get(row[0].region, len(places)))
    keys, values = zip(*rows, strict=True)
    model = LinearModel(design, design.averaged(np.transpose(values)))
    table = pd.DataFrame(keys)
    (a, in_a), (b, in_b) = sides_of(design)
    lower, upper = model.limits(contrast.confidence)
    p = from_t(model.t, model.dof, contrast.alternative)
    table = table.assign(
        a=model.level_at(a), b=model.level_at(b), difference=model.effect, lower=lower, upper=upper,
        **_standardised(model, contrast.confidence), p=p, q=np.nan,
        n_a=model.n_people(in_a), n_b=model.n_people(in_b),
    ).dropna(subset="p")  # fmt: skip
    # A measure under two names is one test, so each set of names is corrected without the other.
    for twins in (list(OLDER_NAMES), [older for older, _ in OLDER_NAMES.values()]):
        for _, family in table[~table["measure"].isin(twins)].groupby("family"):
            unset = family["q"].isna().to_numpy()
            table.loc[family.index[unset], "q"] = q_values(family["p"].to_numpy())[unset]
    return table.assign(note=table.pop("note"), family=table.pop("family"))


def _regions(given: Mapping[str, Sequence[str]], stack: Stack) -> dict[str, list[str]]:
    if not given:
        return default_regions(stack.channels)
    return {
        region: [stack.channels[row] for row in stack.rows_named(names, "regions")]
        for region, names in given.items()
    }


def _by_region(
    chosen: Chosen, table: pd.DataFrame, stack: Stack, given: Mapping[str, Sequence[str]]
) -> Iterator[tuple[_Key, FloatArray]]:
    """A value for each row of the stack, by region. Pairs and lobes' coherence stand alone."""
    values = table.pivot(index="row", columns="channel", values="value")
    values = values.reindex(range(len(stack.levels)))
    unit = table["unit"].iloc[0]
    if chosen.measure.compared_as == "decibels":
        values[:] = decibels(values)
        unit = "dB" if unit == "ratio" else f"dB re 1 {unit}"
    elif chosen.measure.compared_as == "percent":
        values *= 100
        unit = "%"
    regions = _regions(given, stack)
    if not values.columns.isin(stack.channels).any():
        regions = {}
    others = [name for name in table["channel"].unique() if name not in stack.channels]
    for region, members in ({name: [name] for name in others} | regions).items():
        pooled = _pooled(values.reindex(columns=members).to_numpy(float))
        pooled[~np.isfinite(pooled)] = np.nan
        note = _usual_notes(table[table["channel"].isin(members)], len(stack.levels))
        if name := _BAND_POWERS.get(chosen.measure.name):
            yield _Key(region, name, chosen.bands[0], unit, note, "main"), pooled
        elif chosen.name in OLDER_NAMES:
            older, sign = OLDER_NAMES[chosen.name]
            yield _Key(region, older, "", unit, note, "main"), sign * pooled
            yield _Key(region, chosen.name, "", unit, note, "main"), pooled
        else:
            family = _FAMILIES.get(chosen.measure.source, "events")
            yield _Key(region, chosen.name, "", unit, note, family), pooled


def _usual_notes(table: pd.DataFrame, n_rows: int) -> str:
    """Each with the number of recordings, or stretches, to which it applies in this region."""
    noted = table[table["value"].notna() & (table["note"] != "")]
    pairs = zip(noted["row"], noted["note"], strict=True)
    found = dict.fromkeys((row, part) for row, note in pairs for part in note.split("; "))
    counts = Counter(part for _, part in found)
    parts = [
        part if count == n_rows else f"{part} (in {count} of {n_rows})"
        for part, count in counts.most_common(_MOST_NOTES)
    ]
    return "; ".join(parts + ["and other notes"] * (len(counts) > _MOST_NOTES))


def _pooled(values: FloatArray) -> FloatArray:
    """The mean over the second axis, of channels. One that is missing counts as usual there."""
    usual = np.nanmean(values, axis=0)
    return np.nanmean(values - usual, axis=1) + np.nanmean(usual, axis=0)


def _standardised(model: LinearModel, confidence: float) -> dict[str, FloatArray | str]:
    t, dof, tails = model.t, model.dof, np.c_[[(1 + confidence) / 2, (1 - confidence) / 2]]
    if model.design.levels:
        # In a paired design the yardstick is the spread of people's differences.
        per_t = model.error / model.spread / np.sqrt(1 + model.design.is_paired)
        size, limits = t * per_t * (1 - 3 / (4 * dof - 1)), special.nctdtrinc(dof, tails, t) * per_t
        kind = "Hedges' g of the differences" if model.design.is_paired else "Hedges' g"
    else:
        size, kind = t / np.hypot(t, np.sqrt(dof)), "partial r"
        with np.errstate(divide="ignore"):
            limits = np.tanh(np.arctanh(size) - special.ndtri(tails) / np.sqrt(dof - 1))
    return {
        "effect_size": size,
        "effect_lower": limits[0],
        "effect_upper": limits[1],
        "effect_kind": kind,
    }
