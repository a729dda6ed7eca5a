"""What the generic profile calls to submit, watch and cancel jobs on PBS, SGE and LSF."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

# Exit statuses of jobs, since schedulers soon forget those that have ended.
_STATUSES, _LOGS = Path(".snakemake/cluster"), Path("logs/cluster")
_PATIENCE_SECONDS = 10


class Scheduler(NamedTuple):
    submit: str
    watch: str
    cancel: str


SCHEDULERS = {
    "pbs": Scheduler(
        "qsub -V -j oe -o {logs} -l select=1:ncpus={threads}:mem={memory}mb -l walltime={clock}:00",
        "qstat",
        "qdel",
    ),
    "sge": Scheduler(
        "qsub -terse -V -S /bin/sh -j y -o {logs} -pe smp {threads} "
        "-l mem_free={memory_each}M,h_rt={clock}:00",
        "qstat -j",
        "qdel",
    ),
    "lsf": Scheduler(
        "bsub -o {logs} -n {threads} -R span[hosts=1] -R rusage[mem={memory}MB] -W {clock}",
        "bjobs -noheader -o stat",
        "bkill",
    ),
}


def scheduler() -> Scheduler:
    if "SGE_ROOT" in os.environ:
        return SCHEDULERS["sge"]
    if shutil.which("bsub"):
        return SCHEDULERS["lsf"]
    if shutil.which("qsub"):
        return SCHEDULERS["pbs"]
    sys.exit("Neither qsub nor bsub is on the PATH. Run this on the cluster's login node.")


def submit(script: Path) -> str:
    """The scheduler's id for the job, and the name of its status file."""
    job = json.loads(re.findall(r"^# properties = (.*)$", script.read_text(), re.MULTILINE)[0])
    threads, resources = job.get("threads", 1), job["resources"]
    values = {
        "logs": _LOGS.absolute(),
        "threads": threads,
        "memory": resources["mem_mb"],
        "memory_each": -(-resources["mem_mb"] // threads),
        "clock": "{}:{:02}".format(*divmod(resources["runtime"], 60)),
    }
    for folder in (_STATUSES, _LOGS):
        folder.mkdir(parents=True, exist_ok=True)
    name = str(time.time_ns())
    wrapper, outcome = (_STATUSES.absolute() / f"{one}{name}" for one in ("job", "status"))
    wrapper.write_text(
        f"#!/bin/sh\nsh {shlex.quote(str(script))}\necho $? >{shlex.quote(str(outcome))}\n"
    )
    wrapper.chmod(0o755)
    command = [word.format(**values) for word in scheduler().submit.split()]
    command += shlex.split(os.environ.get("STEADYSPEC_SUBMIT_OPTIONS", ""))
    answer = subprocess.check_output([*command, wrapper], text=True)
    return re.findall(r"\d[\w.-]*", answer)[0] + f"@{name}"


def status(job: str) -> str:
    identifier, _, name = job.partition("@")
    outcome = _STATUSES / f"status{name}"
    # A job that is gone with no status was killed, unless the scheduler or the disk is just slow.
    for pause in (0, _PATIENCE_SECONDS):
        time.sleep(pause)
        if outcome.exists() and (code := outcome.read_text().strip()):
            return "success" if code == "0" else "failed"
        command = [*scheduler().watch.split(), identifier]
        answer = subprocess.run(command, capture_output=True, text=True, check=False)
        if not answer.returncode and answer.stdout.strip() not in ("", "DONE", "EXIT"):
            return "running"
    return "failed"


def cancel() -> None:
    """A command of its own, since Snakemake takes no arguments in its name."""
    subprocess.call([scheduler().cancel, *(job.partition("@")[0] for job in sys.argv[1:])])


if __name__ == "__main__":
    action, argument = sys.argv[1:]
    print(submit(Path(argument)) if action == "submit" else status(argument))
