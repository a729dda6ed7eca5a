"""What Ngo et al. claim, beside what we measure."""

from collections.abc import Iterator

import pandas as pd

from steadyspec.cohort.estimates import Measured
from steadyspec.papers.claims import Analogue, Claim, Finding, judge, row_where

# The size may miss by 1.5 points, and a power by 5: about three Monte Carlo errors of 1,000 runs.
_SIZE = "0.044", "figure_10", 0.035, 0.065
RATES = {
    ("identical", "disjoint"): Claim("Rejections with identical means (Table 1)", *_SIZE),
    ("slight", "disjoint"): Claim(
        "Rejections with a slight difference (Table 1)", "0.605", "figure_10", 0.555, 0.655
    ),
    ("appreciable", "disjoint"): Claim(
        "Rejections with an appreciable one (Table 1)", "1", "figure_10", 0.95
    ),
    ("identical", "itself"): Claim(
        "Rejections with identical means, if a family is its own reference (2.6)", *_SIZE
    ),
}
SECOND_PEAK = Claim(
    "Group 1's median rises above group 2's at high frequencies, dB (Fig. 8)",
    "a second peak",
    "figure_8",
    3,
)


def simulated(rates: pd.DataFrame, peaks: pd.DataFrame, sweep: pd.DataFrame) -> pd.DataFrame:
    findings = []
    for (case, reference), claim in RATES.items():
        row = row_where(rates, case=case, reference=reference)
        findings.append(
            (claim, Measured.from_row(row, "rejected"), f"{row['replicates']} simulations")
        )
    findings.append((SECOND_PEAK, Measured.mean_of(peaks["rise_db"]), f"{len(peaks)} simulations"))
    return judge("ngo", [*findings, *_planted(sweep)])


def _planted(sweep: pd.DataFrame) -> Iterator[Finding]:
    """The paper gives no level of noise, so its claim gets the level that suits it best."""
    for centre, rows in sweep.groupby("centre", sort=False):
        best = rows.loc[rows["flagged"].idxmax()]
        holds = rows["noise_db"][rows["flagged_low"] > 0.5]
        where = f"from {holds.min():g} to {holds.max():g} dB" if len(holds) else "at none"
        text = f"Share of draws in which a noisy curve around {centre} is flagged (Fig. 9)"
        yield (
            Claim(text, "flagged", "figure_9_sweep", 0.5),
            Measured.share(best["flagged"], best["draws"], len(rows)),
            f"{best['draws']} draws at the best of {len(rows)} levels of noise; it holds {where}; "
            f"{rows['flagged'].iloc[0]:.0%} with no noise",
        )


def recorded(periodograms: pd.DataFrame, tests: pd.DataFrame, data: str) -> pd.DataFrame:
    channels = tests[tests["kind"] == "channel"]
    spans = periodograms.groupby("curve")["half_width"].first()
    # The paper's point is that most channels stay as they were.
    measures = {
        Analogue(
            "The chosen half-width in bins: mean over epochs (2.3)", "3 to 5", "figure_4", 3, 5
        ): Measured.mean_of(spans),
        Analogue(
            "Share of channels that differ early to late at 0.05 (4.3)",
            "0.093",
            "figure_13",
            most=0.5,
        ): Measured.share_of(channels["p"] <= 0.05),
        Analogue(
            "The same after Bonferroni's correction (4.3)", "0.005", "figure_13", most=0.5
        ): Measured.share_of(channels["p_corrected"] <= 0.05),
    }
    data = f"{len(spans)} s of {tests['recording'].iloc[0]} of the {data}"
    return judge("ngo", [(*finding, data) for finding in measures.items()])
