"""Planted heartbeats and sweat must go, and brain activity that resembles them must stay."""

from itertools import pairwise

import mne
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import steadyspec as ss
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.steady.block import Block
from steadyspec.artifacts.steady.heartbeat import find_heartbeat
from steadyspec.artifacts.steady.sway import find_sway
from steadyspec.recordings.channels.labels import standard_positions
from steadyspec.simulation import heart_and_sweat as planting
from steadyspec.simulation import planted
from steadyspec.simulation.bursts import gaussian_signal

POSITIONS = np.array([standard_positions()[name] for name in planted.CAP])
SFREQ = 128
N_SAMPLES = 90 * SFREQ


def resting(rng, sfreq=SFREQ, positions=POSITIONS):
    """90 s of EEG in µV, which neighbouring electrodes share."""
    distances = np.linalg.norm(positions[:, None] - positions, axis=-1)
    blur = np.exp(-((distances / 0.07) ** 2)) + 0.15 * np.eye(len(positions))
    freqs = np.fft.rfftfreq(90 * sfreq, 1 / sfreq)
    density = 15 / np.maximum(freqs, 0.7) ** 1.3 + 10 * np.exp(-((freqs - 10) ** 2))
    sources = gaussian_signal(density, sfreq, (len(positions), 90 * sfreq), rng)
    return blur / np.linalg.norm(blur, axis=1, keepdims=True) @ sources


def block_of(samples, sfreq=SFREQ, positions=None, epoch=None, valid=None, **extras):
    if positions is None:
        positions = (
            POSITIONS if len(samples) == len(POSITIONS) else np.full((len(samples), 3), np.nan)
        )
    head = Head(positions, np.full_like(positions, np.nan), np.zeros(len(samples), bool))
    edges = np.arange(0, samples.shape[1] + 1, epoch or samples.shape[1])
    valid = np.ones(samples.shape, bool) if valid is None else valid
    return Block(samples, valid, np.c_[edges[:-1], edges[1:]], sfreq, head, **extras)


def errors_db(samples, truth, sfreq=SFREQ, edges=(1, 4, 8, 12, 16, 25, 40)):
    """As (channels, bands), from MNE's multitaper spectra of 3 s segments."""
    powers = []
    for traces in (samples, truth):
        segments = traces.reshape(len(traces), -1, 3 * sfreq)
        density, freqs = mne.time_frequency.psd_array_multitaper(segments, sfreq, bandwidth=2)
        bands = [(freqs >= low - 0.01) & (freqs < high - 0.01) for low, high in pairwise(edges)]
        powers.append(density.mean(axis=1) @ np.transpose(bands))
    return 10 * np.log10(powers[0] / powers[1])


def shuffled(arrays, epoch, rng):
    """Epochs in random order, so that time jumps at every join."""
    order = rng.permutation(arrays[0].shape[1] // epoch)
    return [x.reshape(len(x), -1, epoch)[:, order].reshape(len(x), -1) for x in arrays]


@pytest.mark.parametrize(
    ("sfreq", "n_channels", "per_minute"), [(128, 19, 70), (100, 1, 50), (500, 4, 110)]
)
def test_a_heartbeat_is_removed_without_an_ecg(rng, sfreq, n_channels, per_minute):
    clean = resting(rng, sfreq)[:n_channels]
    heart = 70 * planting.heartbeat(clean.shape[1], sfreq, rng, per_minute)
    field = planting.heart_field(POSITIONS, rng)[:n_channels]
    dirty = clean + np.outer(field / np.abs(field).max(), heart)
    assert errors_db(dirty, clean, sfreq).max() > 5
    cleaned = dirty - find_heartbeat(block_of(dirty, sfreq)).waveform
    assert np.abs(errors_db(cleaned, clean, sfreq)).max() < 0.7


def test_a_heartbeat_in_one_of_many_channels_changes_only_that_one(rng):
    directions = rng.normal(size=(128, 3))
    positions = 0.095 * directions / np.linalg.norm(directions, axis=1, keepdims=True)
    clean = resting(rng, positions=positions)
    dirty = clean.copy()
    dirty[40] += 60 * planting.heartbeat(N_SAMPLES, SFREQ, rng)
    waveform = find_heartbeat(block_of(dirty, positions=positions)).waveform
    assert np.flatnonzero(waveform.any(axis=1)).tolist() == [40]
    assert np.abs(errors_db((dirty - waveform)[[40]], clean[[40]])).max() < 0.7


@pytest.mark.parametrize("ecg", ["good", "flat", "noise", "comes off"])
def test_a_faulty_ecg_channel_does_no_harm(rng, ecg):
    clean = resting(rng)
    heart = planting.heartbeat(N_SAMPLES, SFREQ, rng)
    dirty = clean + 60 * np.outer(planting.heart_field(POSITIONS, rng), heart)
    noise = rng.normal(scale=0.02, size=N_SAMPLES)
    lead = {
        "good": heart + noise,
        "flat": 0 * heart,
        "noise": noise,
        "comes off": heart * (np.arange(N_SAMPLES) < 0.7 * N_SAMPLES) + noise,
    }[ecg]
    waveform = find_heartbeat(block_of(dirty, sensors={"ecg": lead[None]})).waveform
    assert np.abs(errors_db(dirty - waveform, clean)).max() < 0.7


def test_an_irregular_heart_needs_an_ecg_and_is_a_doubt_without(rng):
    times = np.cumsum(rng.uniform(0.45, 1.25, 130))
    heart = planting.repeated(planting.HEART[1:], times, N_SAMPLES, SFREQ)
    clean = resting(rng)
    dirty = clean + 70 * np.outer(planting.heart_field(POSITIONS, rng), heart)
    alone = find_heartbeat(block_of(dirty))
    assert alone.waveform is None
    assert alone.doubts
    waveform = find_heartbeat(block_of(dirty, sensors={"ecg": heart[None]})).waveform
    assert np.abs(errors_db(dirty - waveform, clean)).max() < 0.7


def test_a_heartbeat_is_removed_from_epochs_with_blinks_mains_and_a_hole(rng):
    rest = resting(rng)
    rest += np.outer(
        planted.field("blink"), planted.train(planted.blink, 20, N_SAMPLES, SFREQ, rng)
    )
    rest += 30 * np.sin(2 * np.pi * 50 * np.arange(N_SAMPLES) / SFREQ)
    heart = np.outer(
        planting.heart_field(POSITIONS, rng), planting.heartbeat(N_SAMPLES, SFREQ, rng)
    )
    rest, dirty = shuffled([rest, rest + 60 * heart], 3 * SFREQ, rng)
    valid = np.ones(dirty.shape, bool)
    valid[5, : 30 * SFREQ] = False
    waveform = find_heartbeat(block_of(dirty * valid, epoch=3 * SFREQ, valid=valid)).waveform
    assert not waveform[~valid].any()
    assert np.abs(errors_db((dirty - waveform) * valid, rest * valid)).max() < 0.7


@pytest.mark.parametrize("rows", [slice(None), slice(7, 8)], ids=["cap", "one channel"])
@pytest.mark.parametrize(
    ("waves", "hertz", "jitter", "field"),
    [
        (planting.SPIKE_WAVE, 3, 0.03, "frontal"),
        (planting.SPIKE_WAVE, 1.5, 0.05, "left_temporal"),
        (planting.SHARP_WAVE, 1, 0.08, "left_temporal"),
        (planting.TRIPHASIC_WAVE, 1.5, 0.08, "frontal"),
        (planting.VISUAL_RESPONSE, 2, 0, "central"),
        (planting.VISUAL_RESPONSE, 1, 0.1, "central"),
        (((0, 0.05, 1),), 0.8, 0.1, "blink"),
    ],
)
def test_periodic_brain_activity_and_paced_blinks_are_kept(rng, rows, waves, hertz, jitter, field):
    pulses = planting.periodic(waves, hertz, jitter, N_SAMPLES, SFREQ, rng)
    samples = resting(rng) + 120 * np.outer(planted.field(field), pulses)
    assert find_heartbeat(block_of(samples[rows])).waveform is None


def test_pulses_of_unknown_origin_are_a_doubt_of_the_right_size(rng):
    clean = resting(rng)[:1]
    dirty = clean + 50 * planting.periodic(((0, 0.011, 1),), 1.1, 0.05, N_SAMPLES, SFREQ, rng)
    (doubt,) = find_heartbeat(block_of(dirty)).doubts
    true_db = errors_db(dirty, clean, edges=(doubt.low_hz, doubt.high_hz)).item()
    assert doubt.low_hz < 16 < 25 <= doubt.high_hz
    assert doubt.excess_db == pytest.approx(true_db, abs=1.5)


def sweating(clean, model, layout, rng):
    """The EEG with sweat that raises delta by about 4 dB, and the rows that have it."""
    rows = {"one": [7], "several": [0, 3, 9, 12, 18], "all": range(19), "forehead": range(7)}[
        layout
    ]
    rows = list(rows)
    sweat = np.array([planting.SWEAT[model](N_SAMPLES, SFREQ, rng) for _ in rows])
    if layout == "forehead":
        sweat = np.outer(rng.uniform(0.7, 1, len(rows)), sweat[0])
    dirty = clean.copy()
    dirty[rows] += sweat * np.sqrt(1.5) * 10 ** (errors_db(clean[rows], sweat)[:, 0].mean() / 20)
    return dirty, rows


@pytest.mark.parametrize("layout", ["one", "several", "all", "forehead"])
@pytest.mark.parametrize("model", planting.SWEAT)
def test_sweat_is_removed_from_the_channels_that_have_it(rng, model, layout):
    clean = resting(rng)
    dirty, rows = sweating(clean, model, layout, rng)
    waveform = find_sway(block_of(dirty)).waveform
    assert np.flatnonzero(waveform.any(axis=1)).tolist() == rows
    errors = np.abs(errors_db((dirty - waveform)[rows], clean[rows]))
    assert errors[:, 0].mean() < 0.7
    assert errors[:, 1:].max() < 0.2


def test_sweat_is_removed_from_epochs(rng):
    clean = resting(rng)
    dirty, rows = sweating(clean, "0.1 to 0.7 Hz", "several", rng)
    clean, dirty = shuffled([clean, dirty], 3 * SFREQ, rng)
    waveform = find_sway(block_of(dirty, epoch=3 * SFREQ)).waveform
    assert np.abs(errors_db(dirty - waveform, clean)[rows, 0]).mean() < 0.7


@pytest.mark.parametrize("layout", ["several", "forehead"])
def test_blinks_stay_whole_when_sweat_is_removed(rng, layout):
    clean = resting(rng)
    dirty, _ = sweating(clean, "0.05 to 0.5 Hz", layout, rng)
    blinks = planted.train(planted.blink, 15, N_SAMPLES, SFREQ, rng)
    waveform = find_sway(block_of(dirty + np.outer(planted.field("blink"), blinks))).waveform
    left = dirty[0] - clean[0] - waveform[0]
    assert abs(np.polyfit(blinks, left, 1)[0]) < 0.1
    assert left.std() < 0.5 * np.std(dirty[0] - clean[0])


@pytest.mark.parametrize("field", ["frontal", "central", "left_temporal", "left_frontal"])
@pytest.mark.parametrize("band", [(0.3, 1.0), (0.5, 2.0)])
def test_slow_waves_with_a_brains_field_are_kept(rng, field, band):
    waves = 50 * planting.slow_noise(*band, N_SAMPLES, SFREQ, rng)
    assert (
        find_sway(block_of(resting(rng) + np.outer(planted.field(field), waves))).waveform is None
    )


def test_the_slowest_shared_waves_are_kept_in_sleep(rng):
    waves = 60 * planting.slow_noise(0.1, 0.4, N_SAMPLES, SFREQ, rng)
    samples = resting(rng) + np.outer(planted.field("frontal"), waves)
    assert find_sway(block_of(samples)).waveform is not None
    asleep = find_sway(block_of(samples, asleep=np.ones(N_SAMPLES, bool)))
    assert asleep.waveform is None
    assert asleep.doubts


def test_sweat_under_a_headband_is_a_doubt(rng):
    clean = resting(rng)
    dirty, _ = sweating(clean, "0.1 to 0.7 Hz", "one", rng)
    found = find_sway(block_of(dirty[[0, 1, 7, 11]]))
    assert found.waveform is None
    assert [doubt.row for doubt in found.doubts] == [2]
    assert found.doubts[0].excess_db == pytest.approx(errors_db(dirty, clean)[7, 0], abs=1.5)


@pytest.mark.parametrize("finder", [find_heartbeat, find_sway])
def test_clean_eeg_is_left_alone(rng, finder):
    assert finder(block_of(resting(rng))) == (None, ())


@pytest.mark.parametrize("finder", [find_heartbeat, find_sway])
@pytest.mark.parametrize("unit", [1e-6, 1e-15, 1e6])
def test_the_unit_and_an_offset_do_not_matter(rng, finder, unit):
    dirty, _ = sweating(resting(rng), "sinusoids", "several", rng)
    dirty += 60 * np.outer(
        planting.heart_field(POSITIONS, rng), planting.heartbeat(N_SAMPLES, SFREQ, rng)
    )
    scaled = finder(block_of((dirty + 5000) * unit)).waveform / unit
    np.testing.assert_allclose(scaled, finder(block_of(dirty)).waveform, atol=0.5)


@pytest.mark.filterwarnings("error")
@settings(max_examples=60)
@given(
    st.sampled_from([1, 2, 7]),
    st.sampled_from([4, 16, 45, 100, 173.61]),
    st.sampled_from([0.1, 1.0, 11.0, 40.0]),
    st.sampled_from(["noise", "walk", "zeros", "copies", "one spike", "holes", "square"]),
    st.integers(0, 9),
)
def test_odd_blocks_give_a_finite_answer(n_channels, sfreq, epoch_seconds, kind, seed):
    rng = np.random.default_rng(seed)
    epoch = max(1, round(epoch_seconds * sfreq))
    noise = rng.normal(size=(n_channels, int(40 * sfreq // epoch * epoch) or epoch))
    time = np.arange(noise.shape[1]) / sfreq
    valid = (time < rng.uniform(-10, 50, (n_channels, 1))) | (kind != "holes")
    samples = {
        "walk": noise.cumsum(axis=1).cumsum(axis=1),
        "zeros": 0 * noise,
        "copies": 0 * noise + noise[0].cumsum(),
        "one spike": 0 * noise + (time == time[len(time) // 2]),
        "square": 0 * noise + signal.square(2 * np.pi * time),
    }.get(kind, noise * valid)
    block = block_of(samples, sfreq, epoch=epoch, valid=valid, sensors={"ecg": samples[:1]})
    for finder in (find_heartbeat, find_sway):
        waveform, doubts = finder(block)
        assert waveform is None or np.isfinite(waveform).all()
        assert all(np.isfinite(doubt).all() for doubt in doubts)


def test_a_real_heartbeat_is_found_at_the_reference(real_data):
    raw = ss.read_recording(real_data / "eegmmidb/S001/S001R01.edf").crop(0, 58)
    waveform = find_heartbeat(block_of(raw.get_data() * 1e6, 160)).waveform
    beats = signal.find_peaks(waveform.mean(axis=0), 40, distance=50)[0]
    assert 55 <= len(beats) <= 70
    assert np.diff(beats).max() < 1.3 * 160


def test_real_sleep_is_left_alone(real_data):
    nap = ss.read_recording(real_data / "sleep/nap.edf", unit="uV").get_data()
    for part in np.array_split(nap, 17, axis=1):
        assert find_heartbeat(block_of(part, 100)).waveform is None
        assert find_sway(block_of(part, 100)).waveform is None


def test_a_pulse_wave_without_a_qrs_complex_is_a_doubt(rng):
    times = np.cumsum(rng.normal(0.85, 0.03, 110))
    ecg = planting.repeated(planting.HEART, times, N_SAMPLES, SFREQ)
    samples = resting(rng)
    samples[7] += 30 * planting.repeated(((0.25, 0.1, 1),), times, N_SAMPLES, SFREQ)
    found = find_heartbeat(block_of(samples, sensors={"ecg": ecg[None]}))
    assert found.waveform is None
    assert [(doubt.row, doubt.low_hz) for doubt in found.doubts] == [(7, 1)]
