"""steadyspec merge: add the corrections that were saved from reports to the study's file."""

from collections.abc import Sequence
from pathlib import Path

from steadyspec.datasets.corrections import FILE_NAME, merge_into
from steadyspec.errors import InputError, counted
from steadyspec.project.layout import PROJECT_CONFIG


def merge(paths: Sequence[Path], study: Path) -> int:
    study = study.expanduser()
    if not ((study / PROJECT_CONFIG).exists() or (study / "results").is_dir()):
        raise InputError(
            f"{study.absolute()} is not a study's folder: it has no config and no results. Go to "
            "that folder, or name it with --into."
        )
    files = [file for path in paths for file in _files_in(path.expanduser())]
    # The oldest first, since a later row overrules an earlier one.
    files.sort(key=lambda file: file.stat().st_mtime_ns)
    added = merge_into(study / FILE_NAME, files)
    if not added:
        print(f"Nothing was added: {study / FILE_NAME} has all of these corrections.")
        return 0
    recordings = counted(len({row.recording for row in added}), "recording")
    print(f"Added {counted(len(added), 'correction')} of {recordings} to {study / FILE_NAME}.")
    print("Run the analysis again to apply them.")
    return 0


def _files_in(path: Path) -> list[Path]:
    """Browsers number their downloads, as in "corrections (2).tsv"."""
    files = sorted(path.glob("corrections*.tsv")) if path.is_dir() else [path]
    if not files or not files[0].exists():
        raise InputError(f"{path}: no file of corrections is there. Check the path.")
    return files
