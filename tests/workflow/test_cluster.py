"""The cluster profiles give a local run's tables, though a job fails on the way."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from steadyspec.commands import schedulers

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="no cluster runs Windows")
QUICK = ["--seconds-between-status-checks", "1", "--latency-wait", "5"]


@pytest.mark.xdist_group("slurm")
@pytest.mark.skipif(
    not os.environ.get("STEADYSPEC_TEST_SLURM"),
    reason="as root with Slurm installed, set STEADYSPEC_TEST_SLURM=1",
)
def test_a_real_slurm_retries_a_failed_job_with_more_memory(new_project, tables, local_tables):
    folder = new_project()
    here = Path(__file__).parent
    command = [
        "sh",
        here / "private_slurm.sh",
        folder,
        Path(sys.executable).with_name("steadyspec"),
    ]
    command += ["run", "--workflow-profile", "slurm", "--slurm-status-command", "squeue"]
    command += ["--slurm-no-account", "--slurm-init-seconds-before-status-checks", "3", *QUICK]
    subprocess.run(command, cwd=folder, check=True, timeout=300)
    jobs = [line.split() for line in (folder / "jobs.txt").read_text().splitlines()]
    assert [job[0] for job in jobs].count("FAILED") == 1
    assert {"1000M", "2000M"} <= {job[1] for job in jobs}
    assert tables(folder) == local_tables


@pytest.mark.skipif(
    not os.environ.get("STEADYSPEC_TEST_SGE"),
    reason="as root with Debian's Grid Engine installed, set STEADYSPEC_TEST_SGE=1",
)
def test_a_real_grid_engine_retries_a_job_in_the_error_state(new_project, tables, local_tables):
    folder = new_project()
    ours = Path(sys.executable).with_name("steadyspec")
    command = ["sh", Path(__file__).with_name("private_sge.sh"), folder, ours, "run"]
    command += ["--workflow-profile", "generic", *QUICK]
    done = subprocess.run(command, cwd=folder, timeout=300, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("cannot run, and is deleted") == 1
    assert tables(folder) == local_tables


@pytest.mark.slow
def test_the_generic_profile_runs_on_a_mock_scheduler(
    steadyspec, new_project, tables, local_tables, tmp_path
):
    pytest.importorskip("snakemake_executor_plugin_cluster_generic")
    qsub = f'echo "$@" >>{tmp_path}/calls\nfor last; do :; done\n"$last" >&2\necho $$.server'
    (tmp_path / "qsub").write_text(f"#!/bin/sh\n{qsub}\n")
    (tmp_path / "qsub").chmod(0o755)
    folder = new_project()
    path = {"PATH": f"{tmp_path}:/usr/bin:/bin"}
    steadyspec(folder, "run", "--workflow-profile", "generic", *QUICK, env=path)
    assert "ncpus=1:mem=1000mb -l walltime=0:25:00" in (tmp_path / "calls").read_text()
    assert tables(folder) == local_tables


@pytest.mark.parametrize(
    ("name", "answer", "asked"),
    [
        ("pbs", "41.head\n", "select=1:ncpus=2:mem=3000mb -l walltime=1:05:00"),
        ("sge", "41\n", "-pe smp 2 -l mem_free=1500M,h_rt=1:05:00"),
        ("lsf", "Job <41> is submitted to queue <q1>.\n", "rusage[mem=3000MB] -W 1:05"),
    ],
)
def test_each_scheduler_is_asked_in_its_own_words(monkeypatch, tmp_path, name, answer, asked):
    monkeypatch.chdir(tmp_path)
    calls = []
    chosen = schedulers.SCHEDULERS[name]
    monkeypatch.setattr(schedulers, "scheduler", lambda: chosen)
    answer = f"Project 7 has 1200 hours left.\n3 jobs are waiting.\n{answer}Ends by 18.30\n"
    monkeypatch.setattr(
        subprocess, "check_output", lambda words, text: calls.extend(words) or answer
    )
    properties = {"threads": 2, "resources": {"mem_mb": 3000, "runtime": 65}}
    (tmp_path / "job.sh").write_text(f"# properties = {json.dumps(properties)}\nexit 0\n")
    job = schedulers.submit(tmp_path / "job.sh")
    assert job.partition("@")[0] in ("41", "41.head")
    assert asked in " ".join(map(str, calls))
    assert "logs/cluster/ " in " ".join(map(str, calls))
    subprocess.run([calls[-1]], check=True)
    assert schedulers.status(job) == "success"


@pytest.mark.parametrize(
    ("name", "answer", "code", "state"),
    [
        ("pbs", "Job Id: 41.head\n    job_state = R", 0, "running"),
        (
            "pbs",
            "Connection refused\nqstat: cannot connect to server head (errno=15010)",
            1,
            "running",
        ),
        ("pbs", "", 1, "running"),
        ("pbs", "qstat: Unknown Job Id 41.head", 153, "failed"),
        ("pbs", "qstat: 41.head Job has finished, use -x or -H", 35, "failed"),
        ("sge", "job_number: 41\nscheduling info: none", 0, "running"),
        ("sge", "error: commlib error: got select error (Connection refused)", 1, "running"),
        ("sge", "Following jobs do not exist:\n41", 1, "failed"),
        ("sge", "job_number: 41\nerror reason    1: cannot open output file", 0, "deleted"),
        ("lsf", "UNKWN", 0, "running"),
        ("lsf", "LSF is down. Please wait", 255, "running"),
        ("lsf", "EXIT", 0, "failed"),
        ("lsf", "Job <41> is not found", 0, "failed"),
    ],
)
def test_only_the_schedulers_word_ends_a_job(monkeypatch, tmp_path, name, answer, code, state):
    monkeypatch.chdir(tmp_path)
    Path("watch").write_text(f"echo '{answer}' >&{1 + bool(code)}; exit {code}")
    chosen = schedulers.SCHEDULERS[name]._replace(watch="sh watch", cancel="touch")
    monkeypatch.setattr(schedulers, "scheduler", lambda: chosen)
    monkeypatch.setattr(schedulers, "_PATIENCE_SECONDS", 0)
    assert schedulers.status("41@1") == state.replace("deleted", "failed")
    assert Path("41").exists() == (state == "deleted")
