"""Events in the config: their tables, measures, contrasts, Methods and report."""

import mne
import numpy as np
import pandas as pd
import pytest

import steadyspec as ss
from steadyspec.analysis.findings import Findings
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.pages.methods import methods_text
from steadyspec.pages.recording import recording_page
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings, ExclusionRules

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
SFREQ = 100
ONSETS = 3 + 5 * np.arange(24)
EVENTS = {"names": ["left", "<right>"], "windows": {"late": [0.5, 1.5]}}
BANDS = {"alpha": [8, 13], "beta": [13, 30]}


def task(seed, gain=0.5**0.5):
    """Left and right take turns. After left, the amplitude at C4 is multiplied by the gain."""
    samples = np.random.default_rng(seed).normal(scale=1e-5, size=(2, 124 * SFREQ))
    for onset in ONSETS[::2]:
        samples[1, onset * SFREQ : (onset + 2) * SFREQ] *= gain
    raw = mne.io.RawArray(samples, mne.create_info(["C3", "C4"], SFREQ, "eeg"))
    return raw.set_annotations(mne.Annotations(ONSETS, 3.2, EVENTS["names"] * 12))


def beta_at_c4(measures, name="change_beta_late_left"):
    rows = measures[(measures["channel"] == "C4") & (measures["measure"] == name)]
    return rows[["value", "lower", "upper"]].to_numpy()[0]


@pytest.mark.parametrize("form", ["annotations", "cropped", "triggers", "epochs"])
def test_the_config_gives_the_numbers_of_event_power(analysed, tmp_path, form):
    raw = task(0)
    path = tmp_path / f"task-{'epo' if form == 'epochs' else 'raw'}.fif"
    events = EVENTS
    if form == "triggers":
        codes = np.zeros((1, raw.n_times))
        codes[0, ONSETS[::2] * SFREQ] = 7
        trigger = mne.io.RawArray(codes, mne.create_info(["STI"], SFREQ, "stim"))
        raw.copy().add_channels([trigger]).set_annotations(None).save(path)
        events = EVENTS | {"names": {"left": 7}}
    else:
        (mne.Epochs(raw, tmin=-1, tmax=2, baseline=None) if form == "epochs" else raw).save(path)
    steps = {"start": 1.5} if form == "cropped" else {}
    findings = analysed(path, {"preprocessing": steps}, events=events, bands=BANDS)
    table = ss.event_power(raw, "left", bands=BANDS).band_change((0.5, 1.5))
    expected = table[["change_db", "lower_db", "upper_db"]].to_numpy()[-1]
    assert beta_at_c4(findings.tables["measures"]) == pytest.approx(expected, abs=0.01)
    assert expected[1] < -3.01 < expected[2] < 0


def test_the_report_shows_each_event_and_the_comparison(analysed, tmp_path):
    task(0).save(tmp_path / "task_raw.fif")
    events = EVENTS | {"names": ["left", "<right>", "lfet"], "channels": ["C4"]}
    findings = analysed(tmp_path / "task_raw.fif", events=events, bands=BANDS)
    (missing,) = [text for text in findings.sidecar["warnings"] if "lfet" in text]
    assert "Did you mean 'left'?" in missing
    _, lower, upper = beta_at_c4(findings.tables["measures"], "change_beta_late_left_minus_<right>")
    assert lower < -3.01 < upper < 0
    findings.save(tmp_path)
    page = recording_page(Findings.load(tmp_path))
    assert page.count('<img src="data:image/png') == 2
    assert "left − &lt;right&gt;" in page
    assert "<right>" not in page


@pytest.mark.slow
def test_people_are_contrasted_by_their_changes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    groups = ["responds"] * 3 + ["still"] * 3
    for seed, group in enumerate(groups):
        task(seed, 0.5**0.5 if group == "responds" else 1).save(f"{seed}_raw.fif")
    sheet = pd.DataFrame({"path": [f"{seed}_raw.fif" for seed in range(6)], "group": groups})
    sheet.to_csv("sheet.tsv", sep="\t", index=False)
    sides = {
        "groups": {"a": {"group": "responds"}, "b": {"group": "still"}},
        "hands": {
            side: {"state": name, "group": "responds"}
            for side, name in zip("ab", EVENTS["names"], strict=True)
        },
    }
    settings = {"datasets": {"mine": {"paths": ["sheet.tsv"]}}, "events": EVENTS, "bands": BANDS}
    contrasts = {name: both | {"regions": {"C4": ["C4"]}} for name, both in sides.items()}
    config = load_config(overrides=settings | {"contrasts": contrasts})
    cohort = load_cohort(config)
    folders = [tmp_path / "results/recordings" / name for name in cohort.entries]
    for entry, folder in zip(cohort.entries.values(), folders, strict=True):
        analyze(entry.id, cohort.reading(entry), AnalysisSettings.of(config), None, 1).save(folder)
    for name, measure in (("groups", "change_beta_late_left"), ("hands", "change_beta_late")):
        outcome = run_contrast(resolve_contrast(name, cohort))
        row = outcome.regions.set_index("measure").loc[measure]
        assert row["difference"] == pytest.approx(-3.01, abs=1)
        assert row["family"] == "events"
        assert any("under events" in text for text in outcome.sidecar["warnings"]) == (
            name == "hands"
        )
    interaction = {"term": "group:state", "among": {"state": EVENTS["names"]}, "channels": ["C4"]}
    cohort = load_cohort(load_config(overrides=settings | {"contrasts": {"it": interaction}}))
    outcome = run_contrast(resolve_contrast("it", cohort))
    row = outcome.channels.set_index("measure").loc["change_beta_late"]
    assert outcome.sidecar["effect"] == "(still − responds) × (<right> − left)"
    assert row["lower"] < -3.01 < row["upper"] < 0
    text = methods_text([f / "recording.json" for f in folders], ExclusionRules.of(config), [])
    assert "left (12 trials)" in text
    assert "0.5 to 1.5 s (late)" in text
    assert "- Grandchamp, R., Delorme, A. (2011)." in text


@pytest.mark.slow
def test_each_setting_of_events_changes_the_methods(analysed, tmp_path):
    task(0).crop(0, 64).save(tmp_path / "task_raw.fif")
    changes = [
        {},
        {"names": {"left": ["left", "<right>"]}},
        {"tmin": -1.2},
        {"tmax": 2.2},
        {"baseline": [-0.8, 0]},
        {"windows": {"late": [0.5, 1]}},
        {"induced": True},
        {"window_seconds": 0.6},
        {"fmin": 6},
        {"fmax": 35},
    ]
    texts = set()
    for change in changes:
        analysed(tmp_path / "task_raw.fif", events=EVENTS | change, bands=BANDS).save(tmp_path)
        texts.add(methods_text([tmp_path / "recording.json"], ExclusionRules(0, 0, None), []))
    assert len(texts) == len(changes)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"windows": {}}, "events.windows is not"),
        ({"windows": {"late": [1, 0.5]}}, "events.windows.late must begin before it ends"),
        ({"tmin": -1, "baseline": [-2, 0]}, "events.baseline lies outside the trial"),
        ({"windows": {"late": [1, 4]}}, "under events do not fit.*must lie within"),
        ({"baseline": [-0.2, 0]}, "too short for 4 Hz"),
        ({"channels": ["Cz"]}, "events.channels"),
    ],
)
def test_bad_settings_are_explained(analysed, tmp_path, change, message):
    task(0).save(tmp_path / "task_raw.fif")
    with pytest.raises(ss.InputError, match=message):
        analysed(tmp_path / "task_raw.fif", events=EVENTS | change)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "value", "array"),
    [
        ("tmin", -1.5, "event_times"),
        ("tmax", 2.5, "event_times"),
        ("baseline", [-1, -0.4], "event_change_db"),
        ("induced", True, "event_change_db"),
        ("window_seconds", 0.8, "event_times"),
        ("fmin", 6, "event_freqs"),
        ("fmax", 30, "event_freqs"),
    ],
)
def test_each_setting_changes_the_map(analysed, tmp_path, setting, value, array):
    task(0).crop(0, 60).pick("C4").save(tmp_path / "task_raw.fif")
    usual, changed = (
        analysed(tmp_path / "task_raw.fif", events=EVENTS | change).views[array]
        for change in ({}, {setting: value})
    )
    assert not np.array_equal(usual, changed)
