"""Which people, channels and time go into a contrast, and what is said of the rest."""

import subprocess
import sys

import mne
import numpy as np
import pandas as pd
import pytest
import yaml

import steadyspec as ss
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.io.tables import read_table
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings

pytestmark = pytest.mark.xdist_group("who_counts")
SHEET = """path,person,age,wave,group,good_channels
0_raw.fif,a,20,1,x,
1_raw.fif,b,30,1,x,
2_raw.fif,c,40,1,x,O1
3_raw.fif,d,50,1,y,
4_raw.fif,e,60,1,y,
5_raw.fif,f,70,1,,
6_raw.fif,a,21,2,x,
7_raw.fif,b,32,2,x,
8_raw.fif,c,41,2,x,
"""


def cohort_of(paths, contrast="term: age"):
    settings = {"datasets": {"mine": {"paths": [str(path) for path in paths]}}}
    changes = {"contrasts": {"it": yaml.safe_load(f"{{fmin: 2, fmax: 30, {contrast}}}")}}
    return load_cohort(load_config(overrides=settings | changes))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Power falls 0.1 dB a year. In the second and third files, O1 comes off for the task."""
    folder = tmp_path_factory.mktemp("who")
    rng = np.random.default_rng(0)
    (folder / "sheet.csv").write_text(SHEET)
    for row, age in enumerate(pd.read_csv(folder / "sheet.csv")["age"]):
        samples = (rng.normal(size=(4, 9000)) + rng.normal(size=9000)) * 1e-5 / 10 ** (age / 200)
        samples[2, 6600:] *= 20 if row in (1, 2) else 1
        raw = mne.io.RawArray(samples, mne.create_info(["F3", "F4", "O1", "O2"], 100, "eeg"))
        raw.set_annotations(mne.Annotations([0, 66, 30], [66, 24, 60], ["rest", "task", "late"]))
        raw.save(folder / f"{row}_raw.fif")
    cohort = cohort_of([folder / "sheet.csv"])
    for entry in cohort.entries.values():
        settings = AnalysisSettings.of(cohort.config)
        findings = analyze(entry.id, cohort.reading(entry), settings, None, 1)
        findings.save(folder / "results/recordings" / entry.folder)
    return folder


@pytest.fixture
def contrast(folder, monkeypatch):
    monkeypatch.chdir(folder)
    return lambda text: run_contrast(resolve_contrast("it", cohort_of(["sheet.csv"], text)))


def test_a_few_who_came_back_do_not_oust_the_rest(contrast):
    table, *_, sidecar = contrast("term: age, among: {state: rest}")
    assert table["difference_db"].mean() == pytest.approx(-0.1, abs=0.01)
    assert (sidecar["unit"], sidecar["people"]) == ("person", 6)
    assert "within only 3 of the 6 people" in str(sidecar["warnings"])


def test_where_most_came_back_the_rest_are_listed(contrast):
    sidecar = contrast("term: wave, among: {person: [a, b, c, d]}").sidecar
    assert (sidecar["unit"], sidecar["people"]) == ("paired person", 3)
    assert list(sidecar["excluded"]) == ["3_raw"]


def test_the_library_says_whom_pairing_leaves_out(rng):
    people = pd.DataFrame({"person": list("aabbccd"), "drug": ["no", "yes"] * 3 + ["no"]})
    spectra = [ss.psd(samples, 100) for samples in rng.normal(size=(7, 3000))]
    with pytest.warns(ss.SteadyspecWarning, match="leaves out the 1 who"):
        ss.compare_people(spectra, people, "drug", correction="fdr")


def test_a_missing_group_is_listed(contrast):
    assert contrast("term: group").sidecar["excluded"] == {"5_raw": "its group is missing"}


@pytest.mark.parametrize("span", ["", ", start: 1"], ids=["saved", "computed"])
def test_an_electrode_that_comes_off_for_one_state_stays_out_of_it(contrast, folder, span):
    side = "{{person: [{}], wave: 1, state: {}" + span + "}}"
    for state, count in (("task", 2), ("rest", 3)):
        table = contrast(
            f"a: {side.format('a, b, c', state)}, b: {side.format('d, e', state)}"
        ).table
        assert table.groupby("channel")["people_a"].first().tolist() == [3, 3, count, 3]
    states = read_table(folder / "results/recordings/1_raw/states.tsv").set_index("state")
    assert "Bad during task: O1 (noisy)" in states["message"]["task"]


def test_states_that_overlap_are_warned_of(contrast):
    for other, is_warned in (("late", True), ("task", False)):
        warnings = contrast(f"a: {{state: rest}}, b: {{state: {other}}}").sidecar["warnings"]
        assert ("states overlap" in str(warnings)) == is_warned


def test_two_bids_data_sets_may_number_different_people_alike(tmp_path, make_raw):
    def roots(*groups):
        for root, group in zip("xy", groups, strict=True):
            for person in "123":
                (folder := tmp_path / root / f"sub-{person}/eeg").mkdir(parents=True, exist_ok=True)
                path = folder / f"sub-{person}_task-{root}_eeg.edf"
                mne.export.export_raw(path, make_raw(), overwrite=True)
            (tmp_path / root / "dataset_description.json").write_text("{}")
            rows = "".join(f"sub-{person}\t{group}\n" for person in "123")
            (tmp_path / root / "participants.tsv").write_text(f"participant_id\tgroup\n{rows}")
        return cohort_of([tmp_path / "x", tmp_path / "y"], "a: {condition: x}, b: {condition: y}")

    assert resolve_contrast("it", roots("all", "all")).in_several_data_sets == ["1", "2", "3"]
    with pytest.raises(ss.InputError, match=r"sub-1 is in one group in .*x and in another"):
        resolve_contrast("it", roots("patient", "control"))


@pytest.mark.slow
def test_the_command_says_why_a_contrast_failed(folder, tmp_path):
    (tmp_path / "c.yaml").write_text("contrasts: {it: {a: {state: rset}, b: {state: task}}}")
    command = [sys.executable, "-c", "from steadyspec.cli import main; main()", "analyze"]
    options = ["--out", tmp_path, "--config", tmp_path / "c.yaml"]
    done = subprocess.run(
        [*command, folder / "0_raw.fif", *options], capture_output=True, text=True
    )
    assert "contrasts.it: too few" in done.stderr
    assert "no state rset, only rest, late, task" in done.stderr
