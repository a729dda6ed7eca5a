"""How a run stops: its jobs end with its command, and Ctrl-C is told from a failure."""

import os
import signal
import sys
import tempfile
import threading
from contextlib import suppress
from functools import cache
from types import FrameType
from typing import IO

COMMAND_LOCK = "STEADYSPEC_COMMAND_LOCK"
"""The environment variable that names a file, which the command keeps locked while it lives.

Windows needs none, since it ends the jobs itself.
"""
KILLED = "Its job was killed, perhaps for lack of memory or time. Run it again."
INTERRUPTED = "The run was stopped with Ctrl-C before this was finished. Run it again."

ctrl_c = threading.Event()
"""Set once the user has pressed it."""


def notice_ctrl_c() -> None:
    """Snakemake catches the interrupt, and then reports it like any failure."""

    def interrupt(number: int, frame: FrameType | None) -> None:
        ctrl_c.set()
        raise KeyboardInterrupt

    is_main_thread = threading.current_thread() is threading.main_thread()
    if is_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)


@cache
def tie_jobs_to_command() -> IO[bytes] | None:
    """In the command. It works however the command ends, even by kill -9."""
    if sys.platform == "win32":
        from steadyspec.project import windows

        with suppress(OSError):
            windows.end_children_with_this_process()
    else:
        import fcntl

        with suppress(OSError):
            file = tempfile.NamedTemporaryFile(prefix="steadyspec-", suffix=".lock")  # noqa: SIM115
            fcntl.flock(file, fcntl.LOCK_EX)
            os.environ[COMMAND_LOCK] = file.name
            return file  # The cache keeps it open.
    return None


def end_with_command() -> None:
    """In a job. One that outlived its command could overwrite the next run's results."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it without a traceback.
    if sys.platform != "win32" and (path := os.environ.get(COMMAND_LOCK)):
        import fcntl

        def wait_and_exit() -> None:
            # A job in a container may not see the file.
            with suppress(OSError):
                fcntl.flock(os.open(path, os.O_RDONLY), fcntl.LOCK_SH)
                os._exit(1)

        threading.Thread(target=wait_and_exit, daemon=True).start()
