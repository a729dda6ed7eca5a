import matplotlib.pyplot as plt
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

import steadyspec as ss


@pytest.mark.parametrize("estimator", ["mean", "median", "screened", "raw"])
def test_each_window_is_the_spectrum_of_its_own_data(rng, estimator):
    data = rng.normal(size=(2, 18_000))
    result = ss.spectrogram(data, 100, estimator=estimator)
    options = (
        {"estimator": "mean", "segment_seconds": 60}
        if estimator == "raw"
        else {"estimator": estimator}
    )
    assert result.times.tolist() == [30, 90, 150]
    assert_allclose(result.power[..., 1], ss.psd(data[:, 6000:12_000], 100, **options).power)


@pytest.mark.parametrize(("estimator", "empty"), [("median", [1]), ("raw", [1, 2])])
def test_gaps_stay_gaps(make_raw, estimator, empty):
    raw = make_raw(240).set_annotations(mne.Annotations(60, 90, "BAD"))
    result = ss.spectrogram(raw, estimator=estimator)
    assert np.flatnonzero(np.isnan(result.power).any(axis=(0, 1))).tolist() == empty
    assert len(result.times) == 4


def test_mean_minus_median_shows_what_comes_and_goes(rng):
    time = np.arange(24_000) / 100
    rhythms = np.sin(2 * np.pi * 20 * time) + 2 * np.sin(2 * np.pi * 10 * time) * (time % 15 < 3)
    data = rng.normal(size=len(time)) + rhythms
    mean, median = (ss.spectrogram(data, 100, estimator=name) for name in ("mean", "median"))
    gap = mean.difference_db(median)[0].mean(axis=-1)
    assert gap[30] > 6
    assert abs(gap[60]) < 1
    image = mean.plot().axes[0].images[0]
    assert_allclose(image.get_clim(), np.quantile(10 * np.log10(mean.power), [0.05, 0.95]))
    assert mean.plot(minus=median).axes[0].get_title("left") == "0, mean − median"
    assert len(mean.to_frame()) == mean.power.size
    plt.close("all")


def test_quadrants_keep_what_they_share_and_lose_one_electrodes_artifact(make_raw):
    names = ("Fp1", "F3", "F7", "Fp2", "F4", "F8", "P3", "P7", "O1", "P4", "P8", "O2")
    raw = make_raw(9, channels=names).set_montage("colin27_1020")
    raw[:3, 300:600] = raw.get_data()[:3, 300:600] * 10
    raw[-1, 600:] = raw.get_data()[-1, 600:] * 100
    level = ss.spectrogram(raw, window_seconds=3).quadrant_median().power[0].mean(axis=0)
    assert level[1] / level[0] == pytest.approx(103 / 4, rel=0.25)
    assert level[2] / level[0] < 1.3
    with pytest.raises(ss.InputError, match="known position"):
        ss.spectrogram(make_raw()).quadrant_median()


def test_a_window_too_short_for_the_estimator_is_refused(make_raw):
    with pytest.raises(ss.InputError, match="needs 24 s"):
        ss.spectrogram(make_raw(), estimator="screened", window_seconds=12)
