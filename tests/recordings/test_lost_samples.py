"""Clocks, counters, flags and the device's own rate are checked against each other."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import steadyspec as ss
from steadyspec.recordings.formats.clocks import read_clock
from steadyspec.recordings.spans import good_spans


def read(path, **hints):
    """The recording, and its notes by kind."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        raw = ss.read_recording(path, **hints)
    return raw, {warning.message.note.kind: warning.message.note for warning in caught}


def peak_hz(raw):
    sfreq = raw.info["sfreq"]
    freqs, power = signal.welch(raw.get_data("eeg")[0], sfreq, nperseg=round(4 * sfreq))
    return freqs[power.argmax()]


def alpha(noise, sfreq, seconds=30):
    return 40 * np.sin(2 * np.pi * 10 * np.arange(sfreq * seconds) / sfreq) + noise(sfreq * seconds)


@pytest.fixture
def csv(tmp_path):
    def write(columns, kept=slice(None)):
        pd.DataFrame(columns)[kept].to_csv(tmp_path / "a.csv", index=False, float_format="%.4f")
        return tmp_path / "a.csv"

    return write


@pytest.mark.parametrize("every", [5, 7, 12, 100, "random"])
@pytest.mark.parametrize("shown_by", ["wrapping", "rising", "clock", "both"])
def test_frequent_short_losses_do_not_move_the_peak(csv, noise, rng, every, shown_by):
    rows = np.arange(7500)
    timing = {
        "wrapping": {"counter": rows % 256},
        "rising": {"n": rows},
        "clock": {"time": rows / 250},
        "both": {"counter": rows % 256, "time": 1.7e9 + (rows // 25 + 1) / 10},
    }[shown_by]
    kept = rng.random(7500) > 0.15 if every == "random" else rows % every != every - 1
    sfreq = None if "time" in timing else 250
    raw, notes = read(csv(timing | {"Oz (uV)": alpha(noise, 250)}, kept), sfreq=sfreq)
    assert (raw.info["sfreq"], peak_hz(raw)) == (250, 10)
    assert notes["lost_samples"].severity == "doubt"
    assert f"{np.sum(~kept[kept.argmax() : rows[kept][-1]]):,} lost" in notes["lost_samples"].text


def test_where_long_losses_leave_no_segment_the_refusal_names_them(csv, noise, analysed):
    rows = np.arange(7500)
    path = csv({"counter": rows % 256, "Oz (uV)": alpha(noise, 250)}, rows % 200 < 170)
    with pytest.raises(ss.InputError, match=r"No segment of 3 s fits.*1,110 lost samples"):
        analysed(path, {"sfreq": 250})


def test_whole_milliseconds_are_no_counter(csv, noise):
    raw, notes = read(csv({"x1": np.arange(7680) * 1000 // 256, "Oz (uV)": noise(7680)}), sfreq=256)
    assert (raw.n_times, notes) == (7680, {})


@pytest.mark.parametrize("lost", [2, 8, 20])
@pytest.mark.parametrize("sfreq", [None, 256])
def test_a_muse_whose_stamps_were_straightened_keeps_its_rate(csv, noise, lost, sfreq):
    samples = np.delete(alpha(noise, 256, 53), np.s_[5000 : 5000 + 256 * lost])
    channels = dict.fromkeys(("TP9", "AF7", "AF8", "TP10"), samples)
    path = csv({"timestamps": 1.6e9 + np.linspace(0, 53, len(samples))} | channels)
    raw, notes = read(path, sfreq=sfreq)
    assert (raw.info["sfreq"], peak_hz(raw)) == (256, 10)
    assert notes["clock_disagrees"].severity == "doubt"


def test_an_odd_rate_from_the_clock_alone_is_doubted_and_can_be_corrected(csv, noise):
    path = csv({"time": np.arange(7680) / 217.3, "Oz (uV)": alpha(noise, 256)})
    assert "unusual_rate" in read(path)[1]
    assert peak_hz(read(path, sfreq=256)[0]) == 10


@pytest.mark.parametrize(("true", "given"), [(256, 250), (250, 200), (250, 125), (128, 160)])
def test_a_misplaced_mains_line_shows_a_wrong_rate(tmp_path, noise, true, given):
    mains = 20 * np.sin(2 * np.pi * 50 * np.arange(true * 40) / true)
    np.save(tmp_path / "a.npy", noise(3, true * 40) + mains)
    assert (
        f"{true} Hz" in read(tmp_path / "a.npy", sfreq=given, unit="uV")[1]["mains_misplaced"].text
    )
    assert read(tmp_path / "a.npy", sfreq=true, unit="uV")[1] == {}


def in_bursts(rng, n_samples, sfreq):
    """Samples wait 16 to 420 ms, and then arrive 0.7 ms apart."""
    flushes = np.cumsum(np.exp(rng.uniform(np.log(0.016), np.log(0.42), n_samples)))
    arrivals = flushes[np.searchsorted(flushes, np.arange(n_samples) / sfreq)]
    spacing = 0.0007 * np.arange(n_samples)
    return 1.7e9 + np.maximum.accumulate(arrivals - spacing) + spacing


@pytest.mark.parametrize("has_counter", [True, False])
@pytest.mark.parametrize("sfreq", [None, 250])
def test_irregular_bursts_give_the_average_rate(csv, noise, rng, has_counter, sfreq):
    counter = {"counter": np.arange(15_000) % 256} if has_counter else {}
    path = csv(counter | {"Oz (uV)": noise(15_000), "timestamp": in_bursts(rng, 15_000, 250)})
    raw, notes = read(path, sfreq=sfreq)
    assert (raw.info["sfreq"], notes) == (250, {})


@given(
    st.sampled_from([1, 12, 120]),
    st.sampled_from([3, 10, 20]),
    st.sampled_from(["steadily", "in stalls"]),
    st.sampled_from([0, 5]),
    st.integers(0, 99),
)
@settings(max_examples=20)
def test_stamps_that_fall_behind_and_catch_up_show_no_gap(packet, behind, how, pause, seed):
    rng = np.random.default_rng(seed)
    rows = np.arange(250 * 180)
    sent = (rows // packet + 1) * packet / 250
    moments = sent if how == "steadily" else np.minimum(sent, np.maximum(sent // 1.5 * 1.5, 0))
    backlog = np.interp(moments, [20, 60 + seed / 10, 100], [0, behind, 0])
    late = rng.exponential(0.002, len(rows))[rows // packet]
    stamps = np.maximum.accumulate(sent + backlog + late) + pause * (rows >= 36_000)
    assert read_clock(1.7e9 + stamps.round(3)) == (250, [36_000] if pause else [])


def test_trials_with_pauses_and_jitter_are_no_backlog(rng):
    taken = np.add.outer(np.arange(20) * 14, np.arange(3000) / 250).ravel()
    clock = read_clock(taken + rng.exponential(0.002, len(taken)), expected=[250])
    assert clock == (250, list(range(3000, 60_000, 3000)))


@pytest.mark.parametrize("form", ["edf", "csv"])
def test_samples_that_a_device_filled_in(tmp_path, csv, write_edf, noise, form):
    def with_flag(flag):
        if form == "csv":
            return read(csv({"EEG.Interpolated": flag, "O1 (uV)": noise(7680)}), sfreq=128)
        signals = {"INTERPOLATED": (flag * 1.0, 128, "uV"), "O1": (noise(7680), 128, "uV")}
        return read(write_edf(tmp_path / "a.edf", signals))

    rows = np.arange(7680)
    raw, notes = with_flag(1 * (rows // 16 == 100))
    assert good_spans(raw) == [(0, 1600), (1616, 7680)]
    assert notes["filled_samples"].severity == "information"
    raw, notes = with_flag(1 * (rows // 16 % 4 == 1))
    assert good_spans(raw) == [(0, 7680)]
    assert notes["filled_samples"].severity == "doubt"
    assert "25.0% of the samples" in notes["filled_samples"].text


@pytest.mark.parametrize("form", ["edf", "npy"])
def test_a_counter_shows_gaps_in_other_formats_too(tmp_path, write_edf, noise, form):
    counter = np.delete(np.arange(2600) % 128, np.s_[1000:1040]).astype(float)
    np.save(tmp_path / "a.npy", [counter, noise(2560)])
    signals = {"COUNTER": (counter, 128, "uV"), "O1": (noise(2560), 128, "uV")}
    write_edf(tmp_path / "a.edf", signals)
    raw, _ = read(tmp_path / f"a.{form}", sfreq=128, unit="uV")
    assert good_spans(raw) == [(0, 1000), (1000, 2560)]


def test_the_samples_give_their_answers(real_data):
    folder = real_data / "ordinary"
    for name, kind in {
        "lost_samples/OpenBCI-RAW.txt": "lost_samples",
        "dejittered_loss/muse.csv": "clock_disagrees",
    }.items():
        raw, notes = read(folder / name)
        assert (peak_hz(raw), notes[kind].severity) == (10, "doubt")
    assert read(folder / "filled_packets/rest.edf")[1]["filled_samples"].severity == "doubt"
    assert read(folder / "two_clocks/rest.xdf")[1]["markers_outside"].severity == "doubt"


@pytest.mark.parametrize("n_jumps", [1, 28])
@pytest.mark.parametrize("jitter", [0, 0.003])
def test_a_clock_that_runs_slow_and_then_jumps_back_into_step_shows_no_gap(rng, n_jumps, jitter):
    taken = np.arange(250 * 120) / 250
    made_up = np.clip((taken - 60) // 0.5 + 1, 0, n_jumps) * 10 / n_jumps
    stamps = taken - np.clip(taken - 20, 0, 40) / 4 + made_up + jitter * rng.random(len(taken))
    assert read_clock(1.7e9 + stamps) == (250, [])


@pytest.mark.parametrize("sfreq", [125, 250])
def test_a_header_and_a_clock_that_disagree_leave_the_choice_to_the_user(csv, noise, sfreq):
    path = csv({"time": np.arange(2500) / 125, "Oz (uV)": noise(2500)})
    path.write_text(f"# fs = 250\n{path.read_text()}")
    with pytest.raises(ss.InputError, match="Give the one that is right"):
        read(path)
    assert read(path, sfreq=sfreq)[0].info["sfreq"] == sfreq
