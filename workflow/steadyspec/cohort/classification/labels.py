"""Whether a sheet's column can serve as a classifier's label."""

from collections.abc import Sequence

from steadyspec.datasets.entries import Member
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.learning.classes import check_enough_people, check_two_classes


def check_labels(members: Sequence[Member], column: str | None, n_folds: int) -> None:
    """Refuse before any work is done."""
    columns = sorted({name for member in members for name in member.labels})
    if not column or not any(member.label(column) for member in members):
        raise InputError(
            f"classification.label is {repr(column) if column else 'not set'}, but it must name a "
            f"column of the sheet.{did_you_mean(column or '', columns)} The sheet's columns are: "
            f"{listing(columns) or 'none'}."
        )
    if missing := [member.id for member in members if not member.label(column)]:
        raise InputError(
            f"The column {column!r} is empty for {listing(missing)}. Fill it in, or remove those "
            "recordings from the sheet."
        )
    classes = sorted({member.label(column) for member in members})
    check_two_classes(classes, f"The column {column!r}")
    people = (
        {recording.person for recording in members if recording.label(column) == side}
        for side in classes
    )
    check_enough_people(min(map(len, people)), n_folds)
