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
_STATUSES = Path(".snakemake/cluster")
_LOGS = Path("logs/cluster")
_PATIENCE_SECONDS = 10
"""How long a shared disk may take to show the status of a job that has ended."""
_ANSWER_SECONDS = 60
"""A scheduler that takes longer to answer is asked again later."""


class Scheduler(NamedTuple):
    submit: str
    watch: str
    cancel: str
    accepted: str
    """The line with which ``submit`` answers. Its group is the job's id."""
    gone: str
    """A pattern in the answer to ``watch``. Any other answer, or none, says nothing of the job."""
    stuck: str = "(?!)"
    """Likewise, for a job that stays in the queue but will never run."""


SCHEDULERS = {
    "pbs": Scheduler(
        "qsub -V -j oe -o {logs}/ -l select=1:ncpus={threads}:mem={memory}mb -l "
        "walltime={clock}:00",
        "qstat -f",
        "qdel",
        accepted=r"^(\d+(?:\.[A-Za-z0-9][\w.-]*)?)\s*$",
        gone=r"Unknown Job Id|Job has finished|job_state = [CF]",
        stuck=r"job held, too many failed attempts.*",
    ),
    "sge": Scheduler(
        "qsub -terse -V -S /bin/sh -j y -o {logs}/ -pe smp {threads} "
        "-l mem_free={memory_each}M,h_rt={clock}:00",
        "qstat -j",
        "qdel",
        accepted=r"^(?:Your job )?(\d+)(?: \(.*\) has been submitted)?\s*$",
        gone=r"jobs do not exist",
        stuck=r"^error reason.*|Job is in error state",
    ),
    # Without the slash, LSF takes the folder for a file.
    "lsf": Scheduler(
        "bsub -o {logs}/ -n {threads} -R span[hosts=1] -R rusage[mem={memory}MB] -W {clock}",
        "bjobs -noheader -o stat",
        "bkill",
        accepted=r"^Job <(\d+)> is submitted",
        gone=r"^\s*(DONE|EXIT)\b|is not found",
    ),
}


def scheduler() -> Scheduler:
    # Debian's Grid Engine sets SGE_ROOT only inside its commands.
    qsub = shutil.which("qsub")
    if "SGE_ROOT" in os.environ or (qsub and Path(qsub).with_name("qconf").exists()):
        return SCHEDULERS["sge"]
    if shutil.which("bsub"):
        return SCHEDULERS["lsf"]
    if qsub:
        return SCHEDULERS["pbs"]
    sys.exit("Neither qsub nor bsub is on the PATH. Run this on the cluster's login node.")


def submit(script: Path) -> str:
    """The scheduler's id for the job, and the name of its status file."""
    job = json.loads(re.findall(r"^# properties = (.*)$", script.read_text(), re.MULTILINE)[0])
    threads = job.get("threads", 1)
    resources = job["resources"]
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
    wrapper = _STATUSES.absolute() / f"job{name}"
    outcome = _STATUSES.absolute() / f"status{name}"
    wrapper.write_text(
        f"#!/bin/sh\nsh {shlex.quote(str(script))}\necho $? >{shlex.quote(str(outcome))}\n"
    )
    wrapper.chmod(0o755)
    command = [word.format(**values) for word in scheduler().submit.split()]
    command += shlex.split(os.environ.get("STEADYSPEC_SUBMIT_OPTIONS", ""))
    # LSF hands its argument to a shell.
    last = shlex.quote(str(wrapper)) if command[0] == "bsub" else str(wrapper)
    answer = subprocess.check_output([*command, last], text=True)
    # A site's wrapper may print its own lines first, such as the hours left in an account.
    identifiers = re.findall(scheduler().accepted, answer, re.MULTILINE)
    if not identifiers:
        sys.exit(
            f"{command[0]} gave no job id, so the job cannot be followed. Check the queue for it. "
            f"The answer was: {answer.strip()!r}"
        )
    return f"{identifiers[-1]}@{name}"


def status(job: str) -> str:
    identifier, _, name = job.partition("@")
    outcome = _STATUSES / f"status{name}"
    # A job that is gone with no status was killed, unless the disk is just slow.
    for pause in (0, _PATIENCE_SECONDS):
        time.sleep(pause)
        if outcome.exists() and (code := outcome.read_text().strip()):
            return "success" if code == "0" else "failed"
        answer = _ask(scheduler().watch, identifier)
        if stuck := re.search(scheduler().stuck, answer, re.MULTILINE):
            print(f"Job {identifier} cannot run, and is deleted: {stuck[0]}", file=sys.stderr)
            _ask(scheduler().cancel, identifier)
            return "failed"
        if not re.search(scheduler().gone, answer, re.MULTILINE | re.IGNORECASE):
            return "running"
    return "failed"


def _ask(command: str, identifier: str) -> str:
    try:
        answer = subprocess.run(
            [*command.split(), identifier],
            capture_output=True,
            timeout=_ANSWER_SECONDS,
            check=False,
        )
    except (subprocess.TimeoutExpired, OSError):
        return ""
    return (answer.stdout + answer.stderr).decode(errors="replace")


def cancel() -> None:
    """A command of its own, since Snakemake takes no arguments in its name."""
    subprocess.call([scheduler().cancel, *(job.partition("@")[0] for job in sys.argv[1:])])


if __name__ == "__main__":
    action, argument = sys.argv[1:]
    print(submit(Path(argument)) if action == "submit" else status(argument))
