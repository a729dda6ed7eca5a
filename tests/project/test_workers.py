"""Jobs that share a server's imports behave as if they ran alone."""

import os
import subprocess
import sys

import pytest

from steadyspec.project import worker_server, workers

pytestmark = [pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks workers")]


@pytest.fixture
def job(tmp_path):
    def start(body, address=None):
        script = tmp_path / "script.py"
        script.write_text(
            "import os, time, types\nown = types.SimpleNamespace(name='own', config={})\n"
            "snakemake = globals().get('snakemake', own)\n"
            f"from steadyspec.project.workers import hand_over\nhand_over(globals())\n{body}"
        )
        env = os.environ | {workers.ADDRESS: address or worker_server.start()}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([sys.executable, script], cwd=tmp_path, env=env, text=True, **pipes)

    return start


@pytest.mark.parametrize(
    ("ending", "status"),
    [("", 0), ("raise SystemExit(1)", 1), ("1 / 0", 1), ("os.kill(os.getpid(), 9)", 1)],
)
def test_a_worker_has_the_jobs_folder_output_and_status(job, tmp_path, ending, status):
    process = job(f"print(os.getpid(), os.getcwd(), snakemake.name, flush=True)\n{ending}")
    output, errors = process.communicate()
    worker, folder, given = output.split()
    assert (int(worker) != process.pid, folder, given) == (True, str(tmp_path), "own")
    assert (process.returncode, "ZeroDivisionError" in errors) == (status, "/" in ending)


def test_killing_a_job_ends_its_worker(job):
    with job("print(os.getpid(), flush=True)\ntime.sleep(600)") as process:
        assert process.stdout.readline()
        process.kill()
        # The output closes only once the worker, which holds it too, is gone.
        assert process.communicate(timeout=60)[0] == ""


def test_without_a_server_a_job_does_its_own_work(job, tmp_path):
    process = job("print(os.getpid())", str(tmp_path / "nowhere"))
    assert int(process.communicate()[0]) == process.pid
