"""What the paper claims, beside what we measure."""

import math

import pandas as pd

from steadyspec.cohort.estimates import Measured
from steadyspec.papers.claims import Analogue, Claim, Finding, judge, people, row_where
from steadyspec.papers.melman_victor.coverage import LONG_SEGMENTS, ROBUST, STANDARD, Method
from steadyspec.papers.melman_victor.simulated import PAPER_SEGMENTS

# "About 95%" is read as missing the truth half as often to half again as often as promised.
NEAR = {"least": 0.925, "most": 0.975}
SHORT = {"most": 0.925}
# "Recovers the spectrum" is read as within 1 dB, a quarter of the power.
RECOVERED = {"least": -1.0, "most": 1.0}

Check = tuple[Claim, str, Method, float]
"""A claim, the column that measures it, the method, and the bursts per segment."""

PAPER: list[Check] = [
    (Claim("Clean data: coverage of the mean's jackknife interval (Fig. 6A)", "0.95", "figure_6",
           **NEAR),
     "coverage", STANDARD, 0.0),
    (Claim("Clean data: coverage of the median's interval (Fig. 6A)", "0.95", "figure_6", **NEAR),
     "coverage", ROBUST, 0.0),
    (Claim("Clean data: the scaled median is unbiased, dB (Eq. 5)", "0", "figure_8", -0.1, 0.1),
     "bias_db", ROBUST, 0.0),
    (Claim("Bursts bias the mean upward, dB (Fig. 5)", "large", "figure_5", least=1.0),
     "bias_db", STANDARD, 0.25),
    (Claim("With bursts the median recovers the spectrum: bias, dB (Fig. 5)", "small", "figure_5",
           **RECOVERED),
     "bias_db", ROBUST, 0.25),
    (Claim("With bursts the mean's coverage drops (Fig. 6B)", "under 0.95", "figure_6", **SHORT),
     "coverage", STANDARD, 0.25),
    (Claim("With bursts the jackknife fails for the median (Fig. 6B)", "under 0.95", "figure_6",
           **SHORT),
     "coverage", ("median", "jackknife"), 0.25),
    (Claim("With bursts the median's interval keeps its coverage (Fig. 6B)", "0.95", "figure_6",
           **NEAR),
     "coverage", ROBUST, 0.25),
]  # fmt: skip
LONG = Claim(
    "The same claim on a longer recording than the paper tried", "0.95", "figure_6_sweep", **NEAR
)
NOMINAL = Claim(
    "Nominal coverage is never under 0.95: its least value (Fig. 2A)", "0.95", "figure_2", 0.95
)
LIMIT = Claim("C tends to the χ² quantile: their ratio (Appendix A)", "1", "figure_8", 0.999, 1.001)
CLOSE = Analogue(
    "Clean EEG: the median lies near the mean, RMS dB (Fig. 7C, D)",
    "very close",
    "figure_7",
    most=1,
)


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


def recorded(shifts: pd.DataFrame, data: str) -> pd.DataFrame:
    findings = []
    for _, rows in reversed(list(shifts.groupby("segment_seconds"))):
        findings += shift_claims(rows, 0.25, "7", data)
        clean = rows[(rows["contaminated_share"] == 0) & (rows["estimator"] == "median")]
        close = Measured.mean_of(clean["from_clean_mean_db"], (0, math.inf))
        findings.append((CLOSE, close, _over_people(clean, data)))
    return judge("melman_victor", findings)


def measured_in(table: pd.DataFrame, check: Check, n_segments: int = PAPER_SEGMENTS) -> Finding:
    claim, column, (estimator, interval), rate = check
    row = row_where(
        table,
        estimator=estimator,
        interval=interval,
        bursts_per_segment=rate,
        n_segments=n_segments,
    )
    data = f"{row['replicates']} simulations of {n_segments} segments, {rate:g} bursts per segment"
    return claim, Measured.from_row(row, column), data


def shift_claims(shifts: pd.DataFrame, share: float, figure: str, data: str) -> list[Finding]:
    """At one length of segment."""
    rows = shifts[shifts["contaminated_share"] == share]
    mean, median = (
        rows["from_own_clean_db"][rows["estimator"] == name].to_numpy()
        for name in ("mean", "median")
    )
    end = f"with {share:.0%} of segments contaminated, RMS dB (Fig. {figure})"
    name = f"figure_{figure}"
    data = _over_people(rows, data)
    return [
        (
            Analogue(f"Shift of the mean {end}", "substantial", name, least=1),
            Measured.mean_of(mean, (0, math.inf)),
            data,
        ),
        (
            Analogue(f"Shift of the median {end}", "largely gone", name, most=1),
            Measured.mean_of(median, (0, math.inf)),
            data,
        ),
        (
            Analogue(f"The mean's shift less the median's {end}", "above 0", name, least=0),
            Measured.mean_of(mean - median),
            data,
        ),
    ]


def _over_people(rows: pd.DataFrame, data: str) -> str:
    seconds = rows["segment_seconds"].iloc[0]
    count = rows["person"].nunique()
    return f"{data}, {seconds:g} s segments, mean over {people(count)}"
