"""A BIDS data set's sidecars."""

import json

import mne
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
    (root / absent).write_text(stub) if stub else (root / absent).symlink_to(".git/annex/objects/x")
    with pytest.raises(ss.InputError, match="content was never fetched"):
        analysed(root)
