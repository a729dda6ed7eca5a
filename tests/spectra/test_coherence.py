import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.simulation import planted

BAND = {"fmin": 2, "fmax": 98}


def pair(n_segments=120, **options):
    return ss.simulate(n_segments, n_channels=2, shared_artifacts=True, seed=0, **options).data


def test_the_mean_matches_chronux(reference):
    known = reference("spectra")
    data = np.stack([known["x"], known["x_coh"]], axis=1)
    result = ss.coherence(data, 250, estimator="mean", interval="jackknife", detrend=None)
    assert_allclose(result.coherence[0, 1], known["chronux_coh"] ** 2, rtol=1e-8)
    assert_allclose(np.exp(1j * result.phase[0, 1]), np.exp(-1j * known["chronux_coh_phase"]))
    assert_allclose(
        [result.lower[0, 1], result.upper[1, 0]], known["chronux_coh_ci"] ** 2, atol=1e-8
    )
    assert_allclose(result.null_level, known["chronux_coh_threshold"] ** 2, rtol=1e-8)
    assert_allclose(result.phase_error[0, 1, 1:-1], known["chronux_coh_phase_sd"][1:-1], rtol=1e-6)


@pytest.mark.parametrize("interval", ["serial", "fisher", "jackknife"])
def test_shared_bursts_leave_coherence_phase_and_coverage_right(interval):
    data = pair(coherence=0.25, lag_seconds=0.004)
    result = ss.coherence(data, 250, interval=interval, **BAND)
    errors = np.angle(np.exp(1j * (result.phase[0, 1] - 2 * np.pi * result.freqs * 0.004)))
    assert result.coherence[0, 1].mean() == pytest.approx(0.25, abs=0.015)
    assert np.degrees(np.abs(errors)).mean() < 4
    assert 0.88 < np.mean((result.lower[0, 1] < 0.25) & (result.upper[0, 1] > 0.25)) < 0.99
    assert np.std(errors / result.phase_error[0, 1]) == pytest.approx(1, abs=0.2)
    assert ss.coherence(data, 250, estimator="mean", interval=None, **BAND).coherence.min() > 0.3


def test_independent_channels_with_shared_bursts_stay_at_the_null_level():
    result = ss.coherence(pair(), 250, **BAND)
    assert 0.01 < np.mean(result.coherence[0, 1] > result.null_level[0, 1]) < 0.1


def shared_gain(rng):
    """The size of a long series' samples follows its drifting power."""
    return planted.waxing_noise((60, 1, 3000), 0.6, 0.75, rng).std(axis=-1, keepdims=True)


def test_power_that_drifts_in_both_channels_is_not_taken_for_coherence(rng):
    beyond = {"serial": [], "fisher": []}
    for _ in range(8):
        data = shared_gain(rng) * rng.normal(size=(60, 2, 300))
        for interval, shares in beyond.items():
            result = ss.coherence(data, 100, estimator="mean", interval=interval)
            shares.append(np.mean(result.coherence[0, 1] > result.null_level[0, 1]))
    assert np.mean(beyond["serial"]) < 0.07 < np.mean(beyond["fisher"])


def test_the_interval_holds_while_coherence_drifts(rng):
    covered = {"serial": [], "fisher": []}
    for _ in range(20):
        data = shared_gain(rng) * rng.normal(size=(60, 1, 100)) + rng.normal(size=(60, 2, 100))
        for interval, shares in covered.items():
            result = ss.coherence(data, 100, estimator="mean", interval=interval, fmin=4, fmax=46)
            shares.append(np.mean((result.lower[0, 1] < 0.25) & (result.upper[0, 1] > 0.25)))
    assert np.mean(covered["serial"]) > 0.87 > np.mean(covered["fisher"])


def test_blinks_make_no_coherence_and_cost_the_back_of_the_head_nothing(cap):
    raw = cap.raw("blink", cap.train(planted.blink, 22, 0.5))
    band = {"fmin": 1, "fmax": 4}
    true, plain = (ss.coherence(data, estimator="mean", **band) for data in (cap.raw(), raw))
    result = ss.coherence(raw, **band)
    forehead = np.s_[0, planted.CAP.index("F8")]
    back = np.s_[-1, -2]
    assert plain.coherence[forehead].mean() > 0.7
    assert result.coherence[forehead].mean() < true.coherence[forehead].mean() + 0.08
    assert_allclose(result.coherence[back], true.coherence[back], atol=0.03)
    assert_allclose(result.null_level[back], true.null_level[back], rtol=0.1)


@given(st.integers(0, 999), st.sampled_from(["mean", "screened"]), st.floats(0, 1))
def test_it_is_bounded_symmetric_and_blind_to_gain(seed, estimator, truth):
    options = {"segment_seconds": 0.5, "burst_seconds": 0.1, "bursts_per_segment": 0.1}
    data = ss.simulate(16, n_channels=3, coherence=truth, seed=seed, **options).data
    result = ss.coherence(data, 250, estimator=estimator, **BAND)
    assert (
        np.diff([0 * result.lower, result.lower, result.coherence, result.upper], axis=0) >= 0
    ).all()
    assert result.upper.max() <= 1
    assert_allclose(np.diagonal(result.coherence), 1)
    assert_allclose(np.exp(1j * result.phase), np.exp(-1j * result.phase.swapaxes(0, 1)))
    scaled = ss.coherence(data * np.c_[[1e-6, 1, 50]], 250, estimator=estimator, **BAND)
    assert_allclose(scaled.coherence, result.coherence, atol=1e-9)


def test_a_missing_segment_costs_only_the_pairs_that_hold_it(rng):
    data = rng.normal(size=(10, 3, 200))
    options = {"estimator": "mean", "interval": "jackknife"}
    whole, without = (ss.coherence(part, 100, **options) for part in (data, data[1:]))
    data[0, 2, 5] = np.nan
    result = ss.coherence(data, 100, **options)
    assert_allclose(result.upper[0, 1], whole.upper[0, 1])
    assert_allclose(result.upper[0, 2], without.upper[0, 2])


def test_result_converts_and_plots(make_raw):
    result = ss.coherence(make_raw())
    assert repr(result) == "<Coherence: screened, 3 channels, 0 to 50 Hz, 95% serial interval>"
    rows = result.to_frame().query("channel == 'Fz' and other_channel == 'Oz'")
    assert_allclose(rows["phase"], result.phase[0, 2])
    assert_allclose(result.plot("Oz", "Cz").axes[0].lines[0].get_ydata(), result.coherence[2, 1])
    plt.close("all")


def test_one_channel_or_one_periodogram_is_refused(rng):
    with pytest.raises(ss.InputError, match="two channels"):
        ss.coherence(rng.normal(size=3000), 100)
    with pytest.raises(ss.InputError, match="always 1"):
        ss.coherence(rng.normal(size=(2, 300)), 100, estimator="mean", n_tapers=1)
