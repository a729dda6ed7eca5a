"""What a classifier asks of its labels. Planning checks this, so it needs no NumPy."""

from collections.abc import Sequence

from steadyspec.errors import InputError, counted, listing


def check_two_classes(classes: Sequence[object], what: str) -> None:
    if len(classes) != 2:
        raise InputError(
            f"{what} holds {counted(len(classes), 'value')} ({listing(list(map(str, classes)))}), "
            "but a classifier needs exactly two. Give it recordings of exactly two classes."
        )


def check_enough_people(in_rarer_class: int, n_folds: int) -> None:
    if in_rarer_class < n_folds:
        raise InputError(
            f"{n_folds} folds need at least {n_folds} people in each class, but one class has "
            f"{in_rarer_class}. Add people, or lower classification.folds. Its minimum is 3."
        )
