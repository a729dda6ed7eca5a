"""Tables that the cohort's analyses share."""

from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from steadyspec.errors import InputError
from steadyspec.recordings.labels import sockets_in, standard_position


def or_why_not(
    names: Sequence[str], analysis: Callable[[], Iterable[pd.DataFrame]]
) -> dict[str, pd.DataFrame]:
    """The analysis's tables or, where it lacks the recordings it needs, the reason in each."""
    try:
        return dict(zip(names, analysis(), strict=True))
    except InputError as error:
        return dict.fromkeys(names, pd.DataFrame({"why_not": [str(error)]}))


def positions_of(channels: Sequence[str]) -> pd.DataFrame:
    is_standard, nowhere = not sockets_in(channels), (float("nan"),) * 3
    positions = [(is_standard and standard_position(name)) or nowhere for name in channels]
    return pd.DataFrame(positions, columns=["x", "y", "z"]).assign(channel=list(channels))
