"""The paper's closed forms, as tables (Figures 1, 2 and 8).

Nothing here is simulated. The chance that a quantile lies between two sorted values is binomial,
and a segment's power is χ² with two degrees of freedom for each taper.
Reference: Melman and Victor (2016).
"""

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.spectra.estimation import rank_weights
from steadyspec.spectra.estimation.scale_factors import scale_factor
from steadyspec.spectra.inference import intervals

CONFIDENCE = 0.95
"""The level of the paper's intervals."""
DOF = 10
"""The degrees of freedom of a segment's spectrum: two for each of five tapers."""


def order_statistics() -> dict[str, pd.DataFrame]:
    tables = (gaps, nominal_coverage, fewest_segments, rank_mapping, scale_factors)
    return {make.__name__: make() for make in tables}


def gaps(n_segments: int = 20) -> pd.DataFrame:
    """The chance that a quantile lies in each gap, and the gaps that make up its interval."""
    tables = []
    gap = np.arange(n_segments + 1)
    for quantile in (0.25, 0.5, 0.75):
        lower, upper = intervals.order_statistic_ranks(n_segments, quantile, CONFIDENCE)
        columns = {
            "quantile": quantile,
            "gap": gap,
            "probability": intervals.gap_probabilities(n_segments, quantile),
            "inside": (lower <= gap) & (gap < upper),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def nominal_coverage(most_segments: int = 100) -> pd.DataFrame:
    rows = []
    for n_segments in range(1, most_segments + 1):
        ranks = intervals.order_statistic_ranks(n_segments, 0.5, CONFIDENCE)
        coverage = intervals.order_statistic_coverage(n_segments, ranks, 0.5)
        rows.append((n_segments, *ranks, coverage))
    return pd.DataFrame(rows, columns=["n_segments", "lower_rank", "upper_rank", "coverage"])


def fewest_segments() -> pd.DataFrame:
    quantiles = np.arange(5, 96) / 100
    fewest = [intervals.fewest_for_finite_interval(level, CONFIDENCE) for level in quantiles]
    return pd.DataFrame({"quantile": quantiles, "n_segments": fewest})


def rank_mapping(n_segments: int = 9) -> pd.DataFrame:
    """The χ²/d distribution, and where it carries the expected uniform order statistics."""
    distribution = stats.chi2(DOF, scale=1 / DOF)
    ranks = np.arange(1, n_segments + 1)
    grid = np.linspace(0, 2.6, 261)
    power = np.r_[grid, distribution.ppf(ranks / (n_segments + 1))]
    return pd.DataFrame(
        {
            "rank": np.r_[np.full(len(grid), np.nan), ranks],
            "power": power,
            "density": distribution.pdf(power),
            "cumulative": distribution.cdf(power),
        }
    )


def scale_factors() -> pd.DataFrame:
    """The median's C for five tapers, beside the limit that Appendix A gives for it."""
    counts = [*range(1, 41), 60, 100, 200, 500, 1200]
    factors = [scale_factor(rank_weights.quantile(count, 0.5), DOF) for count in counts]
    limit = stats.chi2.median(DOF) / DOF
    return pd.DataFrame({"n_segments": counts, "scale_factor": factors, "limit": limit})
