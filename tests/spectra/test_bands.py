import numpy as np
import pytest

import steadyspec as ss
from steadyspec.project.config import load_config
from steadyspec.simulation.planted import waxing_noise
from steadyspec.spectra.band_tables import band_power

BANDS = load_config()["bands"]


def test_a_sine_puts_half_its_squared_amplitude_in_its_band(rng):
    samples = 4 * np.sin(2 * np.pi * 10 * np.arange(6000) / 100) + rng.normal(0, 0.01, 6000)
    table = band_power(ss.psd(samples, 100, estimator="mean"), BANDS).set_index("band")
    assert table["power"]["alpha"] == pytest.approx(8, rel=0.005)
    assert table["relative_power"].sum() == pytest.approx(1)


def test_a_band_past_the_nyquist_frequency_is_missing_and_not_too_small(rng):
    table = band_power(ss.psd(rng.normal(size=60_000), 64), BANDS).set_index("band")
    assert table["power"].isna().tolist() == [False] * 6 + [True]
    assert table["power"]["beta"] == pytest.approx(9 / 32, rel=0.05)
    assert table["relative_power"].sum() == pytest.approx(1)


@pytest.mark.parametrize("estimator", ["mean", "median", "screened", "trimmed_mean", "smoothed"])
def test_intervals_hold_the_true_absolute_and_relative_power(rng, estimator):
    data = rng.normal(size=(30, 150, 200))
    spectrum = (
        ss.smoothed_periodogram(data, 100)
        if estimator == "smoothed"
        else ss.psd(data, 100, estimator=estimator)
    )
    table = spectrum.band_power({"a": (2, 5), "b": (5, 12), "c": (12, 20), "d": (20, 42)})
    width = table["high_hz"] - table["low_hz"]
    assert 0.92 < (width / 50).between(table["lower"], table["upper"]).mean() < 0.98
    shares = (width / 40).between(table["relative_lower"], table["relative_upper"])
    assert 0.92 < shares.mean() < 0.98


def test_a_band_s_interval_allows_for_power_that_moves_all_its_frequencies_together(rng):
    data = waxing_noise((60, 200, 200), 0.45, 0.35, rng)
    table = ss.psd(data, 100, estimator="mean").band_power({"wide": (5, 45)})
    assert np.mean((table["lower"] < 0.8) & (table["upper"] > 0.8)) > 0.9
    assert table[["relative_lower", "relative_upper"]].to_numpy() == pytest.approx(1)


def test_without_an_interval_there_are_no_limits_and_bad_bands_are_refused(rng):
    spectrum = ss.psd(rng.normal(size=3000), 100, interval=None)
    assert spectrum.band_power()[["lower", "relative_upper"]].isna().all(axis=None)
    with pytest.raises(ss.InputError, match="a lower and a higher edge"):
        spectrum.band_power({"alpha": (12, 8)})


@pytest.mark.parametrize(
    ("name", "band", "width"),
    [("ifcn", "alpha", 5), ("ifcn", "beta", 17), ("Sleep", "sigma", 4), ("nahmias", "beta", 9)],
)
def test_a_set_is_known_by_name(rng, name, band, width):
    table = ss.psd(rng.normal(size=200_000), 200, estimator="mean").band_power(name)
    assert table.set_index("band")["power"][band] == pytest.approx(width / 100, rel=0.05)


def test_the_config_takes_a_set_and_explains_a_slip():
    assert load_config(overrides={"bands": "sleep"})["bands"]["sigma"] == [12, 16]
    assert load_config(overrides={"bands": "nahmias"}) == load_config()
    with pytest.raises(ss.InputError, match="Did you mean 'ifcn'"):
        load_config(overrides={"bands": "icfn"})
