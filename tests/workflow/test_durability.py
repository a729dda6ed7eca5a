"""Whatever stops a run, the same command goes on to the same results."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from steadyspec import InputError
from steadyspec.project.lock import lock

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("durability")]
RUN = [Path(sys.executable).with_name("steadyspec"), "run"]


def kill_with_its_jobs(run):
    if sys.platform == "win32":
        processes = psutil.Process(run.pid).children(recursive=True)
        run.kill()
        assert not psutil.wait_procs(processes, timeout=60)[1]
    else:
        os.killpg(run.pid, signal.SIGKILL)


def test_a_run_that_is_killed_again_and_again_resumes(
    steadyspec, new_project, tables, local_tables
):
    folder = new_project()
    for moment in (
        "logs/recordings/*/analyze.log",
        "results/**/spectrum.tsv",
        "results/**/report.html",
    ):
        with subprocess.Popen(RUN, cwd=folder, start_new_session=True) as run:
            while not any(folder.glob(moment)):
                assert run.poll() is None
                time.sleep(0.005)
            with pytest.raises(InputError, match="Another run"):
                lock(folder)
            kill_with_its_jobs(run)
    steadyspec(folder, "run")
    # The local run had one core, and this one has all.
    assert tables(folder) == local_tables
    assert not list(folder.glob("results/**/.partial-*"))


def test_a_full_disk_leaves_no_part_of_a_file(steadyspec, new_project, tables, local_tables):
    resource = pytest.importorskip("resource", reason="Windows cannot limit the size of files")

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    folder = new_project()
    done = subprocess.run(RUN, cwd=folder, preexec_fn=fill_disk, capture_output=True, text=True)
    assert done.returncode
    assert "File too large" in done.stderr
    assert "Free some space" in done.stderr
    assert " 0 MiB" not in done.stderr
    assert not list(folder.glob("results/recordings/*/*.tsv"))
    steadyspec(folder, "run")
    assert tables(folder) == local_tables


def test_a_second_run_in_one_folder_is_refused(steadyspec, new_project):
    folder = new_project()
    with lock(folder):
        assert "Another run is at work" in steadyspec(folder, "run", status=1)
        assert "Another run" in steadyspec(folder, "analyze", "a.npy", "--out", ".", status=2)
    assert not (folder / "results").exists()
