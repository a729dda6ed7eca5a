from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from steadyspec.analysis.qeeg import measure
from steadyspec.cohort.qeeg.consistency import consistency_study
from steadyspec.cohort.qeeg.networks import network_study
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.project.config import load_config
from steadyspec.project.settings import FeatureSettings, QeegSettings
from steadyspec.qeeg import consistency

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")


def test_the_tests_match_scipy_with_ties(rng):
    a, b = rng.integers(0, 6, size=(2, 20, 8)).astype(float)
    assert_allclose(
        consistency.kruskal_p(a, b),
        [stats.kruskal(*pair).pvalue for pair in zip(a, b, strict=True)],
    )
    assert consistency.spearman(a, b)[0] == pytest.approx(
        abs(stats.spearmanr(a[:, 0], b[:, 0]).statistic)
    )
    assert consistency.eighths(32).tolist() == list(range(0, 32, 4))
    assert (consistency.strangers(5, rng) != np.arange(5)).all()


@pytest.fixture(scope="module")
def cohort(tmp_path_factory):
    """Eight people of different amplitude, whose channels share a source in the task alone."""
    folder = tmp_path_factory.mktemp("qeeg")
    rng = np.random.default_rng(0)
    lines = ["path,person,condition"]
    for person in range(8):
        for shared, condition in enumerate(("rest", "task")):
            samples = (rng.normal(size=(3, 3300)) + 2 * shared * rng.normal(size=3300)) / np.sqrt(
                1 + 4 * shared
            )
            np.save(folder / f"{person}{condition}.npy", samples * 1.6**person)
            lines.append(f"{person}{condition}.npy,{person},{condition}")
    (folder / "sheet.csv").write_text("\n".join(lines))
    dataset = {"paths": [str(folder / "sheet.csv")], "sfreq": 100, "unit": "uV"}
    config = load_config(
        overrides={"datasets": {"mine": dataset}, "qeeg": {"epoch_seconds": [2, 4, 60]}}
    )
    cohort = load_cohort(config)
    settings = FeatureSettings.of(config)
    measured = [
        measure(cohort.reading(entry), settings, None, 1) for entry in cohort.entries.values()
    ]
    return (
        cohort.members(),
        *zip(*measured, strict=True),
        replace(QeegSettings.of(config), shuffles=5),
    )


def test_amplitude_marks_people_and_only_the_summed_power_depends_on_the_epoch(cohort):
    members, features, _, settings = cohort
    assert features[0]["variance"].mean() == pytest.approx(1, abs=0.05)
    table = consistency_study(zip(members, features, strict=True), settings)["summary"].set_index(
        "feature"
    )
    assert (
        table["stationarity"]["summed_gamma"] < 0.1 < 0.9 < table["stationarity"]["absolute_gamma"]
    )
    assert table["inter_subject"]["variance"] < 0.1 < 0.8 < table["intra_subject"]["variance"]
    assert table["correlation"]["skewness"] < 0.6 < 0.95 < table["correlation"]["variance"]


def test_networks_differ_where_planted_and_people_are_paired(cohort):
    members, _, coherence, settings = cohort
    tests = network_study(zip(members, coherence, strict=True), settings)["graph_tests"].query(
        "measure == 'edges'"
    )
    assert tests.groupby("group")["mean"].mean().to_dict() == {"rest": 0, "task": 3}
    assert set(tests["test"]) == {"signed-rank"}
    assert (tests["q"] < 0.05).all()


def test_an_analysis_that_lacks_recordings_says_so(cohort):
    members, features, _, settings = cohort
    tables = consistency_study([(members[0], features[0])], settings)
    assert "three people with two recordings" in tables["within"]["why_not"].item()
    assert "stationarity" in tables["summary"]
    assert (
        "two channels"
        in network_study([(members[0], pd.DataFrame())], settings)["graph_tests"]["why_not"].item()
    )


def test_the_preset_fills_only_what_the_user_left_open():
    dataset = {"paths": ["a.edf"], "preprocessing": {"preset": "nahmias", "start": 0}}
    config = load_config(overrides={"datasets": {"mine": dataset}})
    (entry,) = load_cohort(config).entries.values()
    steps = load_cohort(config).reading(entry).preprocessing
    assert (steps.start, steps.resample, len(steps.channels)) == (0, 100, 19)


def test_a_bad_channel_stays_out_of_the_cohorts_statistics(cohort):
    members, features, coherence, settings = cohort

    def tables(value):
        changed = features[0].copy()
        pairs = coherence[0].copy()
        changed["is_bad"] = changed["channel"] == "ch1"
        pairs["is_bad"] = pairs["channel"] == "ch1"
        changed.loc[changed["is_bad"], "variance"] = value
        pairs.loc[pairs["is_bad"], "coherence"] = value
        found = consistency_study(zip(members, [changed, *features[1:]], strict=True), settings)
        return found | network_study(zip(members, [pairs, *coherence[1:]], strict=True), settings)

    low = tables(0.01)
    high = tables(0.99)
    for name in ("within", "graphs", "edges"):
        pd.testing.assert_frame_equal(low[name], high[name])
    assert low["within"].query("feature == 'variance'")["correlation"].min() > 0.9


def test_a_network_does_not_shrink_with_a_bad_channel_nor_count_a_missing_band(cohort):
    members, _, coherence, settings = cohort
    whole = coherence[0].assign(coherence=0.9)
    holed = whole.assign(is_bad=whole["channel"] == "ch1")
    holed.loc[holed["band"] == "gamma", "coherence"] = np.nan
    table = network_study(zip(members, [whole, holed], strict=False), settings)["graphs"]
    sizes = table.set_index("band")[["edges", "energy", "algebraic_connectivity"]]
    np.testing.assert_allclose(*sizes.loc["alpha"].to_numpy())
    assert sizes.loc["gamma"].isna().all(axis=1).tolist() == [False, True]
