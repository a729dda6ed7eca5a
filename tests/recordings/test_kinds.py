"""What is taken for EEG."""

import pytest

import steadyspec as ss
from steadyspec.recordings.channels.kinds import decide_kinds, take_as_eeg
from steadyspec.recordings.channels.labels import name_and_place
from steadyspec.recordings.files.source import Channel

SIX = ["F3", "F4", "C3", "C4", "O1", "O2"]
SOCKETS = [f"{bank}{number}" for bank in "ABCD" for number in range(1, 33)]


def numbered(form, count):
    return [form.format(number) for number in range(1, count + 1)]


@pytest.mark.parametrize(
    ("eeg", "others"),
    [
        (SIX, ["CQ_F3", "RAW_CQ", "COUNTER", "INTERPOLATED", "GYROX", "HEO", "VEOU", "LAT"]),
        (SIX, ["Kinn", "Atmung", "Bein li", "IO1", "Mikro", "xyz"]),
        (SIX, numbered("X{}", 11)),
        (SIX, numbered("EXG{}", 8)),
        (["F3:M2", "C3A2", "C4_M1", "O1/A2"], ["E1:M2", "E2-M1", "E1", "PTAF", "Cannula"]),
        (["EEG FP1-REF", "EEG T1-REF", "EEG C3-REF"], ["EEG 26-REF", "EEG EKG1-REF", "IBI"]),
        (["EEG", "EEG(sec)"], ["H.R.", "NEW AIR", "THOR RES"]),
        (SOCKETS, ["EXG1", "EXG2", "GSR1", "Plet"]),
        ([*numbered("E{}", 128), "Cz"], ["DIN1", "ECG"]),
        ([*numbered("E{}", 64), "VREF"], []),
        (numbered("{}", 32), ["VEOGR", "LEFT_EAR"]),
        (numbered("Channel {}", 8), ["Taste"]),
        ([*numbered("LA{}", 10), *numbered("RH{}", 10), "Cz"], ["EKG"]),
        ([*numbered("{}Z", 9), *numbered("{}LA", 5), *numbered("{}RC", 7)], ["BIP1"]),
        (["C3-A2", "C4-A1"], numbered("X{}", 18)),
        ([f"EEG {name}-REF" for name in SIX], numbered("EEG {}-REF", 128)[24:]),
        (numbered("A{}", 32), numbered("EX{}", 8)),
        (numbered("X{}", 8), ["ECG"]),
        (numbered("1-G{}", 32), []),
        *(([f"{name}-{end}" for name in SIX], ["Therm", "E1"]) for end in ("A1A2", "G2", "Ohr")),
        (numbered("EEG{}", 3), numbered("EEG{}_Off", 3)),
        (["F3-RM", "F4-LM", "C3-RM", "C4-LM"], ["Therm"]),
        ([*numbered("E{}", 124)[8::7], "Cz", "Fz"], []),
        (numbered("EXG Channel {}", 8), numbered("Analog Channel {}", 3)),
        (["left", "right"], ["ECG"]),
    ],
)
def test_eeg_takes_positive_evidence(eeg, others):
    channels = [Channel(label, 256, 1000, 1e-6) for label in [*others[:1], *eeg, *others[1:]]]
    decide_kinds(channels)
    assert [channel.label for channel in channels if channel.kind == "eeg"] == eeg


def test_a_file_that_calls_everything_eeg_is_not_believed():
    for others, is_believed in ((["Nase"], True), (["Nase", "Timestamp"], False)):
        channels = [Channel(label, 256, 1000, 1e-6) for label in [*SIX, *others]]
        take_as_eeg(channels)
        decide_kinds(channels)
        assert (channels[len(SIX)].kind == "eeg") == is_believed


def test_an_unknown_label_is_named_and_can_be_asked_for(analysed, write_edf, noise, tmp_path):
    path = write_edf(tmp_path / "a.edf", {n: (noise(3000), 100, "uV") for n in ("Cz", "Stirn")})
    with pytest.warns(ss.SteadyspecWarning, match="name no known electrode: Stirn"):
        assert ss.read_recording(path).get_channel_types() == ["eeg", "misc"]
    findings = analysed(path, {"preprocessing": {"channels": ["Cz", "Stirn"]}})
    assert list(findings.sidecar["segments"]["kept"]) == ["Cz", "Stirn"]
    assert findings.sidecar["warnings"] == []


def test_other_signals_stay_out_of_the_average(analysed, write_edf, noise, tmp_path):
    signals = {name: (noise(7680) / 2, 128, "uV") for name in SIX}
    signals |= {name: (noise(7680) * 10, 128, "uV") for name in ("HEO", "CQ_O1", "Kinn")}
    path = write_edf(tmp_path / "a.edf", signals | {"A2-A1": (noise(7680), 128, "uV")})
    bands = analysed(path, {"preprocessing": {"reference": "average"}}).tables["band_power"]
    beta = bands.query("band == 'beta' and estimator == 'mean'").set_index("channel")["power"]
    assert beta[SIX].mean() == pytest.approx(100 * 9 / 64 * 5 / 6, rel=0.05)
    assert beta["A2-A1"] == pytest.approx(400 * 9 / 64, rel=0.1)


def test_a_whole_ten_ten_cap_is_not_taken_for_sockets():
    labels = [*numbered("C{}", 6), *numbered("F{}", 8), *numbered("P{}", 8), "Cz", "Oz", "T3"]
    channels = [Channel(label, 256, 1000, 1e-6, kind="eeg") for label in labels]
    name_and_place(channels)
    assert all(channel.position for channel in channels)


@pytest.mark.parametrize("chosen", [None, ["C1", "C2", "C3", "C4"]])
def test_socket_numbers_have_no_positions_and_no_twins(
    analysed, write_edf, noise, tmp_path, chosen
):
    labels = [f"{bank}{number}" for bank in "ABCD" for number in range(1, 7)]
    path = write_edf(tmp_path / "a.bdf", {name: (noise(3840), 128, "uV") for name in labels})
    findings = analysed(path, {"preprocessing": {"channels": chosen}})
    assert findings.tables["channels"]["x"].isna().all()
    assert not findings.tables["parameters"]["parameter"].str.startswith("left_right").any()
    assert "BioSemi" in findings.sidecar["warnings"][0]
