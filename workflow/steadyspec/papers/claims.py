"""A paper's claim, the criterion for agreeing with it, and the verdict."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from steadyspec.measured import Measured

COLUMNS = ["paper", "claim", "published", "reproduced", "low", "high", "data", "verdict"]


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
