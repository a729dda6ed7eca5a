"""Notice that a user has edited artifacts.tsv, which is a result and corrects nothing."""

import shutil
from collections.abc import Iterable
from pathlib import Path

from steadyspec.project.checksums import checksum
from steadyspec.project.provenance import Provenance, name_of, record_of

_COPY = "artifacts.edited.tsv"


def warnings_of_edits(folders: Iterable[Path], keep_copies: bool = True) -> list[str]:
    """One for each of these recordings' folders whose artifacts.tsv was edited."""
    warnings = []
    for folder in folders:
        table = folder / "artifacts.tsv"
        recorded = Provenance.load(record_of(folder / "recording.json"))
        written = recorded and recorded.outputs.get(name_of(table))
        if written and checksum(table) not in (None, written):
            if keep_copies:
                shutil.copyfile(table, folder / _COPY)
            warnings.append(
                f"{table} was edited. That corrects nothing: the run writes it again, and keeps "
                f"your version as {_COPY}. To correct the marks, put them in corrections.tsv, "
                "beside the folder results. The report's viewer can write that file."
            )
    return warnings
