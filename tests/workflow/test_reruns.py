"""Whatever has happened to a study, a rerun gives what a fresh run would."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import yaml

pytestmark = pytest.mark.slow
RUN = [Path(sys.executable).with_name("steadyspec"), "run", "--cores", "1"]
N_SEEDS = int(os.environ.get("STEADYSPEC_TEST_SEEDS", "1"))
CONTRAST = {"fmin": 8, "fmax": 10, "a": {"recording": "a"}, "b": {"recording": "b"}}


class Study:
    """Two recordings of one size and date, and the things that users do to them."""

    def __init__(self, folder, seed):
        self.folder = folder
        self.rng = np.random.default_rng(seed)
        self.dataset = {"paths": ["a.npy", "b.npy"], "sfreq": 100, "unit": "uV"}
        self.config = {
            "papers": [],
            "datasets": {"own": self.dataset},
            "contrasts": {"c": CONTRAST},
        }
        (folder / "config").mkdir(parents=True)
        self.save_config()
        self.record("a")
        self.record("b")

    def save_config(self):
        (self.folder / "config/config.yaml").write_text(yaml.safe_dump(self.config))

    def record(self, name):
        np.save(self.folder / f"{name}.npy", self.rng.normal(scale=20, size=(1, 3000)))
        os.utime(self.folder / f"{name}.npy", (1e9, 1e9))

    def replace_a_recording(self):
        self.record(self.rng.choice(["a", "b"]))

    def swap_the_recordings(self):
        for old, new in (("a", "spare"), ("b", "a"), ("spare", "b")):
            (self.folder / f"{old}.npy").rename(self.folder / f"{new}.npy")

    def change_the_filter(self):
        self.dataset["preprocessing"] = {"highpass": float(self.rng.uniform(1, 4))}
        self.save_config()

    def rename_the_contrast(self):
        self.config["contrasts"] = {f"c{self.rng.integers(1000)}": CONTRAST}
        self.save_config()

    def copy_without_the_hidden_folder(self):
        original = self.folder.rename(self.folder.with_name("original"))
        shutil.copytree(original, self.folder, ignore=shutil.ignore_patterns(".snakemake"))
        shutil.rmtree(original)

    def overwrite_a_result(self):
        (self.folder / "results/recordings/b/band_power.tsv").write_text("channel\tpower\nch1\t1\n")

    def kill_the_command_during_a_job(self):
        """Only the command is killed. Its output closes once its jobs, which share it, are gone."""
        report = self.folder / "results/recordings/a/report.html"
        sidecar = report.with_name("recording.json")
        command = [*RUN, "--force", sidecar.relative_to(self.folder)]
        with subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE) as run:
            wait_for(self.folder / "logs/recordings/a/failure.txt", run)
            run.kill()
            run.communicate(timeout=120)
        assert not sidecar.exists()


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None
        time.sleep(0.002)


def current_results(folder):
    """Every file that is not marked as outdated. Only PDFs and annotations hold a date."""
    marked = {
        mark.with_name(line.partition("\t")[0])
        for mark in folder.glob("results/**/OUTDATED.txt")
        for line in ["OUTDATED.txt", *filter(None, mark.read_text().splitlines()[2:])]
    }
    return {
        path.relative_to(folder): path.read_bytes().replace(bytes(folder), b"")
        for path in folder.glob("results/**/[!.]*.*")
        if path not in marked and path.suffix not in (".pdf", ".fif")
    }


@pytest.mark.parametrize("seed", range(1, N_SEEDS + 1))
def test_a_random_sequence_of_edits_and_reruns_ends_as_a_fresh_run(steadyspec, tmp_path, seed):
    study = Study(tmp_path / "study", seed)
    edits = [
        study.replace_a_recording,
        study.swap_the_recordings,
        study.change_the_filter,
        study.rename_the_contrast,
        study.copy_without_the_hidden_folder,
        study.overwrite_a_result,
        study.kill_the_command_during_a_job,
    ]
    random.Random(seed).shuffle(edits)
    steadyspec(study.folder, *RUN[1:])
    # The last edit is alone, so that no other can cause the rerun that it needs.
    for some_edits in (edits[:-1], edits[-1:]):
        for edit in some_edits:
            edit()
        steadyspec(study.folder, *RUN[1:])
    fresh = tmp_path / "fresh"
    shutil.copytree(study.folder, fresh, ignore=shutil.ignore_patterns("results", "logs", ".*"))
    steadyspec(fresh, *RUN[1:])
    expected = current_results(fresh)
    found = current_results(study.folder)
    assert len(expected) > 40
    assert found.keys() == expected.keys()
    assert [path for path in expected if found[path] != expected[path]] == []
    assert (study.folder / "results/contrasts/c.tsv").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="there Ctrl-C would reach the tests too")
def test_ctrl_c_is_called_by_its_name(new_project):
    folder = new_project()
    failure = folder / "logs/recordings/a/failure.txt"
    with subprocess.Popen(
        [*RUN, "results/recordings/a/report.html"],
        cwd=folder,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        wait_for(failure, run)
        os.killpg(run.pid, signal.SIGINT)
        output = run.communicate(timeout=120)[1]
    assert run.returncode == 130
    assert "Stopped with Ctrl-C" in output
    assert "Traceback" not in output
    assert "Ctrl-C" in failure.read_text()
