"""Two-sample tests on segment power, and the correction for the false discovery rate (FDR).

Samples are (tests, values), where a test is usually a frequency, and p is (tests,). "serial_rank"
is our own test, and the only one that allows for dependence between segments.

References: Melman's thesis, chapter 3, for the other tests; Bokil et al. (2007) for the two-group
test; Benjamini and Hochberg (1995) for the correction.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from steadyspec.arrays import FloatArray, decibels
from steadyspec.errors import check_choice, check_count, counted, warn
from steadyspec.notes import Note
from steadyspec.spectra.inference import bayes_box, permutation, serial

THESIS_TESTS = ("t", "two_group", "rank_sum", "median_permutation", "bayes_box")
TESTS = ("serial_rank", *THESIS_TESTS)
ALTERNATIVES = ("two-sided", "greater", "less")
FDR = 0.05
_MOST_GAIN_OVER_RANK_SUM = 4.0
"""The serial test's p is at most this many times smaller than that of the rank-sum test."""
_FEWEST_PERMUTATIONS = 9_999
"""With these, a one-sided p can be as small as 0.0001."""
_MOST_PERMUTATIONS = 2_000_000
"""This limits the time and memory of the default number of permutations."""


@dataclass(frozen=True)
class Test:
    name: str
    alternative: str = "two-sided"
    two_tailed: str = "area"
    n_permutations: int = _FEWEST_PERMUTATIONS
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("test", self.name, TESTS)
        check_choice("alternative", self.alternative, ALTERNATIVES)
        check_choice("two_tailed", self.two_tailed, bayes_box.TWO_TAILED)
        check_count("n_permutations", self.n_permutations)

    @property
    def is_robust(self) -> bool:
        return self.name not in ("t", "two_group")

    def p_value(self, a: FloatArray, b: FloatArray) -> FloatArray:
        """The two-group test takes each taper's power; the others take each segment's."""
        options: dict[str, Any] = {"axis": 1, "alternative": self.alternative}
        match self.name:
            case "serial_rank":
                return serial_rank(a, b, self.alternative)
            case "t":
                return stats.ttest_ind(a, b, **options).pvalue
            case "two_group":
                statistic, variance, dof = two_group(a, b)
                return from_t(statistic / np.sqrt(variance), dof, self.alternative)
            case "rank_sum":
                return stats.mannwhitneyu(a, b, **options).pvalue
            case "median_permutation":
                return permutation.p_value(a, b, self.alternative, self.n_permutations, self.seed)
            case _:
                return bayes_box.p_value(np.sort(a), np.sort(b), self.alternative, self.two_tailed)

    def p_from_tapers(self, a: FloatArray, b: FloatArray) -> FloatArray:
        """From powers as (tests, segments, tapers)."""
        if self.name == "two_group":
            return self.p_value(a.reshape(len(a), -1), b.reshape(len(b), -1))
        a = a.mean(axis=-1)
        b = b.mean(axis=-1)
        return (
            self.p_value(decibels(a), decibels(b))
            if self.name == "bayes_box"
            else self.p_value(a, b)
        )

    def least_p(self, m: int, n: int) -> float:
        """The smallest p that samples of these sizes can give."""
        match self.name:
            case "rank_sum" | "serial_rank":
                least = 1 / math.comb(m + n, m)
            case "median_permutation":
                least = max(permutation.least_p(m, n), 1 / (self.n_permutations + 1))
            case "bayes_box":
                least = 0.5**m + 0.5**n - 0.5 ** (m + n)
            case _:
                least = 0.0
        return least * (2 if self.alternative == "two-sided" else 1)


def enough_permutations(family: int) -> int:
    """Enough for a single test to stay significant after the correction for ``family`` tests."""
    return int(np.clip(2 * family / FDR, _FEWEST_PERMUTATIONS, _MOST_PERMUTATIONS))


def serial_rank(a: FloatArray, b: FloatArray, alternative: str = "two-sided") -> FloatArray:
    """Welch's t-test on ranks. Each side's error allows for dependence, as in `serial`."""
    m = a.shape[1]
    n = b.shape[1]
    sides = np.split(stats.rankdata(np.hstack([a, b]), axis=1), [m], axis=1)
    variance_a, variance_b = (
        np.sum(serial.error_draws(ranks) ** 2, axis=0) + 1e-12 for ranks in sides
    )
    dof = (variance_a + variance_b) ** 2 / (
        variance_a**2 / serial.n_terms(m) + variance_b**2 / serial.n_terms(n)
    )
    difference = sides[0].mean(axis=1) - sides[1].mean(axis=1)
    p = from_t(difference / np.sqrt(variance_a + variance_b), dof, alternative)
    # An error from few terms can be small by chance, and make a slight difference seem certain.
    rank_sum_p = stats.mannwhitneyu(a, b, axis=1, alternative=alternative).pvalue
    return np.maximum(
        p,
        np.maximum(
            rank_sum_p / _MOST_GAIN_OVER_RANK_SUM, Test("rank_sum", alternative).least_p(m, n)
        ),
    )


def two_group(a: FloatArray, b: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The statistic of Bokil et al. (2007), its jackknife variance, and that variance's freedom."""

    def statistic(mean_a: FloatArray, m: int, mean_b: FloatArray, n: int) -> FloatArray:
        bias = special.digamma(m) - np.log(m) - special.digamma(n) + np.log(n)
        return (np.log(mean_a / mean_b) - bias) / np.sqrt(special.polygamma(1, [m, n]).sum())

    m = a.shape[1]
    n = b.shape[1]
    mean_a = a.mean(axis=1, keepdims=True)
    mean_b = b.mean(axis=1, keepdims=True)
    from_a = (m - 1) * statistic((m * mean_a - a) / (m - 1), m - 1, mean_b, n).var(axis=1)
    from_b = (n - 1) * statistic(mean_a, m, (n * mean_b - b) / (n - 1), n - 1).var(axis=1)
    dof = (from_a + from_b) ** 2 / (from_a**2 / (m - 1) + from_b**2 / (n - 1))
    return statistic(mean_a, m, mean_b, n)[:, 0], from_a + from_b, dof


def from_t(statistic: FloatArray, dof: FloatArray, alternative: str) -> FloatArray:
    if alternative == "two-sided":
        return 2 * special.stdtr(dof, -np.abs(statistic))
    return special.stdtr(dof, -statistic if alternative == "greater" else statistic)


def q_values(p: FloatArray) -> FloatArray:
    """Benjamini and Hochberg's, with every p that is not NaN as one family."""
    q = np.full(p.shape, np.nan)
    tested = ~np.isnan(p)
    if tested.any():
        q[tested] = stats.false_discovery_control(p[tested])
    return q


def warn_if_powerless(least_p: float, family: int, remedy: str) -> None:
    """Warn if even the smallest possible p can hardly stay significant after the correction."""
    needed = math.ceil(least_p * family / FDR)
    if needed > max(1, 0.02 * family):
        outcome = "no result can be significant"
        if needed <= family:
            outcome = f"nothing is significant unless at least {needed:,} tests reach that p"
        note = Note(
            kind="test_lacks_power",
            severity="doubt",
            message=(
                f"The smallest p that this test can give here is {least_p:.2g}. After "
                f"the correction for {counted(family, 'test')} at a false discovery rate of "
                f"{FDR:g}, {outcome}."
            ),
            advice=remedy,
        )
        warn(note)
