"""What chapter 2 claims beyond the paper of Melman and Victor, from that paper's studies."""

import pandas as pd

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
           **RECOVERED),
     "bias_db", ROBUST, 0.5),
    (Claim("With bursts the bootstrap fails for the mean (Fig. 2.6)", "under 0.95", **SHORT),
     "coverage", ("mean", "bootstrap"), 0.25),
    (Claim("With bursts the bootstrap fails for the median (Fig. 2.6)", "under 0.95", **SHORT),
     "coverage", ("median", "bootstrap"), 0.25),
]  # fmt: skip


def simulated(coverage: pd.DataFrame) -> pd.DataFrame:
    return judge("melman_thesis", [measured_in(coverage, check) for check in THESIS])


def recorded(shifts: pd.DataFrame) -> pd.DataFrame:
    return judge("melman_thesis", shift_claims(shifts, 3.0, 0.5, "Fig. 2.7"))
