"""From a table of people to the columns of a linear model.

A term is one factor, or the interaction of several. A factor is a column of numbers or categories,
and varies either between people or within them. The model's rows are one of three kinds:

- No factor varies within people: a row for each person.
- The term is one number, or two levels, within people: a row for each person and value, with an
  intercept for each person.
- Otherwise each person's values are first reduced to their contrasts, such as the change between
  two conditions. The model has a row for each person and contrast. This gives the error terms of
  the classical repeated-measures and mixed analyses of variance.

Reference: Winkler et al. (2014). Permutation inference for the general linear model. NeuroImage
92:381.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import combinations
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy import linalg, sparse

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError, counted, listing, warn
from steadyspec.notes import Note
from steadyspec.people.term_names import columns_in
from steadyspec.people.terms import check_columns, is_number

# People trade places only within the covariates' categories, if each has this many of them.
_FEWEST_IN_STRATUM = 4
# Two people's changes leave one degree of freedom, and usually mean a mistake in their names.
_FEWEST_REPEATED = 3
# Relative to the values, a smaller difference between them is a rounding error.
_ROUNDING = 1e-12


class Factor(NamedTuple):
    name: str
    levels: tuple[Any, ...] | None
    """None for numbers."""
    values: FloatArray
    """For each row of the table: its number, or the index of its level."""
    is_within: bool

    def columns(self, rows: IntArray) -> FloatArray:
        """Two levels are 0 and 1, so that the coefficient is their difference."""
        values = self.values[rows]
        if self.levels and len(self.levels) > 2:
            return linalg.helmert(len(self.levels)).T[values.astype(int)]
        return np.c_[values if self.levels else values - self.values.mean()]


@dataclass(frozen=True, eq=False)
class Design:
    factors: tuple[Factor, ...]
    term: FloatArray
    """As (rows, columns). With more than one column, the test is an F test."""
    covariates: FloatArray
    """As (rows, columns), with the intercept and an interaction's main effects."""
    person: IntArray
    """Whose each row is."""
    groups: IntArray
    """Each row's combination of the term's levels between people. Their variances may differ."""
    strata: IntArray
    """Rows trade places only within these."""
    members: IntArray
    """For each row of the table, the mean that it goes into: one for each person and condition."""
    owners: IntArray
    """Whose each row of the table is."""
    contrasts: sparse.csr_array | None = None
    """Takes those means to people's contrasts, in the third kind of design."""
    n_contrasts: int = 1
    """The rows that a person has in that kind, one after the other."""
    covariate_names: tuple[str, ...] = ()

    @property
    def is_paired(self) -> bool:
        return any(factor.is_within for factor in self.factors)

    @property
    def is_simple(self) -> bool:
        """Whether the term is one number or two levels."""
        return len(self.factors) == 1 and self.term.shape[1] == 1

    @property
    def has_person_intercepts(self) -> bool:
        return self.is_paired and self.contrasts is None

    @property
    def compares_people(self) -> bool:
        return not all(factor.is_within for factor in self.factors)

    @property
    def levels(self) -> tuple[Any, ...] | None:
        """Those of a single factor or, for an interaction, each factor's."""
        levels = tuple(factor.levels for factor in self.factors)
        return levels[0] if len(levels) == 1 else levels

    @property
    def is_counted(self) -> BoolArray:
        """For each row of the table. Somebody who lacks a value says nothing about change."""
        counted_people = self.person
        if self.has_person_intercepts:
            counted_people = np.flatnonzero(np.bincount(self.person) > 1)
        return np.isin(self.owners, counted_people)

    def responses(self, values: FloatArray) -> FloatArray:
        """From a row for each of the table's to the model's rows. Means skip missing values."""
        means = pd.DataFrame(values).groupby(self.members).mean().to_numpy(float)
        if self.contrasts is None:
            return means
        contrasts = self.contrasts @ means
        # What does not change within a person has contrasts of rounding errors alone.
        contrasts[np.abs(contrasts) < _ROUNDING * (abs(self.contrasts) @ np.abs(means))] = 0
        by_person = contrasts.reshape(-1, self.n_contrasts, means.shape[1])
        is_missing = np.isnan(by_person).any(axis=1, keepdims=True)
        return np.where(is_missing, np.nan, by_person).reshape(len(self.person), -1)

    def adjusted_for(self, column: FloatArray) -> Self:
        """With one more covariate, which has a number for each row of the table."""
        by_person = pd.Series(column).groupby(self.owners)
        if self.contrasts is None or by_person.nunique().max() > 1:
            added = self.responses(np.c_[column])
        elif self.compares_people:
            # Age cannot explain a change, but it can explain why groups change differently.
            values = by_person.first().to_numpy()[self.person[:: self.n_contrasts]]
            added = _for_each_contrast(np.c_[values - values.mean()], self.n_contrasts)
        else:
            return self
        return replace(self, covariates=np.c_[self.covariates, added])


def design_of(table: pd.DataFrame, term: str, covariates: Sequence[str], people: Any) -> Design:
    """``people`` tells whose each row is."""
    names = columns_in(term, table.columns)
    check_columns(table, names, covariates)
    owners, person_names = pd.factorize(np.asarray(people))
    factors = tuple(_factor(table[name], owners) for name in names)
    design = _without_covariates(factors, owners)
    if left_out := sorted(set(owners[~design.is_counted])):
        warn(
            Note(
                kind="incomplete_people",
                severity="doubt",
                message=f"{term} is tested within people, which leaves out the {len(left_out)} who "
                f"lack one of its values: {listing([str(person_names[at]) for at in left_out])}.",
            )
        )
    _check_groups(design)
    categories = [name for name in covariates if not is_number(table[name])]
    for name in covariates:
        columns = table[[name]]
        if name in categories:
            columns = pd.get_dummies(table[name].astype(str), drop_first=True)
        design = reduce(Design.adjusted_for, columns.to_numpy(float).T, design)
    if categories and design.compares_people:
        # Sites, say, may differ in their spread as well as their level.
        cells = table[categories].astype(str).groupby(categories).ngroup()
        strata = cells.groupby(owners).first().to_numpy()[design.person]
        if (
            np.unique(strata, return_counts=True)[1].min()
            >= _FEWEST_IN_STRATUM * design.n_contrasts
        ):
            design = replace(design, strata=strata)
    return replace(design, covariate_names=tuple(covariates))


def _changes_within_most(values: Any, people: Any) -> bool:
    """If so, a number is tested within people. A few who came back must not oust the rest."""
    return bool((pd.Series(values).groupby(np.asarray(people)).nunique() > 1).mean() > 0.5)


def _factor(column: pd.Series, owners: IntArray) -> Factor:
    name = str(column.name)
    levels = None
    if is_number(column):
        values = column.to_numpy(float)
        if not _changes_within_most(values, owners):
            values = _means_by_person(values, owners, name)
    else:
        categories = column.astype("category").cat.remove_unused_categories().cat
        values = categories.codes.to_numpy(float)
        levels = tuple(categories.categories.tolist())
    n_changing = int((pd.Series(values).groupby(owners).nunique() > 1).sum())
    if 0 < n_changing < _FEWEST_REPEATED:
        raise InputError(
            f"{name} changes within {n_changing} of the people. A test within people needs at "
            f"least three, and in a test between groups nobody may be in two. Check {name} and "
            "the person column."
        )
    return Factor(name, levels, values, n_changing > 0)


def _means_by_person(values: FloatArray, owners: IntArray, name: str) -> FloatArray:
    by_person = pd.Series(values).groupby(owners)
    if not (changing := int((by_person.nunique() > 1).sum())):
        return values
    warn(
        Note(
            kind="averaged_within_people",
            severity="information",
            message=f"{name} changes within only {changing} of the {by_person.ngroups} people, so "
            "it is tested between people, on the mean of each one's recordings.",
        )
    )
    return by_person.transform("mean").to_numpy()


def _without_covariates(factors: tuple[Factor, ...], owners: IntArray) -> Design:
    within = [factor for factor in factors if factor.is_within]
    between = [factor for factor in factors if not factor.is_within]
    keys = [owners, *(factor.values for factor in within)]
    members = pd.MultiIndex.from_arrays(keys).factorize()[0]
    # The row of the table that stands for each mean, and below for each person.
    rows = np.unique(members, return_index=True)[1]
    is_simple = len(factors) == 1 and len(factors[0].levels or ()) <= 2
    if within and is_simple:
        person = owners[rows]
        term = np.c_[factors[0].values[rows]]
        return Design(factors, term, term[:, :0], person, 0 * person, person, members, owners)
    contrasts = None
    n_contrasts = 1
    if within:
        contrasts, rows = _contrasts(within, rows, owners)
        n_contrasts = contrasts.shape[0] // len(rows)
    term, lower_orders = _interaction(between, rows)
    if is_simple:
        term = np.c_[factors[0].values[rows]]
    cells = [factor.values[rows] for factor in between if factor.levels]
    groups = np.unique([0 * rows, *cells], axis=1, return_inverse=True)[1].ravel()
    return Design(
        factors,
        term=_for_each_contrast(term, n_contrasts),
        covariates=_for_each_contrast(lower_orders, n_contrasts),
        person=owners[rows].repeat(n_contrasts),
        groups=groups.repeat(n_contrasts),
        strata=np.zeros(len(rows) * n_contrasts, int),
        members=members,
        owners=owners,
        contrasts=contrasts,
        n_contrasts=n_contrasts,
    )


def _for_each_contrast(columns: FloatArray, n_contrasts: int) -> FloatArray:
    """Each of a person's contrasts gets a row, and coefficients of its own."""
    return np.asarray(np.kron(columns, np.eye(n_contrasts)), float)


def _interaction(factors: Sequence[Factor], rows: IntArray) -> tuple[FloatArray, FloatArray]:
    """The columns of the factors' product, and those of all lower orders with the intercept."""

    def product(chosen: Sequence[Factor]) -> FloatArray:
        columns = np.ones((len(rows), 1))
        for factor in chosen:
            columns = np.einsum("ra,rb->rab", columns, factor.columns(rows)).reshape(len(rows), -1)
        return columns

    lower = [product(some) for size in range(len(factors)) for some in combinations(factors, size)]
    return product(factors), np.hstack([np.zeros((len(rows), 0)), *lower])


def _contrasts(
    within: Sequence[Factor], rows: IntArray, owners: IntArray
) -> tuple[sparse.csr_array, IntArray]:
    """Each person's own coefficients, and a row of the table for each person who has them all."""
    term, lower_orders = _interaction(within, rows)
    columns = np.c_[term, lower_orders]
    weights = []
    means = []
    for indices in pd.Series(rows).groupby(owners[rows]).indices.values():
        if np.linalg.matrix_rank(columns[indices]) == columns.shape[1]:
            weights.append(np.linalg.pinv(columns[indices])[: term.shape[1]])
            means.append(indices)
    if len(means) < _FEWEST_REPEATED:
        names = " × ".join(factor.name for factor in within)
        raise InputError(
            f"A test within people needs three who have every value of {names}, and there are "
            f"{len(means)}. Leave out the rare values, and check the person column."
        )
    in_order = sparse.eye_array(len(rows), format="csr")[np.concatenate(means)]
    contrasts = sparse.csr_array(sparse.block_diag(weights) @ in_order)
    return contrasts, rows[[indices[0] for indices in means]]


def _check_groups(design: Design) -> None:
    factors = [factor for factor in design.factors if factor.levels and not factor.is_within]
    if not factors:
        return
    rows = np.unique(design.owners, return_index=True)[1][np.unique(design.person)]
    sizes = np.zeros([len(factor.levels or ()) for factor in factors], int)
    np.add.at(sizes, tuple(factor.values[rows].astype(int) for factor in factors), 1)
    if sizes.min() < 2:
        smallest = np.unravel_index(sizes.argmin(), sizes.shape)
        cell = " and ".join(
            f"{factor.name} {(factor.levels or ())[at]!r}"
            for factor, at in zip(factors, smallest, strict=True)
        )
        members = counted(int(sizes.min()), "member")
        members += " with every value of what is tested within people" * design.is_paired
        raise InputError(
            f"The group with {cell} has {members}, and needs at least two. Check its spelling, or "
            "leave it out."
        )
