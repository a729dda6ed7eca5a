"""Designs in the config, from planted recordings to tables, words and the figure."""

import re
from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import mne
import numpy as np
import pandas as pd
import pytest
import yaml
from numpy.testing import assert_allclose
from scipy import stats

from steadyspec.analysis.recording import analyze
from steadyspec.cohort.contrasts.checks import HOLDS
from steadyspec.cohort.contrasts.figures import ONE_COLUMN_MM, save_figure
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.pages.contrasts import contrasts_page
from steadyspec.pages.methods import methods_text
from steadyspec.pages.references import bibtex_of
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings, ExclusionRules
from steadyspec.simulation import planted
from steadyspec.simulation.bursts import gaussian_signal

pytestmark = pytest.mark.xdist_group("designs in config")
CHANNELS = ["Fp1", "Fp2", "Fz", "C3", "C4", "O1", "O2"]
BANDS = {"delta": [1, 4], "alpha": [8, 12], "beta": [16, 24], "gamma": [30, 40]}
SITES = ["1", "2", "10"]


def cohort_of(contrast="term: group", sheet="sheet.csv"):
    settings = {"datasets": {"mine": {"paths": [sheet]}}, "bands": BANDS, "spectra": {"remove": []}}
    contrasts = {"contrasts": {"it": yaml.safe_load(f"{{{contrast}}}")}}
    return load_cohort(load_config(overrides=settings | contrasts))


@pytest.fixture(scope="module")
def contrast(make_cap, tmp_path_factory):
    """Nine people before and after a drug, and one who was seen only before it.

    After it, those who got the drug have more beta at the back of the head, and blink often. All
    have more alpha at site 10.
    """
    rows = []
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("designs"))
        for index in range(19):
            person, is_after = divmod(index, 2)
            cap = make_cap(index)
            has_drug = person % 2 == 0
            blinks = cap.train(planted.blink, 28 if has_drug and is_after else 2)
            samples = cap.raw("blink", blinks).get_data(CHANNELS, tmax=45)
            freqs = np.fft.rfftfreq(samples.shape[1], 1 / cap.sfreq)
            beta = 3.0 * (has_drug and is_after) * (np.abs(freqs - 20) < 4)
            alpha = 30.0 * (person % 3 == 2) * (np.abs(freqs - 10) < 2)
            samples[5:] += (
                gaussian_signal(alpha + beta, cap.sfreq, samples[5:].shape, cap.rng) / 1e6
            )
            info = mne.create_info(CHANNELS, cap.sfreq, "eeg")
            mne.io.RawArray(samples, info).save(f"{index}_raw.fif")
            labels = ("drug" if has_drug else "placebo", "post" if is_after else "pre")
            rows.append((f"{index}_raw.fif", f"p{person}", *labels, SITES[person % 3], 30 + person))
        columns = ["path", "person", "group", "condition", "site", "age"]
        pd.DataFrame(rows, columns=columns).to_csv("sheet.csv", index=False)
        cohort = cohort_of()
        for entry in cohort.entries.values():
            settings = AnalysisSettings.of(cohort.config)
            findings = analyze(entry.id, cohort.reading(entry), settings, None, 1)
            findings.save(Path("results/recordings", entry.folder))
        yield cache(lambda *given: run_contrast(resolve_contrast("it", cohort_of(*given))))


INTERACTION = (
    "term: group*condition, among: {group: [placebo, drug], condition: [pre, post]}, "
    "estimator: median, fmin: 1, fmax: 25"
)


def row_of(table, **wanted):
    (row,) = table[(table[list(wanted)] == pd.Series(wanted)).all(axis=1)].itertuples()
    return row


def test_an_interaction_is_the_test_of_peoples_changes(contrast):
    outcome = contrast(INTERACTION)
    assert outcome.sidecar["effect"] == "(drug − placebo) × (post − pre)"
    assert list(outcome.sidecar["excluded"]) == ["18_raw"]
    beta = {"region": "occipital", "measure": "absolute_power", "band": "beta"}
    values = outcome.values[(outcome.values[list(beta)] == pd.Series(beta)).all(axis=1)]
    cells = values.pivot(index="person", columns="group", values="value")
    drug, placebo = (
        (cells[f"{group}, post"] - cells[f"{group}, pre"]).dropna() for group in ("drug", "placebo")
    )
    row = row_of(outcome.regions, **beta)
    expected = stats.ttest_ind(drug, placebo, equal_var=row.equal_variances)
    assert_allclose(
        [row.p, row.lower, row.upper], [expected.pvalue, *expected.confidence_interval()]
    )
    assert row_of(outcome.channels, channel="O1", measure="relative_power", band="beta").q < 0.05


def test_the_checks_tell_the_planted_rhythm_from_the_planted_blinks(contrast):
    checks = contrast(INTERACTION).checks
    beta = row_of(checks, place="occipital", measure="absolute_beta")
    delta = row_of(checks, place="Fp1", measure="absolute_delta")
    assert "cleaning" not in beta.verdict
    assert beta.effect_screened == pytest.approx(beta.effect_median, abs=1)
    assert re.fullmatch(
        r"Depends on the cleaning \(lost .*screening\) and blink rate", delta.verdict
    )
    assert delta.effect_median > 6 > 2 > abs(delta.effect_screened)


def test_measures_stay_within_the_frequencies_and_q_within_its_family(contrast):
    outcome = contrast(INTERACTION)
    for table in (outcome.regions, outcome.channels):
        assert table["high_hz"].max() <= 25.34
        assert not table["title"].str.contains("gamma").any()
        tests = table[~table["measure"].isin(["slope", "peak_frequency"])]
        for _, family in tests.groupby("family"):
            assert_allclose(family["q"], stats.false_discovery_control(family["p"]))
            assert set(family["family_size"]) == {len(family)}
    assert {"coherence_beta", "alpha_asymmetry", "exponent"} <= set(outcome.regions["measure"])


def test_three_numbered_sites_get_an_f_test_and_then_their_pairs(contrast):
    outcome = contrast(
        "term: site, categorical: site, among: {condition: pre}, correction: max, "
        "permutations: 499, fmin: 7, fmax: 14, equal_variances: true"
    )
    assert list(outcome.sidecar["comparisons"]) == [
        "F test of site",
        "site 2 − site 1",
        "site 10 − site 1",
        "site 10 − site 2",
    ]
    alpha = {"region": "occipital", "measure": "absolute_power"}
    values = outcome.values[(outcome.values[list(alpha)] == pd.Series(alpha)).all(axis=1)]
    expected = stats.f_oneway(*(rows["value"] for _, rows in values.groupby("group")))
    row = row_of(outcome.regions, **alpha, comparison="F test of site")
    assert_allclose([row.f, row.p], expected)
    assert row.effect_lower < row.effect_size < row.effect_upper
    assert row.verdict == HOLDS
    found = [
        row_of(outcome.regions, **alpha, comparison=pair).q < 0.05
        for pair in ("site 2 − site 1", "site 10 − site 1")
    ]
    assert found == [False, True]
    assert "for site 10 − site 2, as one of 3 pairs" in str(outcome.sidecar["warnings"])
    outcome.save("it.json")
    assert "Power differed with site" in contrasts_page(["it.json"])


def test_a_column_may_be_called_as_in_the_sheet(contrast):
    pd.read_csv("sheet.csv").rename(columns={"condition": "Visit"}).to_csv(
        "visits.csv", index=False
    )
    sidecar = contrast("term: Visit, fmin: 30, fmax: 30", "visits.csv").sidecar
    assert (sidecar["unit"], sidecar["sizes"]) == ("paired person", [9, 9])


def test_everyone_is_accounted_for(contrast):
    sheet = pd.read_csv("sheet.csv", dtype=str).query("condition == 'pre'")
    sheet.loc[[0, 2, 4], "group"] = ["drug.", "", "sham"]
    sheet.loc[6, "age"] = "999"
    sheet.to_csv("typed.csv", index=False)
    text = "a: {group: drug}, b: {group: placebo}, covariates: age, fmin: 30, fmax: 31"
    sidecar = contrast(text, "typed.csv").sidecar
    assert sidecar["excluded"] == {
        "0_raw": "its group is 'drug.', which may be a typing error for 'drug'",
        "2_raw": "its group is missing",
        "4_raw": "its group is 'sham', which is on neither side",
        "6_raw": "its age is 999, which looks like a code for 'unknown'",
    }
    assert (sidecar["people"], sidecar["estimator"]) == (6, "screened")
    assert sum("correct the sheet" in warning for warning in sidecar["warnings"]) == 3


def test_averaging_over_a_condition_that_somebody_lacks_is_warned_of(contrast):
    warnings = contrast("term: group, fmin: 30, fmax: 31").sidecar["warnings"]
    assert any("were averaged, but not all are there for p9" in text for text in warnings)


def test_the_words_give_what_ran_and_what_was_found(contrast, tmp_path):
    outcome = contrast(INTERACTION)
    outcome.save(tmp_path / "it.json")
    cohort = cohort_of()
    paths = [f"results/recordings/{folder}/recording.json" for folder in cohort.entries]
    text = methods_text(paths, ExclusionRules.of(cohort.config), [tmp_path / "it.json"])
    area = outcome.sidecar["areas"][0]
    exponent = row_of(outcome.regions, region="all", measure="exponent")
    for phrase in (
        "The channels were Fp1, Fp2, Fz, C3, C4, O1 and O2.",
        "group (placebo and drug; between people) and condition (pre and post; within people)",
        f"all aperiodic fits ran from 2 to {exponent.high_hz:.3g} Hz",
        f"of {area['effect']:+.3g} dB",
        f"(95% CI {area['lower']:.3g} to {area['upper']:.3g}; n = 9;",
        "We left out 1 recording: 18_raw",
        "The spectral edge and spectral entropy used only 1 to 25 Hz.",
    ):
        assert phrase in text
    body, _, references = text.partition("# References")
    years = re.findall(r", ((?:19|20)\d\d)[);]", body)
    assert set(years) == set(re.findall(r"\((\d{4})\)", references))
    assert bibtex_of(text).count("@article") == references.count("\n- ")


def test_the_figure_has_a_columns_width_and_text_that_stays_text(contrast, tmp_path):
    contrast(INTERACTION).save(tmp_path / "it.json")
    save_figure(tmp_path / "it.json", ONE_COLUMN_MM, [tmp_path / "it.svg"])
    drawing = ElementTree.parse(tmp_path / "it.svg").getroot()
    assert float(drawing.get("width").removesuffix("pt")) == pytest.approx(85 / 25.4 * 72)
    texts = " ".join(drawing.itertext())
    assert all(text in texts for text in ("drug, post (n = 5)", "Each person", "16–24 Hz"))
