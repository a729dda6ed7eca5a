"""What chapter 2 claims beyond the paper of Melman and Victor, from that paper's studies."""

import pandas as pd

from steadyspec.papers.amplitude_rule import too_few
from steadyspec.papers.claims import Claim, judge
from steadyspec.papers.melman_victor.claims import (
    RECOVERED,
    SHORT,
    Check,
    measured_in,
    shift_claims,
)
from steadyspec.papers.melman_victor.coverage import ROBUST

THESIS: list[Check] = [
    (Claim("At 50% contamination the median recovers the spectrum: bias, dB (Fig. 2.5)", "small",
           "figure_2.5", **RECOVERED),
     "bias_db", ROBUST, 0.5),
    (Claim("With bursts the bootstrap fails for the mean (Fig. 2.6)", "under 0.95", "figure_2.6",
           **SHORT),
     "coverage", ("mean", "bootstrap"), 0.25),
    (Claim("With bursts the bootstrap fails for the median (Fig. 2.6)", "under 0.95", "figure_2.6",
           **SHORT),
     "coverage", ("median", "bootstrap"), 0.25),
]  # fmt: skip


def simulated(coverage: pd.DataFrame) -> pd.DataFrame:
    return judge("melman_thesis", [measured_in(coverage, check) for check in THESIS])


def recorded(shifts: pd.DataFrame, data: str) -> pd.DataFrame:
    """At the length for which most people have enough segments, and else the longest."""
    if (half := shifts[shifts["contaminated_share"] == 0.5]).empty:
        raise too_few(20, 10)
    rows = half[half["segment_seconds"] == half["segment_seconds"].mode().max()]
    return judge("melman_thesis", shift_claims(rows, 0.5, "2.7", data))
