import matplotlib.pyplot as plt
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import steadyspec as ss
from steadyspec.recordings.user_data import as_signals
from steadyspec.simulation.planted import waxing_noise
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import Needs
from steadyspec.spectra.inference import permutation, significance


def test_the_two_group_statistic_and_variance_match_chronux(reference):
    known = reference("spectra")
    x, y = (
        cut_and_taper(as_signals(known[name][:, None], 250), detrend=None).power(
            0, Needs(tapers=True)
        )
        for name in "xy"
    )
    statistic, variance, _ = significance.two_group(x.pooled(), y.pooled())
    assert_allclose(statistic, known["chronux_tgt_dz"], atol=1e-8)
    assert_allclose(variance, known["chronux_tgt_vdz"], rtol=1e-8)


@pytest.mark.parametrize("sizes", [(5, 7), (6, 6), (4, 9), (2, 3), (7, 4)])
@pytest.mark.parametrize("alternative", significance.ALTERNATIVES)
def test_drawing_ranks_equals_enumerating_every_permutation(rng, sizes, alternative):
    a = rng.exponential(2, size=(6, sizes[0]))
    b = rng.exponential(size=(6, sizes[1]))
    exact = stats.permutation_test(
        (a, b),
        lambda a, b, axis: np.median(a, axis) - np.median(b, axis),
        n_resamples=np.inf,
        alternative=alternative,
        axis=1,
    )
    ours = permutation.p_value(a, b, alternative, 200_000, seed=0, adaptive=False)
    assert_allclose(ours, exact.pvalue, atol=0.008)
    apart = permutation.p_value(a + 99, b, "greater", 200_000, seed=0)
    assert_allclose(apart, permutation.least_p(*sizes), rtol=0.15)


@pytest.mark.parametrize("test", significance.TESTS)
def test_each_test_finds_a_planted_rhythm_with_its_direction_and_size(rng, test):
    a = rng.normal(size=(40, 2, 200))
    b = rng.normal(size=(25, 2, 200))
    a[:, 1] += np.sin(2 * np.pi * (10 * np.arange(200) / 100 + rng.random((40, 1))))
    result = ss.compare(a, b, 100, test=test, seed=0)
    found = result.q < 0.05
    near = np.abs(result.freqs - 10) <= 1.5
    assert found[1, np.abs(result.freqs - 10) <= 1].all()
    assert found[:, ~near].mean() < 0.03
    name = "mean" if test in ("t", "two_group") else "median"
    ratio = ss.psd(a, 100, estimator=name).power / ss.psd(b, 100, estimator=name).power
    assert_allclose(result.difference_db, 10 * np.log10(ratio), atol=1e-10)
    assert_allclose(result.q.ravel(), stats.false_discovery_control(result.p.ravel()))
    assert result.p.min() > 0
    greater, less = (
        ss.compare(a, b, 100, test=test, alternative=side) for side in ("greater", "less")
    )
    assert greater.p[1, 20] < 0.001 < 0.999 < less.p[1, 20]


@pytest.mark.parametrize("sizes", [(6, 6), (6, 200), (25, 20), (200, 200)])
@pytest.mark.parametrize("name", significance.TESTS)
def test_no_two_sided_test_rejects_a_true_null_too_often(rng, name, sizes):
    tapered = [rng.exponential(size=(1500, size, 5)) for size in sizes]
    a, b = (x.reshape(1500, -1) if name == "two_group" else x.mean(axis=-1) for x in tapered)
    rejected = np.count_nonzero(significance.Test(name).p_value(a, b) <= 0.05)
    assert stats.binomtest(rejected, 1500, 0.05, alternative="greater").pvalue > 0.001


def test_the_credible_interval_covers_a_known_ratio(rng):
    a = 2 * rng.normal(size=(30, 4, 300))
    b = rng.normal(size=(50, 4, 300))
    result = ss.compare(a, b, 100, test="bayes_box")
    assert 0.92 < np.mean((result.lower_db < 6.02) & (result.upper_db > 6.02)) < 0.995


def test_a_seed_fixes_the_result_whatever_the_threads(rng):
    a, b = rng.normal(size=(2, 3, 6000))
    one_thread, two_threads = (ss.compare(a, b, 100, seed=1, workers=workers) for workers in (1, 2))
    assert_array_equal(one_thread.p, two_threads.p)


@pytest.mark.parametrize(
    ("n_samples", "options"),
    [(6000, {"n_permutations": 99}), (1800, {"test": "median_permutation"})],
)
def test_it_warns_when_the_correction_could_hardly_reject(rng, n_samples, options):
    with pytest.warns(ss.SteadyspecWarning, match="smallest p.*Use more permutations or segments"):
        ss.compare(*rng.normal(size=(2, n_samples)), 100, **options)


@pytest.mark.parametrize(("spread", "correlation", "most"), [(0.45, 0.35, 0.07), (0.6, 0.75, 0.12)])
def test_drift_fools_only_the_tests_that_warn_of_it(rng, spread, correlation, most):
    a, b = (waxing_noise((60, 150, 150), spread, correlation, rng) for _ in "ab")
    assert np.mean(ss.compare(a, b, 100).p <= 0.05) < most
    with pytest.warns(ss.SteadyspecWarning, match="resemble each other.*serial_rank"):
        assert np.mean(ss.compare(a, b, 100, test="rank_sum").p <= 0.05) > most


def test_the_halves_of_a_resting_recording_seldom_differ(real_data):
    found = []
    for person in range(1, 24, 2):
        raw = ss.read_recording(real_data / f"eegmat_125hz/Subject{person:02}_1.edf")
        first, second = np.array_split(raw.get_data("eeg"), 2, axis=1)
        found.append((ss.compare(first, second, 125, fmin=1, fmax=40).q <= 0.05).any())
    assert np.mean(found) <= 0.25


def test_channels_and_rates_are_aligned(make_raw):
    a = make_raw(120, 100, ("Fz", "Cz", "Oz")).apply_function(lambda x: x * 10, "Oz")
    b = make_raw(120, 200, ("Oz", "T7", "Fz"))
    with pytest.warns(ss.SteadyspecWarning) as caught:
        result = ss.compare(a, b, test="rank_sum")
    assert ["Cz, T7" in str(caught[0].message), "Nyquist" in str(caught[1].message)] == [True] * 2
    assert result.channels == ("Fz", "Oz")
    assert 49 < result.freqs[-1] < 50
    assert_allclose(result.difference_db.mean(axis=1), [3, 23], atol=0.3)
    assert "a higher in 300 and lower in 0" in repr(result)
    assert result.plot("Oz").axes[0].get_title("left") == "Oz"
    plt.close("all")


def test_what_cannot_be_aligned_is_refused(make_raw, rng):
    epochs = mne.make_fixed_length_epochs(make_raw(), 2.0)
    for a, b, message in [
        (make_raw(), epochs, "last 2 s in one recording and 3 s"),
        (make_raw(), make_raw(channels=["C3"]), "No channel is on both sides"),
        (rng.normal(size=(2, 3000)), rng.normal(size=(3, 3000)), "no channel names"),
        (make_raw(), make_raw(3), "Too few segments"),
    ]:
        with pytest.raises(ss.InputError, match=message):
            ss.compare(a, b, 100)


@pytest.mark.parametrize("person", ["S001", "S002", "S003", "S004", "S026", "S079"])
def test_the_alpha_rise_at_oz_survives_correction_over_the_whole_head(real_data, person):
    opened, closed = (
        ss.read_recording(real_data / f"eegmmidb/{person}/{person}R0{n}.edf") for n in (1, 2)
    )
    rows = (
        ss.compare(closed, opened, seed=0)
        .to_frame()
        .query("channel == 'Oz' and 8 <= frequency_hz < 12")
    )
    assert ((rows["q"] < 0.05) & (rows["difference_db"] > 3)).sum() >= 5
