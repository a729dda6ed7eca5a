"""Muscles that never relax."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import steadyspec as ss
from steadyspec.simulation import planted, steady

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
BANDS = {"alpha": (8, 12), "beta": (13, 30), "gamma": (30, 45)}


def band_db(raw, **options):
    table = ss.psd(raw, **{"estimator": "screened"} | options).band_power(BANDS)
    return 10 * np.log10(table.set_index(["channel", "band"])["power"])


def tense(cap, site="T7", microvolts=12):
    wave = microvolts * steady.tension(cap.n_samples, cap.sfreq, cap.rng)
    return cap.raw(steady.field_around(site, 0.03, planted.CAP), wave)


@settings(max_examples=5)
@given(st.sampled_from(["T7", "F8", "Fp1", "O2"]), st.floats(9, 16), st.integers(0, 99))
def test_it_is_removed_and_alpha_stays(make_cap, site, microvolts, seed):
    cap = make_cap(seed)
    raw = tense(cap, site, microvolts)
    truth = band_db(cap.raw(), estimator="mean")
    assert (band_db(raw, remove=()) - truth)[site, "beta"] > 4
    errors = (band_db(raw) - truth).abs().groupby("band").max()
    assert errors["beta"] < 1
    assert errors["gamma"] < 1.5
    assert errors["alpha"] < 0.5


def test_the_table_names_the_electrode_and_the_size(cap):
    raw = tense(cap)
    found = ss.find_interference(raw).sort_values("excess_db").iloc[-1]
    assert (found["channel"], found["kind"], found["removed"]) == ("T7", "muscle", True)
    raised = band_db(raw, estimator="mean") - band_db(cap.raw(), estimator="mean")
    assert raised["T7", "beta"] - 1 < found["excess_db"] < raised["T7", "gamma"]


@pytest.mark.parametrize("channels", [["T7"], ["T7", "Fp1", "Fp2", "T8"]])
def test_with_few_channels_it_is_kept_and_noted(cap, channels):
    raw = tense(cap).pick(channels)
    with pytest.warns(ss.SteadyspecWarning, match="muscle.* above 1\\d Hz in T7, by"):
        bands = ss.psd(raw, estimator="screened").band_power(BANDS)
    noted = bands[bands["note"].str.contains("muscle")]
    assert noted[["channel", "band"]].to_numpy().tolist() == [["T7", "beta"], ["T7", "gamma"]]
    assert band_db(raw).equals(band_db(raw, remove=()))


@pytest.mark.parametrize(("hertz", "metres"), [(18, 0.07), (24, 0.05), (28, 0.08)])
def test_drug_induced_beta_stays(cap, hertz, metres):
    beta = 15 * steady.rhythm(hertz, 3, cap.n_samples, cap.sfreq, cap.rng)
    raw = cap.raw(steady.field_around("Fz", metres, planted.CAP), beta)
    assert (band_db(raw) - band_db(raw, estimator="mean")).abs().max() < 0.3


def test_a_channel_with_a_wrong_gain_is_no_muscle(cap):
    cap.clean[7] *= 4
    assert ss.find_interference(cap.raw()).empty
