import warnings

import edfio
import mne
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss


def patch(path, offset, text):
    content = bytearray(path.read_bytes())
    content[offset : offset + len(text)] = text
    path.write_bytes(content)


@pytest.fixture
def plain(tmp_path, write_edf, noise):
    signals = {name: (noise(3000), 100, "uV") for name in ("EEG FP1-REF", "Cz..", "EEG T3-LE")}
    return write_edf(tmp_path / "plain.edf", signals)


@pytest.mark.parametrize("suffix", [".edf", ".bdf"])
def test_samples_and_annotations_match_mne(tmp_path, write_edf, noise, suffix):
    signals = {"C3": (noise(2000) - 500, 200, "uV"), "C4": (noise(2000) / 1000, 200, "mV")}
    path = write_edf(tmp_path / f"a{suffix}", signals, [(1.5, 2, "BAD é"), (4, None, "go")])
    ours = ss.read_recording(path)
    theirs = mne.io.read_raw(path)
    assert_allclose(ours.get_data(), theirs.get_data(), atol=1e-15)
    assert list(ours.annotations.description) == ["BAD é", "go"]
    assert_allclose(ours.annotations.onset, theirs.annotations.onset)
    assert_allclose(ours.annotations.duration, theirs.annotations.duration)


def test_real_files_match_edfio(real_data):
    names = ("MB0400FU.EDF", "chb01_01_sample.edf", "multiple_annotation_chans.bdf", "test.bdf")
    for path in (real_data / "formats/edf" / name for name in names):
        theirs = (edfio.read_bdf if path.suffix == ".bdf" else edfio.read_edf)(path).signals
        with warnings.catch_warnings(action="ignore"):
            ours = ss.read_recording(path).get_data()
        assert_allclose(ours[3] * 1e6, theirs[3].data, atol=1e-6)


@pytest.mark.parametrize(
    ("unit", "per_microvolt"), [("uv", 1), ("UV", 1), ("nV", 1e3), ("mv", 1e-3), ("microV", 1)]
)
def test_every_spelling_of_a_unit_gives_volts(tmp_path, write_edf, noise, unit, per_microvolt):
    samples = noise(1000)
    path = write_edf(tmp_path / "a.edf", {"C3": (samples * per_microvolt, 100, unit)})
    assert_allclose(ss.read_recording(path).get_data()[0] * 1e6, samples, atol=0.01)


@pytest.mark.parametrize("micro", ["µV".encode("latin-1"), "µV".encode(), "μV".encode("shift-jis")])
def test_the_micro_sign_is_read_in_any_encoding(plain, micro):
    expected = ss.read_recording(plain).get_data()
    patch(plain, 256 + 3 * 96, micro)
    assert_allclose(ss.read_recording(plain).get_data(), expected)


def test_a_missing_unit_is_asked_for(tmp_path, write_edf, noise):
    path = write_edf(tmp_path / "night.edf", {"C3": (noise(1000), 100, "")})
    with pytest.raises(ss.InputError, match=r"night\.edf: .*channel C3.*--unit uV"):
        ss.read_recording(path)
    assert ss.read_recording(path, unit="uV").get_data().std() == pytest.approx(20e-6, rel=0.1)


def test_an_impossible_amplitude_is_pointed_out(tmp_path, write_edf, noise):
    path = write_edf(tmp_path / "a.edf", {"C3": (noise(1000), 100, "mV")})
    with pytest.warns(ss.SteadyspecWarning, match="no EEG has.*would fit uV"):
        ss.read_recording(path)


def test_labels_are_cleaned_and_placed(plain):
    raw = ss.read_recording(plain)
    assert raw.ch_names == ["Fp1", "Cz", "T7"]
    x, y, _ = np.array(list(raw.get_montage().get_positions()["ch_pos"].values())).T
    assert y[0] > y[1]
    assert x[2] < x[0] < x[1]


def test_other_signals_and_repeated_labels_are_told_apart(tmp_path, write_edf, noise):
    labels = ["C3", "C3", "EKG1", "EOG left", "SpO2", "Status", "Chin", "T3", "T7"]
    signals = [(label, (noise(500), 100, "%" if label == "SpO2" else "uV")) for label in labels]
    with pytest.warns(ss.SteadyspecWarning, match="Two channels are labelled C3"):
        raw = ss.read_recording(write_edf(tmp_path / "a.edf", signals))
    assert raw.copy().pick("eeg").ch_names == ["C3", "C3 (2)", "T3", "T7"]
    assert raw.get_channel_types()[2:7] == ["ecg", "eog", "misc", "stim", "emg"]


def test_a_slow_channel_keeps_its_density_and_stops_at_its_nyquist(tmp_path, write_edf, noise):
    slow = noise(50 * 120)
    signals = {"C3": (noise(200 * 120), 200, "uV"), "C4": (slow, 50, "uV")}
    spectrum = ss.psd(ss.read_recording(write_edf(tmp_path / "a.edf", signals)), estimator="mean")
    assert np.isnan(spectrum.power[1]).tolist() == (spectrum.freqs > 25).tolist()
    assert np.isfinite(spectrum.power[0]).all()
    alone = ss.psd(slow * 1e-6, 50, estimator="mean", fmax=23)
    assert_allclose(spectrum.power[1, : len(alone.freqs)], alone.power[0], rtol=0.02)


def test_gaps_keep_their_time_and_no_segment_crosses_one(tmp_path, write_edf, noise):
    samples = noise(2000) + np.repeat([0, 900], 1000)
    path = write_edf(tmp_path / "a.edf", {"C3": (samples, 100, "uV")}, [(0, None, "begin")])
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    for second in range(10, 20):
        content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + 50))
    path.write_bytes(content)
    with pytest.warns(ss.SteadyspecWarning, match="1 gap"):
        raw = ss.read_recording(path)
    assert_allclose(raw.get_data(tmin=60)[0] * 1e6, samples[1000:], atol=0.02)
    expected = ss.psd(samples.reshape(2, -1)[:, :900].reshape(6, 1, 300) * 1e-6, 100)
    assert_allclose(ss.psd(raw).power, expected.power, rtol=0.01)


def test_a_truncated_file_gives_what_it_holds_and_says_so(plain):
    whole = ss.read_recording(plain).get_data()
    plain.write_bytes(plain.read_bytes()[:-6100])
    with pytest.warns(ss.SteadyspecWarning, match="truncated.*states 30 s.*holds 19 s"):
        assert_allclose(ss.read_recording(plain).get_data(), whole[:, :1900])


@pytest.mark.parametrize(
    ("offset", "text", "message"),
    [
        (252, b"9999", "9999 channels"),
        (244, b"0       ", "lasts 0 s"),
        (244, b"1e-9    ", "its rate is"),
        (236, b"many    ", "'many' as the number of records"),
        (256 + 3 * 216, b"99999999", "truncated"),
        (0, b"<html>", "EDF or BDF header"),
    ],
)
def test_absurd_headers_are_refused(plain, offset, text, message):
    patch(plain, offset, text)
    with pytest.raises(ss.InputError, match=f"plain.edf: .*{message}"):
        ss.read_recording(plain)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=150)
@given(st.integers(0, 1023), st.sampled_from([b"-1", b"0 ", b"9", b"\0", b"\xff", b"e9", b"."]))
def test_any_damage_to_the_header_is_read_or_explained(plain, offset, text):
    damaged = plain.with_name("damaged.edf")
    damaged.write_bytes(plain.read_bytes())
    patch(damaged, offset, text)
    with warnings.catch_warnings(action="ignore", category=ss.SteadyspecWarning):
        try:
            outcome = ss.read_recording(damaged).ch_names
        except ss.InputError as error:
            outcome = str(error)
    assert outcome.startswith(str(damaged)) if isinstance(outcome, str) else 1 <= len(outcome) <= 3
