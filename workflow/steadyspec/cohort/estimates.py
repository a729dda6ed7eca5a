"""A mean or a share over replicates or people, with its 95% interval.

A mean has Student's interval, a share has Wilson's, and a rank correlation has that of Fieller,
Hartley and Pearson (1957). The interval has the unit of the values.
"""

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
        return cls.share(float(np.mean(np.asarray(outcomes, bool))), np.size(outcomes))

    @classmethod
    def share(cls, value: float, trials: float, family: int = 1) -> "Measured":
        """The intervals of a ``family`` of shares hold all at once, by Bonferroni's rule."""
        weight = stats.norm.isf(0.025 / family) ** 2 / trials
        centre = value + weight / 2
        spread = math.sqrt(weight * (value * (1 - value) + weight / 4))
        low, high = np.clip([centre - spread, centre + spread] / (1 + weight), 0, 1).round(12)
        return cls(value, float(low), float(high))

    @classmethod
    def correlation(cls, value: float, pairs: float) -> "Measured":
        """Spearman's, with the interval of Fieller, Hartley and Pearson (1957)."""
        if pairs <= 3 or not abs(value) < 1:
            return cls(value, -1.0, 1.0)
        margin = stats.norm.isf(0.025) * math.sqrt(1.06 / (pairs - 3))
        return cls(value, *(math.tanh(math.atanh(value) + side * margin) for side in (-1, 1)))

    @classmethod
    def from_row(cls, row: pd.Series, name: str) -> "Measured":
        return cls(row[name], row[f"{name}_low"], row[f"{name}_high"])

    def columns(self, name: str) -> dict[str, float]:
        return {name: self.value, f"{name}_low": self.low, f"{name}_high": self.high}
