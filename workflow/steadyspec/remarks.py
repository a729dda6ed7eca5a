"""What a paper's study had to make do with. It travels in the tables, to captions and claims."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd

_COLUMN, _MOST = "remarks", 4


class Remark(UserWarning):
    pass


def remark(text: str) -> None:
    warnings.warn(text, Remark, stacklevel=2)


def with_remarks(study: Callable[[], Any]) -> Any:
    """Its table or its tables by name, with what it remarked in the first row of a last column."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Remark)
        results = study()
    for one in caught:
        print(one.message)
    remarks = list(dict.fromkeys(str(one.message) for one in caught if one.category is Remark))
    if isinstance(results, pd.DataFrame):
        return _marked(results, remarks)
    return {name: _marked(one, remarks) for name, one in results.items()}


def take_remarks(tables: Iterable[pd.DataFrame]) -> str:
    """Each with a space before it. The tables lose that column."""
    found = [text for one in tables if _COLUMN in one for text in one.pop(_COLUMN)[:1]]
    return "".join(f" {text}" for text in dict.fromkeys(found))


def _marked(table: Any, remarks: Sequence[str]) -> Any:
    if not (remarks and isinstance(table, pd.DataFrame)) or "why_not" in table:
        return table
    text = " ".join(remarks[:_MOST]) + " The log has more." * (len(remarks) > _MOST)
    return table.assign(**{_COLUMN: [text, *[""] * len(table)][: len(table)]})
