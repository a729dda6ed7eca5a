"""Least squares for many measures at once, and the same under shuffles.

Values are (the design's rows, measures), in any unit. A term of one column gives t, and a wider one
gives F. With unequal variances these become Welch's t and Brown and Forsythe's F, and repeated
measures get Greenhouse and Geisser's degrees of freedom.

Shuffles move the residuals of the model without the term (Freedman and Lane, 1983). Where people
cannot trade places, each person's residuals change sign instead (Winkler et al., 2014).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg, special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError
from steadyspec.people.design import Design
from steadyspec.spectra.inference.significance import from_t

# Relative to a measure's values, smaller residuals are rounding errors.
_ROUNDING = 1e-9
# Relative to a column's length, a smaller part of its own means that the others determine it.
_COLLINEAR = 1e-7
# The textbook test is kept unless one of these limits is passed at the median measure.
# A standard error that is off by this factor turns a risk of 5% into about 7.5%.
_MOST_ERROR_RATIO = 1.1
# Equal groups keep over 0.9 of the term's degrees of freedom by chance alone.
_LEAST_DOF_SHARE = 0.8
# Huynh and Feldt's estimate, which is about 1 where all differences vary alike.
_LEAST_SPHERICITY = 0.9
# Or unless variances differ at some measure with this p, corrected for the number of measures.
_PLAINLY_UNEQUAL_P = 0.001


class InseparableError(InputError):
    """The covariates determine the term, so that no effect can be given to either."""


class _Directions(NamedTuple):
    basis: FloatArray
    """Orthonormal, as (columns, rows): the term's own directions, and then the covariates'."""
    length: float
    """Of the part of the term's first column that the covariates leave."""
    dof: int


@dataclass(frozen=True, eq=False)
class _Part:
    """The measures that the same rows have."""

    measures: IntArray
    rows: BoolArray
    directions: _Directions
    n_terms: int
    residuals: FloatArray
    """Of the model without the term."""
    in_group: FloatArray
    """0 or 1, as (groups, rows)."""

    @cached_property
    def group_dof(self) -> FloatArray:
        leverage = np.sum(self.directions.basis**2, axis=0)
        return np.maximum(self.in_group @ (1 - leverage), _ROUNDING)

    @cached_property
    def group_products(self) -> FloatArray:
        """Each group's part of the basis times itself, as (groups, columns, columns)."""
        basis = self.directions.basis
        return np.einsum("gr,ar,br->gab", self.in_group, basis, basis)

    @cached_property
    def group_weights(self) -> FloatArray:
        """Each group's share in the variance of the effect."""
        of_term = self.group_products[:, : self.n_terms, : self.n_terms]
        return np.trace(of_term, axis1=1, axis2=2) / self.n_terms

    def statistic(self, bases: FloatArray, in_group: FloatArray | None) -> FloatArray:
        """t or F, for shuffles of the basis as (shuffles, columns, rows).

        ``in_group`` is (1, groups, rows), or None for one variance.
        """
        parts = self._projected(bases)
        total = np.einsum("rm,rm->m", self.residuals, self.residuals)
        if in_group is None:
            variance = (total - np.einsum("scm,scm->sm", parts, parts)) / self.directions.dof
        else:
            variance = np.zeros_like(parts[:, 0])
            for group, products in enumerate(self.group_products):
                crossed = self._projected(bases * in_group[:, [group]])
                fitted = np.einsum("scm,scm->sm", parts, products @ parts - 2 * crossed)
                squares = in_group[:, group] @ self.residuals**2 + fitted
                variance += self.group_weights[group] * squares / self.group_dof[group]
        variance = np.maximum(variance, 1e-14 * total / self.directions.dof)
        if self.n_terms == 1:
            return parts[:, 0] / np.sqrt(variance)
        return np.mean(parts[:, : self.n_terms] ** 2, axis=1) / variance

    def _projected(self, bases: FloatArray) -> FloatArray:
        flat = bases.reshape(-1, bases.shape[-1]) @ self.residuals
        return flat.reshape(*bases.shape[:2], -1)


class _Spread(NamedTuple):
    """What the residuals say of a part's variances. Each has a value for every measure."""

    pooled: FloatArray
    separate: FloatArray
    """The groups' variances, weighted as they enter the effect."""
    term_dof: FloatArray
    error_dof: FloatArray
    """These two allow for unequal variances, between groups and between contrasts."""
    dof_share: FloatArray
    sphericity: FloatArray
    equal_p: FloatArray
    """Bartlett's test that the groups' variances are equal."""


class LinearModel:
    """Each measure is fitted on the rows that have it, if those are half of each group.

    The attributes have a value for each measure, which is NaN where it was not fitted. For an F
    test, ``effect`` and ``t`` are NaN.
    """

    def __init__(
        self, design: Design, values: FloatArray, equal_variances: bool | None = None
    ) -> None:
        """Without ``equal_variances``, they count as equal unless that would misjudge the error."""
        self.design = design
        self.n_terms = design.term.shape[1]
        self.used = np.zeros(values.shape, bool)
        self._parts: list[_Part] = []
        self._mean, self._centre = np.full((2, values.shape[1]), np.nan)
        _directions(design, np.ones(len(values), bool), explain=True)
        patterns, which = np.unique(np.isfinite(values), axis=1, return_inverse=True)
        for index, rows in enumerate(patterns.T):
            rows = _informative(design, rows)
            if _are_enough(design, rows) and (directions := _directions(design, rows)):
                self._add_part(values, rows, np.flatnonzero(which == index), directions)

        spreads = np.full((len(_Spread._fields), values.shape[1]), np.nan)
        for part in self._parts:
            spreads[:, part.measures] = _spread_of(part, design.n_contrasts)
        spread = _Spread(*spreads)
        can_differ = bool(design.groups.any()) or design.n_contrasts > 1
        if equal_variances is None:
            equal_variances = not (can_differ and _would_mislead(spread))
        self.equal_variances = equal_variances or not can_differ
        self._summarise(spread)

    def _add_part(
        self, values: FloatArray, rows: BoolArray, measures: IntArray, directions: _Directions
    ) -> None:
        present = values[np.ix_(rows, measures)]
        covariates = directions.basis[self.n_terms :]
        residuals = _centred(present, self.design, rows)
        residuals = residuals - covariates.T @ (covariates @ residuals)
        varies = np.abs(residuals).max(axis=0) > _ROUNDING * np.abs(present).max(axis=0)
        if not varies.any():
            return
        measures = measures[varies]
        groups = self.design.groups[rows]
        in_group = (np.unique(groups)[:, np.newaxis] == groups).astype(float)
        self._parts.append(
            _Part(measures, rows, directions, self.n_terms, residuals[:, varies], in_group)
        )
        self.used[np.ix_(rows, measures)] = True
        self._mean[measures] = present[:, varies].mean(axis=0)
        self._centre[measures] = self.design.term[rows, 0].mean()

    def _summarise(self, spread: _Spread) -> None:
        self.spread = np.sqrt(spread.pooled)
        self.statistic, self.effect, self.error, self.residual_dof = np.full(
            (4, len(self.spread)), np.nan
        )
        variance = spread.pooled if self.equal_variances else spread.separate
        for part in self._parts:
            basis, length, dof = part.directions
            in_group = part.in_group[np.newaxis] if self._separates_groups else None
            self.statistic[part.measures] = part.statistic(basis[np.newaxis], in_group)[0]
            self.residual_dof[part.measures] = dof
            if self.n_terms == 1:
                self.effect[part.measures] = basis[0] @ part.residuals / length
                self.error[part.measures] = np.sqrt(variance[part.measures]) / length
        self.dof = self.residual_dof if self.equal_variances else spread.error_dof
        self.term_dof = 0 * self.dof + self.n_terms if self.equal_variances else spread.term_dof
        self.t = self.statistic if self.n_terms == 1 else self.effect
        self.f = self.statistic**2 if self.n_terms == 1 else self.statistic

    @property
    def _separates_groups(self) -> bool:
        return not self.equal_variances and bool(self.design.groups.any())

    @property
    def flips_signs(self) -> bool:
        """Otherwise rows trade places: between people, or within each person."""
        if self.design.has_person_intercepts:
            return False
        return self._separates_groups or not self.design.compares_people

    def p(self, alternative: str = "two-sided") -> FloatArray:
        if self.n_terms == 1:
            return from_t(self.t, self.dof, alternative)
        return special.fdtrc(self.term_dof, self.dof, self.f)

    def level_at(self, term: float) -> FloatArray:
        """For a simple term, with the covariates at their means."""
        return self._mean + self.effect * (term - self._centre)

    def n_people(self, rows: BoolArray | slice = slice(None)) -> IntArray:
        """How many of those in these rows each measure rests on."""
        used = self.used[rows]
        person = self.design.person[rows]
        if self.design.is_paired:
            used = (np.unique(person)[:, np.newaxis] == person) @ used
        return used.sum(axis=0)

    def limits(self, confidence: float) -> tuple[FloatArray, FloatArray]:
        margin = special.stdtrit(self.dof, (1 + confidence) / 2) * self.error
        return self.effect - margin, self.effect + margin

    def shuffled(self, count: int, size: int, rng: np.random.Generator) -> Iterator[FloatArray]:
        """The statistic as (shuffles, measures), ``size`` at a time. Measures share a shuffle."""
        shuffle = self._flipped if self.flips_signs else self._permuted
        for start in range(0, count, size):
            n_shuffles = min(size, count - start)
            statistics = np.full((n_shuffles, len(self.statistic)), np.nan)
            for part, values in zip(self._parts, shuffle(n_shuffles, rng), strict=True):
                statistics[:, part.measures] = values
            yield statistics

    def _flipped(self, count: int, rng: np.random.Generator) -> Iterator[FloatArray]:
        person = self.design.person
        signs = rng.choice([-1.0, 1.0], (count, 1, person.max() + 1))
        for part in self._parts:
            bases = part.directions.basis * signs[..., person[part.rows]]
            in_group = part.in_group[np.newaxis] if self._separates_groups else None
            yield part.statistic(bases, in_group)

    def _permuted(self, count: int, rng: np.random.Generator) -> Iterator[FloatArray]:
        """A person's contrasts move together."""
        width = self.design.n_contrasts
        strata = self.design.strata[::width]
        orders = np.empty((count, len(strata)), np.intp)
        orders[:, np.argsort(strata, kind="stable")] = np.argsort(strata + rng.random(orders.shape))
        for part in self._parts:
            firsts = width * _among(orders, part.rows[::width])
            rows = np.add.outer(firsts, np.arange(width)).reshape(count, -1)
            yield part.statistic(part.directions.basis[:, rows].swapaxes(0, 1), None)


def _spread_of(part: _Part, n_contrasts: int) -> _Spread:
    basis, _, dof = part.directions
    term = basis[: part.n_terms]
    errors = part.residuals - term.T @ (term @ part.residuals)
    least = 1e-14 * np.mean(part.residuals**2, axis=0)
    pooled = np.maximum(np.sum(errors**2, axis=0) / dof, least)
    ones = np.ones_like(pooled)
    if len(part.in_group) == 1 and n_contrasts == 1:
        return _Spread(pooled, pooled, part.n_terms * ones, dof * ones, ones, ones, ones)

    variances = np.maximum(part.in_group @ errors**2 / np.c_[part.group_dof], least)
    shares = np.c_[part.group_weights] * variances
    separate = shares.sum(axis=0)
    error_dof = separate**2 / np.sum(shares**2 / np.c_[part.group_dof], axis=0)
    products = part.group_products[:, : part.n_terms, : part.n_terms]
    dof_share = _evenness(np.einsum("gm,gab->mab", variances, products))

    by_person = errors.reshape(-1, n_contrasts, errors.shape[1])
    epsilon = _evenness(np.einsum("pam,pbm->mab", by_person, by_person))
    people_dof = dof / n_contrasts
    sphericity = ((people_dof + 1) * epsilon - 2 / n_contrasts) / np.maximum(
        people_dof - n_contrasts * epsilon, _ROUNDING
    )
    bartlett = np.maximum(part.group_dof @ np.log(pooled / variances), 0)
    return _Spread(
        pooled,
        separate,
        term_dof=part.n_terms * dof_share * epsilon,
        error_dof=error_dof * epsilon,
        dof_share=dof_share,
        sphericity=sphericity if n_contrasts > 1 else ones,
        equal_p=special.chdtrc(max(len(variances) - 1, 1), bartlett),
    )


def _evenness(covariances: FloatArray) -> FloatArray:
    """Box's epsilon of each matrix: 1 if its eigenvalues are equal, and at least 1 / its size."""
    size = covariances.shape[-1]
    trace = np.trace(covariances, axis1=1, axis2=2)
    squares = np.maximum(np.sum(covariances**2, axis=(1, 2)), np.finfo(float).tiny)
    return np.clip(trace**2 / (size * squares), 1 / size, 1)


def _would_mislead(spread: _Spread) -> bool:
    """Whether one pooled variance would give a plainly different test than separate ones."""
    fitted = np.isfinite(spread.pooled)
    if not fitted.any():
        return False
    ratio = np.sqrt(spread.separate / spread.pooled)[fitted]
    is_plainly_unequal = spread.equal_p[fitted] < _PLAINLY_UNEQUAL_P / fitted.sum()
    matters = (ratio > _MOST_ERROR_RATIO) | (spread.dof_share[fitted] < _LEAST_DOF_SHARE)
    return bool(
        not 1 / _MOST_ERROR_RATIO <= np.median(ratio) <= _MOST_ERROR_RATIO
        or np.median(spread.dof_share[fitted]) < _LEAST_DOF_SHARE
        or np.median(spread.sphericity[fitted]) < _LEAST_SPHERICITY
        or (is_plainly_unequal & matters).any()
    )


def _among(orders: IntArray, rows: BoolArray) -> IntArray:
    """The same shuffles of some rows: one that lands on an absent row goes where that one goes."""
    places = orders[:, rows]
    while not (landed := rows[places]).all():
        places = np.where(landed, places, np.take_along_axis(orders, places, axis=1))
    return (np.cumsum(rows) - 1)[places]


def _informative(design: Design, rows: BoolArray) -> BoolArray:
    """Somebody who is seen once says nothing about change."""
    if not design.has_person_intercepts:
        return rows
    return rows & (np.bincount(design.person, rows)[design.person] > 1)


def _are_enough(design: Design, rows: BoolArray) -> bool:
    everyone = np.bincount(design.groups, _informative(design, np.ones(len(rows), bool)))
    present = np.bincount(design.groups, rows)
    return bool((present >= np.maximum(2 * design.n_contrasts, everyone / 2)).all())


def _centred(values: FloatArray, design: Design, rows: BoolArray) -> FloatArray:
    if not design.has_person_intercepts:
        return values
    members = np.unique(design.person[rows])[:, np.newaxis] == design.person[rows]
    return values - members.T @ (members @ values / members.sum(axis=1, keepdims=True))


def _directions(design: Design, rows: BoolArray, explain: bool = False) -> _Directions | None:
    n_terms = design.term.shape[1]
    columns = np.c_[design.term, design.covariates][rows]
    if design.n_contrasts == 1 and (design.compares_people or design.has_person_intercepts):
        # The model has an intercept, so a large offset, as in a date, need not cost precision.
        columns = columns - columns.mean(axis=0) * (np.ptp(columns, axis=0) > 0)
    scales = np.linalg.norm(columns, axis=0) + 1e-300
    columns = _centred(columns, design, rows) / scales
    padded = np.c_[columns[:, n_terms:], np.zeros(len(columns))]
    vectors, sizes, _ = linalg.svd(padded, full_matrices=False)
    others = vectors[:, sizes > _COLLINEAR]
    term = columns[:, :n_terms] - others @ (others.T @ columns[:, :n_terms])
    n_intercepts = len(set(design.person[rows])) * design.has_person_intercepts
    dof = len(columns) - n_intercepts - others.shape[1] - n_terms
    if dof >= design.n_contrasts:
        vectors, triangle = np.linalg.qr(term)
        lengths = np.diag(triangle)
        if np.abs(lengths).min() > _COLLINEAR:
            basis = np.vstack([(vectors * np.sign(lengths)).T, others.T])
            return _Directions(basis, abs(lengths[0]) * scales[0], dof)
    if explain and dof < design.n_contrasts:
        raise InputError("There are too few people for this model. Add some, or drop covariates.")
    if explain:
        name = ":".join(factor.name for factor in design.factors)
        if not design.covariate_names:
            raise InseparableError(
                f"{name} cannot be estimated, because one of its columns follows from the others. "
                "Test them one at a time."
            )
        rivals = " and ".join(design.covariate_names)
        raise InseparableError(
            f"{name} cannot be separated from {rivals}, as happens when every site has only one "
            "group. Remove the column that goes with it from the model."
        )
    return None
