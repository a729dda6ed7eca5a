"""A contrast's tables for a paper: the test of every measure, by region and by channel."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from steadyspec.arrays import FloatArray
from steadyspec.cohort.contrasts.comparisons import Comparison, Comparisons
from steadyspec.cohort.contrasts.regions import OLDER_NAMES, Key, MeasureValues
from steadyspec.people.model import LinearModel
from steadyspec.spectra.inference.significance import q_values

OLDER = [older for older, _ in OLDER_NAMES.values()]
_COLUMNS = [
    *("measure", "band", "unit", "a", "b", "difference", "lower", "upper"),
    *("effect_size", "effect_lower", "effect_upper", "effect_kind", "p", "q", "n_a", "n_b"),
    *("note", "family", "family_size", "comparison", "f", "dof", "error_dof", "n"),
    *("equal_variances", "low_hz", "high_hz", "title", "verdict"),
]


def tests_of(measured: MeasureValues, comparisons: Comparisons, confidence: float) -> pd.DataFrame:
    """A row for each comparison and key. ``column`` is the key's place in ``measured``."""
    keys = pd.DataFrame(measured.keys, columns=Key._fields).reset_index(names="column")
    if keys.empty:
        return keys.reindex(columns=[*dict.fromkeys([*keys.columns, *_COLUMNS])])
    tables = [
        keys.assign(**_tested(comparison, measured.values, confidence))
        for comparison in comparisons.all
    ]
    table = pd.concat(tables, ignore_index=True).dropna(subset="p")
    is_pair = table["comparison"] != comparisons.main.name
    table["family"] = table["family"].mask(is_pair, table["family"] + ", pairs")
    table[["q", "family_size"]] = np.nan
    # A measure under two names is one test, so each set of names is corrected without the other.
    for twins in (list(OLDER_NAMES), OLDER):
        is_twin = table["measure"].isin(twins) & (table["by"] == "region")
        for _, family in table[~is_twin].groupby(["by", "family"]):
            table.loc[family.index, "q"] = q_values(family["p"].to_numpy())
            table.loc[family.index, "family_size"] = len(family)
    return table


def table_by(by: str, tests: pd.DataFrame) -> pd.DataFrame:
    """By "region" or by "channel", with the columns that are saved."""
    rows = tests[tests["by"] == by].rename(columns={"place": by})
    return rows[[by, *_COLUMNS]].reset_index(drop=True)


def _tested(comparison: Comparison, values: FloatArray, confidence: float) -> dict[str, Any]:
    model = comparison.fit(values)
    lower, upper = model.limits(confidence)
    return {
        **comparison.by_side(model),
        **{"difference": model.effect, "lower": lower, "upper": upper},
        **_standardised(model, confidence),
        "p": model.p(comparison.alternative),
        "comparison": comparison.name,
        **{"f": model.f, "dof": model.term_dof, "error_dof": model.dof},
        "n": model.n_people(),
        "equal_variances": model.equal_variances,
    }


def _standardised(model: LinearModel, confidence: float) -> dict[str, FloatArray | str]:
    design = model.design
    t = model.t
    dof = model.dof
    tails = np.c_[[(1 + confidence) / 2, (1 - confidence) / 2]]
    if model.n_terms > 1:
        kind = "partial η²"
        size = model.f * model.term_dof / (model.f * model.term_dof + dof)
        # The noncentralities that put F at each tail. With a small F, even zero does not.
        reaches = special.fdtr(model.term_dof, dof, model.f) > tails
        shift = np.where(reaches, special.ncfdtrinc(model.term_dof, dof, tails, model.f), 0)
        limits = shift / (shift + model.term_dof + dof + 1)
    elif design.is_simple and design.levels:
        kind = "Hedges' g of the differences" if design.is_paired else "Hedges' g"
        # In a paired design the yardstick is the spread of people's differences.
        per_t = model.error / model.spread / np.sqrt(1 + design.is_paired)
        size = t * per_t * (1 - 3 / (4 * dof - 1))
        limits = special.nctdtrinc(dof, tails, t) * per_t
    else:
        kind = "partial r"
        size = t / np.hypot(t, np.sqrt(dof))
        with np.errstate(divide="ignore", invalid="ignore"):
            limits = np.tanh(np.arctanh(size) - special.ndtri(tails) / np.sqrt(dof - 1))
    return {
        "effect_size": size,
        "effect_lower": limits[0],
        "effect_upper": limits[1],
        "effect_kind": kind,
    }
