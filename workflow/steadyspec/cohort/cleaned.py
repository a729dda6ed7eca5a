"""List the cleaned signals, and make the folders of those from BIDS input into data sets."""

import json
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from steadyspec import __version__
from steadyspec.datasets.derivatives import DERIVATIVES
from steadyspec.io.descriptions import describe_table
from steadyspec.io.files import write_text
from steadyspec.io.tables import write_table


def list_cleaned(lists: Mapping[str, str], table_path: Path) -> list[Path]:
    """``lists`` has each recording's cleaned_files.json. Returns the files beside the table."""
    exports = [json.loads(Path(path).read_bytes()) for path in lists.values()]
    signals = [Path(export["files"][0]) for export in exports]
    table = pd.DataFrame(
        {
            "recording": list(lists),
            "path": [path.as_posix() for path in signals],
            "note": [export["note"] for export in exports],
        }
    )
    write_table(table, table_path)
    written = [describe_table(table_path, table.columns)]
    people_by_root: dict[Path, set[str]] = {}
    for path in (path for path in signals if path.is_relative_to(DERIVATIVES)):
        dataset, person, *_ = path.relative_to(DERIVATIVES).parts
        people_by_root.setdefault(DERIVATIVES / dataset, set()).add(person)
    for root, people in people_by_root.items():
        written += _describe_dataset(root, sorted(people))
    return written


def _describe_dataset(root: Path, people: list[str]) -> list[Path]:
    about = {
        "Name": "EEG cleaned by steadyspec",
        "BIDSVersion": "1.9.0",
        "DatasetType": "derivative",
        "GeneratedBy": [{"Name": "steadyspec", "Version": __version__}],
    }
    write_text(root / "dataset_description.json", json.dumps(about, indent=2) + "\n")
    write_table(pd.DataFrame({"participant_id": people}), root / "participants.tsv")
    return [root / "dataset_description.json", root / "participants.tsv"]
