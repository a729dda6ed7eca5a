"""Intervals that allow for dependence between segments."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import fft, signal

import steadyspec as ss
from steadyspec.simulation.planted import waxing_noise
from steadyspec.spectra.estimation.estimators import ESTIMATORS
from steadyspec.spectra.inference import serial

BAND = {"fmin": 4, "fmax": 46}
DENSITY = 2 / 100


def coverage(spectrum, truth=DENSITY):
    return np.mean((spectrum.lower <= truth) & (truth <= spectrum.upper))


def test_the_draws_are_the_slowest_cosine_terms():
    series = np.array([[3.0, -1, 2, -2, 4, -3, 1, 0, 2, -4]])  # Neighbours are unlike.
    terms = fft.dct(series[0], norm="ortho")[1:5]
    assert_allclose(serial.error_draws(series)[:, 0], terms / np.sqrt(10 * 4))


@pytest.mark.parametrize("correlation", [0, 0.4, 0.7])
def test_they_give_the_variance_of_the_mean_of_an_autoregression(rng, correlation):
    series = signal.lfilter([1], [1, -correlation], rng.normal(size=(3000, 300)))[:, 100:]
    variance = np.sum(serial.error_draws(series) ** 2, axis=0).mean()
    assert variance == pytest.approx(1 / (1 - correlation) ** 2 / 200, rel=0.06)


@pytest.mark.parametrize("estimator", ["mean", "screened"])
@pytest.mark.parametrize(
    ("spread", "correlation", "least"), [(0.45, 0.35, 0.93), (0.6, 0.75, 0.86)]
)
def test_the_default_interval_holds_under_drift(rng, estimator, spread, correlation, least):
    data = waxing_noise((60, 200, 200), spread, correlation, rng)
    assert coverage(ss.psd(data, 100, estimator=estimator, **BAND)) > least
    assert coverage(ss.psd(data, 100, estimator="mean", interval="chi2", **BAND)) < 0.8


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_it_holds_on_independent_data_for_every_estimator(rng, estimator):
    options = {"quantile": 0.25} if estimator == "quantile" else {}
    data = rng.normal(size=(60, 60, 150))
    spectrum = ss.psd(data, 100, estimator=estimator, interval="serial", **BAND, **options)
    assert 0.925 < coverage(spectrum) < 0.975


def test_independent_data_pay_at_most_a_fifth(rng):
    data = rng.normal(size=(60, 60, 150))
    ours, chronux = (ss.psd(data, 100, estimator="mean", interval=i) for i in ("auto", "jackknife"))
    assert (
        np.log(ours.upper / ours.lower).mean() < 1.2 * np.log(chronux.upper / chronux.lower).mean()
    )


def test_the_median_s_holds_under_drift_where_the_paper_s_does_not(rng):
    data = waxing_noise((60, 200, 200), 0.6, 0.75, rng)
    ours, papers = (ss.psd(data, 100, interval=name, **BAND) for name in ("serial", "auto"))
    truth = np.median(ours.power)
    assert coverage(ours, truth) > 0.86 > 0.8 > coverage(papers, truth)


@pytest.mark.parametrize("estimator", ["mean", "median"])
def test_a_simultaneous_band_holds_the_whole_spectrum(rng, estimator):
    data = rng.normal(size=(40, 200, 200))
    band, points = (
        ss.psd(data, 100, estimator=estimator, simultaneous=wanted, **BAND)
        for wanted in (True, False)
    )
    whole = [
        ((s.lower <= DENSITY) & (s.upper >= DENSITY)).all(axis=1).mean() for s in (band, points)
    ]
    assert whole[0] > 0.92 > 0.6 > whole[1]
    assert_allclose(band.band_power()["upper"], points.band_power()["upper"])
    assert "simultaneous band" in repr(band)


def test_a_spectrum_states_how_it_was_made(rng):
    data = rng.normal(size=8000)
    spectrum_of_4_s = ss.psd(data, 100, segment_seconds=4, time_bandwidth=2)
    assert (
        spectrum_of_4_s.segment_seconds,
        spectrum_of_4_s.time_bandwidth,
        spectrum_of_4_s.n_tapers,
        spectrum_of_4_s.resolution_hz,
    ) == (
        4,
        2,
        3,
        1,
    )
    welch = ss.psd(data, 100, segment_seconds=4, method="welch")
    assert (welch.time_bandwidth, welch.n_tapers, welch.resolution_hz) == (None, 1, 1)
