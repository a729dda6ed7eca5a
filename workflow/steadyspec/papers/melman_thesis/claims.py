"""What chapters 3 and 4 of the thesis claim, beside what we measure."""

from collections.abc import Iterator
from itertools import repeat

import numpy as np
import pandas as pd

from steadyspec.cohort.estimates import Measured
from steadyspec.papers.claims import Analogue, Claim, Finding, judge, people, row_where
from steadyspec.papers.melman_thesis.roc import FREQS
from steadyspec.papers.melman_thesis.sizes import LARGEST_SIZE, at_once
from steadyspec.spectra.inference.significance import FDR, THESIS_TESTS

# The t-test and the two-group test compare means. The other three are robust.
STANDARD = THESIS_TESTS[:2]
ROBUST = THESIS_TESTS[2:]
# Each row has the bursts, the tests, the claim, what was published, and the least and the largest
# area under the ROC curve that agree with it.
AREAS = [
    ("clean", THESIS_TESTS, "Clean data: AUC of {} (Fig. 3.7a)", "near 1", 0.9, np.inf),
    ("equal", STANDARD, "Equal bursts: AUC of {} (Fig. 3.7b)", "about 0.5", 0.4, 0.6),
    ("equal", ROBUST, "Equal bursts: AUC of {} (Fig. 3.7b)", "well above 0.7", 0.7, np.inf),
    ("unequal", STANDARD, "Unequal bursts: AUC of {} (Fig. 3.7b)", "under 0.5", -np.inf, 0.5),
    ("unequal", ROBUST, "Unequal bursts: AUC of {} (Fig. 3.7b)", "above 0.5", 0.5, np.inf),
]
DOSE = {
    "peak": Analogue(
        "The median shows the 7.5 Hz peak fall, dB (Fig. 4.1)", "falls", "figure_4.1", most=0
    ),
    "beta": Analogue(
        "The median shows 25 Hz beta rise, dB (Fig. 4.1)", "rises", "figure_4.1", least=0
    ),
    "intermittent": Analogue(
        "The median loses an intermittent 10 Hz rhythm: against the mean, dB (Fig. 4.1)",
        "lost",
        "figure_4.1",
        most=0,
    ),
}


def simulated(areas: pd.DataFrame, sizes: pd.DataFrame, changes: pd.DataFrame) -> pd.DataFrame:
    return judge("melman_thesis", [*_areas(areas), *_sizes(sizes), *_dose(changes)])


def _areas(areas: pd.DataFrame) -> Iterator[Finding]:
    for noise, tests, text, published, least, most in AREAS:
        for test in tests:
            row = row_where(areas, noise=noise, test=test, frequency_hz=FREQS[-1])
            yield (
                Claim(text.format(test), published, "figure_3.7", least, most),
                Measured.from_row(row, "auc"),
                f"{row['replicates']} simulations with a difference and without, {FREQS[-1]:g} Hz",
            )


def _sizes(sizes: pd.DataFrame) -> Iterator[Finding]:
    """The largest of many noisy shares runs high, so their intervals must all hold at once."""
    for test, rows in sizes.groupby("test", sort=False):
        every = np.array([*map(at_once, rows["size"], rows["replicates"], repeat(len(rows)))])
        row = rows.loc[rows["size"].idxmax()]
        text = f"Largest rejection rate of {test} under the null"
        yield (
            Claim(text, "0.05", "figure_3.7_sizes", most=LARGEST_SIZE),
            Measured(*every.max(axis=0)),
            f"the largest of {len(rows)} cases: {row['n_a']} against {row['n_b']}, "
            f"{row['alternative']}, {row['replicates']} draws",
        )


def _dose(changes: pd.DataFrame) -> Iterator[Finding]:
    for column, claim in DOSE.items():
        yield claim, Measured.mean_of(changes[column]), f"{len(changes)} simulated patients"


def recorded(comparisons: pd.DataFrame, data: str) -> pd.DataFrame:
    shares = (comparisons["q"] <= FDR).groupby([comparisons["test"], comparisons["person"]]).mean()
    standard = shares["two_group"]
    robust = shares["median_permutation"]
    text = "Artifacts alone: share of frequencies that {} finds to differ (Fig. 3.8)"
    measures = {
        Analogue(text.format("two_group"), "many", "figure_3.8", least=FDR): standard,
        Analogue(text.format("median_permutation"), "a few", "figure_3.8", most=FDR): robust,
    }
    findings = [(claim, Measured.mean_of(values, (0, 1))) for claim, values in measures.items()]
    gap = Analogue("The first share less the second (Fig. 3.8)", "above 0", "figure_3.8", least=0)
    findings.append((gap, Measured.mean_of(standard - robust)))
    data = f"{data}, all channels, mean over {people(len(standard))}"
    return judge("melman_thesis", [(*finding, data) for finding in findings])


def eyes(alpha: pd.DataFrame, data: str) -> pd.DataFrame:
    found = ((alpha["q"] <= FDR) & (alpha["difference_db"] > 0)).groupby(alpha["person"]).any()
    text = "Share of people in whom the robust test finds eyes-closed alpha near Oz (Fig. 3.9)"
    claim = Analogue(text, "found", "figure_3.9", least=0.5)
    data = f"{data}, {people(len(found))}, corrected over the whole head"
    return judge("melman_thesis", [(claim, Measured.share_of(found), data)])
