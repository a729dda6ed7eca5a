import warnings
from datetime import UTC, datetime

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal

import steadyspec as ss
from steadyspec.simulation import planted


def marked(found, kind, channel, times):
    mask = np.zeros(len(times), bool)
    for annotation in found:
        if kind in annotation["description"] and channel in annotation["ch_names"]:
            mask |= (times >= annotation["onset"]) & (
                times < annotation["onset"] + annotation["duration"]
            )
    return mask


def assert_finds(found, kind, channel, events, times):
    """Nearly all of the events' energy is marked, and not much else."""
    mask = marked(found, kind, channel, times)
    assert np.sum(events[mask] ** 2) > 0.9 * np.sum(events**2)
    assert mask.mean() < 4 * np.mean(np.abs(events) > 0.05 * np.abs(events).max())


@pytest.mark.parametrize(
    ("kind", "shape", "field", "hit", "spared"),
    [
        ("BAD_blink", planted.blink, "blink", "Fp2", "O1"),
        ("BAD_eye_movement", planted.glance, "glance", "F7", "Cz"),
        ("BAD_muscle", planted.muscle, "T7", "T7", "C3"),
        ("BAD_pop", planted.pop, "Fp1", "Fp1", "Fp2"),
        ("BAD_movement", planted.sway, "P3", "P3", "Pz"),
    ],
)
def test_each_kind_is_found_named_and_placed(cap, kind, shape, field, hit, spared):
    events = cap.train(shape, 6, 0.3)
    raw = cap.raw(field, events)
    found = ss.find_artifacts(raw)
    assert_finds(found, kind, hit, events, raw.times)
    assert not marked(found, "BAD", spared, raw.times).any()
    assert np.mean(found.description == kind) > 0.7


@pytest.mark.parametrize("spread", [0, 0.6])
def test_a_movement_of_the_whole_head_or_the_reference_is_found(cap, spread):
    events = cap.train(planted.sway, 3)
    raw = cap.raw(1 + spread * cap.rng.uniform(-1, 1, 19), events)
    assert_finds(ss.find_artifacts(raw), "BAD_movement", "Cz", events, raw.times)


@pytest.mark.parametrize("band", [(20, 45), (30, 80), (60, 200)])
def test_muscle_is_found_in_whichever_part_of_the_fast_band_it_fills(rng, band):
    times = np.arange(60 * 500) / 500
    noise = signal.sosfilt(
        signal.butter(8, band, "band", fs=500, output="sos"), rng.normal(size=30_000)
    )
    events = 10 * noise * (times % 10 > 9)
    found = ss.find_artifacts(rng.normal(size=30_000) + events, 500)
    assert_finds(found, "BAD_muscle", "0", events, times)


def test_an_electrode_s_pop_is_found_while_the_eyes_blink(cap):
    blinks = cap.train(planted.blink, 25, 0.5)
    raw, onset = cap.raw("blink", blinks), int(np.argmax(blinks))
    raw[14, onset:] = raw.get_data()[14, onset:] + 4e-4 * np.exp(-raw.times[:-onset] / 0.4)
    assert marked(ss.find_artifacts(raw), "BAD_pop", "Pz", raw.times)[onset : onset + 100].all()


@pytest.mark.parametrize("montage", ["bipolar", "headband", "numbered", "array"])
def test_blinks_are_found_whatever_is_known_of_the_head(cap, montage):
    blinks = cap.train(planted.blink, 15, 0.5)
    raw, channel, sfreq = cap.raw("blink", blinks), "Fp1", None
    if montage == "bipolar":
        chains = ["Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fp2 F4 C4 P4 O2", "Fp2 F8 T8 P8 O2"]
        first, second = ([n for c in chains for n in c.split()[part]] for part in np.s_[:-1, 1:])
        data, channel = mne.set_bipolar_reference(raw, first, second), "Fp1-F3"
    elif montage == "headband":
        data = raw.copy().pick(["Fp1", "Fp2", "T7", "T8"])
    elif montage == "numbered":
        data, channel = raw.copy().set_montage("spherical_1020"), "E0"
        data.rename_channels({name: f"E{index}" for index, name in enumerate(planted.CAP)})
    else:
        data, sfreq, channel = raw.get_data(), 128, "0"
    assert_finds(ss.find_artifacts(data, sfreq), "BAD_blink", channel, blinks, raw.times)


def test_one_unnamed_channel_loses_its_blinks_and_keeps_what_is_ambiguous(cap):
    blinks = cap.train(planted.blink, 12, 0.5)
    found = ss.find_artifacts(cap.clean[0] + blinks, 128)
    assert_finds(found, "BAD_blink", "0", blinks, cap.raw().times)
    with pytest.warns(ss.SteadyspecWarning, match="slow waves in 0 .* could be the brain's"):
        assert not ss.find_artifacts(cap.clean[0] + cap.train(planted.k_complex, 3), 128)


@pytest.mark.parametrize("frequency", [6, 10, 14, 20, 40])
def test_a_bout_of_a_rhythm_is_no_artifact_however_large(cap, frequency):
    times = cap.raw().times
    bouts = (
        np.sin(2 * np.pi * frequency * times) * np.sin(np.pi * times / 2) ** 2 * (times % 20 >= 18)
    )
    with warnings.catch_warnings(action="ignore", category=ss.SteadyspecWarning):
        assert not ss.find_artifacts(cap.raw("central", 100 * bouts))
        assert not ss.find_artifacts(cap.clean[0] + 100 * bouts, 128)


@pytest.mark.parametrize("date", [None, datetime(2020, 1, 2, tzinfo=UTC)])
def test_the_annotations_land_on_a_cropped_raw_and_on_its_epochs(cap, date):
    blinks = cap.train(planted.blink, 6)
    raw = cap.raw("blink", blinks, first_samp=1234).set_meas_date(date).crop(10)
    epochs = mne.make_fixed_length_epochs(raw, 3, preload=True).drop([1, 2, 3])
    of_epochs = ss.find_artifacts(epochs)
    before = raw.get_data()
    raw.set_annotations(ss.find_artifacts(raw))
    assert_array_equal(raw.get_data(), before)
    assert np.nanmax(raw.get_data("Fp1", reject_by_annotation="NaN")) < 60e-6 < before.max()
    peaks = raw.first_time + raw.times[(before[0] > 100e-6) & (raw.times > 12) & (raw.times < 108)]
    assert marked(of_epochs, "BAD_blink", "Fp1", peaks).all()


def test_joins_and_holes_are_no_artifacts(cap):
    raw = cap.raw(np.ones(19), 900.0 * (np.arange(cap.n_samples) // 1280 % 2))
    raw.set_annotations(mne.Annotations(np.arange(10, 120, 10), 0, "EDGE boundary"))
    raw[3, 3000:3300] = np.nan
    assert not ss.find_artifacts(raw)


def test_a_long_recording_is_judged_by_its_own_stages_in_blocks(rng):
    samples = np.r_[rng.normal(size=60_000), 5 * rng.normal(size=60_000)]
    samples[29_980:30_030] += 30 * rng.normal(size=50)  # Across the edge of two blocks.
    with pytest.warns(ss.SteadyspecWarning, match="still looks contaminated"):
        found = ss.find_artifacts(samples, 100)
    long_ones = found[(found.duration > 0.4) & (abs(found.onset - 600) > 10)]
    assert long_ones.onset.tolist() == pytest.approx([299.7], abs=0.2)


@settings(max_examples=8)
@given(st.integers(0, 99), st.sampled_from([1e-9, 1e3]), st.floats(-1e4, 1e4))
@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_the_unit_the_offset_and_the_order_of_channels_change_nothing(make_cap, seed, unit, offset):
    cap = make_cap(seed)
    raw = cap.raw("blink", cap.train(planted.blink, 10, 0.5) + cap.train(planted.muscle, 2))
    other = raw.copy().apply_function(lambda x: (x + offset / 1e6) * unit)
    other.reorder_channels(list(cap.rng.permutation(raw.ch_names)))
    for channel in ("Fp1", "Cz"):
        a, b = (marked(ss.find_artifacts(one), "BAD", channel, raw.times) for one in (raw, other))
        assert np.mean(a != b) < 0.005


@pytest.mark.parametrize("how", ["marked", "flat", "missing"])
def test_a_block_with_no_signal_costs_the_others_nothing(cap, how):
    blinking = cap.raw("blink", cap.train(planted.blink, 10))
    hole = np.full((19, 128 * 660), np.nan if how == "missing" else 0.0)
    raw = mne.io.RawArray(np.hstack([blinking.get_data(), hole]), blinking.info)
    if how == "marked":
        raw.set_annotations(mne.Annotations(120, 660, "BAD_ACQ_SKIP"))
    alone, within = (
        ss.psd(recording, estimator="screened", fmin=1, fmax=4) for recording in (blinking, raw)
    )
    assert_allclose(within.power, alone.power, rtol=0.1)


def test_too_little_data_is_refused(rng):
    with pytest.raises(ss.InputError, match=r"last 1 s.*at least 3 s"):
        ss.find_artifacts(rng.normal(size=100), 100)


def test_it_finds_the_blinks_that_mne_finds_from_the_eog(real_data):
    raw = ss.read_recording(real_data / "eeglab_sample/eeglab_data.set")
    times = mne.preprocessing.find_eog_events(raw)[:, 0] / 128
    found = ss.find_artifacts(raw)
    assert marked(found, "BAD", "Fpz", times).mean() > 0.9
    assert_allclose(np.sum(found.description == "BAD_blink"), len(times), atol=4)
