"""A paper's claim, the criterion for agreeing with it, and the verdict."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

COLUMNS = ["paper", "claim", "published", "reproduced", "low", "high", "data", "verdict"]


class Measured(NamedTuple):
    """A value with its 95% Monte Carlo interval."""

    value: float
    low: float
    high: float

    @classmethod
    def exactly(cls, value: float) -> "Measured":
        return cls(value, value, value)

    @classmethod
    def unsure(cls, value: float) -> "Measured":
        """One measurement, with no interval."""
        return cls(value, math.nan, math.nan)

    @classmethod
    def mean_of(
        cls, replicates: ArrayLike, within: tuple[float, float] = (-math.inf, math.inf)
    ) -> "Measured":
        """The mean of independent replicates, with Student's interval."""
        values = np.asarray(replicates, dtype=float)
        mean = float(values.mean())
        if len(values) < 2:
            return cls(mean, math.nan, math.nan)
        margin = float(stats.t.ppf(0.975, len(values) - 1) * stats.sem(values))
        return cls(mean, max(mean - margin, within[0]), min(mean + margin, within[1]))

    @classmethod
    def share_of(cls, outcomes: ArrayLike) -> "Measured":
        """The share of independent trials that succeeded, with Wilson's interval."""
        test = stats.binomtest(int(np.count_nonzero(outcomes)), np.size(outcomes))
        return cls(test.statistic, *test.proportion_ci(method="wilson"))

    @classmethod
    def from_row(cls, row: pd.Series, name: str) -> "Measured":
        return cls(row[name], row[f"{name}_low"], row[f"{name}_high"])

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, f"{name}_low": self.low, f"{name}_high": self.high}


@dataclass(frozen=True)
class Claim:
    """What a paper says, declared before any run.

    It agrees when the reproduced value lies from ``least`` to ``most``. A claim with neither is
    about private recordings, for which public ones stand in: its verdict is ``analogue``.
    """

    text: str
    published: str
    least: float = -math.inf
    most: float = math.inf

    @property
    def criterion(self) -> str:
        match math.isfinite(self.least), math.isfinite(self.most):
            case True, True:
                return f" [agrees from {self.least:g} to {self.most:g}]"
            case True, False:
                return f" [agrees from {self.least:g} up]"
            case False, True:
                return f" [agrees up to {self.most:g}]"
        return ""

    def verdict(self, value: float) -> str:
        if not self.criterion:
            return "analogue"
        return "agrees" if self.least <= value <= self.most else "differs"


def judge(paper: str, findings: Iterable[tuple[Claim, Measured, str]]) -> pd.DataFrame:
    """The table of claims, from each claim, what was measured, and on which data."""
    rows = []
    for claim, measured, data in findings:
        verdict = claim.verdict(measured.value)
        rows.append(
            (paper, claim.text + claim.criterion, claim.published, *measured, data, verdict)
        )
    return pd.DataFrame(rows, columns=COLUMNS)


def row_where(table: pd.DataFrame, **values: object) -> pd.Series:
    """The one row with these values."""
    matches = np.logical_and.reduce([table[name] == value for name, value in values.items()])
    (position,) = np.flatnonzero(matches)
    return table.iloc[position]
