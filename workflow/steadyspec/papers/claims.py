"""A paper's claim, the criterion for agreeing with it, and the verdict."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from steadyspec.cohort.estimates import Measured

COLUMNS = ["paper", "claim", "published", "reproduced", "low", "high", "data", "verdict"]
COLUMNS += ["predicted", "held", "figure"]
_HELD = {"agrees": "yes", "differs": "no", "inconclusive": "inconclusive"}


@dataclass(frozen=True)
class Claim:
    """What a paper says, declared before any run: the value lies from ``least`` to ``most``."""

    text: str
    published: str
    figure: str
    """The one beside which the page shows it."""
    least: float = -math.inf
    most: float = math.inf

    def __post_init__(self) -> None:
        if math.isinf(self.least) and math.isinf(self.most):
            raise ValueError(f"{self.text!r} has no criterion, and so could never fail.")

    @property
    def criterion(self) -> str:
        if math.isinf(self.least):
            return f"up to {self.most:g}"
        return f"from {self.least:g} " + ("up" if math.isinf(self.most) else f"to {self.most:g}")

    def verdict(self, measured: Measured) -> str:
        """The whole interval must lie on one side. A value that has none settles nothing."""
        if self.least <= measured.low and measured.high <= self.most:
            return "agrees"
        is_outside = measured.high < self.least or measured.low > self.most
        return "differs" if is_outside else "inconclusive"

    def columns(self, measured: Measured) -> dict[str, str]:
        return {
            "claim": f"{self.text} [agrees {self.criterion}]",
            "verdict": self.verdict(measured),
        }


class Analogue(Claim):
    """About private recordings, whose place others take. The criterion is a direction."""

    def columns(self, measured: Measured) -> dict[str, str]:
        outcome = {"predicted": self.criterion, "held": _HELD[self.verdict(measured)]}
        return {"claim": self.text, "verdict": "analogue", **outcome}


Finding = tuple[Claim, Measured, str]
"""A claim, what was measured, and on which data."""


def judge(paper: str, findings: Iterable[Finding]) -> pd.DataFrame:
    rows = [
        {"paper": paper, "published": claim.published, "data": data, "figure": claim.figure}
        | dict(zip(("reproduced", "low", "high"), measured, strict=True))
        | claim.columns(measured)
        for claim, measured, data in findings
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def people(count: int) -> str:
    return "one person" if count == 1 else f"{count} people"


def row_where(table: pd.DataFrame, **values: object) -> pd.Series:
    """The one row with these values."""
    matches = np.logical_and.reduce([table[name] == value for name, value in values.items()])
    (position,) = np.flatnonzero(matches)
    return table.iloc[position]
