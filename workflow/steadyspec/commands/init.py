"""steadyspec init: a folder with a config and a sheet to edit."""

import shlex
import shutil
import sys
from pathlib import Path

from steadyspec.errors import InputError
from steadyspec.project.layout import ROOT, WORKFLOW


def init(folder: Path) -> int:
    target = folder / "config"
    copies = {
        target / "config.yaml": WORKFLOW / "templates" / "config.yaml",
        **{
            target / name: ROOT / "config" / name
            for name in ("recordings.tsv", "physionet.yaml", "README.md")
        },
    }
    if taken := [path for path in copies if path.exists()]:
        raise InputError(
            f"{taken[0]} already exists, and nothing was changed. Choose a new folder."
        )
    target.mkdir(parents=True, exist_ok=True)
    for copy, original in copies.items():
        shutil.copyfile(original, copy)
    if sys.platform == "win32":  # The PowerShell that comes with it has no &&.
        commands = f'cd "{folder}", and there: steadyspec run'
    else:
        commands = f"cd {shlex.quote(str(folder))} && steadyspec run"
    print(
        f"List your recordings in {target / 'recordings.tsv'}, and look over config.yaml beside it."
        f"\nThen: {commands}"
    )
    return 0
