"""A mean or a share over replicates or people, with its 95% interval."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats


class Measured(NamedTuple):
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
