"""Check the columns that a model will use."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from steadyspec.errors import InputError, did_you_mean, listing, warn
from steadyspec.notes import Note
from steadyspec.people.codes import FEWEST_DISTINCT, codes_for_unknown

# A value this many times the others' range away from them decides a straight line by itself.
_FAR_RANGES = 3.0
# The numbers in a column with such a name are usually codes for its categories.
_NAMES_OF_CATEGORIES = ("group", "condition", "site", "centre", "center", "diagnosis", "cohort")


def is_number(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def check_columns(table: pd.DataFrame, factors: Sequence[str], covariates: Sequence[str]) -> None:
    for name in factors:
        if name in covariates:
            raise InputError(f"{name} is in the term, and cannot be a covariate too.")
    for name in (*factors, *covariates):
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
        if name in factors and column.nunique() < 2:
            raise InputError(f"{name} has one value, so there is nothing to compare.")
        if is_number(column):
            _check_numbers(str(name), column)
        elif not isinstance(column.dtype, pd.CategoricalDtype):
            numbers = pd.to_numeric(column.astype(str), errors="coerce")
            if numbers.nunique() > max(2, len(column) / 2):
                raise InputError(
                    f"{name} holds numbers as text, and each would count as a category. Convert it "
                    "with pd.to_numeric, or to the dtype category if that is meant."
                )


def _check_numbers(name: str, column: pd.Series) -> None:
    if codes := codes_for_unknown(column.tolist()):
        rows = listing([*map(str, column.index[column.isin(codes)])])
        raise InputError(
            f"{name} is {' or '.join(f'{code:g}' for code in codes)} in the rows {rows}, which "
            "looks like a code for 'unknown' and would distort the model. Leave those rows out, or "
            "fill them in. If the value is real, add 0.001 to it."
        )
    distinct = np.unique(column.to_numpy(float))
    if name.casefold() in _NAMES_OF_CATEGORIES and len(distinct) > 2:
        warn(
            Note(
                kind="categories_as_numbers",
                severity="doubt",
                message=f"{name} has the numbers {listing([f'{n:g}' for n in distinct])}, so a "
                "straight line was fitted through them.",
                advice="If they only name its categories, list it under categorical in the "
                'config. In Python, convert it with astype("category").',
            )
        )
    if len(distinct) <= FEWEST_DISTINCT:
        return
    for value, others in ((distinct[0], distinct[1:]), (distinct[-1], distinct[:-1])):
        if np.abs(others - value).min() > _FAR_RANGES * np.ptp(others):
            warn(
                Note(
                    kind="extreme_value",
                    severity="doubt",
                    message=f"{name} has the value {value:g}, while all others lie from "
                    f"{others[0]:g} to {others[-1]:g}. That value alone decides its slope.",
                    advice="Check that it is no typing error or code for 'unknown'.",
                )
            )
