import math

import numpy as np
import pytest
from scipy import stats
from sklearn.covariance import MinCovDet

from steadyspec.cohort.estimates import Measured
from steadyspec.papers.choosing import nearest
from steadyspec.papers.claims import Analogue, Claim, judge
from steadyspec.papers.melman_thesis.sizes import at_once
from steadyspec.papers.ngo import planted
from steadyspec.papers.screened.coherence import robust_covariance


@pytest.mark.parametrize(
    ("measured", "verdict", "held"),
    [
        ((0.95, 0.91, 0.99), "agrees", "yes"),
        ((0.95, 0.89, 0.99), "inconclusive", "inconclusive"),
        ((0.85, 0.80, 0.91), "inconclusive", "inconclusive"),
        ((0.85, 0.80, 0.89), "differs", "no"),
        ((0.95, math.nan, math.nan), "inconclusive", "inconclusive"),
    ],
)
def test_a_verdict_respects_its_interval(measured, verdict, held):
    claims = [kind("text", "0.95", "figure_1", 0.9, 1) for kind in (Claim, Analogue)]
    table = judge("paper", [(claim, Measured(*measured), "") for claim in claims])
    assert table["verdict"].tolist() == [verdict, "analogue"]
    assert table.loc[1, ["predicted", "held"]].tolist() == ["from 0.9 to 1", held]


def test_a_claim_must_be_able_to_fail():
    with pytest.raises(ValueError, match="never fail"):
        Analogue("text", "large", "figure_1")


@pytest.mark.parametrize("count", [0, 3, 20])
def test_a_share_has_wilsons_interval(count):
    expected = stats.binomtest(count, 20).proportion_ci(method="wilson")
    assert Measured.share_of(np.arange(20) < count)[1:] == pytest.approx(tuple(expected))


def test_the_largest_of_many_exact_rates_is_seldom_called_too_large(rng):
    largest = rng.binomial(2000, 0.05, (400, 18)).max(axis=1) / 2000
    assert np.mean([Measured.share(share, 2000).low > 0.05 for share in largest]) > 0.25
    assert np.mean([at_once(share, 2000, 18).low > 0.05 for share in largest]) < 0.05


def test_figure_9_shows_a_draw_that_ends_as_most_do(rng):
    pool = rng.normal(size=(60, 1)) + rng.normal(scale=0.02, size=(60, 50))
    tables = planted.planted_outliers([pool], np.arange(50) * 10.0, seed=0)
    centre, noise = tables["planted_curves"][["centre", "noise_db"]].iloc[0]
    share = tables["planted_sweep"].set_index(["centre", "noise_db"])["flagged"][centre, noise]
    assert (tables["planted"]["line"] == "outlier_10").any() == (share >= 0.5)


def test_the_covariance_determinant_is_scikit_learns(rng):
    points = rng.normal(size=(400, 4)) @ rng.normal(size=(4, 4))
    points[:80] += rng.normal(scale=30, size=(80, 1))
    ours = robust_covariance(points)
    theirs = MinCovDet(assume_centered=True, random_state=0).fit(points).covariance_
    np.testing.assert_allclose(ours / np.trace(ours), theirs / np.trace(theirs), atol=0.01)


@pytest.mark.parametrize(
    ("names", "chosen"),
    [
        (["Fp1", "Cz", "O2", "O1"], ["O1", "O2"]),
        (["AF7", "AF8", "TP9", "TP10"], ["TP9", "TP10"]),
        (["Fpz-Cz", "Pz-Oz"], ["Pz-Oz", "Fpz-Cz"]),
        (["EEG"], ["EEG"]),
    ],
)
def test_the_nearest_channels_stand_for_a_papers(names, chosen):
    assert nearest(["O1", "O2"], names) == chosen
