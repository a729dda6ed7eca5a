"""Devices' layouts of text, files that are not EEG, and a user's own word on what a file is."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.cli import main
from steadyspec.commands import analyze
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.discover import discover
from steadyspec.project.config import load_config

SAMPLES = np.random.default_rng(0).normal(scale=20, size=(4, 1000)).round(2)
ROWS = np.arange(1000)
NAMES = ["F3", "F4", "O1", "O2"]


def rows_of(*columns, mark=","):
    return [mark.join(map(str, row)) for row in zip(*columns, strict=True)]


@pytest.fixture
def write(tmp_path):
    def write(lines, name="a.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", "utf-8")
        return tmp_path / name

    return write


def assert_has(raw, names, sfreq, samples=SAMPLES):
    assert (raw.copy().pick("eeg").ch_names, raw.info["sfreq"]) == (names, sfreq)
    assert_allclose(raw.get_data("eeg") * 1e6, samples, atol=1e-6)


def test_dsis_comments_give_the_unit_the_rate_and_mains(write):
    comments = ["Mains_Frequency_(Hz) =,60", "Sample_Frequency_(Hz) =,300", "Filter_Delay_(ms) =,4"]
    comments += ["Sensor_Data_Units =,uV", "Time =,12:11:12", "Reference location:,Pz"]
    rows = rows_of((ROWS / 300).round(4), *SAMPLES, 0 * ROWS, ROWS % 256, [""] * 1000)
    header = "Time,F3,F4,O1,O2,Trigger,ADC_Sequence,Comments"
    raw = ss.read_recording(write([*(f"# {line},,,,,," for line in comments), header, *rows]))
    assert_has(raw, NAMES, 300)
    assert raw.info["line_freq"] == 60


@pytest.mark.parametrize(
    "title",
    [
        "title:rest, sampling:128, labels:COUNTER F3 F4 O1 O2, chan:5, units:emotiv",
        "# fs = 128\n# Channels: F3, F4, O1, O2",
        "Sampling rate: 128 Hz; channel names: n;F3;F4;O1;O2",
    ],
)
def test_labels_in_a_title_name_the_columns(write, title):
    path = write([title, *rows_of(ROWS % 128, *SAMPLES)])
    assert_has(ss.read_recording(path, unit="uV"), NAMES, 128)


def test_labels_that_do_not_fit_the_columns_are_not_dropped_in_silence(write):
    with pytest.warns(ss.SteadyspecWarning, match="lists 2 labels"):
        ss.read_recording(write(["# labels: Cz Pz", *rows_of(*SAMPLES)]), 128, "uV")


@pytest.mark.parametrize("n_zeros", [1, 3])
def test_a_first_row_of_zeros_beside_railed_channels(write, n_zeros):
    eeg = np.r_[SAMPLES[:2] + 9000, np.full((6, 1000), -187500.02)]
    rows = rows_of(ROWS % 256, *eeg, *np.zeros((3, 1000)))
    path = write(
        ["%OpenBCI Raw EEG Data", "%Sample Rate = 250.0 Hz", *["0," * 11 + "0"] * n_zeros, *rows]
    )
    assert_has(ss.read_recording(path), [f"ch{n}" for n in range(1, 9)], 250, eeg)


@pytest.mark.parametrize("n_events", [1, 3])
def test_mind_monitor_may_begin_with_an_event(write, n_events):
    stamps = pd.Timestamp("2020-01-01") + pd.to_timedelta(ROWS / 256, "s")
    header = "TimeStamp,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,Elements"
    events = ["2020-01-01 00:00:00.000,,,,,,/muse/event/connected MuseS-1"] * n_events
    rows = rows_of(stamps.strftime("%Y-%m-%d %H:%M:%S.%f"), *SAMPLES, SAMPLES[0] * 2)
    rows.insert(512, "2020-01-01 00:00:02.000,,,,,,/muse/elements/blink")
    raw = ss.read_recording(write([header, *events, *rows]))
    assert_has(raw, ["TP9", "AF7", "AF8", "TP10"], 256)
    assert list(raw.annotations.description)[-1:] == ["Elements//muse/elements/blink"]
    assert raw.annotations.onset[-1] == 2


@pytest.mark.parametrize("names", [["10", "14", "15", "2"], NAMES])
def test_openvibe(write, names):
    events = [",,"] * 1000
    events[480] = "32775:33282,2.0:2.02,0:1.5"
    events[736] = "769,3.0,0"
    header = f"Time:250Hz,Epoch,{','.join(names)},Event Id,Event Date,Event Duration"
    path = write([header, *rows_of(ROWS / 250, ROWS // 32, *SAMPLES, events)])
    raw = ss.read_recording(path, unit="uV")
    assert_has(raw, names, 250)
    assert list(raw.annotations.description) == ["32775", "33282", "769"]
    assert_allclose([raw.annotations.onset, raw.annotations.duration], [[2, 2.02, 3], [0, 1.5, 0]])


def test_pandas_column_numbers_are_no_sample(write):
    path = write(["0,1,2,3", *rows_of(*SAMPLES)])
    assert_has(ss.read_recording(path, 128, "uV"), ["ch1", "ch2", "ch3", "ch4"], 128)


def test_a_column_of_words_becomes_states_or_is_named(write):
    words = np.repeat(["open", "closed"], 500)
    raw = ss.read_recording(write(["Cz,eyes", *rows_of(SAMPLES[0], words)]), 100, "uV")
    assert list(raw.annotations.description) == ["eyes/open", "eyes/closed"]
    assert raw.annotations.duration.tolist() == [5, 5]
    path = write(["Cz,hash", *rows_of(SAMPLES[0], [f"x{row}" for row in ROWS])])
    with pytest.warns(ss.SteadyspecWarning, match="column hash holds text"):
        ss.read_recording(path, 100, "uV")


@pytest.mark.parametrize("names", ["ax,ay,az,gx", "x,y,z,roll", "left,right,front,back"])
@pytest.mark.parametrize("unit", [None, "uV"])
def test_motion_is_not_eeg_with_or_without_a_unit(write, analysed, names, unit):
    path = write([f"time,{names}", *rows_of(ROWS / 20, *SAMPLES)])
    with pytest.raises(ss.InputError, match="no EEG channel is left"):
        analysed(path, {"unit": unit})
    with pytest.warns(ss.SteadyspecWarning, match="None of its channels is EEG"):
        ss.read_recording(path, unit=unit)


@pytest.mark.parametrize("header", ["Start,Duration,Amplitude", "[vis1_Spindles/C3-A1]", ""])
@pytest.mark.parametrize("hints", [{}, {"sfreq": 100, "unit": "uV"}])
def test_a_list_of_spindles_is_not_eeg(write, rng, header, hints):
    onsets = np.cumsum(1 + rng.exponential(10, 300)).round(2)
    path = write([header, *rows_of(onsets, *rng.uniform(0.5, 2, (2, 300)).round(2))])
    with pytest.raises(ss.InputError, match="a list of events"):
        ss.read_recording(path, **hints)


@pytest.mark.parametrize(
    ("read_as", "lines", "names"),
    [
        ("text_stacked", map(str, SAMPLES.ravel()), NAMES),
        ("text_stacked", [" ".join(map(str, SAMPLES.ravel()))], NAMES),
        ("text_rows", ["Rest, eyes closed", *rows_of(*SAMPLES.T, mark=" ")], NAMES),
        ("text", rows_of(SAMPLES[0], ROWS, *SAMPLES), ["skip", "counter", *NAMES]),
        ("csv", ["a,b,c,d", *rows_of(*SAMPLES)], NAMES),
    ],
    ids=["stacked", "stacked in a line", "rows", "columns", "renamed"],
)
def test_a_layout_can_be_stated_in_python_the_sheet_and_the_config(write, read_as, lines, names):
    path = write(lines, "a.eea")
    with pytest.raises(ss.InputError, match=r"format is not known.*read_as.*text_stacked"):
        ss.read_recording(path, 128, "uV")
    assert_has(ss.read_recording(path, 128, "uV", read_as=read_as, column_names=names), NAMES, 128)
    sheet = write(["path,read_as,column_names", f"a.eea,{read_as},{' '.join(names)}"], "s.csv")
    write(["Recorded in May."] * 100, "README.md")
    stated = {"read_as": read_as, "column_names": names}
    for dataset in ({"paths": [str(sheet)]}, {"paths": [str(path.parent)]} | stated):
        cohort = load_cohort(load_config(overrides={"datasets": {"mine": dataset}}))
        (entry,) = cohort.entries.values()
        hints = cohort.reading(entry).hints
        assert (entry.path, list(hints.column_names)) == (str(path), names)
        assert hints.read_as in (read_as, "text")


def test_a_stated_layout_that_does_not_fit_is_refused(write):
    stacked = write(map(str, SAMPLES.ravel()), "a.eea")
    for path, stated, message in [
        (stacked, {"read_as": "text_stacked", "column_names": "a,b,c"}, "into 3 channels"),
        (stacked, {"read_as": "text_stacked"}, "List every channel"),
        (stacked, {"read_as": "text stack"}, "Did you mean 'text_stacked'"),
        (write(rows_of(*SAMPLES)), {"column_names": "a,b"}, "4 columns, and column_names has 2"),
    ]:
        with pytest.raises(ss.InputError, match=message):
            ss.read_recording(path, 128, "uV", **stated)


def test_a_wrong_clock_can_be_skipped_as_the_refusal_says(write):
    path = write(["time,F3,F4,O1,O2", *rows_of(ROWS / 100, *SAMPLES)])
    with pytest.raises(ss.InputError, match='"skip" in column_names'):
        ss.read_recording(path, 250, "uV")
    assert_has(ss.read_recording(path, 250, "uV", column_names=["skip", *NAMES]), NAMES, 250)


def test_an_arrays_channels_can_be_named(tmp_path):
    np.save(tmp_path / "a.npy", np.r_[SAMPLES, SAMPLES[:2]])
    raw = ss.read_recording(tmp_path / "a.npy", 128, "uV", column_names=[*NAMES, "ECG", "skip"])
    assert_has(raw, NAMES, 128)


def test_text_saved_as_dat_is_found_and_read(write):
    path = write(rows_of(*SAMPLES, mark="\t"), "a.dat")
    assert [entry.path for entry in discover([path.parent], {})] == [str(path)]
    assert_has(ss.read_recording(path, 128, "uV"), ["ch1", "ch2", "ch3", "ch4"], 128)


@pytest.mark.parametrize("n_axes", [0, 3])
def test_enobio(write, n_axes):
    eeg = np.r_[SAMPLES, -SAMPLES]
    others = [*np.tile(SAMPLES[0] * 50, (n_axes, 1)), 7 * (ROWS == 500), 1600000000000 + 2 * ROWS]
    path = write(rows_of(*(eeg * 1000).round().astype(int), *others, mark="\t"), "a.easy")
    assert_has(ss.read_recording(path), [f"ch{n}" for n in range(1, 9)], 500, eeg)
    names = [*NAMES, "C3", "C4", "Cz", "Pz"]
    info = ["Number of EEG channels: 8", "EEG sampling rate: 500 Samples/second", "EEG units: nV"]
    info += ["Effective EEG sampling rate: 499.9", "Number of packets lost: 0(0.00%)"]
    write([*info, *(f"\tChannel {n}: {name}" for n, name in enumerate(names, 1))], "a.info")
    raw = ss.read_recording(path)
    assert_has(raw, names, 500, eeg)
    assert np.flatnonzero(raw.get_data("stim")).tolist() == [500]
    assert len(discover([path.parent], passed_over := {})) == 1
    assert not passed_over


@pytest.mark.parametrize("clock", ["column", "index"])
def test_parquet(tmp_path, clock):
    pytest.importorskip("pyarrow")
    table = pd.DataFrame(SAMPLES.T, columns=NAMES).assign(eyes=np.repeat(["open", "closed"], 500))
    stamps = pd.date_range("2024-01-01", periods=1000, freq="4ms")
    table = table.assign(time=ROWS / 250) if clock == "column" else table.set_axis(stamps)
    table.to_parquet(tmp_path / "a.parquet")
    raw = ss.read_recording(tmp_path / "a.parquet", unit="uV")
    assert_has(raw, NAMES, 250)
    assert len(raw.annotations) == 2


def test_analyze_finds_a_sheets_paths_from_the_working_folder(tmp_path, write, monkeypatch):
    (tmp_path / "sheets").mkdir()
    path = write(rows_of(*SAMPLES))
    write(["path", "a.csv"], "sheets/s.csv")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(analyze, "_run", lambda out, cores: 1)
    (tmp_path / "out/logs").mkdir(parents=True)
    (tmp_path / "out" / analyze.LOG).touch()
    main(["analyze", "sheets/s.csv", "--out", "out"])
    monkeypatch.chdir(tmp_path / "out")
    config = load_config(overrides=analyze.read_yaml(analyze.PROJECT_CONFIG))
    assert [entry.path for entry in load_cohort(config).entries.values()] == [str(path)]


def test_the_sample_with_labels_in_its_title(real_data):
    raw = ss.read_recording(real_data / "ordinary/labels_in_title/rest.csv", unit="uV")
    assert (raw.pick("eeg").ch_names, raw.info["sfreq"]) == (["AF3", "T7", "Pz", "T8", "AF4"], 128)


def test_a_sentence_is_no_list_of_labels_and_a_lone_x_is_no_axis(write):
    path = write(["# Channels: left and right side", *rows_of(*SAMPLES)])
    assert_has(ss.read_recording(path, 128, "uV"), ["ch1", "ch2", "ch3", "ch4"], 128)
    path = write(["t,x", *rows_of(ROWS / 250, SAMPLES[0])])
    assert_has(ss.read_recording(path, unit="uV"), ["x"], 250, SAMPLES[:1])
