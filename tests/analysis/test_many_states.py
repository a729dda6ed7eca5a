"""A file that names each trial by itself must not exhaust the memory or the disk."""

from dataclasses import replace

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

from steadyspec.analysis.findings import Findings
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.contrasts.samples import sample_of
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.pages.recording import recording_page
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.reading import Reading, StateRules


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    """Forty trials of 4 s, with 30 s of rest before them and 21 s after."""
    samples = np.random.default_rng(0).normal(scale=20e-6, size=(2, 21_100))
    raw = mne.io.RawArray(samples, mne.create_info(["Cz", "Oz"], 100, "eeg"))
    raw.annotations.append(
        30 + 4 * np.arange(40), 4 * np.ones(40), [f"Trial {n}" for n in range(40)]
    )
    raw.annotations.append([0, 190], [30, 21], ["before", "after"])
    path = tmp_path_factory.mktemp("trials") / "trials_raw.fif"
    raw.save(path)
    return path


def test_the_longest_states_are_analysed_and_a_note_says_how_to_merge_the_rest(analysed, trials):
    findings = analysed(trials, states={"max_analysed": 3})
    assert findings.tables["state_spectrum"]["state"].unique().tolist() == [
        "before",
        "Trial 0",
        "after",
    ]
    why_not = findings.tables["states"].set_index("state")["why_not"]
    assert why_not.str.contains("Only the 3 longest").sum() == 39
    notes = {note["kind"]: note for note in findings.sidecar["notes"]}
    assert '{"Trial *": "task"}' in notes["many_states"]["advice"]
    assert "short_states" not in notes


def test_a_pattern_merges_states_but_a_full_name_goes_first(analysed, trials):
    findings = analysed(trials, states={"rename": {"trial *": "task", "Trial 0": "practice"}})
    seconds = findings.tables["states"].set_index("state")["seconds"].to_dict()
    assert seconds == {"before": 30, "practice": 4, "task": 156, "after": 21}


def test_a_contrast_can_select_a_state_beyond_the_limit(analysed, trials, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    config = {
        "datasets": {"mine": {"paths": [str(trials)]}},
        "contrasts": {"it": {"a": {"state": "after"}, "b": {"state": "before"}}},
        "exclusion": {"min_clean_seconds": 1},
    }
    contrast = resolve_contrast("it", load_cohort(load_config(overrides=config)))
    part = replace(contrast.parts[0], saved_in="a")
    samples = []
    for limit in (1, 2):
        analysed(trials, states={"max_analysed": limit}).save(tmp_path / "results/recordings/a")
        samples.append(sample_of(part, replace(contrast, estimator="median")))
    assert [sample.part.saved_in for sample in samples] == [None, "a"]
    assert_allclose(samples[0].levels, samples[1].levels, atol=1e-4)


def test_a_job_keeps_no_states_spectra_and_writes_the_same_files(trials, tmp_path):
    reading = Reading(str(trials), states=StateRules(max_analysed=3))
    settings = AnalysisSettings.of(load_config())
    analyze("a", reading, settings, None, 1).save(tmp_path / "kept")
    path = tmp_path / "job/state_spectrum.tsv"
    of_job = analyze("a", reading, settings, None, 1, state_spectra_path=path)
    assert "state_spectrum" not in of_job.tables
    assert {state for state, _ in of_job.spectra} == {None}
    of_job.save(path.parent)
    for name in ("state_spectrum.tsv", "state_spectrum.json", "recording.json"):
        assert (tmp_path / "job" / name).read_bytes() == (tmp_path / "kept" / name).read_bytes()
    on_disk = Findings.load(path.parent, leave_on_disk=["state_spectrum"])
    assert recording_page(on_disk) == recording_page(Findings.load(path.parent))
