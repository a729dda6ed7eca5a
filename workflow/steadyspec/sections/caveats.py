"""Caveats: where a study had to depart from its paper, such as by using another channel.

They are saved in the study's tables, and from there reach the captions and the claims.
"""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd

_COLUMN = "remarks"
"""The released name of the column that holds them."""
_MOST_IN_A_CAPTION = 4
"""More would make a caption too long to read. The job's log has them all."""


class Caveat(UserWarning):
    pass


def add_caveat(text: str) -> None:
    warnings.warn(text, Caveat, stacklevel=2)


def with_caveats(study: Callable[[], Any]) -> Any:
    """The study's table, or its tables by name, with its caveats in the first row of a column."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Caveat)
        results = study()
    for warning in caught:
        print(warning.message)
    texts = (str(warning.message) for warning in caught if warning.category is Caveat)
    caveats = list(dict.fromkeys(texts))
    if isinstance(results, pd.DataFrame):
        return _with_column(results, caveats)
    return {name: _with_column(table, caveats) for name, table in results.items()}


def take_caveats(tables: Iterable[pd.DataFrame]) -> str:
    """Each with a space before it. The tables lose that column."""
    found = [text for table in tables if _COLUMN in table for text in table.pop(_COLUMN)[:1]]
    return "".join(f" {text}" for text in dict.fromkeys(found))


def _with_column(table: Any, caveats: Sequence[str]) -> Any:
    if not (caveats and isinstance(table, pd.DataFrame)) or "why_not" in table:
        return table
    text = " ".join(caveats[:_MOST_IN_A_CAPTION])
    if len(caveats) > _MOST_IN_A_CAPTION:
        text += " The log has more."
    return table.assign(**{_COLUMN: [text, *[""] * len(table)][: len(table)]})
