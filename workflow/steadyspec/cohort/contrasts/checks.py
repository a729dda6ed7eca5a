"""What each finding depends on: the cleaning, one person, or how the recordings were made.

A finding is one number for each spectrum, such as a region's alpha power, or the mean level over a
cluster. Each check fits the same model again with one thing changed. The checks inform the reader,
and never change the primary result.

Reference: Steegen et al. (2016). Increasing transparency through a multiverse analysis.
Perspectives on Psychological Science 11:702.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.cohort.contrasts.check_notes import Extent, NoteCounter, removed_db
from steadyspec.cohort.contrasts.comparisons import Comparison, Groups
from steadyspec.cohort.contrasts.samples import ESTIMATORS, Sample
from steadyspec.errors import InputError, joined
from steadyspec.people.model import InseparableError, LinearModel
from steadyspec.spectra.inference.significance import FDR

HOLDS = "Holds under all checks"
# A finding survives a check if its uncorrected p stays at or under FDR, and it keeps its direction
# and this share of its size.
LEAST_SHARE = 0.5
ADJUSTMENTS = {
    "clean_time": "clean time",
    "blink_rate": "blink rate",
    "interference": "the interference that was removed",
    "set_up": "the recording set-up",
}
# A covariate that goes with the term widens the interval, even if it explains nothing.
_ONLY_P = "(it keeps its size, but not its p)"
_ESTIMATOR_NAMES = {"mean": "the mean", "median": "the median", "screened": "screening"}
COLUMNS = [
    *("finding", "by", "place", "measure", "comparison", "low_hz", "high_hz", "unit"),
    *("effect", "q", "verdict"),
    *(f"{value}_{name}" for name in ESTIMATORS for value in ("effect", "p")),
    *("person", "effect_without_person", "p_without_person", "people_needed"),
    *(f"{value}_given_{name}" for name in ADJUSTMENTS for value in ("effect", "p")),
    "notes",
]


class Findings(NamedTuple):
    """Several findings of one comparison."""

    comparison: Comparison
    rows: Sequence[Mapping[str, Any]]
    """The first columns of each one's row in the table."""
    extents: Sequence[Extent]
    values: Mapping[str, FloatArray]
    """By estimator, as (samples, findings). They are NaN where an estimator has no such measure."""


class _Result(NamedTuple):
    """Of one check, for each finding."""

    columns: dict[str, Any]
    causes: list[str]
    """What the finding depends on, or "" if it survives."""
    is_made: BoolArray


class Checker(NamedTuple):
    samples: Sequence[Sample]
    groups: Groups
    """Of the samples."""
    estimator: str
    set_up: Sequence[FloatArray]
    """A number for each sample, for each way in which the groups' set-up differs."""

    def between_people(self, findings: Findings) -> pd.DataFrame:
        comparison = findings.comparison
        values = findings.values[self.estimator]
        model = comparison.fit(values)
        cleanliness = np.array([sample.cleanliness for sample in self.samples], float)
        clean_seconds, _, blinks = np.nan_to_num(cleanliness).T
        by_estimator = {name: comparison.fit(findings.values[name]) for name in ESTIMATORS}
        results = [
            _by_cleaning(
                {name: fit.effect for name, fit in by_estimator.items()},
                {name: fit.p(comparison.alternative) for name, fit in by_estimator.items()},
                model.effect,
            ),
            self._without_each_person(comparison, values, model),
            _adjusted("clean_time", comparison, values, model.effect, [clean_seconds]),
            _adjusted("blink_rate", comparison, values, model.effect, [blinks]),
            self._given_interference(findings, model),
            _adjusted("set_up", comparison, values, model.effect, self.set_up),
        ]
        table = self._table(findings, results, comparison.rows)
        # A rank test, or a few points, can find what the linear model of their mean does not.
        is_weak = ~(model.p(comparison.alternative) <= FDR)
        table.loc[is_weak, "verdict"] = "Not found by the linear model, which the checks use"
        return table

    def between_segments(self, findings: Findings) -> pd.DataFrame:
        """Only the cleaning can be checked, by the difference of the sides' whole spectra."""
        is_a = np.array(self.groups.of_spectra) == self.groups.names[0]
        effects = {
            name: values[is_a].mean(axis=0) - values[~is_a].mean(axis=0)
            for name, values in findings.values.items()
        }
        no_p = np.full(len(findings.rows), np.nan)
        effect = np.array([row["effect"] for row in findings.rows])
        result = _by_cleaning(effects, dict.fromkeys(effects, no_p), effect)
        result = result._replace(is_made=np.zeros(len(no_p), bool))
        return self._table(findings, [result], np.ones(len(is_a), bool))

    def _without_each_person(
        self, comparison: Comparison, values: FloatArray, model: LinearModel
    ) -> _Result:
        people = np.array([sample.part.person for sample in self.samples])
        names = np.unique(people[comparison.rows])
        effects, p = np.empty((2, len(names), values.shape[1]))
        for row, name in enumerate(names):
            without = comparison.fit(np.where(np.c_[people == name], np.nan, values))
            effects[row] = without.effect
            p[row] = without.p(comparison.alternative)
        fails = _fails(effects, p, model.effect)
        worst = np.nan_to_num(p + fails, nan=-1).argmax(axis=0)
        at = (worst, np.arange(len(worst)))
        counts = fails.sum(axis=0)
        columns = {
            "person": np.where(np.isfinite(p[at]), names[worst], ""),
            "effect_without_person": effects[at],
            "p_without_person": p[at],
            "people_needed": counts,
        }
        causes = [
            f"each of {count} people (most on {name})"
            if count > 1
            else f"one person ({name})" * count
            for count, name in zip(counts.tolist(), names[worst], strict=True)
        ]
        return _Result(columns, causes, np.isfinite(p.sum(axis=0)))

    def _given_interference(self, findings: Findings, model: LinearModel) -> _Result:
        """The covariate is what was removed at the finding's own channels and frequencies."""
        values = findings.values[self.estimator]
        removed = removed_db(self.samples, findings.extents)
        effects, p = np.full((2, values.shape[1]), np.nan)
        causes = np.full(values.shape[1], "", object)
        is_made = np.zeros(values.shape[1], bool)
        distinct, which = np.unique(removed, axis=1, return_inverse=True)
        for index, covariate in enumerate(distinct.T):
            alike = which == index
            result = _adjusted(
                "interference",
                findings.comparison,
                values[:, alike],
                model.effect[alike],
                [covariate],
            )
            effects[alike], p[alike] = result.columns.values()
            causes[alike] = result.causes
            is_made[alike] = result.is_made
        columns = {"effect_given_interference": effects, "p_given_interference": p}
        return _Result(columns, causes.tolist(), is_made)

    def _table(
        self, findings: Findings, results: Sequence[_Result], rows: BoolArray
    ) -> pd.DataFrame:
        counter = NoteCounter(self.samples, self.groups, rows)
        notes = [counter.within(extent) for extent in findings.extents]
        verdicts = []
        for index, counted in enumerate(notes):
            causes = [result.causes[index] for result in results if result.causes[index]]
            sentences = [f"Depends on {joined(causes)}"] * bool(causes) + counted.cautions
            is_complete = all(result.is_made[index] for result in results)
            verdicts.append(". ".join(sentences) or HOLDS + " that apply" * (not is_complete))
        table = pd.DataFrame(findings.rows).assign(
            **{name: column for result in results for name, column in result.columns.items()},
            comparison=findings.comparison.name,
            verdict=verdicts,
            notes=[counted.text for counted in notes],
        )
        return table.reindex(columns=COLUMNS)


def _fails(effects: FloatArray, p: FloatArray, primary: FloatArray) -> BoolArray:
    """A fit that could not be made is no failure. An F test has only its p."""
    return (p > FDR) | (effects * np.sign(primary) < LEAST_SHARE * np.abs(primary))


def _by_cleaning(
    effects: Mapping[str, FloatArray], p: Mapping[str, FloatArray], primary: FloatArray
) -> _Result:
    columns: dict[str, Any] = {}
    for name in ESTIMATORS:
        columns |= {f"effect_{name}": effects[name], f"p_{name}": p[name]}
    fails = np.array([_fails(effects[name], p[name], primary) for name in ESTIMATORS])
    words = np.array([_ESTIMATOR_NAMES[name] for name in ESTIMATORS])
    causes = [
        f"the cleaning (lost with {joined(words[lost].tolist(), 'or')})" if lost.any() else ""
        for lost in fails.T
    ]
    return _Result(columns, causes, np.isfinite(np.sum(list(p.values()), axis=0)))


def _adjusted(
    name: str,
    comparison: Comparison,
    values: FloatArray,
    primary: FloatArray,
    covariates: Sequence[FloatArray],
) -> _Result:
    effects, p = np.full((2, values.shape[1]), np.nan)
    fails = np.zeros(values.shape[1], bool)
    try:
        model = comparison.fit(values, covariates)
        effects = model.effect
        p = model.p(comparison.alternative)
        fails = _fails(effects, p, primary)
    except InseparableError:
        fails[:] = True
    except InputError:  # There are too few people for one more covariate.
        pass
    columns = {f"effect_given_{name}": effects, f"p_given_{name}": p}
    keeps_size = effects * np.sign(primary) >= LEAST_SHARE * np.abs(primary)
    cause = np.where(keeps_size, f"{ADJUSTMENTS[name]} {_ONLY_P}", ADJUSTMENTS[name])
    return _Result(columns, np.where(fails, cause, "").tolist(), np.isfinite(p) | fails)
