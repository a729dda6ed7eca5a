"""Whether a sheet's column can serve as a classifier's label."""

from collections.abc import Sequence

import numpy as np

from steadyspec.datasets.entries import Member
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.learning.folds import check_enough_people, two_classes


def check_labels(members: Sequence[Member], column: str | None, n_folds: int) -> None:
    """Refuse before any work is done."""
    columns = sorted({name for member in members for name in member.labels})
    if not column or not any(member.label(column) for member in members):
        raise InputError(
            f"classification.label is {repr(column) if column else 'not set'}, and must name a "
            f"column of the sheet.{did_you_mean(column or '', columns)} It has "
            f"{listing(columns) or 'none'}."
        )
    if missing := [member.id for member in members if not member.label(column)]:
        raise InputError(
            f"The column {column!r} is empty for {listing(missing)}. Fill it in, or take those "
            "recordings off the sheet."
        )
    _, second = two_classes([member.label(column) for member in members], f"The column {column!r}")
    check_enough_people(second, np.array([member.person for member in members]), n_folds)
