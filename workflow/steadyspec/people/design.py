"""From a table of people to the columns of a linear model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError, did_you_mean, listing, warn

_FEWEST_IN_STRATUM = 4


@dataclass(frozen=True, eq=False)
class Design:
    """A row for each person or, where people are seen more than once, each person and condition."""

    term: FloatArray
    """0 or 1 for two levels."""
    levels: tuple[Any, Any] | None
    covariates: FloatArray
    """As (rows, columns), with a column for each category but the first."""
    blocks: IntArray
    """Each has its own intercept: the people in a paired design, and else all rows together."""
    strata: IntArray
    """Rows trade places only within these."""
    members: IntArray
    """For each row of the table, the row here into whose mean it goes."""

    @property
    def is_paired(self) -> bool:
        return bool(self.blocks.any())

    def averaged(self, values: FloatArray) -> FloatArray:
        """From a row for each of the table's. Missing values are skipped."""
        return pd.DataFrame(values).groupby(self.members).mean().to_numpy()


def design_of(table: pd.DataFrame, term: str, covariates: Sequence[str], people: Any) -> Design:
    """``people`` tells whose each row is."""
    _check_columns(table, term, covariates)
    values, levels = _term(table[term])
    person = pd.factorize(np.asarray(people))[0]
    if not levels and not changes_within_most(values, person):
        values = _means_by_person(values, person, term)
    members = pd.MultiIndex.from_arrays([person, values]).factorize()[0]
    first = np.unique(members, return_index=True)[1]
    counts = np.bincount(person[first])
    if 0 < (repeated := int(np.sum(counts > 1))) < 3:
        raise InputError(
            f"{term} changes within {repeated} of the people. Pairing takes three, and separate "
            "groups must share none. Check the person column."
        )
    if repeated and (once := len(counts) - repeated):
        warn(f"{term} is tested within people, which leaves out the {once} who have one value.")
    categories = [name for name in covariates if not _is_number(table[name])]
    columns = [
        pd.get_dummies(table[name].astype(str), drop_first=True)
        if name in categories
        else table[[name]]
        for name in covariates
    ]
    matrix = np.hstack([np.zeros((len(table), 0)), *(one.to_numpy(float) for one in columns)])
    blocks = strata = person[first] if repeated else np.zeros(len(first), int)
    if categories and not repeated:
        # Sites, say, may differ in their spread as well as their level.
        cells = table[categories].iloc[first].groupby(categories, observed=True).ngroup().to_numpy()
        strata = cells if np.bincount(cells).min() >= _FEWEST_IN_STRATUM else strata
    matrix = pd.DataFrame(matrix).groupby(members).mean().to_numpy()
    return Design(values[first], levels, matrix, blocks, strata, members)


def changes_within_most(values: Any, people: Any) -> bool:
    """If so, a number is tested within people. A few who came back must not oust the rest."""
    return bool((pd.Series(values).groupby(np.asarray(people)).nunique() > 1).mean() > 0.5)


def _means_by_person(values: FloatArray, person: IntArray, term: str) -> FloatArray:
    by_person = pd.Series(values).groupby(person)
    if not (changing := int((by_person.nunique() > 1).sum())):
        return values
    warn(
        f"{term} changes within only {changing} of the {by_person.ngroups} people, so it "
        "is tested between people, on the mean of each one's recordings."
    )
    return by_person.transform("mean").to_numpy()


def _check_columns(table: pd.DataFrame, term: str, covariates: Sequence[str]) -> None:
    if term in covariates:
        raise InputError(f"{term} is the term, and cannot be a covariate too.")
    for name in (term, *covariates):
        if name not in table:
            hint = (
                did_you_mean(name, map(str, table)) or f" There are {listing([*map(str, table)])}."
            )
            raise InputError(f"There is no column {name!r}.{hint}")
        column = table[name]
        if (empty := column.isna() | column.isin([np.inf, -np.inf, ""])).any():
            rows = listing([*map(str, table.index[empty])])
            raise InputError(
                f"{name} is missing in the rows {rows}. Fill it in, or leave those out."
            )
        is_text = not (_is_number(column) or isinstance(column.dtype, pd.CategoricalDtype))
        numbers = pd.to_numeric(column.astype(str), errors="coerce")
        if is_text and numbers.nunique() > len(column) / 2 and name != term:
            raise InputError(
                f"{name} holds numbers as text, and each would count as a category. Convert it "
                "with pd.to_numeric, or to the dtype category if that is meant."
            )


def _is_number(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def _term(column: pd.Series) -> tuple[FloatArray, tuple[Any, Any] | None]:
    if column.nunique() < 2:
        raise InputError(f"{column.name} has one value, so there is nothing to compare.")
    if _is_number(column):
        return column.to_numpy(float), None
    groups = column.astype("category").cat.remove_unused_categories().cat
    if len(groups.categories) > 2:
        raise InputError(
            f"{column.name} has {len(groups.categories)} values "
            f"({listing([*map(str, groups.categories)])}). Keep two of them, or give numbers."
        )
    first, second = groups.categories.tolist()
    return groups.codes.to_numpy(float), (first, second)
