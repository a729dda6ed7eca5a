import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.recordings.spans import good_spans

SAMPLES = np.random.default_rng(0).normal(scale=20, size=(2, 300)).round(2)
TIMES = np.arange(300) / 125


def lines_of(header, *columns):
    return [header, *(",".join(map(str, row)) for row in zip(*columns, strict=True))]


@pytest.fixture
def read(tmp_path):
    def read(lines, encoding="utf-8", newline="\n", **hints):
        (tmp_path / "a.csv").write_text("\n".join(lines) + "\n", encoding, newline=newline)
        return ss.read_recording(tmp_path / "a.csv", **hints)

    return read


def microvolts(raw):
    return raw.get_data("eeg") * 1e6


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=120)
@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    marks=st.sampled_from(
        [(",", "."), (";", ","), ("\t", ","), ("\t", "."), (" ; ", "."), (", ", ".")]
    ),
    title=st.sampled_from([[], ["Rest, 3 May 2024", ""], ["# exported"]]),
    case=st.sampled_from([str, str.lower]),
    trailing=st.booleans(),
)
def test_however_it_is_saved_the_recording_is_the_same(
    read, encoding, newline, marks, title, case, trailing
):
    delimiter, decimal = marks
    lines = [
        case(line).replace(",", delimiter).replace(".", decimal) + delimiter * trailing
        for line in lines_of("Time (s),Fp1 (µV),O2 [µV]", TIMES, *SAMPLES)
    ]
    raw = read([*title, *lines[:40], "", delimiter * 2, *lines[40:]], encoding, newline)
    assert (raw.copy().pick("eeg").ch_names, raw.info["sfreq"]) == (["Fp1", "O2"], 125)
    assert_allclose(microvolts(raw), SAMPLES)


@pytest.mark.parametrize("header", ["n,a,b,c,state", "index,a,b,timestamp,label", ""])
def test_counters_clocks_and_labels_are_not_eeg(read, header):
    lines = lines_of(header, np.arange(300) % 256, *SAMPLES, 1.7e9 + TIMES, np.arange(300) // 100)
    raw = read(lines, unit="uV")
    assert raw.info["sfreq"] == 125
    assert_allclose(microvolts(raw), SAMPLES)


def test_an_accelerometer_is_known_by_its_name(read):
    assert (
        read(lines_of("Cz,Acc X", *SAMPLES), sfreq=125, unit="uV").get_channel_types()[1] == "misc"
    )


@pytest.mark.parametrize(
    "lines",
    [
        [" ".join(map(str, row)) for row in np.tile(SAMPLES, 2)],
        [f"  {a:9.2f}   {b:9.2f}" for a, b in np.tile(SAMPLES, 2).T],
    ],
    ids=["channels in rows", "aligned columns"],
)
def test_plain_numbers_without_a_header(read, lines):
    assert_allclose(microvolts(read(lines, sfreq=125, unit="uV")), np.tile(SAMPLES, 2))


def test_one_column_with_decimal_commas(read):
    lines = ["Cz", *(str(value).replace(".", ",") for value in SAMPLES[0])]
    assert_allclose(microvolts(read(lines, sfreq=125, unit="uV")), SAMPLES[:1])


@pytest.mark.parametrize("column", [("time", TIMES), ("counter", np.arange(300))], ids=["t", "n"])
def test_lost_samples_become_a_boundary(read, column):
    lines = lines_of(f"{column[0]},Cz", column[1], SAMPLES[0])
    with pytest.warns(ss.SteadyspecWarning, match="jumps 1 time"):
        raw = read(lines[:101] + lines[121:], sfreq=125, unit="uV")
    assert good_spans(raw) == [(0, 100), (100, 280)]


def test_a_clock_of_unknown_unit_gives_no_rate_and_a_known_one_is_not_contradicted(read):
    with pytest.raises(ss.InputError, match="does not say its sampling rate"):
        read(lines_of("time,Cz", TIMES * 1000, SAMPLES[0]), unit="uV")
    lines = lines_of("time_ms,Cz", TIMES * 1000, SAMPLES[0])
    assert read(lines, unit="uV").info["sfreq"] == 125
    with pytest.raises(ss.InputError, match="clock shows 125 samples a second"):
        read(lines, sfreq=250, unit="uV")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("1.5,oops", "line 51 has 'oops' in column O2"),
        ("1.5", "line 51 has 1 cell"),
        ("1,2,3", "line 51 has 3"),
    ],
)
def test_a_bad_line_is_named(read, line, message):
    lines = lines_of("Cz,O2", *SAMPLES)
    with pytest.raises(ss.InputError, match=message):
        read([*lines[:50], line, *lines[50:]], sfreq=125, unit="uV")


def test_a_row_of_units_is_joined_to_the_header(read):
    header, *rows = lines_of("time,Cz,O2,note", TIMES * 1000, *SAMPLES, ["rest"] * 300)
    raw = read([header, "ms,µV,µV,", *rows])
    assert (raw.copy().pick("eeg").ch_names, raw.info["sfreq"]) == (["Cz", "O2"], 125)


def test_a_flawed_first_row_is_not_taken_for_the_header(read):
    with pytest.raises(ss.InputError, match="line 2 has '#DIV/0!'"):
        read(["Cz,O2,note", "#DIV/0!,1.5,a", *lines_of("", *SAMPLES, ["a"] * 300)], sfreq=125)


def test_missing_cells_are_nan(read):
    lines = lines_of("Cz,O2", *SAMPLES)
    raw = read([*lines[:50], ",NaN", *lines[50:]], sfreq=125, unit="uV")
    assert np.flatnonzero(np.isnan(raw.get_data()).all(axis=0)).tolist() == [49]


def test_an_emotiv_pro_export(read, noise):
    names = "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4".split()  # noqa: SIM905
    samples = 4200 + noise(14, 300).round(2)
    header = ",".join(["EEG.Counter", *(f"{kind}.{n}" for kind in ("EEG", "CQ") for n in names)])
    lines = lines_of(header, np.arange(300) % 128, *samples, *np.full((14, 300), 4))
    raw = read(["title:rest, headset type:EPOCX, sampling rate:eeg_128;mot_32", *lines])
    assert (raw.copy().pick("eeg").ch_names, raw.info["sfreq"]) == (names, 128)
    assert_allclose(microvolts(raw), samples)


@pytest.mark.parametrize(
    ("name", "sfreq", "n_channels", "first"),
    [
        ("openbci/OpenBCI-sampleData-1-blinks-jawClench-alpha.txt", 250, 8, 61379.36),
        ("openbci/OpenBCI_GUI-v6-blinks-jawClench-alpha.txt", 250, 8, 61379.36),
        ("muse_csv/subjecta-relaxed-1.csv", 256, 4, 30.762),
        ("emotiv_csv/eeg-eye-state.csv", 128, 14, 4329.23),
    ],
)
def test_real_device_exports(real_data, name, sfreq, n_channels, first):
    raw = ss.read_recording(real_data / "formats" / name, sfreq if "emotiv" in name else None)
    assert (raw.info["sfreq"], len(microvolts(raw))) == (sfreq, n_channels)
    assert microvolts(raw)[0, 0] == pytest.approx(first)
