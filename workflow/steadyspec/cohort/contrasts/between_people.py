"""A contrast in which each person gives one spectrum to a side: the mean of theirs in dB."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from warnings import catch_warnings

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.arrays import FloatArray
from steadyspec.cohort.contrasts.regions import region_table
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack, sides_of
from steadyspec.errors import InputError
from steadyspec.people import corrections
from steadyspec.people.compare import fitted
from steadyspec.people.design import Design, design_of
from steadyspec.people.result import clusters_in
from steadyspec.spectra.estimation.segment_spectra import select_band
from steadyspec.spectra.inference.significance import (
    FDR,
    Test,
    enough_permutations,
    q_values,
    warn_if_powerless,
)

_SIDE = "the side"


def between_people(
    contrast: Contrast, sides: Mapping[str, Sequence[Sample]], test: Test
) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    samples = [sample for own in sides.values() for sample in own]
    people = pd.DataFrame(
        [{**one.part.values, _SIDE: side == "a"} for side in sides for one in sides[side]]
    )
    categories = [name for name in contrast.covariates if isinstance(people[name][0], str)]
    people = people.astype(dict.fromkeys(categories, "category"))
    whose = np.array([one.part.person for one in samples])
    design = design_of(people, contrast.term or _SIDE, contrast.covariates, whose)
    stack = Stack.of(samples, [sample.levels for sample in samples], contrast.channels)
    band = select_band(stack.freqs, contrast.spectra.fmin, contrast.spectra.fmax)
    levels = stack.levels[..., band]
    columns = (
        _by_model(contrast, design, levels, stack, test)
        if test.name == "t"
        else _by_ranks(design, levels, test)
    )
    index = pd.MultiIndex.from_product(
        [stack.channels, stack.freqs[band]], names=["channel", "frequency_hz"]
    )
    table, (a, b) = pd.DataFrame(columns, index).reset_index(), sides_of(design)
    clusters = clusters_in(table).query(f"p <= {FDR}") if "cluster" in table else pd.DataFrame()
    facts = {
        "unit": "paired person" if design.is_paired else "person",
        "sizes": [int(a[1].sum()), int(b[1].sum())],
        "people": len(set(whose)),
        "estimator": contrast.estimator,
        "term_values": [a[0], b[0]],
        "covariates": {
            name: people[name].nunique() if name in categories else None
            for name in contrast.covariates
            if not design.is_paired or people[name].groupby(whose).nunique().max() > 1
        },
        "clusters": clusters.to_dict("records"),
    }
    return table, region_table(contrast, stack, design, samples), facts


def _by_model(
    contrast: Contrast, design: Design, levels: FloatArray, stack: Stack, test: Test
) -> dict[str, Any]:
    model, ((a, in_a), (b, in_b)) = fitted(design, levels, stack.channels), sides_of(design)
    pairs = corrections.neighbours(stack.channels, stack.table[["x", "y", "z"]].to_numpy(float))
    rng, how = np.random.default_rng(test.seed), (contrast.correction, contrast.permutations)
    p, q, cluster = corrections.correct(
        model, len(stack.channels), pairs, *how, rng, test.alternative
    )
    lower, upper = model.limits(contrast.confidence)
    return (
        {"a_db": model.level_at(a), "b_db": model.level_at(b), "difference_db": model.effect}
        | {"lower_db": lower, "upper_db": upper, "p": p.ravel(), "q": q.ravel(), "t": model.t}
        | {"people_a": model.n_people(in_a), "people_b": model.n_people(in_b)}
        | ({"cluster": cluster.ravel()} if contrast.correction == "cluster" else {})
    )


def _by_ranks(design: Design, levels: FloatArray, test: Test) -> dict[str, Any]:
    order = np.argsort(design.blocks, kind="stable")
    values, term = design.averaged(levels.reshape(len(levels), -1))[order].T, design.term[order]
    a, b = values[:, term == 1], values[:, term == 0]
    if design.is_paired:
        a, b = (np.where(np.isfinite(a - b), side, np.nan) for side in (a, b))
    with catch_warnings(action="ignore", category=RuntimeWarning):  # Bad channels are NaN.
        of_a, of_b = np.nanmedian(a, axis=1), np.nanmedian(b, axis=1)
        difference = np.nanmedian(a - b, axis=1) if design.is_paired else of_a - of_b
    p = _robust_p(a, b, test, design.is_paired)
    return (
        {"a_db": of_a, "b_db": of_b, "difference_db": difference}
        | {"lower_db": np.nan, "upper_db": np.nan, "p": p, "q": q_values(p)}
        | {"people_a": np.isfinite(a).sum(axis=1), "people_b": np.isfinite(b).sum(axis=1)}
    )


def _robust_p(a: FloatArray, b: FloatArray, test: Test, paired: bool) -> FloatArray:
    """Each channel is tested on the people in whom it is good, if they are half of each side."""
    (m, n), present = (a.shape[1], b.shape[1]), np.isfinite(np.c_[a, b])
    enough = [np.isfinite(side).sum(axis=1) >= max(2, side.shape[1] / 2) for side in (a, b)]
    testable = np.flatnonzero(enough[0] & enough[1])
    if not len(testable):
        raise InputError("No channel is good in half of each side's people. See their reports.")
    test, p = (
        replace(test, n_permutations=enough_permutations(len(testable))),
        np.full(len(a), np.nan),
    )
    patterns, which = np.unique(present[testable], axis=0, return_inverse=True)
    for index, people in enumerate(patterns):
        rows = testable[which == index]
        x, y = a[np.ix_(rows, people[:m])], b[np.ix_(rows, people[m:])]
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
