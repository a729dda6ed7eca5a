"""Let the jobs of a local run share one process's imports, which outlast most of their work.

A server imports what the scripts need, and forks a child for each job. The job's own process, which
Snakemake started and watches, lends the child its output, and exits as the child does. If either is
killed, so is the other. Wherever there is no server, as on a cluster, a job does its own work.
"""

import os
import pickle
import socket
import sys
from contextlib import suppress
from typing import Any

from steadyspec.project.stopping import end_with_command

ADDRESS = "STEADYSPEC_WORKERS"
"""The environment variable that tells jobs where the server listens."""
ACCEPTED = b"+"
PREFIX = "module_prefix"
"""The key under which the config tells a job where a module's files lie."""


def hand_over(script: dict[str, Any]) -> None:
    """Run the script whose globals these are in a worker, and exit. Without one, return."""
    end_with_command()
    _enter_prefix(script["snakemake"])
    if not (address := os.environ.get(ADDRESS)):
        return
    with socket.socket(socket.AF_UNIX) as server, suppress(OSError):
        server.connect(address)
        socket.send_fds(server, [os.fsencode(script["__file__"])], [1, 2])
        if server.recv(1) == ACCEPTED:
            status = b""
            with suppress(OSError):
                server.sendall(pickle.dumps((script["snakemake"], os.getcwd())))  # noqa: PTH109
                status = server.recv(1)
            sys.stderr.flush()
            os._exit(status[0] if status else 1)


def _enter_prefix(job: Any) -> None:
    """As a module with a prefix, the job works in that folder, where all paths are as usual."""
    if prefix := job.config.pop(PREFIX, ""):
        for part in ("input", "output", "log"):
            files = getattr(job, part)
            moved = type(files)(files, custom_map=lambda path: os.path.relpath(path, prefix))
            setattr(job, part, moved)
        os.chdir(prefix)
