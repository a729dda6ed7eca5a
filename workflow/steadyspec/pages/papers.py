"""The page of claims and figures."""

import base64
import io
import json
import os
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image

from steadyspec.io.tables import read_table
from steadyspec.pages.render import render
from steadyspec.threads import thread_map

_WIDTH, _QUALITY = 1300, 75


def papers_page(
    rooms: Sequence[Mapping[str, Any]],
    recordings: Sequence[pd.DataFrame],
    folder: Path,
) -> str:
    """``recordings`` are tables that give the reason where one could not serve."""
    papers = [_paper(room, folder) for room in rooms]
    reasons = {
        (row.recording, row.reason): None
        for table in recordings
        for row in table.itertuples()
        if row.reason
    }
    return render("papers.html", papers=papers, passed_over=list(reasons))


def _paper(room: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    home = Path("results", room["key"])

    def link(path: str | Path) -> str:
        return Path(os.path.relpath(path, folder)).as_posix()

    def figure(name: str) -> dict[str, Any]:
        tables, (picture, size) = notes[name]["tables"], _small_copy(home / f"{name}.png")
        files = {"PNG": home / f"{name}.png", "PDF": home / f"{name}.pdf"}
        return {
            "name": name,
            "title": titles[name],
            "caption": notes[name]["caption"],
            "picture": picture,
            "size": size,
            "links": {text: link(path) for text, path in files.items()}
            | {Path(path).name: link(path) for path in tables},
            "claims": [one for one in claims if one["figure"] == name and name in judged],
        }

    titles = {**room["figures"], **room["claims"]}
    notes = {name: json.loads((home / f"notes/{name}.json").read_bytes()) for name in titles}
    tables = (read_table(home / f"{name}.tsv") for name in room["claims"])
    claims = [row for table in tables for row in table.to_dict("records")]
    drawn = [name for name in room["figures"] if not notes[name]["left_out"]]
    # A simulation's claims do not describe the real EEG that replaced it in the figure.
    judged = [name for name in drawn if not notes[name].get("is_preferred")]
    figures = thread_map(figure, drawn, 2)
    left_out = defaultdict(list)
    for name in (name for name in titles if notes[name]["left_out"]):
        left_out[notes[name]["left_out"]].append(titles[name])
    return {
        **room,
        "finding": _finding(room["finding"], claims),
        "figures": figures,
        "key_figure": next((one for one in figures if one["name"] == room["key_figure"]), None),
        "claims": claims,
        "other_claims": [one for one in claims if one["figure"] not in judged],
        "left_out": left_out,
    }


def _finding(finding: Mapping[str, Any], claims: Sequence[Mapping[Any, Any]]) -> str:
    """Nothing, unless this run judged every claim that the sentence quotes."""
    quoted = [
        next((one["reproduced"] for one in claims if one["claim"].startswith(start)), None)
        for start in finding.get("claims", [])
    ]
    return finding["text"].format(*quoted) if quoted and None not in quoted else ""


def _small_copy(path: Path) -> tuple[str, tuple[int, int]]:
    """As an address that holds it, and its size. The page links to the full one."""
    with Image.open(path) as full, io.BytesIO() as saved:
        small = full.convert("RGB")
        small.thumbnail((_WIDTH, 4 * _WIDTH))
        small.save(saved, "webp", quality=_QUALITY, method=2)
        return "data:image/webp;base64," + base64.b64encode(saved.getvalue()).decode(), small.size
