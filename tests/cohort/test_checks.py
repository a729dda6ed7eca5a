"""Each check of a finding, on values with a planted cause, against SciPy and statsmodels."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from steadyspec.analysis.cleanliness import Cleanliness
from steadyspec.artifacts.steady.find import interference_table
from steadyspec.cohort.contrasts.check_notes import Extent
from steadyspec.cohort.contrasts.checks import HOLDS, Checker, Findings
from steadyspec.cohort.contrasts.comparisons import Comparison, Groups
from steadyspec.notes import Note
from steadyspec.people.design import design_of

GROUP = np.repeat([0, 1], 10)
# Each group has the same evenly spread errors, in an order that follows no covariate.
NOISE = np.tile([-1.5, 1.2, 0.5, -0.8, 0.2, 1.5, -1.2, -0.5, 0.8, -0.2], 2)
# It is higher in the second group, but overlaps with the first.
CONFOUND = np.tile(np.linspace(0, 3, 10), 2) + 2 * GROUP


def checked(values, *, median=None, clean=100, blinks=10, removed=0, notes=(), set_up=()):
    """The row of a finding at O1, from 8 to 12 Hz. ``notes`` are the second group's."""
    people = pd.DataFrame({"clean": clean, "blinks": blinks, "removed": removed, "ill": GROUP})
    samples = [
        SimpleNamespace(
            part=SimpleNamespace(person=f"p{row.Index}"),
            cleanliness=Cleanliness(row.clean, 1, row.blinks),
            notes=notes if row.ill else (),
            interference=interference_table(
                [("O1", "lines", 8, 12, row.removed, True)] * (row.removed > 0)
            ),
        )
        for row in people.itertuples()
    ]
    design = design_of(people.astype("category"), "ill", (), people.index)
    comparison = Comparison("ill − well", design, np.ones(20, bool), "two-sided", True)
    by_estimator = {"mean": values, "median": values if median is None else median}
    columns = {
        name: np.c_[numbers] for name, numbers in (by_estimator | {"screened": values}).items()
    }
    groups = Groups(["ill", "well"], ["ill" if ill else "well" for ill in GROUP])
    findings = Findings(comparison, [{"finding": "alpha"}], [Extent(("O1",), 8, 12)], columns)
    return Checker(samples, groups, "screened", set_up).between_people(findings).iloc[0]


def test_a_true_effect_holds_though_the_groups_differ_in_other_ways():
    row = checked(3 * GROUP + NOISE, clean=100 - CONFOUND, blinks=CONFOUND, removed=CONFOUND)
    assert row["verdict"] == HOLDS
    assert row["notes"] == "lines removed: 10 of 10 in ill and 9 of 10 in well"


def test_an_effect_that_one_estimator_lacks_depends_on_the_cleaning():
    row = checked(3 * GROUP + NOISE, median=GROUP + NOISE / 10)
    assert row["verdict"] == "Depends on the cleaning (lost with the median)"
    assert (row["effect_screened"], row["effect_median"]) == pytest.approx((3, 1))


def test_the_person_who_matters_most_is_named():
    values = GROUP + NOISE
    values[15] += 1.5
    row = checked(values)
    p = [
        stats.ttest_ind(*(values[(g == GROUP) & (np.arange(20) != at)] for g in (0, 1))).pvalue
        for at in range(20)
    ]
    assert row["person"] == f"p{np.argmax(p)}"
    assert row["p_without_person"] == pytest.approx(max(p))
    assert row["people_needed"] == np.sum(np.array(p) > 0.05) > 0
    assert row["person"] in row["verdict"]


@pytest.mark.parametrize(
    ("option", "column", "cause"),
    [
        ("clean", "clean_time", "clean time"),
        ("blinks", "blink_rate", "blink rate"),
        ("removed", "interference", "the interference that was removed"),
    ],
)
def test_an_effect_of_the_recordings_quality_is_traced_to_it(option, column, cause):
    values = 2 * CONFOUND + NOISE
    row = checked(values, **{option: CONFOUND})
    assert row["verdict"] == f"Depends on {cause}"
    fit = smf.ols("y ~ ill + x", pd.DataFrame({"y": values, "ill": GROUP, "x": CONFOUND})).fit()
    ours = row[f"effect_given_{column}"], row[f"p_given_{column}"]
    assert ours == pytest.approx((fit.params["ill"], fit.pvalues["ill"]))


def test_a_covariate_that_only_widens_the_interval_is_told_apart():
    row = checked(3 * GROUP + NOISE, blinks=GROUP + 0.05 * (np.abs(NOISE) > 1))
    assert row["verdict"] == "Depends on blink rate (it keeps its size, but not its p)"


def test_groups_with_different_equipment_never_hold():
    row = checked(3 * GROUP + NOISE, set_up=[GROUP.astype(float)])
    assert row["verdict"] == "Depends on the recording set-up"


def test_only_the_notes_on_its_own_channels_and_frequencies_count():
    def doubt(kind, channel, range_hz):
        return Note(kind=kind, severity="doubt", message="", channels=(channel,), range_hz=range_hz)

    elsewhere = [doubt("steady_muscle", "O1", (20, 45)), doubt("steady_line", "T7", (9, 11))]
    assert checked(3 * GROUP + NOISE, notes=elsewhere)[["verdict", "notes"]].tolist() == [HOLDS, ""]
    row = checked(3 * GROUP + NOISE, notes=[*elsewhere, doubt("steady_line", "O1", (9, 11))])
    assert row["notes"] == "steady line: 10 of 10 in ill and 0 of 10 in well"
    assert row["verdict"] == "The groups differ in their warnings of steady line"
