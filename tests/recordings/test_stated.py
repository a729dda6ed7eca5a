"""What a file states is used."""

import struct
import zlib
from pathlib import Path

import edfio
import h5py
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import savemat

import steadyspec as ss
from steadyspec.datasets.discover import discover
from steadyspec.recordings.files import sizes
from steadyspec.recordings.formats.prose import stated_filters
from steadyspec.recordings.spans import good_spans


@pytest.mark.parametrize(
    "preamble",
    [
        "# SampleRate_Hz=250\n# Units: microvolts",
        "Sampling frequency [Hz];250\nAll values in µV",
        "EEG (uV), sampled at 0.25 kHz",
        "Accelerometer sampling rate: 50 Hz\nEEG sampling rate: 250 Hz\nECG unit: mV\nUnit: uV",
        "Original sampling rate: 1 000 Hz\nSampling rate: 2.500000e+02\nUnit: uV",
        "Sampling frequency (kHz): 0.25\nUnit: uV",
        "Sampling interval (ms): 4\nUnit: uV",
        "% Rate: 250\n% unit = uV",
        "Sampling interval: 4 ms\nEEG data in microvolts, 250 of them a second",
    ],
)
def test_header_lines_give_the_rate_and_the_unit(tmp_path, noise, preamble):
    samples = noise(300).round(2)
    (tmp_path / "a.txt").write_text("\n".join([preamble, "Cz,Oz", *(f"{x},{-x}" for x in samples)]))
    raw = ss.read_recording(tmp_path / "a.txt")
    assert raw.info["sfreq"] == 250
    assert_allclose(raw.get_data("Cz")[0] * 1e6, samples)


@pytest.mark.parametrize(
    "beside",
    [
        {"samplingRate": 250, "Units": "microvolts"},
        {"SR": 250.0, "chanunit": ["uV", "uV"]},
        {"t": np.arange(500) / 250, "data_unit": "µV"},
        {"info": {"sampling_frequency": 250, "unit": "uV"}},
    ],
)
def test_variables_give_them_too(tmp_path, noise, beside):
    savemat(tmp_path / "a.mat", {"data": (samples := noise(2, 500)), **beside})
    raw = ss.read_recording(tmp_path / "a.mat")
    assert raw.info["sfreq"] == 250
    assert_allclose(raw.get_data() * 1e6, samples)


def cells(items):
    array = np.empty(len(items), object)
    array[:] = list(items)
    return array


@pytest.mark.parametrize("labels", [["Fz", "Cz", "Oz"], ["Cz"]])
@pytest.mark.parametrize("lengths", [[400] * 5, [400, 300, 500], [900]])
def test_a_fieldtrip_struct_gives_its_trials_at_its_own_rate(tmp_path, noise, labels, lengths):
    trials = [noise(len(labels), length) for length in lengths]
    trial, time = np.empty((2, len(trials)), object)
    for index, samples_of_trial in enumerate(trials):
        trial[index] = samples_of_trial
        time[index] = np.arange(samples_of_trial.shape[1])[np.newaxis] / 100
    header = {
        "Fs": 1000,
        "label": cells([*labels, "EOG"]),
        "chanunit": cells(["uV"] * (len(labels) + 1)),
    }
    fields = {"hdr": header, "label": cells(labels), "trial": trial, "time": time, "fsample": 100}
    savemat(tmp_path / "a.mat", {"ft": fields | {"cfg": {"previous": {"fsample": 1000}}}})
    read = ss.read_recording(tmp_path / "a.mat")
    assert (read.ch_names, read.info["sfreq"]) == (labels, 100)
    if isinstance(read, mne.BaseEpochs):
        assert_allclose(read.get_data() * 1e6, trials)
    else:
        assert [last - first for first, last in good_spans(read)] == lengths
        assert_allclose(read.get_data() * 1e6, np.hstack(trials))
    assert isinstance(read, mne.BaseEpochs) == (len(lengths) == 5)


@pytest.mark.parametrize("epoched", [False, True])
def test_a_pending_projector_is_applied(analysed, make_raw, tmp_path, epoched):
    raw = make_raw().set_eeg_reference(projection=True)
    recording = mne.make_fixed_length_epochs(raw, 3.0, proj=False) if epoched else raw
    recording.save(path := tmp_path / ("a-epo.fif" if epoched else "a_raw.fif"))
    assert_allclose(ss.read_recording(path).get_data().mean(axis=-2), 0, atol=1e-11)
    assert "projector" in analysed(path).sidecar["steps"][0]
    with pytest.warns(ss.SteadyspecWarning, match="not applied"):
        ss.psd(recording)


@pytest.mark.parametrize("name", ["a_raw.fif", "a-epo.fif", "a.edf"])
def test_a_bad_span_on_one_channel_costs_only_that_channel(analysed, make_raw, tmp_path, name):
    raw = make_raw(60, channels=("FP1", "Cz", "Oz")).set_meas_date(1e9)
    raw[0, 600:] = raw.get_data()[0, 600:] * 50
    notes = mne.Annotations([6, 30], [54, 3], ["BAD_lead", "BAD"], ch_names=[["FP1"], []])
    raw.set_annotations(notes)
    if "epo" in name:
        raw = mne.make_fixed_length_epochs(raw, 3.0, reject_by_annotation=False)
    raw.export(tmp_path / name) if "edf" in name else raw.save(tmp_path / name)
    findings = analysed(tmp_path / name)
    assert findings.sidecar["segments"]["kept"] == {"Fp1": 2, "Cz": 19, "Oz": 19}
    for recording in (raw, ss.read_recording(tmp_path / name)):
        result = ss.psd(recording, estimator="mean", interval=None)
        assert result.n_segments.tolist() == [2, 19, 19]
        assert result.power[0].mean() == pytest.approx(result.power[1].mean(), rel=0.2)


@pytest.mark.filterwarnings("ignore:.*BioSemi:steadyspec.SteadyspecWarning")
def test_biosemis_status_gives_triggers_pauses_and_a_lost_cms(tmp_path, noise):
    status = np.full(256 * 60, 1 << 20)
    status[[*range(100), *range(7680, 7700)]] |= 1 << 16
    for code in (1, 2, 3):
        status[1280 * code : 1280 * code + 5] |= code
    status[12_800:13_056] = 0
    full = (-(2**23), 2**23 - 1)
    signals = [
        edfio.BdfSignal(noise(len(status)), 256, label="Cz", physical_dimension="uV"),
        edfio.BdfSignal(status.astype(float), 256, label="Status", physical_range=full),
    ]
    edfio.Bdf(signals).write(tmp_path / "a.bdf")
    with pytest.warns(ss.SteadyspecWarning, match="CMS was out of range for 1 s"):
        raw = ss.read_recording(tmp_path / "a.bdf")
    assert mne.find_events(raw)[:, [0, 2]].tolist() == [[1280, 1], [2560, 2], [3840, 3]]
    assert good_spans(raw) == [(0, 7680), (7680, 12_800), (13_056, 15_360)]


@pytest.mark.parametrize(
    ("text", "passband"),
    [
        ("HP:0.1Hz LP:30Hz", (0.1, 30)),
        ("HP: DC; LP: 0,04 kHz", (0, 40)),
        ("HP:0.16s LP:70Hz N:50Hz", (0.9947, 64)),
        ("HP:-1Hz LP:-1Hz", (0, 64)),
    ],
)
def test_an_edfs_filters_reach_mne(tmp_path, noise, text, passband):
    signal = edfio.EdfSignal(
        noise(1280), 128, label="Cz", physical_dimension="uV", prefiltering=text
    )
    edfio.Edf([signal]).write(tmp_path / "a.edf")
    info = ss.read_recording(tmp_path / "a.edf").info
    assert (info["highpass"], info["lowpass"]) == pytest.approx(passband, abs=1e-4)


@pytest.mark.parametrize("name", ["a.mat", "a.set"])
def test_a_small_file_that_unpacks_to_gigabytes_is_refused_unread(tmp_path, name):
    element = zlib.compress(struct.pack("<II", 14, 2**32 - 8) + bytes(1000))
    packed = (struct.pack("<II", 15, len(element)) + element) * 3
    (tmp_path / name).write_bytes(b"MATLAB 5.0 MAT-file".ljust(124) + b"\0\1IM" + packed)
    with pytest.raises(ss.InputError, match=r"holds 12\.0 GiB"):
        ss.read_recording(tmp_path / name)
    with h5py.File(tmp_path / name, "w", userblock_size=512) as file:
        file.create_dataset("data", (2**24, 80), float, compression="gzip")
    with pytest.raises(ss.InputError, match=r"holds 10\.0 GiB"):
        ss.read_recording(tmp_path / name)


def test_a_job_asks_for_memory_by_the_unpacked_size(tmp_path):
    savemat(tmp_path / "a.mat", {"data": np.zeros((8, 10**5))}, do_compression=True)
    assert sizes.bytes_to_read(tmp_path / "a.mat") > 8 * 8 * 10**5
    assert sizes.bytes_to_read(Path("missing.csv")) == 0


@pytest.mark.parametrize(
    "text",
    [
        "HP:0.5Hz LP:30Hz N:50Hz",
        "HP:0,5HzLP:30Hz",
        "HP:0.3183s LP:0.03kHz",
        "LFF:0.5Hz HFF:30Hz",
        "HighPass:0.5Hz LowPass:30Hz",
        "# Low cutoff [Hz]: 0.5\n# High cutoff [Hz]: 30",
        "Band-pass filter: 0.5-30 Hz",
        "BP 500mHz-0.03kHz",
        "Notch BP:49-51Hz HP:5e-01Hz LP:30 BS:48-52Hz",
        "Low-pass: 4th order Butterworth, 30 Hz\nHigh-pass filter: 12 dB/oct at 0.5 Hz",
        "EMG high-pass: 10 Hz\nEOG low-pass: 15 Hz\nEEG filter: 0.5-30 Hz",
        '{"FIR": {"highpass": 0.5, "lowpass": 30}}',
    ],
)
def test_filters_are_read_in_any_wording(text):
    assert stated_filters(text) == pytest.approx((0.5, 30), rel=1e-3)


@pytest.mark.parametrize(
    "text", ["HP: DC; N:50Hz", "low-pass 5th order sinc", "Lowpass: 30 Hz (off)", "HRV: LF 0.04"]
)
def test_no_filter_is_invented(text):
    assert stated_filters(text) == (None, None)


def test_two_rates_are_never_chosen_between_in_silence(tmp_path, noise):
    rows = "\n".join(map(str, noise(300).round(2)))
    (tmp_path / "a.txt").write_text(f"fs: 1000\nSampling rate: 250\nUnit: uV\nCz\n{rows}")
    savemat(tmp_path / "a.mat", {"data": noise(2, 500), "Fs": 1000, "t": np.arange(500) / 250})
    for name, message in (("a.txt", "the rates 1000, 250"), ("a.mat", "shows 250 samples")):
        with pytest.raises(ss.InputError, match=message):
            ss.read_recording(tmp_path / name, unit="uV")
    assert ss.read_recording(tmp_path / "a.txt", 250).info["sfreq"] == 250
    savemat(tmp_path / "a.mat", {"data": noise(2, 500), "Fs": 256, "t": np.arange(500) / 240})
    with pytest.warns(ss.SteadyspecWarning, match="shows 240 samples a second, and 256"):
        ss.read_recording(tmp_path / "a.mat", unit="uV")


def test_structs_give_their_own_times_types_and_boundaries(tmp_path, noise):
    labels = cells(["Cz", "Fp1"])
    samples = noise(2, 1000)
    header = {"Fs": 1000.0, "label": labels, "chantype": cells(["eeg", "eog"])}
    trial = {"trial": cells([samples]), "time": cells([np.arange(1000) / 250]), "label": labels}
    savemat(tmp_path / "a.mat", {"data": trial | {"hdr": header}})
    raw = ss.read_recording(tmp_path / "a.mat", unit="uV")
    assert (raw.info["sfreq"], raw.get_channel_types()) == (250, ["eeg", "eog"])
    events = np.array([("boundary", 401.0), (7, 600.0)], [("type", "O"), ("latency", "O")])
    eeglab = {"data": samples, "srate": 250.0, "pnts": 1000, "nbchan": 2, "event": events}
    savemat(tmp_path / "b.mat", {"EEG": eeglab})
    assert good_spans(ss.read_recording(tmp_path / "b.mat")) == [(0, 400), (400, 1000)]


@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_brainvision_keeps_bad_spans_and_their_channels(tmp_path, make_raw, case):
    notes = mne.Annotations([3, 12], [6, 9], "BAD_noise", ch_names=[[], ["Cz"]])
    make_raw().set_annotations(notes).export(tmp_path / "a.vhdr", verbose="error")
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_suffix(case(path.suffix)))
    (entry,) = discover([tmp_path], passed_over := {})
    spectrum = ss.psd(ss.read_recording(entry.path), estimator="mean")
    assert (spectrum.n_segments.tolist(), passed_over) == ([8, 5, 8], {})


def test_a_renamed_eeglab_set_does_not_read_anothers_samples(tmp_path, noise):
    for name in "ab":
        noise(300, 2).astype("<f4").tofile(tmp_path / f"{name}.fdt")
    savemat(tmp_path / "b.set", {"EEG": {"data": "a.fdt", "srate": 100.0, "nbchan": 2}})
    with pytest.raises(ss.InputError, match=r"names a\.fdt as its data, but a different b\.fdt"):
        ss.read_recording(tmp_path / "b.set")
