import numpy as np
import pytest

import steadyspec as ss
from steadyspec.project.config import load_config
from steadyspec.qeeg.bands import band_power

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
