"""Read a term such as "group:condition". Planning uses this, so it needs no NumPy."""

import re
from collections.abc import Collection

from steadyspec.errors import InputError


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
