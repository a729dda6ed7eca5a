"""XDF and the vendors' formats."""

import re
import struct
import sys

import mne
import numpy as np
import pytest
import pyxdf
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.recordings.formats.through_mne import _neuroscan_format
from steadyspec.recordings.spans import good_spans


def write_xdf(path, streams):
    """Each stream is (name, type, rate, channels as (label, type, unit), stamps, values)."""

    def chunk(tag, content):
        return struct.pack("<BIH", 4, len(content) + 2, tag) + content

    chunks = [b"XDF:", chunk(1, b"<info><version>1.0</version></info>")]
    for number, (name, kind, rate, channels, stamps, values) in enumerate(streams):
        listed = "".join(
            f"<channel><label>{a}</label><type>{b}</type><unit>{c}</unit></channel>"
            for a, b, c in channels
        )
        header = (
            f"<info><name>{name}</name><type>{kind}</type><nominal_srate>{rate}</nominal_srate>"
            f"<channel_count>{len(channels)}</channel_count><channel_format>"
            f"{'double64' if rate else 'string'}</channel_format>"
            f"<desc><channels>{listed}</channels></desc></info>"
        )
        rows = (row.tobytes() if rate else bytes([1, len(row)]) + row.encode() for row in values)
        samples = b"".join(
            struct.pack("<Bd", 8, at) + row for at, row in zip(stamps, rows, strict=True)
        )
        chunks += [chunk(2, struct.pack("<I", number) + header.encode())]
        chunks += [chunk(3, struct.pack("<IBI", number, 4, len(stamps)) + samples)]
    path.write_bytes(b"".join(chunks))
    return path


@pytest.fixture
def streams(noise):
    stamps = 500 + np.arange(2000) / 100 + 7 * (np.arange(2000) >= 1200)
    channels = [("Cz", "EEG", "microvolts"), ("links", "EEG", "uV"), ("X", "ACC", "g")]
    return [
        ("gaze", "Gaze", 50, [("x", "", "")], stamps[::2], noise(1000, 1)),
        ("amp", "EEG", 100, channels, stamps, noise(2000, 3)),
        ("notes", "Markers", 0, [("m", "", "")], [503, 522], ["open", "closed"]),
    ]


def test_xdf_gives_its_eeg_stream_with_markers_and_gaps(tmp_path, streams):
    with pytest.warns(ss.SteadyspecWarning, match="jumps 1 time"):
        raw = ss.read_recording(write_xdf(tmp_path / "a.xdf", streams))
    assert_allclose(raw.get_data("eeg") * 1e6, streams[1][-1][:, :2].T)
    assert good_spans(raw) == [(0, 1200), (1200, 2000)]
    notes = dict(zip(raw.annotations.description, raw.annotations.onset, strict=True))
    assert (notes["open"], notes["closed"]) == (3, 15)


def test_two_eeg_streams_are_not_guessed_between(analysed, tmp_path, streams):
    path = write_xdf(tmp_path / "a.xdf", [*streams, ("other", *streams[1][1:])])
    with pytest.raises(ss.InputError, match="2 of its streams are marked as EEG"):
        ss.read_recording(path)
    (tmp_path / "sheet.csv").write_text("path,variable\na.xdf,other")
    assert analysed(tmp_path / "sheet.csv").sidecar["input"]["format"] == "XDF, stream other"


@pytest.mark.parametrize(
    ("package", "name", "start"),
    [
        ("pyxdf", "a.xdf", b"XDF:"),
        ("antio", "a.cnt", b"RIFF\0\0\0\0CNT "),
        ("curryreader", "a.cdt", b"0"),
    ],
)
def test_a_missing_package_is_named(tmp_path, monkeypatch, package, name, start):
    monkeypatch.setitem(sys.modules, package, None)
    (tmp_path / name).write_bytes(start + bytes(2000))
    (tmp_path / f"{name}.dpa").touch()
    with pytest.raises(ss.InputError, match=rf"the package {package}.*steadyspec\[formats\]"):
        ss.read_recording(tmp_path / name)


def test_nicolet(tmp_path, rng):
    samples = rng.integers(-200, 200, (500, 2), dtype="<i2")
    samples.tofile(tmp_path / "a.data")
    (tmp_path / "a.head").write_text(
        "start_ts=2009-04-24 14:30:08.000\nnum_samples=500\nsample_freq=250\n"
        "conversion_factor=0.2\nnum_channels=2\nelec_names=[FP1,ECG]\n"
    )
    raw = ss.read_recording(tmp_path / "a.data")
    assert (raw.ch_names, raw.get_channel_types()) == (["Fp1", "ECG"], ["eeg", "ecg"])
    assert_allclose(raw.get_data() * 1e6, 0.2 * samples.T)


def test_egis_simple_binary(tmp_path, noise):
    samples = noise(500, 32).astype(">f4")
    header = struct.pack(">i6hi5hih", 4, 2020, 1, 2, 3, 4, 5, 0, 250, 32, 1, 0, 0, 500, 0)
    (tmp_path / "a.raw").write_bytes(header + samples.tobytes())
    assert_allclose(ss.read_recording(tmp_path / "a.raw").get_data("eeg") * 1e6, samples.T)


@pytest.mark.parametrize("kind", ["int16", "int32"])
@pytest.mark.parametrize("size", [30, 3000])
def test_neuroscans_sample_size_shows_in_the_samples(tmp_path, rng, kind, size):
    header = bytes(370) + struct.pack("<H", 5) + bytes(528 + 75 * 5)
    slow = np.cumsum(rng.normal(size=(4000, 5)), axis=0) / 60 + rng.normal(size=(4000, 5)) / 3
    (tmp_path / "a.cnt").write_bytes(header + (size * slow).astype(kind).tobytes())
    assert _neuroscan_format(tmp_path / "a.cnt") == kind


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("scan41_short.cnt", lambda path: mne.io.read_raw_cnt(path, data_format="int16")),
        ("test-ref.cnt", mne.io.read_raw_ant),
        ("test_egi.raw", mne.io.read_raw_egi),
        ("test_bdf_stim_channel Curry 8.cdt", mne.io.read_raw_curry),
    ],
)
def test_real_files_give_what_mne_gives(real_data, name, read):
    path = real_data / "ordinary/vendors" / name
    assert_allclose(ss.read_recording(path).get_data(), read(path).get_data())


def test_a_real_xdf_gives_what_pyxdf_gives(real_data):
    path = real_data / "ordinary/vendors/test.xdf"
    raw = ss.read_recording(path, unit="uV")
    (stream,) = pyxdf.load_xdf(path)[0]
    assert (raw.info["sfreq"], len(raw.annotations)) == (1000, 0)
    assert_allclose(raw.get_data() * 1e6, stream["time_series"].T, rtol=1e-6)


def test_a_truncated_ant_file_is_refused_before_its_reader_can_crash(real_data, tmp_path):
    (tmp_path / "a.cnt").write_bytes(
        (real_data / "ordinary/vendors/test-ref.cnt").read_bytes()[:9000]
    )
    with pytest.raises(ss.InputError, match="truncated"):
        ss.read_recording(tmp_path / "a.cnt")


def test_xdfs_scaling_factor_is_applied(tmp_path, streams):
    name, kind, rate, _, stamps, values = streams[1]
    channels = [("Cz", "EEG", "microvolts</unit><scaling_factor>0.1</scaling_factor><unit>uV")]
    path = write_xdf(
        tmp_path / "a.xdf", [(name, kind, rate, channels, stamps[:900], values[:900, :1])]
    )
    assert_allclose(ss.read_recording(path).get_data()[0] * 1e6, 0.1 * values[:900, 0])


@pytest.mark.filterwarnings("ignore:.*jumps 1 time")
@pytest.mark.parametrize(("times", "severity"), [([9, 20], "doubt"), ([499, 510], "information")])
def test_xdf_markers_outside_the_recording_are_named(tmp_path, streams, times, severity):
    streams[2] = (*streams[2][:4], times, ["open", "closed"])
    with pytest.warns(ss.SteadyspecWarning, match="lie outside the recording") as caught:
        ss.read_recording(write_xdf(tmp_path / "a.xdf", streams))
    assert caught[-1].message.note.severity == severity


def test_egis_simple_binary_in_ad_units(tmp_path, rng):
    counts = rng.integers(-500, 500, (500, 32)).astype(">i2")
    header = struct.pack(">i6hi5hih", 2, 2020, 1, 2, 3, 4, 5, 0, 250, 32, 1, 16, 5000, 500, 0)
    (tmp_path / "a.raw").write_bytes(header + counts.tobytes())
    microvolts = ss.read_recording(tmp_path / "a.raw").get_data("eeg") * 1e6
    assert_allclose(microvolts, counts.T * (5000 / 2**16))


@pytest.mark.parametrize(("unit", "volts"), [(b"\xb5V", 1e-6), (b"uV", 1e-6), (b"mV", 1e-3)])
def test_gdfs_units(tmp_path, rng, unit, volts):
    counts = rng.integers(-500, 500, (4, 2, 100)).astype("<i2")
    top = 100e-6 / volts
    header = b"GDF 1.25" + b"X X".ljust(160) + b"2020010203040500"
    header += struct.pack("<q44xqIII", 768, 4, 1, 1, 2)
    header += b"Cz".ljust(16) + b"Pz".ljust(176) + unit.ljust(8) * 2
    header += struct.pack(
        "<4d4q160x4i64x", -top, -top, top, top, *[-1000] * 2, *[1000] * 2, 100, 100, 3, 3
    )
    (tmp_path / "a.gdf").write_bytes(header + counts.tobytes() + bytes([1, 100]) + bytes(6))
    microvolts = ss.read_recording(tmp_path / "a.gdf").get_data() * 1e6
    assert_allclose(microvolts, np.hstack(list(counts)) / 10, atol=1e-6)


@pytest.mark.parametrize("gains", ["2 0.1 0.2", "{ a b } 0.1muV 0.0002mV"])
def test_bci2000_with_its_gains_offsets_and_names(tmp_path, rng, gains):
    frames = np.zeros(500, [("signals", "<i2", 2), ("states", "<u2")])
    frames["signals"] = rng.integers(-500, 500, (500, 2))
    frames["states"] = 1 + 2 * 200 * (np.arange(500) == 77)
    lines = [
        "BCI2000V= 1.1 HeaderLen= 600 SourceCh= 2 StatevectorLen= 2 DataFormat= int16",
        "[ State Vector Definition ]\r\nRunning 1 0 0 0\r\nStimulusCode 8 0 0 1",
        "[ Parameter Definition ]\r\nSource:Signal%20Properties int SamplingRate= 250Hz 256 1 %",
        "Source list ChannelNames= 2 Cz EEG%20Pz % % % // names",
        f"Source floatlist SourceChGain= {gains} 1 % % // gains",
        "Source floatlist SourceChOffset= 2 10 0 0 % %\r\n",
    ]
    (tmp_path / "a.dat").write_bytes("\r\n".join(lines).encode().ljust(600) + frames.tobytes())
    raw = ss.read_recording(tmp_path / "a.dat")
    assert (raw.ch_names, raw.info["sfreq"]) == (["Cz", "Pz", "StimulusCode"], 250)
    assert_allclose(raw.get_data("eeg").T * 1e6, (frames["signals"] - [10, 0]) * [0.1, 0.2])
    by_mne = mne.io.read_raw(tmp_path / "a.dat", preload=True)
    assert_allclose(raw.get_data("stim"), by_mne.get_data("stim"))


def test_an_epoched_curry_file(real_data, tmp_path):
    original = real_data / "ordinary/vendors/test_bdf_stim_channel Curry 8.cdt"
    header = original.with_suffix(".cdt.dpa").read_text()
    header = re.sub(r"(NumSamples\s*=\s*)5000", r"\g<1>1000", header)
    header = re.sub(r"(NumTrials\s*=\s*)1", r"\g<1>5", header)
    lists = {"LABELS": "go\n" * 5, "INFORMATION": "1\t1\t7\t1\t0\t0\t0\n" * 5}
    for name, rows in lists.items():
        header += f"\nEPOCH_{name} START_LIST\t# Do not edit!\n{rows}EPOCH_{name} END_LIST\n"
    (tmp_path / "a.cdt.dpa").write_text(header)
    (tmp_path / "a.cdt").write_bytes(original.read_bytes())
    epochs = ss.read_recording(tmp_path / "a.cdt")
    assert_allclose(np.hstack(list(epochs.get_data())), ss.read_recording(original).get_data())
    assert len(epochs) == 5
