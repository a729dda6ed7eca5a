import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import steadyspec as ss


def alpha(spectrum, **options):
    return ss.measure(spectrum, "alpha_peak_hz", **options).set_index("channel")


@settings(max_examples=20)
@given(
    st.floats(7.2, 12.8),
    st.floats(0.5, 2.2),
    st.floats(0.2, 1.2),
    st.sampled_from([None, -4, 6]),
    st.integers(0, 99),
)
def test_a_planted_peak_is_found_beside_taller_neighbours(
    make_planter, centre, exponent, spread, neighbour, seed
):
    plant = make_planter(300, seed)
    peaks = [(centre, 5, spread)]
    if neighbour and not 6.5 < centre + neighbour < 14:
        peaks.append((centre + neighbour, 10, 0.7))
    spectrum = plant.spectrum(plant.density(exponent, *peaks))
    assert alpha(spectrum)["value"].item() == pytest.approx(centre, abs=0.2)


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
@pytest.mark.parametrize("seconds", [3, 9, 60])
@pytest.mark.parametrize("estimator", ["mean", "median"])
def test_no_peak_is_invented(make_planter, seconds, estimator):
    plant = make_planter(seconds)
    knee = 100 / (1 + (plant.freqs / 10) ** 3)
    densities = [plant.density(0), plant.density(2), knee, plant.density(1, (20, 10, 1))]
    samples = np.vstack([plant.samples(density, 10) for density in densities])
    table = alpha(ss.psd(samples, plant.sfreq, estimator=estimator))
    assert table[["value", "lower", "upper"]].isna().all(axis=None)
    assert (table["note"] != "").all()


def test_a_slow_peak_is_alpha_at_the_back_of_the_head_and_theta_at_the_front(plant):
    strong = plant.density(1, (6, 10, 0.6))
    weak = plant.density(1, (6, 2, 0.6))
    child = alpha(ss.psd(plant.raw({"Fz": weak, "O1": strong, "O2": strong})))
    assert child.loc["posterior", "value"] == pytest.approx(6, abs=0.2)
    assert "child" in child.loc["posterior", "note"]
    drowsy = ss.psd(plant.raw({"Fz": strong, "O1": weak, "O2": weak}))
    assert alpha(drowsy)["value"].isna().all()
    assert "one at 6.0 Hz" in alpha(drowsy).loc["Fz", "note"]
    assert alpha(drowsy, alpha_range=(5, 9)).loc["Fz", "value"] == pytest.approx(6, abs=0.2)


def test_a_split_peak_gives_the_higher_part_or_else_the_centre(make_planter):
    plant = make_planter(300)
    unequal = alpha(plant.spectrum(plant.density(0, (8.7, 5, 0.3), (11.7, 12, 0.3)))).iloc[0]
    assert unequal["value"] == pytest.approx(11.7, abs=0.2)
    equal = alpha(plant.spectrum(plant.density(0, (8.7, 10, 0.3), (11.7, 10, 0.3)))).iloc[0]
    assert equal["value"] == pytest.approx(10.2, abs=0.2)
    assert equal["lower"] < 8.8 < 11.6 < equal["upper"]
    assert "split" in equal["note"]
    assert "split" in unequal["note"]


def test_the_persons_value_comes_from_the_good_posterior_channels(plant):
    at = {"Fz": 8.5, "C3": 12, "O1": 10, "T5": 10, "Pz": 10, "O2": 12.5}
    raw = plant.raw({name: plant.density(1, (hertz, 8, 0.6)) for name, hertz in at.items()})
    raw.info["bads"] = ["O2"]
    assert alpha(ss.psd(raw)).loc["posterior", "value"] == pytest.approx(10, abs=0.15)


def test_every_table_has_the_same_alpha_peak_and_the_tallest_peak_stays_apart(plant):
    spectrum = plant.spectrum(plant.density(1, (10.5, 3, 0.7), (21, 10, 1)))
    result = ss.spectral_parameters(spectrum)
    value = alpha(spectrum, fmin=30, fmax=45)["value"].item()
    assert value == result.parameters["alpha_peak_hz"].item() == result.peaks["frequency_hz"][0]
    assert result.parameters["peak_frequency_hz"].item() == pytest.approx(21, abs=0.3)
