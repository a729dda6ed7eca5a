"""steadyspec analyze, init and run on a small cohort with one broken and one missing file."""

import json
import shutil

import numpy as np
import pytest

import steadyspec as ss
from steadyspec.io.tables import read_table

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("cohort")]
ODD_NAME = "it's {a} $(b) <i>é;*.edf"


def contents(folder):
    return {path: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def data(tmp_path_factory, write_edf):
    folder = tmp_path_factory.mktemp("my data")
    samples = np.random.default_rng(0).normal(scale=20, size=(2, 4000))
    write_edf(folder / ODD_NAME, {"Cz": (samples[0], 100, "uV")})
    np.save(folder / "bare.npy", samples)
    (folder / "broken.edf").write_text("not EEG")
    (folder / "sheet.tsv").write_text(
        "id\tpath\tgroup\tsfreq\tunit\tstop\n"
        f"007\t{ODD_NAME}\t<b>\n"
        "=../NA\tbare.npy\tNA\t100\tuV\t30\n"
        "broken\tbroken.edf\n"
        "lost\tlost.edf\n"
    )
    return folder


@pytest.fixture(scope="module")
def first_run(steadyspec, data, tmp_path_factory):
    out = tmp_path_factory.mktemp("my results")
    before = contents(data)
    output = steadyspec(data, "analyze", "sheet.tsv", "--out", out, status=1)
    assert contents(data) == before
    return out, output


def test_the_rest_finish_and_each_failure_is_listed(first_run):
    out, output = first_run
    assert "2 of 4 recordings analysed" in output
    assert "4 of 4 recordings done" in output
    assert "Traceback" not in output
    assert "localrule" not in output
    assert "localrule" in (out / "logs/snakemake.log").read_text()
    page = (out / "results/cohort/index.html").read_text()
    for text in (output, page):
        assert "broken.edf: it does not begin" in text
        assert "lost.edf: there is no such file" in text
    assert "&lt;b&gt;" in page
    assert len(list(out.glob("results/recordings/*/report.html"))) == 2


def test_the_cohorts_table_keeps_names_as_text(first_run):
    path = first_run[0] / "results/cohort/band_power.tsv"
    table = read_table(path)
    assert set(zip(table["recording"], table["group"], strict=True)) == {
        ("007", "<b>"),
        ("=../NA", "NA"),
    }
    assert "\n'=../NA\t" in path.read_text()
    beta = table.query("band == 'beta'")["power"]
    assert beta.to_numpy() == pytest.approx(20**2 * 9 / 50, rel=0.25)


def test_mending_the_sheet_finishes_without_repeating_work(steadyspec, data, first_run):
    out, _ = first_run
    report = out / "results/recordings/007/report.html"
    made = report.stat().st_mtime_ns
    lines = (data / "sheet.tsv").read_text().splitlines()
    (data / "sheet.tsv").write_text("\n".join(lines[:3]))
    assert "2 of 2 recordings" in steadyspec(data, "analyze", "sheet.tsv", "--out", out)
    assert "Failed" not in (out / "results/cohort/index.html").read_text()
    assert report.stat().st_mtime_ns == made
    assert "Nothing to be done" in steadyspec(out, "run")


def test_a_new_file_alone_is_analysed_and_a_deleted_result_comes_back(steadyspec, new_project):
    folder = new_project()
    output = steadyspec(folder, "run", "results/recordings/a/report.html")
    assert output.splitlines()[-2:] == [
        "1 of 1 recording done",
        f"Open {folder}/results/recordings/a/report.html",
    ]
    assert "localrule" in (folder / "logs/snakemake.log").read_text()
    assert "0 of 1 recording done" in steadyspec(folder, "run")
    (folder / "results/recordings/b/channels.tsv").unlink()
    assert "wildcards: recording=b" in steadyspec(folder, "run", "--show-snakemake")
    assert (folder / "results/recordings/b/channels.tsv").exists()


def test_a_folders_other_files_are_listed_and_removed_recordings_marked(steadyspec, data, tmp_path):
    (tmp_path / "eeg").mkdir()
    for name in ("a.edf", "b.edf"):
        shutil.copy(data / ODD_NAME, tmp_path / "eeg" / name)
    (tmp_path / "eeg/{notes}.txt").write_text("All went well.")
    steadyspec(tmp_path, "analyze", "eeg", "--out", "out")
    assert "{notes}.txt" in (tmp_path / "out/results/cohort/passed_over.tsv").read_text()
    (tmp_path / "eeg/b.edf").unlink()
    steadyspec(tmp_path, "analyze", "eeg", "--out", "out")
    assert [path.parent.name for path in tmp_path.glob("out/**/REMOVED.txt")] == ["b"]
    assert "No longer listed" in (tmp_path / "out/results/cohort/index.html").read_text()


def test_a_project_runs_and_a_file_that_breaks_loses_its_old_results(steadyspec, data, tmp_path):
    steadyspec(tmp_path, "init", "study")
    project = tmp_path / "study"
    shutil.copy(data / ODD_NAME, project / "rest.edf")
    with (project / "config/recordings.tsv").open("a") as sheet:
        sheet.write("rest\trest.edf\n")
    with (project / "config/config.yaml").open("a") as config:
        config.write("contrasts: {halves: {a: {stop: 20}, b: {start: 20}}}")
    steadyspec(project, "run")
    assert "6 against 6 segments" in (project / "results/contrasts/index.html").read_text()
    assert (project / "results/recordings/rest/report.html").exists()
    (project / "rest.edf").write_text("overwritten")
    steadyspec(project, "run", status=1)
    assert not list(project.glob("results/recordings/rest/*"))
    assert "halves.png" in (project / "results/contrasts/OUTDATED.txt").read_text()
    assert "6 against 6" not in (project / "results/contrasts/index.html").read_text()
    assert "contrasts/index.html" not in (project / "results/cohort/index.html").read_text()
    assert "already exists" in steadyspec(tmp_path, "init", "study", status=2)
    assert "of your own" in steadyspec(tmp_path, "analyze", data, "--out", "study", status=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nowhere.edf"], "no such file"),
        (["bare.npy", "--unit", "kg"], "not a voltage"),
        (["bare.npy", "--highpass", "-1"], "highpass"),
        (["bare.npy", "--config", "nowhere.yaml"], "nowhere.yaml: cannot be read"),
    ],
)
def test_bad_arguments_are_refused_before_anything_is_written(
    steadyspec, data, tmp_path, arguments, message
):
    assert message in steadyspec(data, "analyze", *arguments, "--out", tmp_path / "out", status=2)
    assert not (tmp_path / "out").exists()


def test_a_sheet_is_classified_and_scored_by_a_saved_scorer(steadyspec, tmp_path):
    rng = np.random.default_rng(0)
    rows = ["path,group,sfreq,unit"]
    for person in range(6):
        rhythm = 30e-6 * (person % 2) * np.sin(2 * np.pi * 10 * np.arange(3000) / 100)
        np.save(tmp_path / f"{person}.npy", rng.normal(scale=20e-6, size=(2, 3000)) + rhythm)
        rows.append(f"{person}.npy,{'ab'[person % 2]},100,V")
    (tmp_path / "sheet.csv").write_text("\n".join(rows))
    clean, eog = rng.normal(scale=[[20e-6], [100e-6]], size=(2, 9000))
    ss.QualityScorer.fit(clean, clean + eog / 3, eog, 100).save(tmp_path / "scorer.json")
    (tmp_path / "c.yaml").write_text(
        "datasets: {own: {paths: [sheet.csv]}}\nquality: {scorer: scorer.json}\n"
        "classification: {label: group, folds: 3, shuffles: 1}"
    )
    run = ("run", "results/classification/accuracy.png", "results/quality/recordings.png")
    run += ("--configfile", "c.yaml")
    refusal = steadyspec(tmp_path, *run, "--config", "classification={folds: 4}", status=1)
    assert "4 folds need at least 4 people in each class" in refusal
    steadyspec(tmp_path, *run)
    summary = read_table(tmp_path / "results/classification/labelled_svm_summary.tsv")
    assert summary["accuracy"].item() > 0.9
    scores = read_table(tmp_path / "results/quality/scores.tsv").groupby("recording")["score"]
    assert scores.count().tolist() == [6] * 6
    for name in ("classification/labelled_svm_summary", "quality/scores", "quality/errors"):
        described = json.loads((tmp_path / f"results/{name}.json").read_text("utf-8"))
        assert all("Description" in column for column in described.values())
