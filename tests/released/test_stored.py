"""What users stored with a release opens whole."""

import importlib.util
import os
import shutil

import mne
import numpy as np
import pandas as pd
import pytest

import steadyspec as ss
from steadyspec.analysis.findings import Findings
from steadyspec.io.tables import read_table
from steadyspec.pages.contrasts import contrasts_page

from .interface import SFREQ, lost, read_json, result_files, steadyspec_run

# One worker takes them all, so that the project runs once.
pytestmark = pytest.mark.xdist_group("released")
RECORDING = "results/recordings/007"


def test_stored_results_load_whole(release):
    written = read_json(release / "project_files.json")
    findings = Findings.load(release / "project" / RECORDING)
    tables = {p: c for p, c in written.items() if p.startswith(RECORDING) and p.endswith(".tsv")}
    loaded = {f"{RECORDING}/{name}.tsv": table.columns for name, table in findings.tables.items()}
    assert tables
    assert lost(tables, loaded) == []
    assert findings.sidecar["id"] == "007"
    assert len(mne.read_annotations(release / "project" / RECORDING / "outliers-annot.fif"))


def test_a_stored_contrast_renders_with_the_test_that_made_it(release):
    sidecar = release / "project/results/contrasts/halves.json"
    page = contrasts_page([sidecar])
    assert "{} against {} segments".format(*read_json(sidecar)["sizes"]) in page
    if read_json(sidecar)["test"] == "median_permutation":
        assert "permutation" in page


@pytest.fixture(scope="module")
def rerun(release, tmp_path_factory):
    """The project, run over its old results as after an upgrade. Their dates look current."""
    project = shutil.copytree(release / "project", tmp_path_factory.mktemp("rerun") / "project")
    old_files = [path for path in project.glob("results/**/*") if path.is_file()]
    for path in old_files:
        os.utime(path, (0, 0))
    steadyspec_run(project)
    # A file that was merely left in place must not pass for one that today's code writes.
    for path in old_files:
        if path.exists() and path.stat().st_mtime == 0:
            path.unlink()
    return project


def test_a_stored_project_runs_again_and_gives_every_file_column_and_key(release, rerun):
    assert lost(read_json(release / "project_files.json"), result_files(rerun)) == []


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("recordings/007/spectrum", ["frequency_hz"]),
        ("recordings/007/event_spectra", ["period", "frequency_hz"]),
        ("cohort/band_power", ["recording", "band"]),
    ],
)
def test_mean_and_median_powers_are_the_same(release, rerun, table, keys):
    then, now = (
        read_table(project / f"results/{table}.tsv")
        .set_index(["estimator", "channel", *keys])["power"]
        .loc[["mean", "median"]]
        for project in (release / "project", rerun)
    )
    pd.testing.assert_series_equal(now.reindex(then.index), then, rtol=1e-6, atol=0)


def test_a_saved_scorer_gives_the_same_scores(release):
    scorer = ss.QualityScorer.load(release / "scorer.json")
    scores = scorer.score(np.load(release / "scorer_input.npy"), SFREQ)
    expected = read_json(release / "scorer_output.json")
    for name, now in {"score": scores, "to_frame": scorer.to_frame()}.items():
        then = pd.DataFrame(expected[name])
        pd.testing.assert_frame_equal(now[then.columns], then, check_dtype=False, atol=1e-15)


@pytest.fixture
def network(release):
    if not (release / "network.npz").exists():
        pytest.skip(f"{release.name} was recorded without PyTorch")
    return ss.Network.load(release / "network.npz")


def test_a_saved_network_loads(network):
    assert (network.classes.tolist(), network.n_samples) == (["rest", "task"], 441)


@pytest.mark.skipif(not importlib.util.find_spec("torch"), reason="./run deep installs PyTorch")
def test_a_saved_network_gives_the_same_probabilities(release, network):
    with np.load(release / "network_example.npz") as then:
        assert network.probability(then["epochs"]) == pytest.approx(then["probability"], abs=1e-4)
        assert network.predict(then["epochs"]).tolist() == then["predicted"].tolist()
