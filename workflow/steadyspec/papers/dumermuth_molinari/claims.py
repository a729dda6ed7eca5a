"""What Dumermuth and Molinari claim, beside what we measure."""

import numpy as np
import pandas as pd

from steadyspec.cohort.estimates import Measured
from steadyspec.papers.claims import Claim, judge, row_where

CHECKS = {
    "chi2_coverage": Claim(
        "Coverage of the χ² interval with equivalent degrees of freedom",
        "0.95",
        "figure_3",
        0.925,
        0.975,
    ),
    "fisher_coverage": Claim(
        "Coverage of Fisher's interval for coherence", "about 0.95", "figure_3", 0.925, 0.975
    ),
    "plain_error_db": Claim(
        "Spikes distort the conventional spectrum: RMS error, dB", "radically", "figure_3", 10
    ),
    "robust_error_db": Claim(
        "The robust filter recovers it: RMS error, dB", "fairly effective", "figure_3", most=1.5
    ),
    "clean_disagreement_db": Claim(
        "On clean data the two agree: RMS difference, dB", "not stated", "figure_3", most=0.3
    ),
}
LEAKAGE_ORDER = ["rectangular", "cosine", "hann", "prolate"]


def simulated(windows: pd.DataFrame, checks: pd.DataFrame) -> pd.DataFrame:
    tapers = windows[windows["length"] == 200].groupby("taper").first()
    least_step = -np.diff(tapers["leakage_db"][LEAKAGE_ORDER]).max()
    order = f"Leakage falls from {' to '.join(LEAKAGE_ORDER)}: the smallest step, dB (Figs. 1, 2)"
    findings = [
        (
            Claim("Hann's power factor (Eq. 17)", "2.6667", "figure_1", 2.666, 2.667),
            Measured.exactly(tapers["power_factor"]["hann"]),
            "exact",
        ),
        (
            Claim(order, "falls", "figure_2", 0),
            Measured.exactly(least_step),
            "exact, beyond 10 bins of 200",
        ),
    ]
    for measure, claim in CHECKS.items():
        row = row_where(checks, measure=measure)
        findings.append(
            (
                claim,
                Measured.from_row(row, "value"),
                f"{row['replicates']} simulated minutes of AR(2) alpha",
            )
        )
    return judge("dumermuth_molinari", findings)
