import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import steadyspec as ss
from steadyspec.papers.screened.comparison import Condition, score_condition
from steadyspec.simulation import planted


def screened(data, sfreq=250, **options):
    return ss.psd(data, sfreq, estimator="screened", **options)


@pytest.mark.parametrize(
    ("rate", "level", "n_segments"),
    [
        (0, 3.3, 20),
        (0, 3.3, 300),
        (0.25, 3.3, 20),
        (0.35, 1, 77),
        (0.5, 3.3, 200),
        (2.5, 3.3, 200),
        (0.25, 0.01, 200),
    ],
)
def test_it_does_as_well_as_the_oracle(rate, level, n_segments):
    table = score_condition(Condition("burst", rate, level, n_segments), 8, seed=0, workers=1)
    row = table.set_index("estimator").loc["screened"]
    assert abs(row["bias_db"]) < 0.1
    assert row["rms_over_oracle"] < 1.1
    assert 0.92 < row["coverage"] < 0.97


def band_db(spectrum, channel, edges=(1, 4)):
    return 10 * np.log10(
        spectrum.band_power({"band": edges})["power"][spectrum.channels.index(channel)]
    )


def error_db(raw, truth, channel, edges=(1, 4)):
    ours = ss.psd(raw, estimator="screened")
    true = ss.psd(truth, estimator="mean")
    return band_db(ours, channel, edges) - band_db(true, channel, edges)


def test_the_weights_tell_the_segments_that_were_used_whole():
    truth = ss.simulate(30, n_channels=2, seed=0)
    truth.data[4, 1, 0] = np.nan
    spectrum = screened(truth.data, fmin=5, fmax=40)
    assert spectrum.weights.shape == (30, 2, len(spectrum.freqs))
    assert spectrum.weights.dtype == bool
    assert not spectrum.weights[truth.hit].any()
    assert not spectrum.weights[4, 1].any()
    assert spectrum.weights[~truth.hit].mean() > 0.85
    assert_array_equal(screened(truth.data).power[:, 15:121], spectrum.power)


def test_with_nothing_to_find_it_is_the_mean(cap):
    ours, mean = (ss.psd(cap.raw(), estimator=name) for name in ("screened", "mean"))
    assert_allclose([ours.power, ours.upper], [mean.power, mean.upper], rtol=1e-9)


@pytest.mark.parametrize("amplifier", [(0.5, 1), (0.16, 1), (0.5, 4)])
@pytest.mark.parametrize("per_minute", [10, 28])
def test_ordinary_blinking_leaves_delta_right(make_cap, per_minute, amplifier):
    errors = []
    for cap in map(make_cap, range(4)):
        raw = cap.raw("blink", cap.train(planted.blink, per_minute, *amplifier))
        with warnings.catch_warnings(action="ignore", category=ss.SteadyspecWarning):
            assert band_db(ss.psd(raw), "Fp1") > band_db(ss.psd(cap.raw()), "Fp1") + 1.5
            errors.append(error_db(raw, cap.raw(), "Fp1"))
    assert np.mean(np.abs(errors)) < 1


@pytest.mark.parametrize("reference", [[], "average", ["Cz"]])
def test_a_blink_costs_the_back_of_the_head_neither_data_nor_truth(cap, reference):
    raw, clean = (
        recording.set_eeg_reference(reference).drop_channels("Cz")
        for recording in (cap.raw("blink", cap.train(planted.blink, 20, 0.5)), cap.raw())
    )
    assert ss.psd(raw, estimator="screened").weights[:, -2:].mean() > 0.97
    assert [error_db(raw, clean, name) for name in ("O1", "Pz")] == pytest.approx([0, 0], abs=0.4)


@pytest.mark.parametrize(
    ("shape", "field", "channel", "edges"),
    [
        (planted.spindle, "central", "Cz", (11, 16)),
        (planted.k_complex, "frontal", "Fp1", (1, 4)),
        (planted.slowing, "frontal", "Fz", (1, 4)),
        (planted.slowing, np.repeat([1, 0.8, 0.4, 0.12, 0.05], [2, 5, 5, 5, 2]), "Fp1", (1, 4)),
        (planted.slowing, "left_temporal", "F7", (1, 4)),
        (planted.slowing, "left_frontal", "F3", (1, 4)),
    ],
)
@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_the_brain_s_own_events_survive(cap, shape, field, channel, edges):
    raw = cap.raw(field, cap.train(shape, 4))
    assert error_db(cap.raw(), raw, channel, edges) < -2
    assert error_db(raw, raw, channel, edges) == pytest.approx(0, abs=0.3)


@pytest.mark.parametrize(
    "drift",
    [
        lambda t: 500 * t,
        lambda t: 15 * t,
        lambda t: 5000 * np.exp(-t / 10),
        lambda t: 2e4 * np.exp(-t / 2),
    ],
)
@pytest.mark.parametrize("per_minute", [0, 15])
# The first second of the fastest settling is a slow swing, of which screening cannot be sure.
@pytest.mark.filterwarnings("ignore:Screening took up to")
def test_a_steep_drift_or_a_settling_offset_changes_nothing(cap, drift, per_minute):
    raw = cap.raw("blink", cap.train(planted.blink, per_minute, 0.5))
    raw[:, :] = raw.get_data() + np.outer(cap.rng.uniform(0.5, 1.5, 19), drift(raw.times)) / 1e6
    for channel in ("Fp1", "O1"):
        assert error_db(raw, cap.raw(), channel) == pytest.approx(0, abs=1)
        assert error_db(raw, cap.raw(), channel, (25, 40)) == pytest.approx(0, abs=0.3)


def test_the_pieces_keep_the_resolution():
    truth = ss.simulate(100, bursts_per_segment=1.5, seed=0)
    tone = np.sqrt(2) * np.sin(2 * np.pi * 15 * np.arange(750) / 250)
    spectrum = screened(truth.data + tone)
    plain = ss.psd(truth.clean + tone, 250, estimator="mean")
    assert spectrum.weights.mean() < 0.35
    for edges in ((14, 16.1), (12, 13.7), (16.4, 18)):
        assert band_db(spectrum, "0", edges) == pytest.approx(band_db(plain, "0", edges), abs=0.5)


def test_a_spectrogram_skips_the_same_time(cap):
    raw = cap.raw("blink", cap.train(planted.blink, 20, 0.5))
    whole = ss.spectrogram(raw, estimator="screened", window_seconds=120)
    assert_allclose(whole.power[..., 0], ss.psd(raw, estimator="screened").power)


@pytest.mark.parametrize(
    ("artifact", "lost", "spared"), [("blink", (1, 4), (30, 90)), ("muscle", (30, 90), (1, 8))]
)
def test_an_artifact_costs_a_segment_only_its_own_frequencies(artifact, lost, spared):
    truth = ss.simulate(100, artifact=artifact, burst_level=0.5, seed=0)
    spectrum = screened(truth.data)

    def kept_share(low, high):
        return spectrum.weights[truth.hit][
            :, (spectrum.freqs >= low) & (spectrum.freqs < high)
        ].mean()

    assert kept_share(*lost) < 0.1
    assert kept_share(*spared) > 0.9


def test_power_that_varies_more_than_chi_squared_is_not_taken_for_artifact(rng):
    data = rng.normal(size=(200, 1, 300)) * 10 ** rng.normal(0, 2 / 20, size=(200, 1, 1))
    ratio = screened(data, 100).power / ss.psd(data, 100, estimator="mean").power
    assert np.abs(10 * np.log10(ratio)).max() < 0.1


def test_it_warns_when_too_little_is_clean():
    with pytest.warns(ss.SteadyspecWarning) as caught:
        screened(ss.simulate(100, bursts_per_segment=5, seed=0).data)
    assert "Too little is clean in 0" in str(caught[0].message)


def test_it_warns_when_what_remains_is_still_contaminated(rng):
    samples = rng.normal(size=(40, 1, 96))
    samples[::12] *= 8  # At 32 Hz no fast band can show this for a burst.
    with pytest.warns(ss.SteadyspecWarning) as caught:
        screened(samples, 32)
    assert any("still looks contaminated" in str(warning.message) for warning in caught)


def test_it_warns_of_blinks_too_crowded_for_one_channel_to_know(cap):
    blinks = np.tile(np.pad(150 * np.hanning(45), (0, 115)), 96)
    with pytest.warns(ss.SteadyspecWarning) as caught:
        screened(cap.clean[0] + blinks, 128)
    assert any("could be the brain's or artifacts" in str(found.message) for found in caught)


def test_it_warns_of_noise_that_fills_minutes_of_a_long_recording(rng):
    samples = rng.normal(size=90_000) * np.repeat([1, 4, 1], 30_000)
    with pytest.warns(ss.SteadyspecWarning, match="still looks contaminated"):
        screened(samples, 100)


def test_a_window_or_a_pair_with_no_clean_time_is_nan_and_says_so(rng):
    samples = rng.normal(size=(2, 12_000))
    samples[0, :3100] *= 30
    with pytest.warns(ss.SteadyspecWarning, match="No time is clean in 1 window"):
        result = ss.spectrogram(samples, 100, estimator="screened", window_seconds=30)
    assert np.isnan(result.power[0]).all(axis=0).tolist() == [True, False, False, False]
    samples[0, :6100] *= 30
    samples[1, 5900:] *= 30
    with pytest.warns(ss.SteadyspecWarning, match="1 pair share too little clean time"):
        assert np.isnan(ss.coherence(samples, 100).coherence[0, 1]).all()


@pytest.mark.parametrize("cutoff", [15, 30, 45])
@pytest.mark.parametrize("cut", [False, True])
def test_clean_low_passed_data_lose_nothing_and_raise_no_warning(cap, cutoff, cut):
    samples = signal.sosfiltfilt(signal.butter(8, cutoff, fs=128, output="sos"), cap.clean[:4])
    data = samples.reshape(4, 40, -1).swapaxes(0, 1) if cut else samples
    assert screened(data, 128).weights.mean() > 0.95


def test_a_lead_that_falls_silent_does_not_make_the_rest_an_artifact(cap):
    samples = cap.clean[:1].copy()
    samples[:, -4000:] = cap.rng.normal(scale=0.05, size=4000)
    assert screened(samples, 128).weights.mean() > 0.9


def test_it_takes_eight_segments(rng):
    with pytest.raises(ss.InputError, match=r"Too few segments \(7\).*at least 8"):
        screened(rng.normal(size=(7, 1, 300)))
    data = rng.normal(size=(9, 2, 300))
    data[:2, 0] = 0
    with pytest.warns(ss.SteadyspecWarning, match="Fewer than 8 segments are usable in 0"):
        assert np.isnan(screened(data).power).all(axis=1).tolist() == [True, False]


@given(
    st.integers(8, 30),
    st.integers(10, 90),
    st.floats(0, 9),
    st.sampled_from(["multitaper", "welch"]),
)
def test_any_data_give_a_value_within_its_limits_or_a_reason(n_segments, n_samples, wild, method):
    rng = np.random.default_rng(n_samples)
    data = rng.normal(size=(n_segments, 1, n_samples)) * np.exp(
        wild * rng.normal(size=(n_segments, 1, 1))
    )
    with warnings.catch_warnings(
        record=True, action="always", category=ss.SteadyspecWarning
    ) as caught:
        spectrum = screened(data, method=method)
    known = np.isfinite(spectrum.power)
    assert known.all() or any("No time is clean" in str(warning.message) for warning in caught)
    assert (spectrum.lower <= spectrum.power)[known].all()
    assert (spectrum.power <= spectrum.upper)[known].all()


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_it_beats_the_median_on_real_eeg_with_bursts_added(real_data, rng):
    errors = []
    for person in range(12, 24):
        raw = ss.read_recording(real_data / f"eegmat_125hz/Subject{person}_1.edf")
        clean = raw.get_data(["Fp1", "T8", "Cz", "O2"])
        clean = clean[:, : clean.shape[1] // 375 * 375].reshape(4, -1, 375).swapaxes(0, 1)
        data = clean.copy()
        hit = rng.permutation(len(clean))[: len(clean) // 4]
        data[hit, :, 100:162] += rng.normal(scale=100e-6, size=(len(hit), 4, 62))
        truth = ss.psd(clean, 125, estimator="mean", fmin=1, fmax=40).power
        powers = [
            ss.psd(data, 125, estimator=name, fmin=1, fmax=40).power
            for name in ("screened", "median")
        ]
        errors.append(np.sqrt(np.mean((10 * np.log10(powers / truth)) ** 2, axis=(1, 2))))
    ours, medians = np.mean(errors, axis=0)
    assert ours < min(0.6, medians)


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
@pytest.mark.parametrize(
    "name",
    [
        *(f"depression/{person}_open.edf" for person in ("c02", "p06", "p14", "p24")),
        *(f"eegmmidb/{person}/{person}R01.edf" for person in ("S003", "S026")),
    ],
)
def test_a_frequent_blinker_s_forehead_has_no_more_delta_than_the_vertex(real_data, name):
    raw = ss.read_recording(real_data / name)
    ours = ss.psd(raw, estimator="screened")
    with pytest.warns(ss.SteadyspecWarning, match="more than the median can resist"):
        median = ss.psd(raw)
    assert band_db(median, "Fp1") - band_db(median, "Cz") > 8
    assert band_db(ours, "Fp1") - band_db(ours, "Cz") < 1


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_real_alpha_spindles_and_slow_waves_survive(real_data):
    for person in range(1, 24, 2):
        raw = ss.read_recording(real_data / f"eegmat_125hz/Subject{person:02}_2.edf")
        assert error_db(raw, raw, "O1", (8, 12)) > -1.5
    nap = ss.read_recording(real_data / "sleep/nap.edf", unit="uV")
    for (start, stop), edges, most in (((1900, 2650), (1, 4), 0.7), ((100, 1330), (11, 16), 0.3)):
        stage = nap.copy().crop(start, stop)
        assert error_db(stage, stage, "EEG", edges) > -most
