import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import steadyspec as ss
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.project.config import load_config

GAINS = [5, 40, 10, 80, 20, 60]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Six people who differ widely, each 2 dB higher in the task. The groups do not differ."""
    folder = tmp_path_factory.mktemp("cohort")
    rng = np.random.default_rng(0)
    lines = ["path,person,condition,group"]
    for person, gain in enumerate(GAINS):
        for condition, change in (("rest", 1), ("Task", 10**0.1)):
            np.save(
                folder / f"{person}{condition}.npy", rng.normal(size=(2, 12_000)) * gain * change
            )
            lines.append(
                f"{person}{condition}.npy,00{person},{condition},{'yes' if person < 3 else 'no'}"
            )
    (folder / "sheet.csv").write_text("\n".join(lines))
    return folder


@pytest.fixture(scope="module")
def saved(folder, analysed):
    for path in folder.glob("*.npy"):
        findings = analysed(path, {"sfreq": 100, "unit": "uV"})
        findings.save(folder / "results/recordings" / path.stem)


@pytest.fixture
def resolved(folder):
    def resolve(text, more=""):
        dataset = f"{{paths: {folder / 'sheet.csv'}, sfreq: 100, unit: uV}}"
        (folder / "config.yaml").write_text(
            f"datasets: {{mine: {dataset}}}\ncontrasts: {{it: {{{text}}}}}\n{more}"
        )
        return resolve_contrast("it", load_cohort(load_config(folder / "config.yaml")))

    return resolve


@pytest.fixture
def contrast(resolved, saved, folder, monkeypatch):
    monkeypatch.chdir(folder)
    return lambda *texts: run_contrast(resolved(*texts))


def level(folder, name):
    spectrum = ss.psd(np.load(folder / f"{name}.npy"), 100, estimator="screened")
    return 10 * np.log10(spectrum.power.ravel())


def test_the_same_people_in_two_conditions_are_paired(contrast, folder):
    table, *_, sidecar = contrast("a: {condition: task}, b: {condition: rest}")
    task, rest = ([level(folder, f"{n}{name}") for n in range(6)] for name in ("Task", "rest"))
    assert (sidecar["unit"], sidecar["sizes"], sidecar["lower"]) == ("paired person", [6, 6], 0)
    assert_allclose(table["p"], stats.ttest_rel(task, rest).pvalue, rtol=1e-4)
    assert_allclose(table["b_db"], np.mean(rest, axis=0), atol=1e-5)
    assert table["difference_db"].mean() == pytest.approx(2, abs=0.1)


def test_recordings_too_short_to_screen_are_still_compared_by_their_median(contrast):
    sides = "a: {condition: task, stop: 20}, b: {condition: rest, stop: 20}"
    table, *_, sidecar = contrast(sides)
    assert (sidecar["estimator"], sidecar["sizes"], sidecar["excluded"]) == ("median", [6, 6], {})
    assert "median_in_place_of_screened" in [note["kind"] for note in sidecar["notes"]]
    assert table["difference_db"].mean() == pytest.approx(2, abs=0.3)
    with pytest.raises(ss.InputError, match="estimator: median would use it"):
        contrast(f"{sides}, estimator: screened")


def test_between_groups_the_person_is_the_unit(contrast):
    table, *_, sidecar = contrast(
        "a: {group: yes}, b: {group: no}, channels: [ch2], fmin: 1, fmax: 40"
    )
    assert (sidecar["unit"], sidecar["sizes"], sidecar["family"]) == ("person", [3, 3], 118)
    assert table["difference_db"].mean() < -10
    assert table["p"].min() > 0.01


@pytest.mark.parametrize("estimator", ["mean", "median", "screened"])
def test_saved_spectra_serve_without_the_files_and_equal_computed_ones(
    contrast, monkeypatch, estimator
):
    text = "a: {group: yes}, b: {group: no}, channels: [ch2, ch1], fmax: 40, estimator: "
    text += estimator
    beyond_the_saved_range, *_ = contrast(text, "spectra: {fmax: 30}")
    monkeypatch.setattr("steadyspec.cohort.contrasts.samples.prepare", None)
    pd.testing.assert_frame_equal(contrast(text)[0], beyond_the_saved_range, atol=1e-5)


def test_a_span_of_each_person_is_not_taken_from_the_saved_whole(contrast, folder):
    table, *_ = contrast(
        "a: {condition: rest, stop: 30}, b: {condition: rest, start: 30}, estimator: median"
    )
    first = [
        ss.psd(np.load(folder / f"{n}rest.npy")[:, :3000], 100).power.ravel() for n in range(6)
    ]
    assert_allclose(table["a_db"], np.mean(10 * np.log10(first), axis=0))


def test_spans_of_one_recording_compare_their_segments(contrast, folder):
    table, *_, sidecar = contrast(
        "a: {recording: 0rest, stop: 60}, b: {recording: 0rest, start: 60}, test: t"
    )
    samples = np.load(folder / "0rest.npy")
    assert (sidecar["unit"], sidecar["sizes"]) == ("segment", [20, 20])
    assert_allclose(
        table["q"], ss.compare(samples[:, :6000], samples[:, 6000:], 100, test="t").q.ravel()
    )


def test_a_person_keeps_their_leading_zeros(contrast):
    *_, sidecar = contrast("a: {person: 001, condition: task}, b: {person: 001, condition: rest}")
    assert sidecar["recordings"] == {"a": ["1Task"], "b": ["1rest"]}
    assert sidecar["higher"] > 200


def test_too_few_people_for_a_rank_test_are_warned_of(contrast):
    *_, sidecar = contrast("a: {condition: task}, b: {condition: rest}, test: rank_sum")
    assert "smallest p that this test can give here is 0.031" in str(sidecar["warnings"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: {conditon: rest}, b: {condition: task}", "Did you mean 'condition'"),
        ("a: {condition: rset}, b: {condition: task}", "Did you mean 'rest'"),
        ("a: {group: yes}, b: {condition: task}", "on both sides"),
        ("a: {person: 000}, b: {group: no}", "one side has only one person"),
        ("a: {group: yes}, b: {group: no}, test: two_group", "test cannot be two_group"),
    ],
)
def test_mistakes_are_explained_before_any_work(resolved, text, message):
    with pytest.raises(ss.InputError, match=f"contrasts.it: .*{message}"):
        resolved(text)


@pytest.mark.parametrize("fmax", [30, 40], ids=["saved", "computed"])
def test_a_bad_channel_costs_only_that_person_there(analysed, tmp_path, monkeypatch, noise, fmax):
    monkeypatch.chdir(tmp_path)
    samples = noise(8, 4, 3000)
    samples[0, 1] *= 30
    samples[5, 2] = 0
    for person, of_person in enumerate(samples):
        np.save(f"{person}.npy", of_person)
        findings = analysed(f"{person}.npy", {"sfreq": 100, "unit": "uV"}, spectra={"fmax": 30})
        findings.save(tmp_path / f"results/recordings/{person}")
    (tmp_path / "s.csv").write_text(
        "\n".join(["path,group", *(f"{n}.npy,{'ab'[n // 4]}" for n in range(8))])
    )
    settings = {
        "datasets": {"mine": {"paths": ["s.csv"], "sfreq": 100, "unit": "uV"}},
        "spectra": {"fmax": 30},
        "contrasts": {"it": {"a": {"group": "a"}, "b": {"group": "b"}, "fmax": fmax}},
    }
    settings["contrasts"]["it"] |= {"estimator": "median", "equal_variances": True}
    table, *_ = run_contrast(resolve_contrast("it", load_cohort(load_config(overrides=settings))))
    counts = table.groupby("channel")[["people_a", "people_b"]].first()
    assert counts.to_numpy().tolist() == [[4, 4], [3, 4], [4, 3], [4, 4]]
    levels = [np.log10(ss.psd(of_person[1], 100, fmax=fmax).power[0]) for of_person in samples]
    expected = stats.ttest_ind(levels[1:4], levels[4:]).pvalue
    assert_allclose(table.query("channel == 'ch2'")["p"], expected, rtol=1e-4)
