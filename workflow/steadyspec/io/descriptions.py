"""Describe a table's columns in a JSON file beside it, in the form that BIDS uses."""

import json
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from steadyspec.io.files import write_text
from steadyspec.io.tables import write_table

_LABEL = "The recording's label of this name, from the sheet or the BIDS data set."


def write_described(tables: Mapping[str, pd.DataFrame], paths: Any, analysis: str) -> None:
    """Each table of a cohort's analysis to the path of its name, as in a rule's outputs."""
    for name, table in tables.items():
        write_table(table, paths[name])
        describe_table(Path(paths[name]), table.columns, kind=f"{analysis}.{name}")


def describe_table(
    path: Path, columns: Iterable[str], labels: Collection[str] = (), kind: str | None = None
) -> Path:
    """NAME.tsv gets NAME.json, which is returned. ``labels`` are the user's own columns."""
    described = descriptions_of(kind or path.stem.removeprefix("state_"), columns, labels)
    beside = path.with_suffix(".json")
    write_text(beside, json.dumps(described, indent=2, ensure_ascii=False) + "\n")
    return beside


def descriptions_of(
    kind: str, columns: Iterable[str], labels: Collection[str] = ()
) -> dict[str, dict[str, str]]:
    """``kind`` is the table's key in columns.yaml. A column that is not there gets no words."""
    known = _catalogue()["all"] | _catalogue().get(kind, {})
    described = {}
    for column in columns:
        entry = _LABEL if column in labels else known.get(column, [])
        parts = entry if isinstance(entry, list) else [entry]
        described[column] = dict(zip(("Description", "Units"), parts, strict=False))
    return described


@cache
def _catalogue() -> dict[str, dict[str, Any]]:
    text = Path(__file__).with_name("columns.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
