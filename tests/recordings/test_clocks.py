"""Rates and gaps from the time stamps that devices really write."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import steadyspec as ss
from steadyspec.recordings.formats.clocks import read_clock
from steadyspec.recordings.formats.columns import counter_breaks, what_else


def stamped(kind, taken, sfreq, rng):
    """The stamps of samples that were taken at these times."""
    size = {"bursts": 120, "packets": 12, "chunks": 32, "paced": 12}.get(kind, 1)
    packet = np.round(taken * sfreq).astype(int) // size
    late = rng.exponential(0.002, packet[-1] + 1)[packet]
    stamps = {
        "even": taken,
        "jitter": taken + late,
        "chunks": taken + late,
        "paced": ((packet + 1) * size + np.round(taken * sfreq) % size / 4) / sfreq + late,
        "seconds": np.floor(taken),
    }.get(kind, (packet + 1) * size / sfreq + late)
    return 1.7e9 + stamps.round(3)


KINDS = st.sampled_from(["even", "jitter", "chunks", "packets", "paced", "bursts", "seconds"])
RATES = st.sampled_from([128, 200, 250, 256, 500])


@given(KINDS, RATES, st.integers(20, 60), st.integers(0, 99))
def test_jitter_and_bursts_are_no_gaps(kind, sfreq, seconds, seed):
    rng = np.random.default_rng(seed)
    taken = np.arange(seed, sfreq * seconds + 3 * seed) / (sfreq * 1.0001)
    assert read_clock(stamped(kind, taken, sfreq, rng)) == (sfreq, [])


@given(KINDS, RATES, st.sampled_from([4, 30, 3600]), st.integers(0, 99))
def test_a_lasting_shift_is_one_gap_where_it_happened(kind, sfreq, pause, seed):
    rng = np.random.default_rng(seed)
    row = 2400 + 120 * (seed % 20)
    taken = np.arange(sfreq * 60) / sfreq + pause * (np.arange(sfreq * 60) >= row)
    assert read_clock(stamped(kind, taken, sfreq, rng)) == (sfreq, [row])


def test_trials_with_pauses_are_no_bursts():
    taken = np.add.outer(np.arange(40) * 10, np.arange(500) / 250).ravel()
    assert read_clock(taken) == (250, list(range(500, 20_000, 500)))


def test_a_lost_packet_is_a_gap_and_a_late_one_is_not(rng):
    taken = np.arange(15_360) / 256
    lost = stamped("chunks", np.delete(taken, range(6000, 6012)), 256, rng)
    assert read_clock(lost).breaks == [6000]
    stalled = stamped("packets", taken, 256, rng)
    stalled[6000:6768] = stalled[6767]
    assert read_clock(stalled) == (256, [])


def test_single_lost_samples_and_a_reset_show_on_an_even_clock():
    taken = np.delete(np.arange(5000) / 125, [100, 130, 4000])
    taken[4500:] -= 20
    assert read_clock(taken) == (125, [100, 129, 3998, 4500])


@pytest.mark.parametrize(
    "counter",
    [
        np.arange(2000) * 2 % 256,
        np.arange(2000) // 2 % 200,
        np.where(np.arange(2000) % 129 == 128, 230 + np.arange(2000) // 700, np.arange(2000) % 129),
    ],
    ids=["in twos", "of packets", "with a battery reading"],
)
def test_counters_are_known_and_break_only_where_rows_are_lost(counter):
    assert (what_else(counter.astype(float)), counter_breaks(counter)) == ("counter", [])
    assert counter_breaks(np.delete(counter, range(700, 710))) == [700]


def test_unnamed_columns_are_told_apart_by_their_values(tmp_path, rng):
    rows = np.arange(2500)
    eeg = 9000 + rng.normal(scale=10, size=(4, 2500))
    axes = rng.normal(scale=0.005, size=(3, 2500))
    table = np.c_[rows * 2 % 256, eeg.T, axes.T + np.eye(3)[2], 0 * rows + 192, 1.7e9 + rows / 125]
    np.savetxt(tmp_path / "a.csv", table, "%.3f", "\t")
    raw = ss.read_recording(tmp_path / "a.csv", unit="uV")
    assert (raw.info["sfreq"], len(raw.annotations)) == (125, 0)
    assert raw.info["meas_date"].timestamp() == 1.7e9
    np.testing.assert_allclose(raw.get_data("eeg") * 1e6, eeg, atol=1e-3)


def test_a_gyroscope_is_known_by_its_place_and_brainflow_by_its_layout(tmp_path, rng):
    rows = np.arange(2500)
    eeg = rng.normal(scale=10, size=(8, 2500))
    motion = rng.normal(size=(2500, 6)) * np.repeat([0.01, 3], 3) + np.eye(6)[2]
    spare = rng.normal(scale=9, size=(2500, 13))
    for table in (
        np.c_[eeg.T, motion, 0 * rows + 93.3, rows, 0 * rows + 1],
        np.c_[rows % 256, eeg.T, spare, 1.7e9 + rows / 250, 0 * rows],
    ):
        np.savetxt(tmp_path / "a.csv", table, "%.3f", ",")
        raw = ss.read_recording(tmp_path / "a.csv", 250, "uV")
        np.testing.assert_allclose(raw.get_data("eeg") * 1e6, eeg, atol=1e-3)
    eeg[2:5] /= 1000
    np.save(tmp_path / "a.npy", eeg)
    assert ss.read_recording(tmp_path / "a.npy", 250, "uV").get_channel_types()[5:] == ["eeg"] * 3
