"""Describe a table's columns in a JSON file beside it, in the form that BIDS uses."""

import json
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from steadyspec.io.files import write_text

_LABEL = "The recording's label of this name, from the sheet or the BIDS data set."


def describe_table(path: Path, columns: Iterable[str], labels: Collection[str] = ()) -> Path:
    """NAME.tsv gets NAME.json, which is returned. ``labels`` are the user's own columns."""
    catalogue = _catalogue()
    known = catalogue["all"] | catalogue.get(path.stem.removeprefix("state_"), {})
    described = {}
    for column in columns:
        entry = _LABEL if column in labels else known.get(column, [])
        parts = entry if isinstance(entry, list) else [entry]
        described[column] = dict(zip(("Description", "Units"), parts, strict=False))
    beside = path.with_suffix(".json")
    write_text(beside, json.dumps(described, indent=2, ensure_ascii=False) + "\n")
    return beside


@cache
def _catalogue() -> dict[str, dict[str, Any]]:
    text = Path(__file__).with_name("columns.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
