"""A BIDS data set's sidecars."""

import json
import sys

import mne
import numpy as np
import pytest

import steadyspec as ss
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.project.config import load_config

NAME = "sub-01/eeg/sub-01_task-rest_acq-dry_run-02_eeg"
TABLE = "name\ttype\tstatus\thigh_cutoff\nOz\tEEG\tgood\t30\nFz\tEEG\tbad\t30\nCz\tVEOG\tn/a\tn/a\n"


@pytest.fixture
def root(tmp_path):
    (tmp_path / "sub-01/eeg").mkdir(parents=True)
    (tmp_path / "dataset_description.json").write_text("{}")
    return tmp_path


def cohort_of(root):
    return load_cohort(load_config(overrides={"datasets": {"mine": {"paths": [str(root)]}}}))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("epoched", [False, True])
@pytest.mark.parametrize(
    "table", ["task-rest_channels.tsv", "sub-01/sub-01_channels.tsv", NAME[:-3] + "channels.tsv"]
)
def test_sidecars_are_inherited_and_matched_by_name(root, make_raw, epoched, table):
    raw = make_raw()
    (mne.make_fixed_length_epochs(raw, 3.0, preload=True) if epoched else raw).export(
        root / f"{NAME}.set"
    )
    (root / "task-other_channels.tsv").write_text(TABLE.replace("good", "bad"))
    (root / "channels.tsv").write_text(TABLE.replace("good", "bad"))
    (root / table).write_text(TABLE)
    read = ss.read_recording(root / f"{NAME}.set")
    assert (ss.psd(read).channels, read.info["lowpass"]) == (("Oz",), 30)


def test_an_inherited_sidecar_changes_the_job_and_is_part_of_the_recording(root, make_raw):
    make_raw().save(root / f"{NAME}.fif")
    cohort = cohort_of(root)
    (entry,) = cohort.entries.values()
    assert (entry.labels["acq"], entry.labels["run"]) == ("dry", "02")
    before = cohort.reading(entry)
    (root / "task-rest_eeg.json").write_text('{"PowerLineFrequency": 60}')
    assert cohort.reading(entry) != before
    assert cohort_of(root).passed_over == {}
    assert ss.read_recording(entry.path).info["line_freq"] == 60


def test_events_positions_and_the_reference_are_used(root, make_raw, analysed):
    raw = make_raw(channels=("a", "b", "c")).apply_function(lambda x: 0 * x, "c")
    raw.save(root / f"{NAME}.fif")
    (root / "task-rest_events.tsv").write_text(
        "onset\tduration\ttrial_type\n3\t6\tBAD_move\nn/a\t0\tx"
    )
    (root / "task-rest_eeg.json").write_text(json.dumps({"EEGReference": "c"}))
    (root / "sub-01/eeg/sub-01_space-CTF_coordsystem.json").write_text(
        '{"EEGCoordinateSystem": "CTF"}'
    )
    (root / "sub-01/eeg/sub-01_space-CTF_electrodes.tsv").write_text(
        "name\tx\ty\tz\na\t90\t0\t0\nb\t0\t80\t0\nc\t0\t0\t99"
    )
    findings = analysed(root, {"preprocessing": {"reference": "average"}})
    assert findings.sidecar["segments"]["kept"] == {"a": 8, "b": 8, "c": 8}
    assert findings.tables["channels"][["x", "y"]].to_numpy().tolist()[:2] == [
        [0, 0.09],
        [-0.08, 0],
    ]


@pytest.mark.parametrize("absent", [f"{NAME}.fif", "task-rest_channels.tsv"])
@pytest.mark.parametrize(
    "stub", [None, "/annex/objects/MD5E-s1--0.fif", "version https://git-lfs.example/v1"]
)
def test_content_that_was_never_fetched_is_a_failure(root, make_raw, analysed, absent, stub):
    make_raw().save(root / f"{NAME}.fif")
    (root / absent).unlink(missing_ok=True)
    if stub:
        (root / absent).write_text(stub)
    elif sys.platform == "win32":
        pytest.skip("git-annex leaves stubs there, not links")
    else:
        (root / absent).symlink_to(".git/annex/objects/x")
    with pytest.raises(ss.InputError, match="content was never fetched"):
        analysed(root)


def test_an_epoched_recording_in_a_continuous_format_is_cut(root, make_raw, analysed):
    offsets = np.repeat([0, 1e-3] * 10, 200)
    make_raw(40).apply_function(lambda x: x + offsets).save(root / f"{NAME}.fif")
    (root / "task-rest_events.tsv").write_text("onset\tduration\ttrial_type\n4.5\t0.5\tBAD_move")
    (root / "task-rest_eeg.json").write_text('{"RecordingType": "epoched", "EpochLength": 2}')
    spectrum = ss.psd(ss.read_recording(root / f"{NAME}.fif"), estimator="mean")
    assert spectrum.n_segments.tolist() == [19] * 3
    assert spectrum.power[:, 2:9].mean() == pytest.approx(20e-6**2 / 50, rel=0.2)
    assert analysed(root).sidecar["segments"]["kept"]["Cz"] == 19


@pytest.mark.parametrize("kind", ["epoched", "discontinuous"])
def test_joins_that_nothing_locates_are_warned_of(root, make_raw, kind):
    make_raw().save(root / f"{NAME}.fif")
    (root / "task-rest_eeg.json").write_text(json.dumps({"RecordingType": kind}))
    with pytest.warns(ss.SteadyspecWarning, match="nothing says where the joins are"):
        ss.read_recording(root / f"{NAME}.fif")


@pytest.mark.parametrize(("cell", "delimiter"), [("Fz+Oz", "+"), ("FZ; Oz", ""), ("Fz Oz", " ")])
def test_an_event_may_be_about_several_channels(root, make_raw, cell, delimiter):
    make_raw().save(root / f"{NAME}.fif")
    table = f"onset\tduration\ttrial_type\tchannel\n3\t6\tBAD_lead\t{cell}"
    (root / "task-rest_events.tsv").write_text(table)
    (root / "task-rest_events.json").write_text(json.dumps({"channel": {"Delimiter": delimiter}}))
    raw = ss.read_recording(root / f"{NAME}.fif")
    assert ss.psd(raw, estimator="mean").n_segments.tolist() == [8, 10, 8]


@pytest.mark.parametrize(
    "filters",
    [
        {"HighpassFilter": {"CutoffFrequency": 0.5}, "LowPassFilter": {"Cutoff (Hz)": "30"}},
        {
            "Highpass RC filter": {"Half amplitude cutoff (Hz)": 0.5, "Roll-off": "6dB/Octave"},
            "Anti-aliasing filter": {"half-amplitude cutoff (Hz)": 30, "order": 5},
        },
        {"Bandpass": {"LowCutoff": 0.5, "HighCutoff": 30, "Order": 4}},
        {"band-pass": {"low": 0.5, "high": 30}, "notch": {"low cutoff": 49, "high cutoff": 51}},
        {"BandPassFilter": {"cutoff": [0.5, 30]}},
        {"Bandpass": "0.5-30 Hz"},
        {"FIR": {"l_freq": 0.5, "h_freq": 30, "l_trans_bandwidth": 2}},
        {"HP": {"TimeConstant": 0.3183}, "LP": {"Frequency": 0.03, "Unit": "kHz"}},
        {"a": {"type": "highpass", "cutoff": 0.5}, "b": {"Type": "Low-pass", "Frequency": "30Hz"}},
        {"high_pass": 0.5, "low_pass": "30 Hz", "ADC's decimation": {"-3dB point": "n/a"}},
        "High-pass 0.5 Hz, low-pass 30 Hz",
    ],
    ids=str,
)
def test_filters_in_their_usual_spellings(root, make_raw, filters):
    make_raw().save(root / f"{NAME}.fif")
    (root / "task-rest_eeg.json").write_text(json.dumps({"SoftwareFilters": filters}))
    (root / "task-rest_ieeg.json").write_text('{"SoftwareFilters": {"lowpass": 9}}')
    info = ss.read_recording(root / f"{NAME}.fif").info
    assert (info["highpass"], info["lowpass"]) == pytest.approx((0.5, 30), rel=1e-3)


@pytest.mark.parametrize("ids", [["sub-01", "sub-02", "sub-03"], ["01", "02", "03"], "123"])
def test_participants_labels_are_all_kept(root, make_raw, ids):
    make_raw().save(root / f"{NAME}.fif")
    rows = [f"{sex}\t{id}\tpatient\t2" for sex, id in zip(["M", "male", "male"], ids, strict=True)]
    header = "sex\tparticipant_id\tcondition\tsession"
    (root / "participants.tsv").write_text("\n".join([header, *rows]))
    (entry,) = cohort_of(root).entries.values()
    wanted = {
        "sex": "male",
        "condition": "rest",
        "participant_condition": "patient",
        "session": "2",
    }
    assert wanted.items() <= entry.labels.items()
