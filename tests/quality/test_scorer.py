import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

import steadyspec as ss
from steadyspec.analysis.quality import quality_table
from steadyspec.cohort.quality.unimodal import unimodal_study
from steadyspec.datasets.entries import Member
from steadyspec.project.config import load_config
from steadyspec.project.settings import CleanerSettings, ScorerSettings
from steadyspec.quality.densities import fit_densities
from steadyspec.recordings.reading import Reading
from steadyspec.simulation import nuisances


def test_two_gaussians_give_the_closed_forms(rng):
    clean, noise = rng.normal([[1], [-1]], size=(2, 5000))
    fitted = fit_densities(clean, np.r_[clean, noise], noise)
    assert fitted.critical == pytest.approx(0, abs=0.1)
    assert fitted.total_error == pytest.approx(2 * stats.norm.cdf(-1), abs=0.04)
    assert fitted.score(np.array([-9, -1, 1, 9])) == pytest.approx([0, 0.25, 0.75, 1], abs=0.015)


@given(st.floats(0.5, 5), st.sampled_from([-1, 1]), st.sampled_from([np.exp, np.positive]))
def test_a_sub_score_rises_steadily_toward_the_clean_side(gap, side, scale):
    clean, noise = scale(np.random.default_rng(0).normal([[side * gap], [0]], size=(2, 300)))
    scores = fit_densities(clean, clean, noise).score(scale(side * np.linspace(-9, 14, 200)))
    assert np.all(np.diff(scores) >= 0)
    assert 0 <= scores[0] < 0.01 < 0.99 < scores[-1] <= 1


@pytest.fixture(scope="module")
def signals():
    rng = np.random.default_rng(0)
    eeg = signal.lfilter([1], [1, -0.8], rng.normal(scale=6, size=(2, 40_000)))
    return eeg, nuisances.eog(40_000, 100, rng)


@pytest.fixture(scope="module")
def scorer(signals):
    eeg, eog = (samples[..., :20_000] for samples in signals)
    return ss.QualityScorer.fit(eeg, eeg + 0.3 * eog, eog, 100)


def test_new_epochs_score_lower_the_more_eog_they_hold(scorer, signals):
    eeg, eog = (samples[..., 20_000:] for samples in signals)
    means = [scorer.score(eeg + dose * eog, 100)["score"].mean() for dose in (0, 0.1, 0.3, 1)]
    assert np.all(np.diff(means) < 0)
    assert means[0] == pytest.approx(0.75, abs=0.08)
    assert scorer.score(eog, 100)["score"].mean() == pytest.approx(0.25, abs=0.1)


def test_a_saved_scorer_is_plain_data_and_scores_alike(scorer, signals, tmp_path):
    scorer.save(tmp_path / "scorer.json")
    assert json.loads((tmp_path / "scorer.json").read_text())["format"] == 1
    loaded = ss.QualityScorer.load(tmp_path / "scorer.json")
    assert loaded.score(signals[0], 100).equals(scorer.score(signals[0], 100))
    (tmp_path / "scorer.json").write_text('{"format": 2}')
    with pytest.raises(ss.InputError, match=r"scorer\.json is not a scorer.*upgrade"):
        ss.QualityScorer.load(tmp_path / "scorer.json")


def test_another_unit_is_warned_of_and_a_flat_epoch_has_no_score(scorer, signals):
    with pytest.warns(ss.SteadyspecWarning, match="Check the unit"):
        scorer.score(signals[0][:, :2000] * 1e-6, 100)
    with pytest.warns(ss.SteadyspecWarning, match="flat"):
        table = scorer.score(np.r_[np.full(1000, 0.1), signals[0][0, :1000]], 100)
    assert table["score"].isna().tolist() == [True, False]


def test_real_blinks_score_between_the_eog_and_cleaned_eeg(real_data):
    path = str(real_data / "eeglab_sample/eeglab_data.set")
    config = load_config(overrides={"datasets": {"lab": {"paths": [path]}}})
    config["quality"]["cleaners"] = ["h_infinity"]
    table = quality_table(Reading(path), CleanerSettings.of(config))
    _, tables = unimodal_study([(Member("a", "a", {}), table)], ScorerSettings.of(config))
    scores = tables["ranking"].set_index("signal")["score"]
    assert scores["noise"] < scores["recorded"] < scores["h_infinity"]
    assert scores.filter(regex="h_infinity|added").index.tolist() == [
        "h_infinity",
        *(f"added {dose}" for dose in (0.25, 0.5, 1, 2)),
    ]
