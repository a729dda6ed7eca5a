"""Lines and combs: a device's go, and the brain's stay."""

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import steadyspec as ss
from steadyspec.artifacts.steady.remove import remove_interference
from steadyspec.recordings.user_data import as_signals
from steadyspec.simulation import planted, steady

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")


def band_db(data, sfreq=None, **options):
    table = ss.psd(data, sfreq, **{"estimator": "screened"} | options).band_power()
    return 10 * np.log10(table[table["band"] != "lower"].set_index(["band", "channel"])["power"])


def worst_error_db(data, clean, sfreq=None):
    errors = band_db(data, sfreq) - band_db(clean, sfreq, remove=())
    return errors.abs().groupby("band").mean().max()


def comb(cap, hertz, n_teeth=1, wander_hz=0.0):
    return steady.comb(hertz, cap.n_samples, cap.sfreq, cap.rng, n_teeth, wander_hz)


def patchy(cap):
    return cap.rng.uniform(0.3, 1.7, 19) * cap.rng.choice([-1, 1], 19)


@settings(max_examples=12)
@given(st.floats(2, 45), st.sampled_from([1, 6]), st.floats(0, 0.15), st.integers(0, 99))
def test_a_wandering_line_or_comb_with_a_patchy_field_goes(make_cap, hertz, teeth, wander, seed):
    cap = make_cap(seed)
    raw = cap.raw(patchy(cap), 15 * comb(cap, hertz, teeth, wander))
    assert worst_error_db(raw, cap.raw()) < 0.4


def test_the_mean_the_median_and_the_input_keep_the_line(cap):
    raw = cap.raw(patchy(cap), 15 * comb(cap, 5.3))
    before = raw.get_data()
    for estimator in ("mean", "median"):
        assert band_db(raw, estimator=estimator).equals(
            band_db(raw, estimator=estimator, remove=())
        )
    assert (band_db(raw, remove=()) - band_db(raw))["theta"].mean() > 10
    assert (band_db(raw, remove="muscle") - band_db(raw))["theta"].mean() > 10
    assert (raw.get_data() == before).all()


def test_the_table_gives_the_frequency_and_the_size(cap):
    raw = cap.raw(patchy(cap), 5 * comb(cap, 23.4))
    found = ss.find_interference(raw)
    assert list(found) == ["channel", "kind", "low_hz", "high_hz", "excess_db", "removed"]
    assert found["channel"].tolist() == list(planted.CAP)
    assert set(zip(found["kind"], found["removed"], strict=True)) == {("lines", True)}
    for row, (_, _, low, high, excess_db, _) in enumerate(found.itertuples(index=False)):
        assert low < 23.4 < high < low + 2.5
        freqs, power = signal.periodogram([raw.get_data()[row] * 1e6, cap.clean[row]], cap.sfreq)
        with_line, without = power[:, (freqs >= low) & (freqs < high)].sum(axis=1)
        assert excess_db == pytest.approx(10 * np.log10(with_line / without), abs=2)


@pytest.mark.parametrize("form", ["array", "epochs", "gaps", "on and off", "reference"])
def test_it_goes_from_other_forms_of_data(cap, form):
    wave = 15 * comb(cap, 6.2, 4, 0.05)
    if form == "on and off":
        wave *= np.arange(cap.n_samples) // (30 * cap.sfreq) % 2
    both = [cap.raw(np.ones(19) if form == "reference" else patchy(cap), wave), cap.raw()]
    if form == "array":
        both = [raw.get_data() for raw in both]
    if form == "epochs":
        events = np.c_[np.arange(0, 15000, 333), np.zeros((46, 2), int)]
        both = [mne.Epochs(raw, events, None, 0, 2, None, preload=True) for raw in both]
    if form == "gaps":
        for raw in both:
            raw.set_annotations(mne.Annotations([20, 47.3], [3.3, 11], "BAD_gap"))
            raw[3, 9000:9600] = np.nan
    assert worst_error_db(*both, cap.sfreq if form == "array" else None) < 0.4


def test_a_long_recording_has_no_seams_between_its_blocks(rng):
    eeg = rng.normal(size=(2, 100_000))
    mains = 30 * steady.comb(50, 100_000, 128, rng, wander_hz=0.02)
    one_thread, two_threads = (
        remove_interference(as_signals(eeg + mains, 128), ["lines"], workers).signals.samples
        for workers in (1, 2)
    )
    assert np.abs(one_thread - eeg)[:, 128:-128].max() < 1
    assert (one_thread == two_threads).all()


def test_sidebands_at_the_mains_give_a_device_away_in_one_channel(cap):
    slow, mains = comb(cap, 5.7, wander_hz=0.05), comb(cap, 50, wander_hz=0.02)
    mixed = cap.clean[0] + 15 * slow + 20 * mains + 3 * slow * mains
    assert worst_error_db(mixed, cap.clean[0], cap.sfreq) < 0.7


def test_alpha_under_a_harmonic_stays(cap):
    alpha = 20 * steady.rhythm(10.4, 0.3, cap.n_samples, cap.sfreq, cap.rng)
    cap.clean += np.outer(steady.field_around("Oz", 0.06, planted.CAP), alpha)
    raw = cap.raw(patchy(cap), 15 * comb(cap, 5.2, 4, 0.03))
    assert (band_db(raw) - band_db(cap.raw()))["alpha"].abs().max() < 0.5


@pytest.mark.parametrize(
    ("hertz", "n_teeth", "centre", "metres"),
    [(40, 1, "FCz", 0.06), (10, 4, "Oz", 0.05), (12, 3, "Oz", 0.03), (5.5, 1, "F7", 0.025)],
)
@pytest.mark.parametrize("mains_hz", [50, 60])
def test_a_line_with_a_brains_field_is_kept_and_doubted(
    cap, hertz, n_teeth, centre, metres, mains_hz
):
    field = steady.field_around(centre, metres, planted.CAP)
    cap.clean += np.outer(patchy(cap), 5 * comb(cap, mains_hz))
    raw = cap.raw(field, 10 * comb(cap, hertz, n_teeth))
    spectrum = ss.psd(raw, estimator="screened")
    near = {"near": (hertz - 1.5, hertz + 1.5), "far": (43.5, 46.5)}
    bands = spectrum.band_power(near).set_index(["channel", "band"])
    mean = ss.psd(raw, estimator="mean").band_power(near).set_index(["channel", "band"])
    strongest = planted.CAP[field.argmax()]
    assert bands["power"][strongest, "near"] == pytest.approx(
        mean["power"][strongest, "near"], rel=0.05
    )
    assert "line" in bands["note"][strongest, "near"]
    assert "line" not in bands["note"][strongest, "far"]


def test_a_harmonic_of_flicker_is_not_taken_for_the_mains(cap):
    raw = cap.raw(steady.field_around("Oz", 0.05, planted.CAP), 10 * comb(cap, 30, 2))
    found = ss.find_interference(raw)
    assert found["high_hz"].max() > 60
    assert not found["removed"].any()


@pytest.mark.parametrize("rows", [[0], [0, 1, 7, 11]], ids=["one channel", "a headband"])
def test_with_few_channels_a_comb_is_kept_and_named(cap, rows):
    raw = cap.raw(patchy(cap), 15 * comb(cap, 5.3, 3, 0.05)).pick(rows)
    with pytest.warns(ss.SteadyspecWarning, match=r"narrow peak.* at 5\.[234] Hz in .*Fp1"):
        kept = band_db(raw)
    assert (kept - band_db(raw, remove=())).abs().max() < 0.01
    assert not ss.find_interference(raw)["removed"].any()


def test_mains_hides_no_muscle_burst(cap):
    bursts = np.outer(np.equal(planted.CAP, "F7"), cap.train(planted.muscle, 8))
    cap.clean += bursts
    humming = cap.raw(patchy(cap), 30 * comb(cap, 50, wander_hz=0.02))
    assert (band_db(humming) - band_db(cap.raw()))["gamma"].abs().max() < 0.3


@pytest.mark.parametrize("name", ["c04_closed", "c14_closed", "c28_closed"])
def test_a_real_comb_is_no_longer_theta_or_the_peak_frequency(real_data, name):
    raw = ss.read_recording(real_data / f"depression/{name}.edf").pick(list(planted.CAP))
    spectrum = ss.psd(raw, estimator="screened")
    freqs, power = signal.welch(raw.get_data("Pz")[0], 256, nperseg=2048, average="median")
    line_hz = freqs[(freqs >= 4) & (freqs < 6.5)][power[(freqs >= 4) & (freqs < 6.5)].argmax()]
    beside_the_line = 4 * power[(freqs >= 4) & (freqs < 8) & (abs(freqs - line_hz) > 0.5)].mean()
    theta = spectrum.band_power().set_index(["channel", "band"])["power"]["Pz", "theta"]
    assert abs(10 * np.log10(theta / beside_the_line)) < 1.5
    peaks = ss.spectral_parameters(spectrum).peaks
    assert not peaks["frequency_hz"].between(4, 6).any()
