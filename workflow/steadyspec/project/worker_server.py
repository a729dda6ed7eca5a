"""The server behind `workers`. It lives as long as the process that started it."""

import atexit
import gc
import os
import pickle
import runpy
import select
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import NoReturn

from steadyspec.project import layout, stopping, workers
from steadyspec.project.fingerprints import imported_names

# What the libraries load only on first use, by the module of ours that uses it.
_LAZY = {
    "steadyspec.recordings.prepare": (
        "mne.io.fiff",
        "mne.epochs",
        "mne.channels.montage",
        "mne.filter",
        "mne.channels.layout",
        "pandas.core.reshape.reshape",
        "pandas.core.methods.to_dict",
    ),
    "steadyspec.figures.style": (
        "matplotlib.backends.backend_agg",
        "matplotlib.backends.backend_pdf",
    ),
}
# Threads do not survive a fork. And memory that is freed stays at hand for the next array.
_SETTINGS = {
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_TOP_PAD_": str(2**24),
    "MALLOC_MMAP_THRESHOLD_": str(2**23),
}


@cache
def start() -> str | None:
    """The server's address, once. Only on Linux is it safe to fork after these imports."""
    if sys.platform != "linux":
        return None
    with suppress(OSError), socket.socket(socket.AF_UNIX) as listener:
        folder = tempfile.mkdtemp(prefix="steadyspec-")  # No other user can enter it.
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        listener.bind(address := f"{folder}/workers")
        listener.listen(1024)
        paths = [*filter(None, [os.environ.get("PYTHONPATH")]), str(layout.PACKAGE.parent)]
        server = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__, str(listener.fileno())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            env=os.environ | _SETTINGS | {"PYTHONPATH": os.pathsep.join(paths)},
        )
        atexit.register(server.communicate)  # It ends when its input does.
        return address
    return None


def serve(listener: socket.socket) -> NoReturn:
    os.environ.pop(workers.ADDRESS, None)
    os.environ.pop(stopping.COMMAND_LOCK, None)  # A worker ends with its job.
    _import_for(layout.WORKFLOW / "scripts/recordings/analyze.py")
    _import_for(layout.WORKFLOW / "scripts/recordings/report.py")
    import_module("steadyspec.recordings.channels.labels").standard_positions()
    import_module("steadyspec.pages.render").compile_templates()
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with suppress(OSError), listener.accept()[0] as job:
            name, streams, *_ = socket.recv_fds(job, 2**12, 2)
            _import_for(script := Path(os.fsdecode(name)))
            if not os.fork():
                listener.close()
                _work(job, script, streams)
            for stream in streams:
                os.close(stream)
        _reap(os.WNOHANG)
    _reap(0)
    os._exit(0)


def _reap(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


@cache
def _import_for(script: Path) -> None:
    gc.disable()
    for name in sorted(imported_names(script)):
        with suppress(ImportError):  # Some of the names are functions.
            import_module(name)
    for name in (name for user, names in _LAZY.items() if user in sys.modules for name in names):
        with suppress(ImportError):
            import_module(name)
    # Or each child's first collection would copy all of these objects' pages.
    gc.freeze()
    gc.enable()


def _work(job: socket.socket, script: Path, streams: list[int]) -> NoReturn:
    status = 1
    try:
        for number, stream in enumerate(streams, 1):
            os.dup2(stream, number)
        job.sendall(workers.ACCEPTED)
        snakemake, folder = pickle.load(job.makefile("rb"))
        os.chdir(folder)
        threading.Thread(target=_end_with, args=[job], daemon=True).start()
        runpy.run_path(str(script), {"snakemake": snakemake}, "__main__")
        status = 0
    except SystemExit as exit:
        status = int(bool(exit.code))
    except Exception:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
            job.sendall(bytes([status]))
        os._exit(status)


def _end_with(job: socket.socket) -> None:
    with suppress(OSError):
        job.recv(1)
    os._exit(1)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
