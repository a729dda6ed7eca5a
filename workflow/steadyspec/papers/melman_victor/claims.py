"""What the paper claims, beside what we measure."""

import pandas as pd

from steadyspec.measured import Measured
from steadyspec.papers.claims import Claim, judge, row_where
from steadyspec.papers.melman_victor.coverage import LONG_SEGMENTS, ROBUST, STANDARD, Method
from steadyspec.papers.melman_victor.simulated import PAPER_SEGMENTS

# "About 95%" is read as missing the truth half as often to half again as often as promised.
NEAR, SHORT = {"least": 0.925, "most": 0.975}, {"most": 0.925}
# "Recovers the spectrum" is read as within 1 dB, a quarter of the power.
RECOVERED = {"least": -1.0, "most": 1.0}

Check = tuple[Claim, str, Method, float]
"""A claim, the column that measures it, the method, and the bursts a segment."""

PAPER: list[Check] = [
    (Claim("Clean data: coverage of the mean's jackknife interval (Fig. 6A)", "0.95", **NEAR),
     "coverage", STANDARD, 0.0),
    (Claim("Clean data: coverage of the median's interval (Fig. 6A)", "0.95", **NEAR),
     "coverage", ROBUST, 0.0),
    (Claim("Clean data: the scaled median is unbiased, dB (Eq. 5)", "0", -0.1, 0.1),
     "bias_db", ROBUST, 0.0),
    (Claim("Bursts bias the mean upward, dB (Fig. 5)", "large", least=1.0),
     "bias_db", STANDARD, 0.25),
    (Claim("With bursts the median recovers the spectrum: bias, dB (Fig. 5)", "small", **RECOVERED),
     "bias_db", ROBUST, 0.25),
    (Claim("With bursts the mean's coverage drops (Fig. 6B)", "under 0.95", **SHORT),
     "coverage", STANDARD, 0.25),
    (Claim("With bursts the jackknife fails for the median (Fig. 6B)", "under 0.95", **SHORT),
     "coverage", ("median", "jackknife"), 0.25),
    (Claim("With bursts the median's interval keeps its coverage (Fig. 6B)", "0.95", **NEAR),
     "coverage", ROBUST, 0.25),
]  # fmt: skip
LONG = Claim("The same claim on a longer recording than the paper tried", "0.95", **NEAR)
NOMINAL = Claim(
    "Nominal coverage is never under 0.95: its least value (Fig. 2A)", "0.95", least=0.95
)
LIMIT = Claim("C tends to the χ² quantile: their ratio (Appendix A)", "1", 0.999, 1.001)


def simulated(
    coverage: pd.DataFrame, sweep: pd.DataFrame, nominal: pd.DataFrame, factors: pd.DataFrame
) -> pd.DataFrame:
    longest = factors.iloc[-1]
    ratio = Measured.exactly(longest["scale_factor"] / longest["limit"])
    return judge(
        "melman_victor",
        [
            *(measured_in(coverage, check) for check in PAPER),
            measured_in(sweep, (LONG, "coverage", ROBUST, 0.25), LONG_SEGMENTS),
            (NOMINAL, Measured.exactly(nominal["coverage"].min()), "exact, 1 to 100 segments"),
            (LIMIT, ratio, f"exact, {longest['n_segments']:.0f} segments"),
        ],
    )


def recorded(shifts: pd.DataFrame) -> pd.DataFrame:
    findings = []
    for seconds in (3.0, 1.0):
        findings += shift_claims(shifts, seconds, 0.25, "Fig. 7")
        claim = Claim("Clean EEG: the median lies near the mean, RMS dB (Fig. 7C, D)", "very close")
        findings.append(_over_people(claim, shifts, "from_clean_mean_db", "median", seconds, 0.0))
    return judge("melman_victor", findings)


def measured_in(
    table: pd.DataFrame, check: Check, n_segments: int = PAPER_SEGMENTS
) -> tuple[Claim, Measured, str]:
    claim, column, (estimator, interval), rate = check
    row = row_where(
        table,
        estimator=estimator,
        interval=interval,
        bursts_per_segment=rate,
        n_segments=n_segments,
    )
    data = f"{row['replicates']} simulations of {n_segments} segments, {rate:g} bursts a segment"
    return claim, Measured.from_row(row, column), data


def shift_claims(
    shifts: pd.DataFrame, seconds: float, share: float, figure: str
) -> list[tuple[Claim, Measured, str]]:
    findings = []
    for estimator, published in (("mean", "substantial"), ("median", "largely gone")):
        text = f"Shift of the {estimator} with {share:.0%} of segments contaminated, RMS dB"
        claim = Claim(f"{text} ({figure})", published)
        findings.append(_over_people(claim, shifts, "from_own_clean_db", estimator, seconds, share))
    return findings


def _over_people(
    claim: Claim, shifts: pd.DataFrame, column: str, estimator: str, seconds: float, share: float
) -> tuple[Claim, Measured, str]:
    rows = shifts[
        (shifts["estimator"] == estimator)
        & (shifts["segment_seconds"] == seconds)
        & (shifts["contaminated_share"] == share)
    ]
    data = f"example recordings, {seconds:g} s segments, mean over {len(rows)} people"
    return claim, Measured.mean_of(rows[column], within=(0, float("inf"))), data
