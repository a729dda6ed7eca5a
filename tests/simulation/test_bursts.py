import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import steadyspec as ss
from steadyspec.seeds import stream


@pytest.mark.parametrize(("sfreq", "seconds"), [(250, 3), (200, 1), (125, 1)])
def test_the_periodogram_of_the_clean_signal_is_the_stated_truth(sfreq, seconds):
    truth = ss.simulate(4000, sfreq=sfreq, segment_seconds=seconds, seed=0)
    freqs, power = signal.periodogram(truth.clean[:, 0], sfreq)
    assert_allclose(truth.freqs, freqs)
    assert_allclose(power.mean(axis=0), truth.power, rtol=0.08, atol=1e-20)
    assert truth.power[truth.freqs == 10] == pytest.approx(0.1)


def test_bursts_have_the_papers_rate_length_and_level():
    truth = ss.simulate(8000, seed=0)
    bursts = (truth.data - truth.clean)[:, 0]
    assert_array_equal(bursts.any(axis=-1), truth.hit[:, 0])
    assert truth.hit.mean() == pytest.approx(1 - np.exp(-0.25), abs=0.015)
    assert np.count_nonzero(bursts[truth.hit[:, 0]], axis=-1).min() == 125
    density = signal.periodogram(bursts, 250)[1][:, 1:-1].mean()
    assert density == pytest.approx(0.25 * (0.5 / 3) * 3.3 * truth.power[1], rel=0.06)


def test_one_seed_gives_one_clean_signal_whatever_the_bursts():
    assert_array_equal(ss.simulate(seed=1).clean, ss.simulate(bursts_per_segment=0, seed=1).data)


@pytest.mark.parametrize(
    "options", [{"n_segments": 0}, {"burst_seconds": 4}, {"bursts_per_segment": -1}]
)
def test_impossible_settings_are_named(options):
    with pytest.raises(ss.InputError, match=next(iter(options))):
        ss.simulate(**options)


def test_streams_depend_on_their_keys_alone():
    assert stream(1, "study", 0).random() == stream(1, "study", 0.0).random()
    keys = [(1, "study", 0), (1, "study", 1), (1, "other", 0), (2, "study", 0)]
    assert len({stream(*key).random() for key in keys}) == 4
