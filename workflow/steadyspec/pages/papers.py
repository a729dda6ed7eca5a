"""The page of claims and figures."""

import base64
import io
import json
import os
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image

from steadyspec.io.tables import read_table
from steadyspec.pages.render import render
from steadyspec.threads import thread_map

_WIDTH = 1300
"""Of a figure on the page, in pixels: sharp at the page's full width."""
_QUALITY = 75
"""Of its WebP copy, from 0 to 100."""
_UNFINISHED = "A download or another job that it needs has failed. That job's log says why."


def papers_page(
    sections: Sequence[Mapping[str, Any]],
    recordings: Sequence[pd.DataFrame],
    folder: Path,
    unfinished: Collection[str] = (),
) -> str:
    """``recordings`` are tables that give the reason where one could not be used.

    After a failure, ``unfinished`` has the paths of the files that the run could not make.
    """
    papers = [_paper(section, folder, unfinished) for section in sections]
    reasons = {
        (row.recording, row.reason): None
        for table in recordings
        for row in table.itertuples()
        if row.reason
    }
    return render(
        "papers.html",
        ("papers",),
        papers=papers,
        passed_over=list(reasons),
        is_whole=not unfinished,
    )


def _paper(section: Mapping[str, Any], folder: Path, unfinished: Collection[str]) -> dict[str, Any]:
    home = Path("results", section["key"])

    def link(path: str | Path) -> str:
        return Path(os.path.relpath(path, folder)).as_posix()

    def figure(name: str) -> dict[str, Any]:
        picture, size = _small_copy(home / f"{name}.png")
        files = {"PNG": home / f"{name}.png", "PDF": home / f"{name}.pdf"}
        return {
            "name": name,
            "title": titles[name],
            "caption": notes[name]["caption"],
            "picture": picture,
            "size": size,
            "links": {text: link(path) for text, path in files.items()}
            | {Path(path).name: link(path) for path in notes[name]["tables"]},
            "claims": [claim for claim in claims if claim["figure"] == name and name in judged],
        }

    def note(name: str) -> dict[str, Any]:
        path = home / f"notes/{name}.json"
        if path.as_posix() in unfinished:
            return {"left_out": _UNFINISHED}
        return json.loads(path.read_bytes())

    titles = {**section["figures"], **section["claims"]}
    notes = {name: note(name) for name in titles}
    tables = (
        read_table(home / f"{name}.tsv")
        for name in section["claims"]
        if not notes[name]["left_out"]
    )
    claims = [row for table in tables for row in table.to_dict("records")]
    drawn = [name for name in section["figures"] if not notes[name]["left_out"]]
    # A simulation's claims do not describe the real EEG that replaced it in the figure.
    judged = [name for name in drawn if not notes[name].get("is_preferred")]
    figures = thread_map(figure, drawn, 2)
    left_out = defaultdict(list)
    for name in (name for name in titles if notes[name]["left_out"]):
        left_out[notes[name]["left_out"]].append(titles[name])
    return {
        **section,
        "finding": _finding(section["finding"], claims),
        "figures": figures,
        "key_figure": next(
            (shown for shown in figures if shown["name"] == section["key_figure"]), None
        ),
        "claims": claims,
        "judged": {name: titles[name] for name in judged},
        "other_claims": [claim for claim in claims if claim["figure"] not in judged],
        "left_out": left_out,
    }


def _finding(finding: Mapping[str, Any], claims: Sequence[Mapping[Any, Any]]) -> str:
    """Nothing, unless this run judged every claim that the sentence quotes."""
    quoted = [
        next((claim["reproduced"] for claim in claims if claim["claim"].startswith(start)), None)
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
