import re
import sys

import mne
import pytest
from hypothesis import given
from hypothesis import strategies as st

import steadyspec as ss
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.entries import folder_name
from steadyspec.project.config import load_config


def config_of(*paths):
    return load_config(overrides={"datasets": {"mine": {"paths": list(map(str, paths))}}})


def make(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def test_a_folder_gives_each_recording_once_under_its_own_name(tmp_path):
    parts = ["x.eeg", "x.vmrk", "y.fdt", "out/results/a.npz"]
    others = [".hidden.edf", "photo {a}.png", "lone.fdt", "notes.txt", "sheet.csv"]
    whole = [
        "one/rest.edf",
        "two/rest.EDF",
        "x.vhdr",
        "y.set",
        "z.fif",
        "z-1.fif",
        "it's {a} [.bdf" if sys.platform == "win32" else "it's {a} *.bdf",
    ]
    texts = {"notes.txt": "All went well.", "sheet.csv": "id,path\n", "t.csv": "1.5,2.5\n" * 200}
    make(tmp_path, dict.fromkeys([*parts, *others, *whole, "out/config/config.yaml"], "x") | texts)
    cohort = load_cohort(config_of(tmp_path))
    assert set(cohort.entries) == {"one_rest", "two_rest", "x", "y", "z", "z-1", "it_s_a", "t"}
    assert cohort.passed_over.keys() == {str(tmp_path / name) for name in others}


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    ("name", "naming"),
    [("a_raw.fif", "neuromag"), ("a_eeg.fif", "bids"), ("a_raw.fif.gz", "neuromag")],
)
def test_a_split_fif_is_one_recording(tmp_path, make_raw, name, naming):
    make_raw(300).save(tmp_path / name, split_size=1_200_000, split_naming=naming)
    assert len(list(tmp_path.iterdir())) > 2
    cohort = load_cohort(config_of(tmp_path))
    (entry,) = cohort.entries.values()
    assert (ss.read_recording(entry.path).n_times, cohort.passed_over) == (30_000, {})
    assert len(cohort.reading(entry).files) == len(list(tmp_path.iterdir()))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_content_decides_what_is_a_recording(tmp_path, make_raw, write_edf, noise):
    make_raw().save(tmp_path / "monday_eve.fif")
    mne.Annotations(1, 1, "x").save(tmp_path / "a-annot.fif")
    write_edf(tmp_path / "x.edf", {"Cz": (noise(500), 100, "uV")}).rename(tmp_path / "export.001")
    write_edf(tmp_path / "stages.edf", {}, [(0, 30, "Sleep stage W")])
    (tmp_path / "photo.raw").write_bytes(b"II*\0")
    cohort = load_cohort(config_of(tmp_path))
    assert (set(cohort.entries), len(cohort.passed_over)) == ({"monday_eve", "export"}, 3)
    assert ss.read_recording(tmp_path / "export.001").ch_names == ["Cz"]


def test_a_bids_root_gives_people_sessions_and_groups(tmp_path):
    name = "sub-007/ses-a/eeg/sub-007_ses-a_task-rest_eeg.edf"
    people = "participant_id\tgroup\nsub-007\tcontrol\n"
    files = {"dataset_description.json": "{}", name: "x", f"derivatives/clean/{name}": "x"}
    make(tmp_path, files | {"participants.tsv": people})
    (entry,) = load_cohort(config_of(tmp_path)).entries.values()
    assert entry.labels == {
        "person": "007",
        "session": "a",
        "condition": "rest",
        "group": "control",
    }


def test_ids_that_would_share_a_folder_are_refused(tmp_path):
    make(tmp_path, {"sheet.csv": "id,path\nRest,a.edf\nrest,b.edf"})
    with pytest.raises(ss.InputError, match=r"line 3: the id 'rest' is already taken.*line 2"):
        load_cohort(config_of(tmp_path / "sheet.csv"))


def test_an_empty_folder_is_explained(tmp_path):
    with pytest.raises(ss.InputError, match="no recording was found"):
        load_cohort(config_of(tmp_path))


@given(st.text(min_size=1, max_size=300), st.text(min_size=1))
def test_any_id_gets_a_safe_folder_of_its_own(first, second):
    assert re.fullmatch(r"\w[\w.-]*", folder_name(first))
    assert len(folder_name(first).encode()) < 128
    assert (folder_name(first) == folder_name(second)) == (first == second)


def test_a_companion_file_is_among_those_that_a_job_depends_on(tmp_path):
    make(tmp_path, {"a.vhdr": "DataFile=other.dat\n", "other.dat": "1"})
    config = config_of(tmp_path / "a.vhdr")
    (entry,) = load_cohort(config).entries.values()
    assert str(tmp_path / "other.dat") in load_cohort(config).reading(entry).files
