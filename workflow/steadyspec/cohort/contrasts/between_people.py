"""Test people's spectra at each channel and frequency, by the linear model or by ranks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from warnings import catch_warnings

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.arrays import FloatArray
from steadyspec.cohort.contrasts.comparisons import (
    Comparison,
    Comparisons,
    Tested,
    comparisons_of_people,
)
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack
from steadyspec.errors import InputError
from steadyspec.people.corrections import Corrected
from steadyspec.people.design import Design
from steadyspec.people.maps import MapTest
from steadyspec.people.model import LinearModel
from steadyspec.people.pairs import Pair
from steadyspec.people.result import clusters_in
from steadyspec.spectra.estimation.segment_spectra import select_band
from steadyspec.spectra.inference.significance import (
    FDR,
    Test,
    enough_permutations,
    q_values,
    warn_if_powerless,
)


def between_people(contrast: Contrast, sides: Mapping[str, Sequence[Sample]], test: Test) -> Tested:
    samples = [sample for samples in sides.values() for sample in samples]
    comparisons = comparisons_of_people(contrast, sides)
    stack = Stack.of(samples, [sample.levels for sample in samples], contrast.channels)
    band = select_band(stack.freqs, contrast.spectra.fmin, contrast.spectra.fmax)
    levels = stack.levels[..., band]
    facts = _about_design(contrast, comparisons, samples)
    if test.name == "t":
        fits = _by_model(contrast, comparisons, levels, stack, test)
        columns = [
            _model_columns(contrast, comparison, *fit)
            for comparison, fit in zip(comparisons.all, fits, strict=True)
        ]
        facts["equal_variances"] = {
            comparison.name: model.equal_variances
            for comparison, (model, _) in zip(comparisons.all, fits, strict=True)
        }
        facts["flips_signs"] = fits[0][0].flips_signs
    else:
        columns = [_by_ranks(comparisons.main.design, levels, test)]
    points = pd.MultiIndex.from_product(
        [stack.channels, stack.freqs[band]], names=["channel", "frequency_hz"]
    )
    tables = [
        pd.DataFrame(values, points).reset_index().assign(comparison=comparison.name)
        for comparison, values in zip(comparisons.all, columns, strict=True)
    ]
    clusters = clusters_in(tables[0]) if "cluster" in tables[0] else pd.DataFrame({"p": []})
    facts["clusters"] = clusters[clusters["p"] <= FDR].to_dict("records")
    return Tested(pd.concat(tables, ignore_index=True), stack, comparisons, facts)


def _about_design(
    contrast: Contrast, comparisons: Comparisons, samples: Sequence[Sample]
) -> dict[str, Any]:
    design = comparisons.main.design
    values = pd.DataFrame([sample.part.values for sample in samples])
    people = np.array(comparisons.people)
    sides = comparisons.main.sides() if design.is_simple else []
    n_means = len(set(design.members))
    return {
        "unit": "paired person" if design.is_paired else "person",
        "sizes": [int(rows.sum()) for _, rows in sides],
        "people": len(set(people)),
        "estimator": contrast.estimator,
        "term_values": [value for value, _ in sides],
        "factors": [
            {"name": factor.name, "levels": factor.levels, "within": factor.is_within}
            for factor in design.factors
            if contrast.term
        ],
        # What never changes within a person cannot explain a change, and drops out of the model.
        "covariates": {
            name: values[name].nunique() if isinstance(values[name][0], str) else None
            for name in contrast.covariates
            if design.compares_people or values[name].groupby(people).nunique().max() > 1
        },
        "averages_recordings": n_means < len(samples),
        "has_strata": bool(design.compares_people and design.strata.any()),
    }


def _by_model(
    contrast: Contrast, comparisons: Comparisons, levels: FloatArray, stack: Stack, test: Test
) -> list[tuple[LinearModel, Corrected]]:
    map_test = MapTest(
        stack.channels,
        stack.neighbours,
        contrast.correction,
        contrast.permutations,
        np.random.default_rng(test.seed),
        contrast.alternative,
        contrast.equal_variances,
    )
    pairs = [Pair(pair.design, pair.rows) for pair in comparisons.pairs]
    return [map_test.of_term(comparisons.main.design, levels), *map_test.of_pairs(pairs, levels)]


def _model_columns(
    contrast: Contrast, comparison: Comparison, model: LinearModel, corrected: Corrected
) -> dict[str, Any]:
    sides = comparison.by_side(model)
    lower, upper = model.limits(contrast.confidence)
    columns = {
        "a_db": sides["a"],
        "b_db": sides["b"],
        "difference_db": model.effect,
        "lower_db": lower,
        "upper_db": upper,
        "p": corrected.p.ravel(),
        "q": corrected.q.ravel(),
        "t": model.t,
        "people_a": sides["n_a"],
        "people_b": sides["n_b"],
    }
    if contrast.correction == "cluster":
        columns["cluster"] = corrected.cluster.ravel()
    return columns | {"f": model.f, "people": model.n_people()}


def _by_ranks(design: Design, levels: FloatArray, test: Test) -> dict[str, Any]:
    order = np.argsort(design.person, kind="stable")
    values = design.responses(levels.reshape(len(levels), -1))[order].T
    is_a = design.term[order, 0] == 1
    a = values[:, is_a]
    b = values[:, ~is_a]
    if design.is_paired:
        a, b = (np.where(np.isfinite(a - b), side, np.nan) for side in (a, b))
    with catch_warnings(action="ignore", category=RuntimeWarning):  # Bad channels are NaN.
        of_a = np.nanmedian(a, axis=1)
        of_b = np.nanmedian(b, axis=1)
        difference = np.nanmedian(a - b, axis=1) if design.is_paired else of_a - of_b
    p = _robust_p(a, b, test, design.is_paired)
    return (
        {"a_db": of_a, "b_db": of_b, "difference_db": difference}
        | {"lower_db": np.nan, "upper_db": np.nan, "p": p, "q": q_values(p)}
        | {"people_a": np.isfinite(a).sum(axis=1), "people_b": np.isfinite(b).sum(axis=1)}
    )


def _robust_p(a: FloatArray, b: FloatArray, test: Test, paired: bool) -> FloatArray:
    """Each channel is tested on the people in whom it is good, if they are half of each side."""
    m = a.shape[1]
    n = b.shape[1]
    present = np.isfinite(np.c_[a, b])
    enough = [np.isfinite(side).sum(axis=1) >= max(2, side.shape[1] / 2) for side in (a, b)]
    testable = np.flatnonzero(enough[0] & enough[1])
    if not len(testable):
        raise InputError(
            "No channel can be tested: none is good in at least half of the people on each side. "
            "Look at the bad channels in their reports."
        )
    test = replace(test, n_permutations=enough_permutations(len(testable)))
    p = np.full(len(a), np.nan)
    patterns, which = np.unique(present[testable], axis=0, return_inverse=True)
    for index, people in enumerate(patterns):
        rows = testable[which == index]
        x = a[np.ix_(rows, people[:m])]
        y = b[np.ix_(rows, people[m:])]
        p[rows] = (
            stats.wilcoxon(x, y, axis=1, alternative=test.alternative).pvalue
            if paired
            else test.p_value(x, y)
        )
    least = test.least_p(m, n)
    if paired:
        least = 0.5**m * (2 if test.alternative == "two-sided" else 1)
    warn_if_powerless(least, len(testable), "Add people, or use the t-test.")
    return p
