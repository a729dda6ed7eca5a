import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import steadyspec as ss
from steadyspec.spectra.estimation import rank_weights
from steadyspec.spectra.estimation.estimators import ESTIMATORS
from steadyspec.spectra.estimation.scale_factors import scale_factor

values = st.lists(st.floats(0.01, 1e6), min_size=2, max_size=40).map(np.sort)


def test_scale_factors_match_quadrature(reference):
    known = reference("scale_factors")
    ours = [
        scale_factor(rank_weights.quantile(n_segments, level), dof)
        for level, dof, n_segments in zip(known["h"], known["d"], known["B"], strict=True)
    ]
    assert_allclose(ours, known["quad_C"], rtol=1e-8)


@pytest.mark.parametrize("n_values", [1, 2, 7, 1200, 20001])
@pytest.mark.parametrize("weigh", ["quantile", "trimmed_mean", "winsorized_mean"])
def test_scale_factors_match_the_exponential_closed_form(n_values, weigh):
    weights = getattr(rank_weights, weigh)(n_values, 0.3)
    expected = np.cumsum(1 / np.arange(n_values, 0, -1))
    assert scale_factor(weights, 2) == pytest.approx(weights @ expected, rel=1e-8)


@pytest.mark.parametrize("n_tapers", [2, 4, 5, 8])
@pytest.mark.parametrize("dof", [1, 2])
def test_two_tier_factor_of_one_segment_is_the_median_factor_of_its_tapers(n_tapers, dof):
    expected = scale_factor(rank_weights.quantile(n_tapers, 0.5), dof)
    assert scale_factor(np.ones(1), dof, median_of=n_tapers) == pytest.approx(expected, rel=1e-5)


@given(values, st.floats(0.001, 0.999))
def test_quantile_is_hazens(ordered, level):
    ours = rank_weights.apply(rank_weights.quantile(len(ordered), level), ordered)
    assert ours == pytest.approx(np.quantile(ordered, level, method="hazen"), rel=1e-6)


@given(values, st.floats(0, 0.49))
def test_trimmed_and_winsorized_means_match_scipy(ordered, trim):
    trimmed = rank_weights.trimmed_mean(len(ordered), trim) @ ordered
    winsorized = rank_weights.winsorized_mean(len(ordered), trim) @ ordered
    assert trimmed == pytest.approx(stats.trim_mean(ordered, trim))
    assert winsorized == pytest.approx(stats.mstats.winsorize(ordered, (trim, trim)).mean())


@given(values)
def test_leave_one_out_equals_deleting_each_value(ordered):
    ours = rank_weights.leave_one_out(rank_weights.quantile(len(ordered) - 1, 0.5), ordered)
    assert_allclose(ours, [np.median(np.delete(ordered, i)) for i in range(len(ordered))])


@pytest.mark.parametrize(
    "options",
    [
        *({"estimator": name} for name in ESTIMATORS),
        {"estimator": "quantile", "quantile": 0.2},
        {"estimator": "two_tier_median", "n_tapers": 4},
    ],
    ids=str,
)
def test_every_estimator_is_unbiased_on_white_noise_even_at_the_edges(rng, options):
    noise = rng.normal(size=(12, 1500, 64))
    with pytest.warns(ss.SteadyspecWarning, match="last axis"):
        spectrum = ss.psd(noise, 2.0, interval=None, detrend=None, **options)
    power = spectrum.power.mean(axis=0)
    assert power[4:-4].mean() == pytest.approx(1, abs=0.01)
    assert_allclose(power[[0, -1]], 0.5, atol=0.02)


@pytest.mark.parametrize("estimator", [name for name in ESTIMATORS if name != "mean"])
def test_robust_estimators_ignore_how_large_an_outlier_is(rng, estimator):
    noise = rng.normal(size=(20, 1, 200))
    gain = np.where(np.arange(20) < 2, 1e4, 1)[:, np.newaxis, np.newaxis]
    large, huge = (ss.psd(noise * gain**n, 100, estimator=estimator) for n in (1, 2))
    # The larger a burst, the farther from it screening keeps.
    assert_allclose(large.power, huge.power, rtol=0.06 if estimator == "screened" else 1e-7)


@given(st.sampled_from(ESTIMATORS), st.floats(1e-9, 1e9), st.integers(0, 99))
def test_power_scales_with_gain_and_ignores_order_and_offset(estimator, gain, seed):
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(20, 1, 64))
    plain = ss.psd(noise, 64, estimator=estimator)
    changed = ss.psd(gain * (rng.permutation(noise) + 100), 64, estimator=estimator)
    assert_allclose(changed.power / gain**2, plain.power, rtol=1e-7)
    assert (plain.lower <= plain.power).all()
    assert (plain.power <= plain.upper).all()


@pytest.mark.parametrize("n_channels", [1, 3])
@pytest.mark.parametrize("estimator", ["mean", "median", "trimmed_mean"])
def test_threads_do_not_change_the_result(rng, n_channels, estimator):
    noise = rng.normal(size=(n_channels, 60_000))
    one_thread, four_threads = (ss.psd(noise, 250, estimator=estimator, workers=n) for n in (1, 4))
    assert_array_equal(
        [one_thread.power, one_thread.lower, one_thread.upper],
        [four_threads.power, four_threads.lower, four_threads.upper],
    )
