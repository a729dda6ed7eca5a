"""What the cohort studies share: labelled recordings, and tables that say why they are empty."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from steadyspec.errors import InputError
from steadyspec.recordings.labels import standard_position


@dataclass(frozen=True)
class Member:
    id: str
    person: str
    labels: Mapping[str, str]

    def label(self, column: str) -> str:
        return self.labels.get(column.casefold(), "")


def or_why_not(
    names: Sequence[str], analysis: Callable[[], Iterable[pd.DataFrame]]
) -> dict[str, pd.DataFrame]:
    """The analysis's tables or, where it lacks the recordings it needs, the reason in each."""
    try:
        return dict(zip(names, analysis(), strict=True))
    except InputError as error:
        return dict.fromkeys(names, pd.DataFrame({"why_not": [str(error)]}))


def positions_of(channels: Sequence[str]) -> pd.DataFrame:
    positions = [standard_position(name) or (float("nan"),) * 3 for name in channels]
    return pd.DataFrame(positions, columns=["x", "y", "z"]).assign(channel=list(channels))
