import numpy as np
import pytest
from sklearn.metrics import roc_auc_score

from steadyspec.papers.melman_thesis import dose, roc


def test_the_area_is_scikit_learns_even_with_ties(rng):
    true = rng.beta(1, 3, 80).round(1)
    null = rng.random(60).round(1)
    expected = roc_auc_score(np.r_[np.ones(80), np.zeros(60)], -np.r_[true, null])
    assert roc.area_under_curve(true, null).value == pytest.approx(expected)


def test_equal_bursts_blind_the_parametric_tests_alone():
    _, areas = roc.curves_and_areas(roc.p_values(120, seed=0))
    auc = areas.query("noise == 'equal' and frequency_hz == 80").set_index("test")["auc"]
    assert auc[["t", "two_group"]].between(0.4, 0.68).all()
    assert (auc[["rank_sum", "median_permutation", "bayes_box"]] > 0.9).all()


def test_the_median_follows_the_steady_truth_of_the_dose_simulation():
    tables = dose.dose_study(2, seed=0)
    rows = tables["spectra"].query(
        "channel == 'Simulated A' and period == 'after' and frequency_hz > 13"
    )
    power = rows.pivot(index="frequency_hz", columns="estimator", values="power")
    assert np.abs(10 * np.log10(power["median"] / power["truth"])).max() < 0.5
    assert "rich in 10" in tables["traces"]["kind"].unique()[1]
