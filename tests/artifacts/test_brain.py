"""Unusual brain activity is kept, and the artifacts that come with it are still found."""

import warnings

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import steadyspec as ss
from steadyspec.analysis.cleanliness import cleanliness_of
from steadyspec.artifacts.transient.marks import Kind
from steadyspec.artifacts.transient.search import search
from steadyspec.recordings.user_data import as_signals
from steadyspec.simulation import brain_patterns, planted
from steadyspec.spectra.estimation.psd import cut_and_taper

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")

ANY_KIND = sum(Kind)
SLEEP_MONTAGE = ["Fp1", "C3", "O1"]
SLOW_WAVE_FIELD = np.repeat([1, 0.8, 0.5, 0.3, 0.15], [2, 5, 5, 5, 2])


def marked_share(raw, channel, events, kinds=ANY_KIND):
    """The share of the events' energy that the search takes from this channel."""
    signals = as_signals(raw)
    found = search(signals)
    marks = np.repeat(found.marks[signals.channels.index(channel)], found.tick)[: len(events)]
    return np.sum(events[marks & kinds > 0] ** 2) / np.sum(events**2)


def with_sensors(raw, kind, microvolts):
    names = [f"{kind}{index}" for index in range(len(microvolts))]
    info = mne.create_info(names, raw.info["sfreq"], kind)
    sensors = mne.io.RawArray(np.array(microvolts) / 1e6, info)
    return raw.copy().add_channels([sensors], force_update_info=True)


def scored(raw, stage):
    return raw.copy().set_annotations(mne.Annotations(0, raw.times[-1], stage))


@pytest.mark.parametrize("channels", [planted.CAP, SLEEP_MONTAGE, ["Fz"]])
@pytest.mark.parametrize("field", ["frontal", np.ones(19)])
def test_spike_wave_is_kept(cap, channels, field):
    runs = cap.train(brain_patterns.spike_wave, 2)
    raw = cap.raw(field, runs).pick(list(channels))
    assert marked_share(raw, channels[0], runs) < 0.1


def test_blinks_and_muscle_between_runs_of_spike_wave_are_found(cap):
    runs = cap.train(brain_patterns.spike_wave, 2)
    between = np.convolve(runs != 0, np.ones(3 * cap.sfreq), "same") == 0
    blinks = cap.train(planted.blink, 12) * between
    muscle = cap.train(planted.muscle, 6) * between
    cap.clean += np.outer(planted.field("blink"), blinks)
    cap.clean[planted.CAP.index("T7")] += muscle
    raw = cap.raw("frontal", runs)
    assert marked_share(raw, "Fp1", blinks) > 0.9
    assert marked_share(raw, "T7", muscle) > 0.9


def test_chewing_is_not_taken_for_spike_wave(cap):
    times = cap.raw().times
    bites = np.maximum(np.sin(2 * np.pi * 1.5 * times), 0) * (times % 30 > 22)
    chewing = bites * (60 + 60 * cap.rng.normal(size=len(times)))
    assert marked_share(cap.raw("left_temporal", chewing), "T7", chewing) > 0.9


@pytest.mark.parametrize("channels", [planted.CAP, SLEEP_MONTAGE, ["Fz"]])
def test_the_bursts_of_burst_suppression_are_kept_and_a_note_says_so(cap, channels):
    cap.clean = brain_patterns.burst_suppression(cap.clean, cap.sfreq, cap.rng)
    raw = cap.raw().pick(list(channels))
    assert marked_share(raw, channels[0], raw.get_data()[0]) < 0.1
    with warnings.catch_warnings(record=True, action="always") as caught:
        ss.find_artifacts(raw)
    assert "brain_bursts_kept" in [warning.message.note.kind for warning in caught]


def test_muscle_in_burst_suppression_is_found(cap):
    bursts = brain_patterns.slow_bursts(cap.n_samples, cap.sfreq, cap.rng)
    between = np.convolve(bursts != 0, np.ones(2 * cap.sfreq), "same") == 0
    muscle = cap.train(planted.muscle, 8) * between
    cap.clean = cap.clean / 5 + np.outer(planted.field("frontal"), bursts)
    raw = cap.raw("Fz", muscle)
    assert marked_share(raw, "Fz", muscle) > 0.9
    assert marked_share(raw, "Fz", bursts) < 0.1


@pytest.mark.parametrize("frequency", [12, 15, 25, 30, 40])
def test_blocks_of_flicker_are_kept_and_muscle_within_them_is_found(cap, frequency):
    flicker = brain_patterns.flicker_response(frequency, cap.n_samples, cap.sfreq, cap.rng)
    assert marked_share(cap.raw("occipital", flicker), "O1", flicker) < 0.1
    muscle = cap.train(planted.muscle, 8) * (flicker != 0)
    assert marked_share(cap.raw("occipital", flicker + muscle), "O1", muscle) > 0.9


@pytest.mark.parametrize("frequency", [6, 30])
@pytest.mark.parametrize("field", ["O1", "occipital"])
def test_a_steady_rhythm_makes_no_channel_bad(cap, frequency, field):
    times = cap.raw().times
    rhythm = 80 * np.sin(2 * np.pi * frequency * times + 2 * np.sin(times))
    assert set(ss.check_channels(cap.raw(field, rhythm)).status) == {"good"}


@pytest.mark.parametrize("channels", [SLEEP_MONTAGE, ["Fp1", "Fp2", "C3", "C4", "O1", "O2"]])
def test_a_sleep_montage_keeps_k_complexes_and_loses_blinks(cap, channels):
    asleep = cap.raw().times > 50
    waves = cap.train(planted.k_complex, 6) * asleep
    blinks = cap.train(planted.blink, 15, 0.5) * ~asleep
    cap.clean += np.outer(planted.field("blink"), blinks)
    raw = cap.raw(SLOW_WAVE_FIELD, waves).pick(channels)
    assert marked_share(raw, "Fp1", waves) < 0.1
    assert marked_share(raw, "Fp1", blinks) > 0.9


@pytest.mark.parametrize("channels", [planted.CAP, SLEEP_MONTAGE])
def test_scored_sleep_keeps_waves_that_would_pass_for_the_eyes_awake(cap, channels):
    waves = cap.train(planted.k_complex, 4)
    raw = cap.raw("blink", waves).pick(list(channels))
    assert marked_share(scored(raw, "W"), "Fp1", waves) > 0.9
    assert marked_share(scored(raw, "REM"), "Fp1", waves) > 0.9
    assert marked_share(scored(raw, "Sleep stage 2"), "Fp1", waves) < 0.1


def test_in_scored_sleep_large_slow_waves_are_not_called_ambiguous(cap):
    raw = cap.raw("frontal", cap.train(planted.k_complex, 3)).pick(["Fz"])
    assert search(as_signals(raw)).n_ambiguous[0] > 0
    assert search(as_signals(scored(raw, "N2"))).n_ambiguous[0] == 0


def test_an_eog_shows_blinks_that_are_too_small_for_one_channel(cap):
    blinks = cap.train(planted.blink, 12)
    raw = cap.raw("blink", 0.15 * blinks).pick(["Fp1"])
    alone = marked_share(raw, "Fp1", blinks)
    with_eog = with_sensors(raw, "eog", [cap.clean[5] + 2 * blinks])
    assert alone < 0.7 < 0.85 < marked_share(with_eog, "Fp1", blinks)


def test_two_eog_channels_tell_eye_movements_from_slow_waves(cap):
    glances = cap.train(planted.glance, 4)
    left, right = cap.clean[[5, 6]]
    raw = cap.raw("F7", glances).pick(["F7"])
    opposed = with_sensors(raw, "eog", [left + 2 * glances, right - 2 * glances])
    alike = with_sensors(raw, "eog", [left + glances / 3, right + glances / 3])
    # While the gaze holds still, in the middle of a long glance, nothing swings.
    assert marked_share(opposed, "F7", glances, Kind.EYE_MOVEMENT | Kind.BLINK) > 0.7
    assert marked_share(alike, "F7", glances, Kind.EYE_MOVEMENT | Kind.BLINK) < 0.3


def test_a_working_eog_clears_the_pulses_that_it_does_not_see(cap):
    first_half = cap.raw().times < 60
    pulses = cap.train(planted.blink, 12)
    raw = cap.raw("Fp1", pulses).pick(["Fp1"])
    with_eog = with_sensors(raw, "eog", [cap.clean[5] + pulses * first_half])
    assert marked_share(with_eog, "Fp1", pulses * first_half) > 0.9
    assert marked_share(with_eog, "Fp1", pulses * ~first_half) < 0.1


@pytest.mark.parametrize("level", [0.0, 1.0, np.nan])
@pytest.mark.parametrize("kind", ["eog", "emg"])
def test_a_sensor_that_is_flat_loose_or_missing_changes_nothing(cap, kind, level):
    raw = cap.raw("blink", cap.train(planted.blink, 12)).pick(SLEEP_MONTAGE)
    with_sensor = with_sensors(raw, kind, level * cap.rng.normal(size=(2, cap.n_samples)))
    assert (search(as_signals(raw)).marks == search(as_signals(with_sensor)).marks).all()


def test_an_emg_shows_that_a_large_swing_is_a_movement(cap):
    swings = cap.train(planted.k_complex, 2) * 2
    raw = cap.raw("Cz", swings).pick(["Cz"])
    chin = cap.rng.normal(size=cap.n_samples) * (1 + 10 * (swings != 0))
    assert marked_share(raw, "Cz", swings) < 0.1
    assert marked_share(with_sensors(raw, "emg", [chin]), "Cz", swings, Kind.MOVEMENT) > 0.9


@pytest.mark.parametrize("channels", [planted.CAP, ["Fp1"]])
@pytest.mark.parametrize("amplifier", [(0.5, 1), (0.5, 4)])
def test_blinks_in_a_row_are_counted_singly(cap, channels, amplifier):
    onsets = (np.arange(3, 115, 8)[:, np.newaxis] + [0, 1.3, 2.1, 5.5]).ravel()
    blinks = np.zeros(cap.n_samples)
    for first in np.round(onsets * cap.sfreq).astype(int):
        blinks[first : first + 40] = np.hanning(40) * cap.rng.uniform(140, 200)
    raw = cap.raw("blink", planted.amplified(blinks, cap.sfreq, *amplifier)).pick(list(channels))
    rate = cleanliness_of(cut_and_taper(as_signals(raw)), [0], 120).blinks_per_minute
    assert rate == pytest.approx(len(onsets) / 2, rel=0.1)


@settings(max_examples=6)
@given(st.integers(0, 99), st.integers(1, 15))
def test_the_same_events_are_found_wherever_the_recording_starts(make_cap, seed, n_dropped):
    cap = make_cap(seed)
    # Many of these events are borderline.
    raw = cap.raw("blink", cap.train(planted.blink, 10) / 5 + cap.train(planted.muscle, 10) / 8)
    whole = search(as_signals(raw))
    later = search(as_signals(raw.copy().crop(n_dropped / cap.sfreq)))
    before = np.repeat(whole.marks[0], whole.tick)[n_dropped:] > 0
    after = np.repeat(later.marks[0], later.tick)[: len(before)] > 0
    assert before.mean() > 0.03
    assert np.mean(before != after) < 0.02


def test_the_nap_over_a_sleep_montage_keeps_its_slow_waves(real_data):
    nap = ss.read_recording(real_data / "sleep/nap.edf", unit="uV")
    info = mne.create_info(SLEEP_MONTAGE, 100, "eeg")
    for first, last in ((1900, 2650), (3520, 4270)):  # N3, and N2.
        raw = mne.io.RawArray(np.outer([1, 0.5, 0.15], nap.get_data(tmin=first, tmax=last)), info)
        ours, mean = (ss.psd(raw, estimator=name, fmin=1, fmax=4) for name in ("screened", "mean"))
        assert 10 * np.log10(ours.power[0].sum() / mean.power[0].sum()) > -0.7


def doubtful_losses(raw):
    notes = ss.psd(raw, estimator="screened").notes
    return [note for note in notes if note.kind == "screened_on_weak_evidence"]


def test_a_large_loss_on_weak_evidence_is_named_with_its_band_and_size(cap):
    # Far from the eyes, sharp waves with a blink's shape may well be the brain's.
    raw = cap.raw("C3", cap.train(planted.blink, 10)).pick(["C3"])
    with pytest.warns(ss.SteadyspecWarning, match="from delta.* in C3.*may be too low"):
        ours = ss.psd(raw, estimator="screened")
    (note,) = doubtful_losses(raw)
    assert (note.severity, note.channels, note.range_hz[0]) == ("doubt", ("C3",), 1)
    assert not note.concerns("C3", 25, 40)
    table = ours.band_power().set_index("band")
    loss = 10 * np.log10(
        ss.psd(raw, estimator="mean").band_power().set_index("band").power / table.power
    )
    assert float(note.message.split()[4]) == pytest.approx(loss["delta"], abs=0.5)
    assert note.label in table.note["delta"]


@pytest.mark.parametrize("channels", [planted.CAP, SLEEP_MONTAGE, ["Fp1"]])
def test_plain_blinks_and_muscle_are_removed_without_that_note(cap, channels):
    raw = cap.raw("blink", cap.train(planted.blink, 15, 0.5) + cap.train(planted.muscle, 4))
    assert not doubtful_losses(raw.pick(list(channels)))


def test_an_emg_lifts_the_doubt_about_movements_in_scored_sleep(cap):
    swings = cap.train(planted.sway, 3)
    moving = cap.rng.normal(size=cap.n_samples) * (swings != 0)
    raw = scored(cap.raw("C3", swings + 5 * moving).pick(["C3"]), "N2")
    assert doubtful_losses(raw)
    chin = cap.rng.normal(size=cap.n_samples) + 10 * moving
    assert not doubtful_losses(with_sensors(raw, "emg", [chin]))
