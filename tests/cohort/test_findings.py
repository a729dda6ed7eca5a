"""Contrasts with states, covariates and exclusions, their tables, and the Methods."""

import json

import mne
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
import yaml
from numpy.testing import assert_allclose
from scipy import stats

import steadyspec as ss
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.cohort.summary import gather
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.io.tables import read_table
from steadyspec.pages import contrast_words
from steadyspec.pages.methods import methods_text
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings, ExclusionRules
from steadyspec.simulation.bursts import gaussian_signal

pytestmark = pytest.mark.xdist_group("findings")
NAMES = ["F3", "F4", "O1", "O2"]
AGES = [31, 58, 44, 25, 63, 37, 52, 70, 49, 41, 66, 29]
GROUPS = "a: {group: patient, state: Closed}, b: {group: control, state: closed}"


def cohort_in(folder, text=""):
    settings = {"datasets": {"mine": {"paths": [str(folder / "sheet.csv")]}}, "bands": "sleep"}
    return load_cohort(load_config(overrides=settings | (yaml.safe_load(text) or {})))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Closing the eyes adds alpha, which is 1 Hz slower in patients. Power falls 0.1 dB a year.

    The last patient never closes them, and the first control has a bad channel.
    """
    folder = tmp_path_factory.mktemp("findings")
    rng = np.random.default_rng(0)
    freqs = np.fft.rfftfreq(3600, 0.01)
    lines = ["path;Group;age;site;note"]
    for index, age in enumerate(AGES):
        is_patient = index >= 6
        base = 20 / np.maximum(freqs, 0.5)
        alpha = 30 * np.exp(-((freqs - 10.5 + is_patient) ** 2))
        samples = np.hstack(
            [gaussian_signal(density, 100, (5, 3600), rng) for density in (base, base + alpha)]
        )
        samples *= 10 ** ((rng.normal(scale=0.3) - 0.1 * (age - 50)) / 20) / 1e6
        samples[1] *= 1 if index else 40
        raw = mne.io.RawArray(samples, mne.create_info([*NAMES, "ECG"], 100, ["eeg"] * 4 + ["ecg"]))
        raw.set_annotations(
            mne.Annotations([0, 36], 36, ["open", "closed" if index < 11 else "open"])
        )
        raw.pick(NAMES if is_patient else None).save(folder / f"{index}_raw.fif", fmt="double")
        group = "patient" if is_patient else "control"
        lines.append(f"{index}_raw.fif;{group};{age},0;{index % 3};{index if index % 5 else 'x'}")
    (folder / "sheet.csv").write_text("\n".join(lines))
    cohort = cohort_in(folder)
    for entry in cohort.entries.values():
        findings = analyze(
            entry.id, cohort.reading(entry), AnalysisSettings.of(cohort.config), None, 1
        )
        findings.save(folder / "results/recordings" / entry.folder)
        (folder / "results/recordings" / entry.folder / "report.html").touch()
    return folder


@pytest.fixture
def contrast(folder, monkeypatch):
    monkeypatch.chdir(folder)

    def run(text, more=""):
        cohort = cohort_in(folder, f"contrasts: {{it: {{fmin: 2, fmax: 30, {text}}}}}\n{more}")
        return run_contrast(resolve_contrast("it", cohort))

    return run


@pytest.fixture(scope="module")
def closed(folder):
    raws = [mne.io.read_raw_fif(folder / f"{index}_raw.fif") for index in range(11)]
    raws[0].info["bads"] = ["F4"]
    people = pd.DataFrame(
        {"age": AGES[:11], "patient": np.arange(11) >= 6, "site": list("012" * 4)[:11]}
    )
    return [
        ss.psd(raw, estimator="screened", during="closed", fmin=2, fmax=30) for raw in raws
    ], people


def test_a_contrast_is_the_librarys_model_of_the_same_state(contrast, closed):
    table, *_, sidecar = contrast(
        f"{GROUPS}, covariates: [age, site], categorical: site, correction: cluster"
    )
    expected = ss.compare_people(*closed, "patient", covariates=["age", "site"], seed=0).to_frame()
    both = table.merge(expected, on=["channel", "frequency_hz"])
    assert len(both) == len(table) == 4 * 85
    for name in ("difference_db", "lower_db", "p", "cluster"):
        assert_allclose(both[f"{name}_x"], both[f"{name}_y"], atol=2e-5)
    assert_allclose(both["q_x"], both["q_y"], atol=0.04)
    assert_allclose(table["a_db"] - table["b_db"], table["difference_db"], atol=1e-9)
    assert (sidecar["names"], sidecar["covariates"]) == (
        ("patient, Closed", "control, closed"),
        {"age": None, "site": 3},
    )
    assert sidecar["excluded"] == {"11_raw (Closed)": "it has no state Closed, only open"}
    assert sorted(cluster["mass"] > 0 for cluster in sidecar["clusters"]) == [False, True]
    assert "0 of 5 recordings in patient, Closed and 6 of 6" in sidecar["warnings"][0]
    assert "amplifier set-up" in sidecar["warnings"][0]


def test_the_table_by_region_has_what_was_planted_and_statsmodels_limits(contrast, closed):
    rows = contrast(f"{GROUPS}, covariates: age").regions.query("region == 'occipital'")
    rows = rows.set_index(["measure", "band"])
    peak = rows.loc["peak_frequency", ""]
    slope = rows.loc["slope", ""]
    assert peak["lower"] < -1 < peak["upper"] < -0.5
    assert (slope["a"], slope["b"]) == pytest.approx((-1, -1), abs=0.1)
    spectra, people = closed
    powers = [
        spectrum.band_power("sleep").query("band == 'alpha'")["power"][-2:] for spectrum in spectra
    ]
    fit = smf.ols("y ~ patient + age", people.assign(y=10 * np.log10(powers).mean(axis=1))).fit()
    alpha = rows.loc["absolute_power", "alpha"]
    assert_allclose(alpha[["lower", "upper"]].astype(float), fit.conf_int().iloc[1], atol=2e-5)
    d = fit.params.iloc[1] / fit.scale**0.5
    t = fit.tvalues.iloc[1]
    assert alpha["effect_size"] == pytest.approx(d * (1 - 3 / 31), abs=1e-5)
    assert stats.nct.cdf(t, 8, alpha["effect_lower"] * t / d) == pytest.approx(0.975)
    assert rows.loc["relative_power", "a"].sum() == pytest.approx(100)


def test_a_term_of_numbers_gives_its_change_for_each_unit(contrast):
    table, regions, *_, sidecar = contrast(
        "term: age, among: {state: open}, covariates: group, correction: max"
    )
    assert table["difference_db"].mean() == pytest.approx(-0.1, abs=0.02)
    assert (sidecar["people"], sidecar["higher"], regions["effect_kind"][0]) == (12, 0, "partial r")
    assert sidecar["lower"] > 100
    assert contrast("term: group").sidecar["names"] == ("patient", "control")


def test_two_states_are_paired_by_person_or_compared_by_segment(contrast):
    table, regions, *_, sidecar = contrast(
        "a: {state: closed}, b: {state: open}, correction: cluster"
    )
    assert (sidecar["unit"], sidecar["sizes"]) == ("paired person", [11, 11])
    assert sidecar["excluded"]["11_raw (open)"] == "11_raw is on one side only"
    assert sidecar["clusters"][0]["low_hz"] < 10 < sidecar["clusters"][0]["high_hz"]
    assert not any("differ" in text for text in sidecar["warnings"])
    cropped = contrast("a: {state: closed, start: 1}, b: {state: open, stop: 60}").table
    assert_allclose(cropped["difference_db"], table["difference_db"], atol=2e-5)
    _, alone, *_, sidecar = contrast(
        "a: {recording: 3_raw, state: closed}, b: {recording: 3_raw, state: open}"
    )
    assert (sidecar["unit"], sidecar["sizes"]) == ("segment", [12, 12])
    of_all, of_one = (table.query("band == 'alpha'").iloc[0] for table in (regions, alone))
    assert of_one["lower"] < of_all["difference"] < of_one["upper"]


def test_the_words_name_what_both_sides_share_and_only_covariates_that_count(contrast):
    shared = contrast("a: {group: patient, state: open}, b: {group: control, state: open}")
    assert contrast_words.test_of(shared.sidecar).endswith("with state open")
    assert not contrast("a: {state: closed}, b: {state: open}, covariates: age").sidecar[
        "covariates"
    ]


def test_rules_exclude_a_recording_and_the_rest_go_on(contrast, folder):
    rules = "exclusion: {max_bad_channels: 0, min_clean_seconds: 30}"
    outcome = contrast(GROUPS, rules)
    sidecar = outcome.sidecar
    assert (sidecar["sizes"], sidecar["excluded"]["0_raw (closed)"]) == (
        [5, 5],
        "it has 1 bad channel, over 0",
    )
    with pytest.raises(ss.InputError, match=r"too few recordings are left.*s are clean, under 40"):
        contrast(GROUPS, "exclusion: {min_clean_seconds: 40}")
    cohort = cohort_in(folder, rules)
    exclusion = ExclusionRules.of(cohort.config)
    assert gather(cohort.listed(), {}, exclusion).recordings["excluded"].astype(bool).tolist() == [
        True,
        *[False] * 11,
    ]
    assert read_table("results/cohort/state_band_power.tsv").groupby("state")[
        "recording"
    ].nunique().tolist() == [11, 12]

    outcome._replace(sidecar=sidecar | {"name": "<b>*it*"}).save("it.json")
    text = methods_text(
        sorted(folder.glob("results/recordings/*/recording.json")), exclusion, ["it.json"]
    )
    for phrase in (
        "12 EEG recordings (4 channels, 72 s, at 100 Hz)",
        "In 1 recording, 1 channel was bad",
        "sigma (12-16 Hz)",
        "- Vallat, R., Walker, M. P. (2021).",
        "excluded from contrasts (1 of 12)",
        "in 5 against 5 people by Student's t-test",
        r"\<b\>\*it\*",
    ):
        assert phrase in text
    assert not any(word in text for word in ("Maris", "Freedman", "Welch", "filtered", "Perrin"))
    assert json.loads((folder / "it.json").read_text())["correction"] == "fdr"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: {group: patient}", "either the two sides a and b, or a term"),
        (f"{GROUPS}, covariates: aeg", "Did you mean 'age'"),
        (f"{GROUPS}, covariates: note", "mostly numbers, but also 'x'"),
        (f"{GROUPS}, covariates: group", "cannot be separated from group"),
        (f"{GROUPS}, covariates: age, test: rank_sum", "test: t alone"),
        ("term: site, categorical: site, alternative: less", "F test, which has no side"),
        ("term: state", "list the states to compare"),
        ("a: {state: closed}, b: {group: control}", "on both sides"),
        ("a: {state: [closed, shut]}, b: {state: open}", "no recording of that side has .*'shut'"),
        (
            "a: {state: shut}, b: {state: open}",
            "no state shut, only open, closed.*name them under events",
        ),
    ],
)
def test_mistakes_are_explained(contrast, text, message):
    with pytest.raises(ss.InputError, match=f"contrasts.it: .*{message}"):
        contrast(text)
