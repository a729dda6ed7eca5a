"""The papers on a user's data set, which here is fetched by its address and lacks much."""

import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from steadyspec.io.tables import read_table

pytestmark = pytest.mark.slow


def publish(folder, url, name, samples, cells):
    np.save(folder / name, samples)
    return f"{url}/{name},{hashlib.sha256((folder / name).read_bytes()).hexdigest()},{cells}"


def test_each_figure_uses_the_data_set_or_says_why_not(steadyspec, tmp_path, serve, noise):
    (tmp_path / "site").mkdir()
    (tmp_path / "config").mkdir()
    url = serve(tmp_path / "site").url
    dosed = noise(1, 30_000)
    dosed[0, 15_000:] += 30 * np.sin(2 * np.pi * 20 * np.arange(15_000) / 100)
    dosed[0, 150::1500] += 900
    rows = [
        publish(tmp_path / "site", url, "dosed.npy", dosed, "<b>dosed,150"),
        publish(tmp_path / "site", url, "brief.npy", noise(1, 400), "brief,"),
        publish(tmp_path / "site", url, "words.npy", np.array(["no", "EEG"]), "words,"),
    ]
    (tmp_path / "sheet.csv").write_text("\n".join(["url,sha256,id,event", *rows]))
    shutil.copy(Path(__file__).with_name("small.yaml"), tmp_path / "config/config.yaml")
    (tmp_path / "own.yaml").write_text(
        "papers: [melman_thesis, dumermuth_molinari, nahmias]\nstudies: {dataset: ward}\n"
        "datasets: {ward: {paths: [sheet.csv], sfreq: 100, unit: uV}}"
    )
    steadyspec(tmp_path, "run", "results/index.html", "--configfile", "own.yaml")
    results = tmp_path / "results"

    def note(section, name):
        return json.loads((results / section / f"notes/{name}.json").read_text())

    assert not (tmp_path / "resources/example").exists()
    assert "<b>dosed of the ward recordings" in note("melman_thesis", "figure_4.1")["caption"]
    power = read_table(results / "melman_thesis/first_spectra.tsv").query(
        "estimator == 'median' and frequency_hz == 20"
    )
    assert power["power"].iloc[1] > 10 * power["power"].iloc[0]
    assert "needs a second recording" in note("melman_thesis", "figure_4.2")["caption"]
    assert "A simulated night" in note("dumermuth_molinari", "figure_5")["caption"]
    assert "needs 2 channels" in note("dumermuth_molinari", "figure_8")["left_out"]
    assert "two classes" in note("nahmias", "table_3.2")["left_out"]
    assert not note("nahmias", "figure_2.3")["left_out"]
    data = " ".join(read_table(results / "claims.tsv")["data"])
    assert "ward recordings" in data
    assert "example" not in data
    assert (
        "ch1, whose place on the head is not known"
        in note("dumermuth_molinari", "figure_4")["caption"]
    )
    assert note("melman_thesis", "figure_4.1")["is_preferred"]
    page = (results / "index.html").read_text()
    assert "<b>dosed" not in page
    assert "<b>words</b>" in page
    assert "<b>brief</b>" in page


def test_a_failed_download_is_listed_and_spares_the_others(steadyspec, tmp_path, serve, noise):
    (tmp_path / "site").mkdir()
    server = serve(tmp_path / "site")
    rows = [publish(tmp_path / "site", server.url, f"{n}.npy", noise(2, 3000), n) for n in "ab"]
    np.save(tmp_path / "site/b.npy", noise(2, 3000))
    (tmp_path / "sheet.csv").write_text("\n".join(["url,sha256,id", *rows]))
    dataset = "datasets={web: {paths: [sheet.csv], sfreq: 100, unit: uV, retries: 0}}"
    output = steadyspec(tmp_path, "run", "--config", "papers=[]", dataset, status=1)
    assert "b.npy from" in output
    table = read_table(tmp_path / "results/cohort/recordings.tsv")
    assert "does not match its checksum" in " ".join(map(str, table.iloc[1]))
    assert (tmp_path / "results/recordings/a/report.html").is_file()
    moved = dataset.replace("retries: 0", "retries: 1, mirror: site")
    target = "results/recordings/a/report.html"
    assert "Nothing to be done" in steadyspec(tmp_path, "run", target, "--config", moved)
