"""What Ngo et al. claim, beside what we measure."""

import pandas as pd

from steadyspec.measured import Measured
from steadyspec.papers.claims import Claim, judge, row_where

# The size may miss by 1.5 points, and a power by 5: about three Monte Carlo errors of 1,000 runs.
RATES = [
    (
        "identical",
        "disjoint",
        Claim("Rejections with identical means (Table 1)", "0.044", 0.035, 0.065),
    ),
    (
        "slight",
        "disjoint",
        Claim("Rejections with a slight difference (Table 1)", "0.605", 0.555, 0.655),
    ),
    ("appreciable", "disjoint", Claim("Rejections with an appreciable one (Table 1)", "1", 0.95)),
    (
        "identical",
        "itself",
        Claim(
            "Rejections with identical means, if a family is its own reference (2.6)",
            "0.044",
            0.035,
            0.065,
        ),
    ),
]
PLANTED = Claim("The functional boxplot flags the planted curve: 1 if so (Fig. 9)", "1", 1)
SECOND_PEAK = Claim(
    "Group 1's median rises above group 2's at high frequencies, dB (Fig. 8)", "a second peak", 3
)


def simulated(rates: pd.DataFrame, boxplots: pd.DataFrame, planted: pd.DataFrame) -> pd.DataFrame:
    findings = []
    for case, reference, claim in RATES:
        row = row_where(rates, case=case, reference=reference)
        findings.append(
            (claim, Measured.from_row(row, "rejected"), f"{row['replicates']} simulations")
        )
    high = boxplots.query("line == 'median' and x >= 450").groupby("group")["value"].mean()
    flagged = float((planted["line"] == "outlier_10").any())
    findings.append(
        (SECOND_PEAK, Measured.unsure(high["Group 1"] - high["Group 2"]), "one simulation")
    )
    findings.append((PLANTED, Measured.unsure(flagged), "one simulation"))
    return judge("ngo", findings)


def recorded(periodograms: pd.DataFrame, tests: pd.DataFrame) -> pd.DataFrame:
    channels, data = tests[tests["kind"] == "channel"], "three minutes of one example recording"
    spans = Measured(
        *periodograms.groupby("curve")["half_width"].first().quantile([0.5, 0.25, 0.75])
    )
    return judge(
        "ngo",
        [
            (
                Claim("The chosen half-width in bins: median and quartiles (2.3)", "3 to 5"),
                spans,
                data,
            ),
            (
                Claim("Share of channels that differ early to late at 0.05 (4.3)", "0.093"),
                Measured.share_of(channels["p"] <= 0.05),
                data,
            ),
            (
                Claim("The same after Bonferroni's correction (4.3)", "0.005"),
                Measured.share_of(channels["p_corrected"] <= 0.05),
                data,
            ),
        ],
    )
