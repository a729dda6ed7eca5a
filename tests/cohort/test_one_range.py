"""Two groups with the same EEG and different filters must have the same exponent."""

import mne
import numpy as np
import pytest
from scipy import signal

import steadyspec as ss
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.cohort.summary import gather
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.io.tables import read_table
from steadyspec.measures.common_range import RangeEvidence, common_range
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.pages.methods import methods_text
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings, ExclusionRules
from steadyspec.simulation.bursts import gaussian_signal

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
SFREQ = 128
N_SAMPLES = 128 * 60
FREQS = np.fft.rfftfreq(N_SAMPLES, 1 / SFREQ)


def eeg(rng, order=0, cutoff=0):
    # The knee makes the exponent depend on the range, as it does in real EEG.
    density = 30 / np.maximum(FREQS, 0.5) / (1 + FREQS / 25) + 20 * np.exp(-((FREQS - 10) ** 2))
    samples = gaussian_signal(density, SFREQ, (3, N_SAMPLES), rng)
    if not order:
        return samples
    return signal.sosfilt(signal.butter(order, cutoff, fs=SFREQ, output="sos"), samples)


def test_the_cohort_and_its_contrasts_are_fitted_on_one_range(rng, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = ["path,group"]
    for index, group in enumerate(["wide", "filtered"] * 3):
        samples = eeg(rng, 8, 28) if group == "filtered" else eeg(rng)
        raw = mne.io.RawArray(samples / 1e6, mne.create_info(["Fz", "O1", "O2"], SFREQ, "eeg"))
        raw.set_annotations(mne.Annotations([0], [30], ["rest"])).save(f"{index}_raw.fif")
        rows.append(f"{index}_raw.fif,{group}")
    (tmp_path / "sheet.csv").write_text("\n".join(rows))
    sides = {"a": {"group": "wide"}, "b": {"group": "filtered"}}
    contrasts = {name: sides | {"estimator": name} for name in ("median", "screened")}
    settings = {"datasets": {"mine": {"paths": ["sheet.csv"]}}, "spectra": {"remove": []}}
    config = load_config(overrides=settings | {"contrasts": contrasts})
    cohort = load_cohort(config)
    rules = ExclusionRules.of(config)
    paths = [RecordingPaths(folder) for folder in cohort.entries]
    for entry, path in zip(cohort.listed(), paths, strict=True):
        findings = analyze(entry.id, cohort.reading(entry), AnalysisSettings.of(config), None, 1)
        findings.save(path.results)
        path.report.touch()
    assert (
        read_table(paths[0].table("measures")).query("measure == 'exponent'")["high_hz"].min() > 35
    )
    summary = gather(cohort.listed(), {}, rules)

    exponents = read_table("results/cohort/measures.tsv").query("measure == 'exponent'")
    (top,) = exponents["high_hz"].unique()
    assert 20 <= top <= 25
    assert np.ptp(exponents.groupby("group")["value"].mean()) < 0.08
    again = ss.measure(ss.analyze("0_raw.fif", remove=()).spectrum(), "exponent", fmax=top)
    columns = ["value", "lower", "upper"]
    assert exponents[columns][:3].to_numpy() == pytest.approx(again[columns].to_numpy(), abs=2e-3)
    slopes = read_table("results/cohort/parameters.tsv").query("parameter == 'slope'")
    assert slopes["value"].tolist() == pytest.approx(-exponents["value"].to_numpy(), abs=1e-4)
    by_state = read_table("results/cohort/state_measures.tsv").query("measure == 'exponent'")
    assert {*slopes["fit_high_hz"], *by_state["high_hz"]} == {top}
    assert summary.measures.fit_hz == pytest.approx((2, top))
    text = methods_text([path.sidecar for path in paths], rules, [])
    assert f"from 2 to {top:.3g} Hz" in text
    assert "- Donoghue, T., Haller, M." in text

    for name in contrasts:
        regions = run_contrast(resolve_contrast(name, cohort)).regions
        table = regions.query("region == 'all'").drop_duplicates("measure").set_index("measure")
        assert table.loc["exponent", "note"] == f"fitted from 2 to {top:.3g} Hz"
        assert abs(table.loc["exponent", "difference"]) < 0.1
        assert table.loc["slope", "a"] == pytest.approx(-table.loc["exponent", "a"])
        assert table.loc["slope", "q"] == pytest.approx(table.loc["exponent", "q"])
        assert {"theta_beta_ratio", "coherence_alpha"} <= set(table.index)
    wide = exponents.query("group == 'wide'")
    assert table.loc["exponent", "a"] == pytest.approx(wide["value"].mean(), abs=1e-4)


def evidence(samples):
    return RangeEvidence.of(SpectrumInputs(ss.psd(samples, SFREQ, estimator="mean")))


def test_the_cohort_finds_a_gentle_filter_that_its_recordings_missed_or_misplaced(rng):
    shared = [evidence(eeg(rng, 2, 30)) for _ in range(6)]
    missed = [recording._replace(limits=np.array([0, 64])) for recording in shared]
    missed[0] = missed[0]._replace(limits=np.array([0, 15]))
    found = common_range(missed, (2, 40))
    assert 20 <= found.hz[1] <= 25
    assert all(found.can_reach)


def test_one_narrow_recording_does_not_narrow_a_large_cohort(rng):
    found = common_range([evidence(eeg(rng))] * 11 + [evidence(eeg(rng, 8, 15))], (2, 40))
    assert found.hz == (2, 40)
    assert found.can_reach == [True] * 11 + [False]
