"""Tables that the cohort's analyses share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import pandas as pd

from steadyspec.datasets.entries import Member
from steadyspec.errors import InputError
from steadyspec.io.tables import read_table, why_not_in, why_not_table, write_table
from steadyspec.recordings.channels.labels import sockets_in, standard_position


def or_why_not(
    names: Sequence[str], analysis: Callable[[], Iterable[pd.DataFrame]]
) -> dict[str, pd.DataFrame]:
    """The analysis's tables or, where it lacks the recordings it needs, the reason in each."""
    try:
        return dict(zip(names, analysis(), strict=True))
    except InputError as error:
        return dict.fromkeys(names, why_not_table(error))


@contextmanager
def skipped_if_unusable(outputs: Iterable[str], is_optional: bool) -> Iterator[None]:
    """If an optional job cannot use its data, it saves the reason as each output, and succeeds."""
    try:
        yield
    except InputError as error:
        if not is_optional:
            raise
        print(error)
        for path in outputs:
            write_table(why_not_table(error), path)


def with_results(members: Sequence[Member], paths: Sequence[str]) -> dict[str, Member]:
    """Each member whose job gave results and not a reason, by the path of its file."""
    found = {
        path: member for member, path in zip(members, paths, strict=True) if not why_not_in(path)
    }
    if not found:
        raise InputError(
            f"None of the recordings can be used for this analysis. {why_not_in(paths[0])}"
        )
    return found


def read_results(
    members: Sequence[Member], paths: Sequence[str]
) -> Iterator[tuple[Member, pd.DataFrame]]:
    return ((member, read_table(path)) for path, member in with_results(members, paths).items())


def positions_of(channels: Sequence[str]) -> pd.DataFrame:
    is_standard = not sockets_in(channels)
    nowhere = (float("nan"),) * 3
    positions = [(is_standard and standard_position(name)) or nowhere for name in channels]
    return pd.DataFrame(positions, columns=["x", "y", "z"]).assign(channel=list(channels))
