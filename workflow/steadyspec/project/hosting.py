"""Make up for some habits of Snakemake's, however it was started."""

import hashlib
import os
import shlex
import sys
from collections.abc import Sequence
from pathlib import Path

from steadyspec.errors import InputError, did_you_mean
from steadyspec.io.files import atomic


def plain_python() -> str:
    """This interpreter under a name that needs no quoting, since Snakemake gives it none.

    The name is relative to the folder where every job starts, which may hold spaces too. Windows
    cannot run such a file, and has rules/common/windows.smk in its place.
    """
    quoted = shlex.quote(sys.executable)
    if quoted == sys.executable or os.name != "posix":
        return sys.executable
    launcher = Path(f".snakemake/python-{hashlib.sha256(os.fsencode(quoted)).hexdigest()[:8]}")
    if not launcher.exists():
        with atomic(launcher) as partial:
            partial.write_bytes(os.fsencode(f'#!/bin/sh\nexec {quoted} "$@"\n'))
            partial.chmod(0o755)
    return str(launcher)


def check_working_folder() -> None:
    """On Windows, jobs start through cmd.exe, which leaves a network folder that has no letter."""
    if sys.platform == "win32" and (share := Path.cwd().drive).startswith("\\\\"):
        raise InputError(
            f"Windows cannot start jobs in {Path.cwd()}. Give the network drive a letter, as with "
            f'net use S: "{share}", and use that. Or keep the results on this computer: the '
            "recordings can stay where they are."
        )


def check_profile(arguments: Sequence[str], snakefile: Path) -> None:
    """Snakemake ignores a workflow profile that it cannot find, and runs all on the login node."""
    words = [part for word in arguments for part in word.split("=", 1)]
    if "--workflow-profile" not in words[:-1]:
        return
    name = words[words.index("--workflow-profile") + 1]
    # With --directory, the working folder has changed since Snakemake looked.
    starts = [Path(os.environ.get("PWD", ".")), Path()]
    folders = [*starts, *(start / "profiles" for start in (*starts, snakefile.parent))]
    if name != "none" and not any((folder / name).exists() for folder in folders):
        known = sorted({path.name for folder in folders[2:] for path in folder.glob("*")})
        raise InputError(
            f"--workflow-profile: there is no {name!r}.{did_you_mean(name, known)} Give a folder, "
            f"or one of: {', '.join(known) or 'none'}."
        )
