"""Power around events, against MNE and against a known truth."""

import warnings

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import steadyspec as ss
from steadyspec.simulation import heart_and_sweat, planted
from steadyspec.spectra.time_frequency import event_screening

SFREQ = 100
TIMES = np.arange(-100, 201) / SFREQ
WINDOW = (0.75, 1.5)
HALF_DB = 10 * np.log10(0.5)


def epochs_of(samples, **options):
    """From (trials, channels, samples) in µV."""
    info = mne.create_info(samples.shape[1], SFREQ, "eeg")
    return mne.EpochsArray(samples * 1e-6, info, tmin=-1, **options)


def noise(rng, n_trials, n_channels, halved=False):
    samples = 10 * rng.standard_normal((n_trials, n_channels, len(TIMES)))
    return samples * np.where(halved & (TIMES >= 0.25), np.sqrt(0.5), 1)


def raw_of(samples, onsets, names="go"):
    raw = mne.io.RawArray(samples * 1e-6, mne.create_info(len(samples), SFREQ, "eeg"))
    return raw.set_annotations(mne.Annotations(onsets, 0, names))


@pytest.fixture
def task(rng):
    """Twenty trials, which begin at 3 s and come every 4 s."""
    return raw_of(10 * rng.standard_normal((2, 84 * SFREQ)), 3 + 4 * np.arange(20))


@pytest.mark.parametrize(("n_cycles", "time_bandwidth"), [(None, 1.25), (5, 2)])
def test_the_mean_and_the_phase_coherence_agree_with_mne(rng, n_cycles, time_bandwidth):
    samples = noise(rng, 30, 2, halved=True) + 6 * np.sin(2 * np.pi * 20 * TIMES) * (TIMES > 0.5)
    epochs = epochs_of(samples)
    freqs = np.array([10.0, 20.0, 25.0])
    options = {"freqs": freqs, "n_cycles": n_cycles, "time_bandwidth": time_bandwidth}
    ours = ss.event_power(epochs, estimator="mean", step_seconds=0.01, **options)
    power, itc = epochs.compute_tfr(
        "multitaper",
        freqs,
        n_cycles=n_cycles or freqs / 2,
        time_bandwidth=2 * time_bandwidth,
        average=True,
        return_itc=True,
    )
    for row, seconds in enumerate((n_cycles or freqs / 2) / freqs):
        theirs = power.copy().apply_baseline((seconds / 2 - 1, -seconds / 2), "logratio")
        known = np.isfinite(ours.change_db[0, row])
        columns = np.round((ours.times[known] + 1) * SFREQ).astype(int)
        # MNE's tapers are periodic, which moves each window by half a sample.
        errors = ours.change_db[:, row, known] - 10 * theirs.data[:, row, columns]
        assert np.abs(errors).mean() < 0.1
        assert np.abs(ours.itc[:, row, known] - itc.data[:, row, columns]).mean() < 0.015


def test_the_power_is_a_density(rng):
    result = ss.event_power(epochs_of(noise(rng, 100, 2)), estimator="mean")
    assert result.power.mean() == pytest.approx(2 * 1e-10 / SFREQ, rel=0.03)


@pytest.mark.parametrize("estimator", ["screened", "mean", "median"])
def test_a_halving_is_covered_while_the_power_drifts_over_the_session(rng, estimator):
    drift = np.exp(np.linspace(-0.4, 0.4, 40))[:, None, None]
    result = ss.event_power(
        epochs_of(noise(rng, 40, 60, halved=True) * drift),
        estimator=estimator,
        freqs=range(8, 40, 2),
    )
    late = result.times >= 0.5
    assert result.change_db[..., late].mean() == pytest.approx(HALF_DB, abs=0.15)
    covered = (result.lower_db <= HALF_DB) & (result.upper_db >= HALF_DB)
    assert 0.93 <= covered[..., late].mean() <= 0.985
    bands = result.band_change(WINDOW)
    assert bands.change_db.mean() == pytest.approx(HALF_DB, abs=0.15)
    # These 240 intervals measure a coverage of 0.95 with a standard error of 0.014.
    assert (
        0.95 - 3 * 0.014 <= np.mean((bands.lower_db <= HALF_DB) & (bands.upper_db >= HALF_DB)) < 1
    )


def test_the_interval_widens_when_the_response_itself_drifts(rng):
    slow = signal.lfilter([0.6], [1, -0.8], rng.standard_normal((120, 80)), axis=0)[20:]
    gains = np.exp(0.25 * slow - 0.25**2)[..., None]
    samples = noise(rng, 100, 80) * np.where(TIMES > 0.2, gains, 1)
    bands = ss.event_power(
        epochs_of(samples), estimator="mean", freqs=range(16, 40, 2)
    ).band_change(WINDOW)
    # For this correlation, an interval for independent trials is up to three times too narrow.
    assert np.mean(bands.p < 0.05) < 0.15


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_screening_leaves_out_only_the_channel_and_time_of_an_artifact(rng):
    samples = noise(rng, 50, 3, halved=True)
    clean = ss.event_power(epochs_of(samples), estimator="mean")
    samples[::5, 0, 190:230] += 120 * rng.standard_normal((10, 40))
    samples[1::10, 0, 20:80] += 120 * rng.standard_normal((5, 60))
    screened = ss.event_power(epochs_of(samples))
    counts = dict(zip(screened.times.round(2), screened.n_trials[0, 0], strict=True))
    assert (counts[-0.5], counts[0.35], counts[1.1]) == (45, 50, 40)
    assert (screened.n_trials[1:] == 50).all()
    mean = ss.event_power(epochs_of(samples), estimator="mean")
    errors = [
        r.band_change(WINDOW).change_db - clean.band_change(WINDOW).change_db
        for r in (screened, mean)
    ]
    assert errors[0].abs().mean() < 0.2
    assert errors[1].abs().max() > 3


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_losing_the_late_trials_of_a_drifting_session_adds_no_bias(rng):
    raw = raw_of(
        rng.standard_normal((20, 244 * SFREQ)) * np.geomspace(10, 20, 244 * SFREQ),
        3 + 4 * np.arange(60),
    )
    raw.annotations.append(3.3 + 4 * np.arange(30, 60), 1.6, "BAD")
    result = ss.event_power(raw, "go", estimator="mean")
    bands = result.band_change(WINDOW)
    assert set(bands.n_trials) == {30}
    assert abs(bands.change_db.mean()) < 0.2


@pytest.mark.parametrize("estimator", ["screened", "mean"])
def test_blinks_after_the_cue_are_reported_and_scattered_ones_are_not(cap, estimator):
    onsets = 3 + 4 * np.arange(28)
    blinks = np.zeros(cap.n_samples)
    for onset in onsets[cap.rng.random(len(onsets)) < 0.7]:
        pulse = planted.blink(cap.sfreq, cap.rng)
        blinks[round((onset + 0.5) * cap.sfreq) :][: len(pulse)] += pulse
    raw = cap.raw("blink", blinks).set_annotations(mne.Annotations(onsets, 0, "go"))
    with pytest.warns(ss.SteadyspecWarning, match="Blinks are locked to the event 'go' in Fp1"):
        (note,) = ss.event_power(raw, "go", estimator=estimator, freqs=[6]).notes
    assert "O1" not in note.channels
    raw = cap.raw("blink", cap.train(planted.blink, 12)).set_annotations(raw.annotations)
    assert not ss.event_power(raw, "go", estimator=estimator, freqs=[6]).notes


@pytest.mark.parametrize("estimator", ["mean", "median"])
def test_the_induced_part_lacks_the_evoked_response_and_keeps_the_rest(rng, estimator):
    phases = rng.uniform(0, 2 * np.pi, (80, 1, 1))
    bursts = np.sin(2 * np.pi * 10 * TIMES) + np.sin(2 * np.pi * 30 * TIMES + phases)
    epochs = epochs_of(noise(rng, 80, 4) + 8 * bursts * (TIMES > 0.25))
    total, induced = (
        ss.event_power(epochs, estimator=estimator, freqs=[10, 30], induced=flag)
        for flag in (False, True)
    )
    late = total.times >= 0.5
    total_db, induced_db = (r.change_db[..., late].mean(axis=(0, 2)) for r in (total, induced))
    assert total_db.min() > 6
    assert induced_db == pytest.approx([0, total_db[1]], abs=0.4)
    locked, unlocked = total.itc[..., late].mean(axis=(0, 2))
    assert locked > 0.9 > 0.25 > unlocked


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_a_line_goes_and_the_response_to_a_regular_stimulus_stays(cap):
    onsets = 2 + 1.5 * np.arange(76)
    response = 15 * heart_and_sweat.repeated(
        heart_and_sweat.VISUAL_RESPONSE, onsets, cap.n_samples, cap.sfreq
    )
    notes = mne.Annotations(onsets, 0, "flash")
    clean = cap.raw("central", response).set_annotations(notes)
    hum = 20e-6 * np.sin(2 * np.pi * 50 * clean.times)
    dirty = mne.io.RawArray(clean.get_data() + hum, clean.info).set_annotations(notes)
    options = {"tmin": -0.7, "tmax": 0.7, "freqs": [15, 50]}
    truth = ss.event_power(clean, "flash", estimator="mean", **options)
    result = ss.event_power(dirty, "flash", **options)
    assert truth.change_db[9, 0].max() > 3
    assert result.change_db[9, 0].max() == pytest.approx(truth.change_db[9, 0].max(), abs=0.5)
    assert result.power[9, 1].mean() < 2 * truth.power[9, 1].mean()


def test_only_a_locked_part_that_is_absent_from_the_baseline_is_given_back(rng):
    cleaned = rng.standard_normal((3, 10, 1, 40)) + 0j
    in_baseline = np.tile(np.arange(10) < 4, (3, 1))
    removed = np.zeros_like(cleaned)
    removed[0, 6] = 5  # A response.
    removed[1] = 5  # Mains, with the same phase at every event.
    removed[2, 6] = 5 * np.exp(2j * np.pi * rng.random(40))  # Not locked.
    result = event_screening.with_response(cleaned + removed, cleaned, in_baseline)
    np.testing.assert_allclose(
        result - cleaned, removed * np.array([1, 0, 0])[:, None, None, None], atol=1e-12
    )


def test_annotations_triggers_and_epochs_give_the_same(task):
    expected = ss.event_power(task, "go", estimator="mean")
    events, ids = mne.events_from_annotations(task)
    epochs = mne.Epochs(task, events, {"cue/go": ids["go"]}, -1.5, 2.5, baseline=None)
    codes = np.zeros((1, task.n_times))
    codes[0, events[:, 0]] = codes[0, events[:, 0] + 1] = 7
    info = mne.create_info([*task.ch_names, "STI"], SFREQ, ["eeg", "eeg", "stim"])
    triggered = mne.io.RawArray(np.vstack([task.get_data(), codes]), info, first_samp=500)
    renamed = task.copy().crop(1)
    renamed.annotations.rename({"go": "Stimulus/S  1"})
    for data, event in ((epochs, "go"), (epochs, 1), (triggered, 7), (renamed, "S 1")):
        result = ss.event_power(data, event, -1, 2, (-1, 0), estimator="mean")
        np.testing.assert_allclose(result.change_db, expected.change_db, atol=1e-9)
        np.testing.assert_allclose(result.upper_db, expected.upper_db, atol=1e-9)


@settings(max_examples=15)
@given(st.floats(2.0, 5.0), st.floats(0.02, 1.0), st.sampled_from(["BAD", "NaN", "boundary"]))
def test_no_window_crosses_a_gap(onset, duration, kind):
    samples = np.random.default_rng(0).standard_normal((1, 44 * SFREQ))
    first = round(onset * SFREQ)
    last = first + round(duration * SFREQ) * (kind != "boundary")
    samples[:, first:last] = np.nan if kind == "NaN" else 1e6
    samples[:, last:] += 1e6
    raw = raw_of(samples, 3 + 4 * np.arange(10))
    if kind != "NaN":
        raw.annotations.append(first / SFREQ, (last - first) / SFREQ, kind)
    with warnings.catch_warnings(action="ignore", category=ss.SteadyspecWarning):
        result = ss.event_power(raw, "go", estimator="mean")
    starts = 300 + np.round(result.times * SFREQ) - 25
    lost = (starts < last) & (starts + 50 > first)
    if kind == "boundary":
        lost |= (starts >= first) != (first <= 300)
    assert result.n_trials[0, 0].tolist() == (10 - lost).tolist()
    assert np.abs(result.change_db).max() < 10


def test_two_events_are_compared_by_their_trials(rng):
    codes = rng.permutation(np.arange(60) % 2 + 1)
    samples = noise(rng, 60, 50)
    samples[codes == 1, :10] = noise(rng, 30, 10, halved=True)
    events = np.c_[400 * np.arange(1, 61), 0 * codes, codes]
    epochs = epochs_of(samples, events=events, event_id={"left": 1, "right": 2})
    left, right, both = (
        ss.event_power(epochs, name, estimator="mean") for name in ("left", "right", None)
    )
    table = left.compare(right, WINDOW)
    has_effect = table.channel.astype(int) < 10
    assert table.difference_db[has_effect].mean() == pytest.approx(HALF_DB, abs=0.3)
    assert np.mean(table.q[has_effect] < 0.05) > 0.6
    assert 0.01 < np.mean(table.p[~has_effect] < 0.05) < 0.08
    with pytest.raises(ss.InputError, match="share 30 trials"):
        left.compare(both, WINDOW)


def test_the_table_the_figure_and_mnes_class_hold_the_result(cap):
    raw = cap.raw().set_annotations(mne.Annotations(3 + 4 * np.arange(20), 0, "go"))
    result = ss.event_power(raw.set_montage("standard_1020"), "go")
    table = result.to_frame()
    assert " ".join(table) == "channel frequency_hz time_s change_db lower_db upper_db n_trials"
    row = table.query("channel == 'F7' and frequency_hz == 10 and time_s == 0")
    assert row.change_db.item() == result.change_db[2, 6, result.times == 0].item()
    assert isinstance(result.to_mne(), mne.time_frequency.AverageTFR)
    assert result.times[result.to_mne().time_as_index(1.0, use_rounding=True)] == [1.0]
    assert result.to_mne().plot_topomap(tmin=0.5, fmin=8, fmax=12, show=False).axes
    np.testing.assert_array_equal(result.to_mne("itc").data, result.itc)
    titles = [ax.get_title("left") for ax in result.plot("C3", WINDOW).get_axes()]
    assert {"C3, event go, screened", "alpha", "alpha, 0.75 to 1.5 s"} <= set(titles)


def test_a_flat_channel_is_missing_with_a_warning(task):
    task[1] = 0.0
    with pytest.warns(ss.SteadyspecWarning, match="1 had fewer than 3 usable trials"):
        result = ss.event_power(task, "go")
    assert np.isfinite(result.change_db[0]).all()
    assert np.isnan(result.band_change(WINDOW).query("channel == '1'").change_db).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"event": "og"}, r"no event 'og'.*'go' \(20\)"),
        ({"event": None}, r"Name the event.*'go' \(20\)"),
        ({"event": 1.5}, "must be an annotation's name"),
        ({"baseline": (-2, 0)}, "lies outside the trial"),
        ({"baseline": (0, -1)}, "must begin before it ends"),
        ({"baseline": None}, "must be a start and an end"),
        ({"baseline": (-0.2, 0)}, "too short for 4 Hz.*window_seconds=0.2 with freqs from 10 Hz"),
        ({"freqs": [1, 10]}, "too short for 1 Hz"),
        ({"freqs": [10, 60]}, "below 50 Hz"),
        ({"tmin": 2, "tmax": 1}, "in that order"),
        ({"tmin": -80, "baseline": (-80, -79)}, "the baseline of only 0"),
        ({"n_cycles": 3, "window_seconds": 0.5}, "not both"),
        ({"bands": {"delta": (1, 4)}}, "'delta' is not covered"),
        ({"estimator": "meen"}, "Did you mean 'mean'"),
    ],
)
def test_bad_settings_are_explained(task, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.event_power(task, **{"event": "go"} | options)


def test_bad_data_and_windows_are_explained(task, rng):
    with pytest.raises(ss.InputError, match="only 4 usable trials"):
        ss.event_power(task.copy().crop(0, 18), "go")
    with pytest.raises(ss.InputError, match="lie outside the epochs"):
        ss.event_power(epochs_of(noise(rng, 10, 1)), tmin=-2)
    with pytest.raises(ss.InputError, match="needs an MNE Raw or Epochs"):
        ss.event_power(task.get_data(), "go")
    with pytest.raises(ss.InputError, match="must lie within the result's times"):
        ss.event_power(task, "go").band_change((1, 4))


def test_the_advice_for_a_short_baseline_works(task):
    result = ss.event_power(task, "go", -0.23, 1, window_seconds=0.23)
    assert result.freqs[0] == 9
    assert np.isfinite(result.change_db).all()


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_moving_a_hand_lowers_mu_in_the_real_task_run(real_data):
    raw = ss.read_recording(real_data / "eegmmidb/S001/S001R03.edf").pick(["C3", "Cz", "C4"])
    table = ss.event_power(raw, ["T1", "T2"], tmax=4).band_change((0.5, 3.5))
    mu = table.query("channel == 'C3' and band == 'mu'").iloc[0]
    assert -4 < mu.change_db < -2
    assert mu.n_trials == 15
