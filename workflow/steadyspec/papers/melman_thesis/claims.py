"""What chapters 3 and 4 of the thesis claim, beside what we measure."""

import numpy as np
import pandas as pd

from steadyspec.measured import Measured
from steadyspec.papers.claims import Claim, judge, row_where
from steadyspec.papers.melman_thesis.roc import FREQS
from steadyspec.spectra.significance import FDR, THESIS_TESTS

STANDARD, ROBUST = THESIS_TESTS[:2], THESIS_TESTS[2:]
AREAS = [
    ("clean", THESIS_TESTS, "Clean data: AUC of {} (Fig. 3.7a)", "near 1", 0.9, np.inf),
    ("equal", STANDARD, "Equal bursts: AUC of {} (Fig. 3.7b)", "about 0.5", 0.4, 0.6),
    ("equal", ROBUST, "Equal bursts: AUC of {} (Fig. 3.7b)", "well above 0.7", 0.7, np.inf),
    ("unequal", STANDARD, "Unequal bursts: AUC of {} (Fig. 3.7b)", "under 0.5", -np.inf, 0.5),
    ("unequal", ROBUST, "Unequal bursts: AUC of {} (Fig. 3.7b)", "above 0.5", 0.5, np.inf),
]
# Two points of slack, since this is the largest of many noisy shares.
SIZE_LIMIT = 0.07


def simulated(areas: pd.DataFrame, sizes: pd.DataFrame, spectra: pd.DataFrame) -> pd.DataFrame:
    findings = []
    for noise, tests, text, published, least, most in AREAS:
        for test in tests:
            row = row_where(areas, noise=noise, test=test, frequency_hz=FREQS[-1])
            data = (
                f"{row['replicates']} simulations with a difference and without, {FREQS[-1]:g} Hz"
            )
            findings.append(
                (
                    Claim(text.format(test), published, least, most),
                    Measured.from_row(row, "auc"),
                    data,
                )
            )
    for test, rows in sizes.groupby("test", sort=False):
        row = rows.loc[rows["size"].idxmax()]
        claim = Claim(f"Largest rejection rate of {test} under the null", "0.05", most=SIZE_LIMIT)
        data = f"{row['replicates']} draws; {row['n_a']} against {row['n_b']}, {row['alternative']}"
        findings.append((claim, Measured.from_row(row, "size"), data))
    for text, published, freq, first, second in (
        (
            "The median shows the 7.5 Hz peak fall",
            "falls",
            7 + 1 / 3,
            ("after", "median"),
            ("before", "median"),
        ),
        (
            "The median shows 25 Hz beta rise",
            "rises",
            25,
            ("after", "median"),
            ("before", "median"),
        ),
        (
            "The median loses an intermittent 10 Hz rhythm: against the mean",
            "lost",
            10,
            ("before", "median"),
            ("before", "mean"),
        ),
    ):
        near = spectra[
            np.isclose(spectra["frequency_hz"], freq) & (spectra["channel"] == "Simulated A")
        ]
        one, other = (
            row_where(near, period=period, estimator=name)["power"]
            for period, name in (first, second)
        )
        change = Measured.unsure(10 * np.log10(one / other))
        findings.append(
            (Claim(f"{text}, dB (Fig. 4.1)", published), change, "one simulated patient")
        )
    return judge("melman_thesis", findings)


def recorded(comparisons: pd.DataFrame) -> pd.DataFrame:
    shares = (comparisons["q"] <= FDR).groupby([comparisons["test"], comparisons["person"]]).mean()
    text = "Artifacts alone: share of frequencies that {} finds to differ (Fig. 3.8)"
    data = "example recordings, all channels, mean over people"
    return judge(
        "melman_thesis",
        [
            (Claim(text.format(test), published), Measured.mean_of(shares[test], (0, 1)), data)
            for test, published in (("two_group", "many"), ("median_permutation", "a few"))
        ],
    )


def eyes(alpha: pd.DataFrame) -> pd.DataFrame:
    found = ((alpha["q"] <= FDR) & (alpha["difference_db"] > 0)).groupby(alpha["person"]).any()
    claim = Claim(
        "Share of people in whom the robust test finds eyes-closed alpha at Oz (Fig. 3.9)", "found"
    )
    data = f"PhysioNet, {len(found)} people, corrected over the whole head"
    return judge("melman_thesis", [(claim, Measured.share_of(found), data)])
