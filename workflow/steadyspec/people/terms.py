"""Read a term such as "group:condition", and check the columns that a model will use."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from steadyspec.errors import InputError, did_you_mean, listing, warn
from steadyspec.notes import Note

# Numbers that questionnaires and statistics programs use for "unknown".
_CODES = (99, 99.9, 777, 888, 997, 998, 999, 999.9, 7777, 8888, 9998, 9999, 99999, 999999)
_NEGATIVE_CODES = (-1, -7, -8, -9, -77, -88, -98)
# With fewer distinct values, the others have no range against which to judge one.
_FEWEST_DISTINCT = 4
# A value this many times the others' range away from them decides a straight line by itself.
_FAR_RANGES = 3.0
# The numbers in a column with such a name are usually codes for its categories.
_NAMES_OF_CATEGORIES = ("group", "condition", "site", "centre", "center", "diagnosis", "cohort")


def columns_in(term: str, known: Collection[object]) -> tuple[str, ...]:
    """ "a:b" and "a*b" both name the interaction of a and b, unless a column has that very name."""
    if term in known or not isinstance(term, str):
        return (term,)
    names = tuple(name.strip() for name in re.split(r"[:*]", term))
    if "+" in term or "~" in term:
        raise InputError(
            f"{term!r} is not one term. Give the column or the interaction to test, such as "
            "'group' or 'group:condition', and list the other columns as covariates."
        )
    if "" in names or len(set(names)) < len(names):
        raise InputError(f"{term!r} must name different columns, as in 'group:condition'.")
    return names


def is_number(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column)


def codes_for_unknown(values: Sequence[float]) -> list[float]:
    """Those values, such as 999 or −99, that are usual codes and do not fit with the others."""
    distinct = np.unique(values)
    is_code = np.isin(np.abs(distinct), _CODES) | np.isin(distinct, _NEGATIVE_CODES)
    others = distinct[~is_code]
    if len(others) < 2:
        return []
    low, high = others[0], others[-1]

    def is_apart(code: float) -> bool:
        if code < 0 <= low and (code < -9 or (low > 1 and len(others) >= _FEWEST_DISTINCT)):
            return True
        ranges = 1 if len(others) >= _FEWEST_DISTINCT else 10
        return bool(max(low - code, code - high) > ranges * (high - low))

    return [float(code) for code in distinct[is_code] if is_apart(code)]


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
    if len(distinct) <= _FEWEST_DISTINCT:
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
