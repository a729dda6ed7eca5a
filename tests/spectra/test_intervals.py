import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import steadyspec as ss
from steadyspec.spectra.estimation import rank_weights, tapers
from steadyspec.spectra.inference import intervals


def test_ranks_match_exact_arithmetic(reference):
    known = reference("interval_ranks")
    ours = [
        intervals.order_statistic_ranks(int(n_segments), float(level), 0.95)
        for n_segments, level in zip(known["B"], known["h"], strict=True)
    ]
    assert np.array_equal(ours, known["exact_ranks"])


@given(st.integers(1, 3000), st.floats(0.01, 0.99), st.floats(0.5, 0.999))
def test_ranks_cover_at_least_the_confidence(n_values, level, confidence):
    lower, upper = intervals.order_statistic_ranks(n_values, level, confidence)
    below = stats.binom(n_values, level)
    assert below.cdf(upper - 1) - below.cdf(lower - 1) >= confidence - 1e-9


def test_a_median_needs_six_segments():
    assert intervals.fewest_for_finite_interval(0.5, 0.95) == 6


def test_bootstrap_matches_scipy(rng):
    ordered = np.sort(rng.chisquare(10, size=(1, 60)))
    ours = intervals.bootstrap(ordered, rank_weights.trimmed_mean(60, 0.2), 0.9, rng)
    theirs = stats.bootstrap(
        (ordered[0],),
        lambda values, axis: stats.trim_mean(values, 0.2, axis=axis),
        confidence_level=0.9,
        method="percentile",
        rng=rng,
    )
    assert_allclose(np.ravel(ours), theirs.confidence_interval, rtol=0.015)


def test_overlap_dependence_is_welchs_for_a_hann_window():
    dependence = tapers.overlap_dependence(tapers.single("hann", 300), np.arange(10) * 150)
    assert dependence == pytest.approx(1 + 2 * (9 / 10) * (1 / 6) ** 2)
    assert tapers.overlap_dependence(tapers.single("hann", 300), np.arange(10) * 300) == 1


def test_clean_simulations_of_twenty_segments_are_unbiased_and_covered():
    truth = ss.simulate(20, n_channels=200, bursts_per_segment=0, seed=0)
    power = truth.power[(truth.freqs >= 2) & (truth.freqs <= 98)]
    for estimator, (least, most) in {"median": (0.945, 0.972), "mean": (0.94, 0.96)}.items():
        spectrum = ss.psd(truth.data, truth.sfreq, estimator=estimator, fmin=2, fmax=98)
        assert abs(np.mean(10 * np.log10(spectrum.power / power))) < 0.1
        assert least <= np.mean((spectrum.lower <= power) & (power <= spectrum.upper)) <= most


@pytest.mark.parametrize("overlap", [0.5, 0.75])
@pytest.mark.parametrize(
    ("estimator", "interval"),
    [("mean", "chi2"), ("mean", "jackknife"), ("mean", "bootstrap"), ("median", "order_statistic")],
)
def test_welch_intervals_allow_for_overlap(rng, overlap, estimator, interval):
    options = {"estimator": estimator, "interval": interval, "overlap": overlap}
    spectrum = ss.psd(
        rng.normal(size=(60, 6000)), 100, method="welch", segment_seconds=1, fmin=3, **options
    )
    covered = (spectrum.lower <= 0.02) & (spectrum.upper >= 0.02)
    assert 0.925 < covered[:, :-3].mean() < 0.985


def test_too_few_segments_give_open_limits_and_a_warning(rng):
    with pytest.warns(ss.SteadyspecWarning, match=r"Too few segments \(5\).*at least 6") as caught:
        spectrum = ss.psd(rng.normal(size=1500), 100)
    assert caught[0].filename == __file__
    assert (spectrum.lower == 0).all()
    assert np.isinf(spectrum.upper).all()
    assert np.isfinite(spectrum.power).all()


@pytest.mark.parametrize("interval", ["jackknife", "bootstrap"])
def test_one_value_cannot_be_resampled(rng, interval):
    with pytest.warns(ss.SteadyspecWarning, match="Too few segments"):
        spectrum = ss.psd(rng.normal(size=300), 100, estimator="trimmed_mean", interval=interval)
    assert np.isinf(spectrum.upper).all()
