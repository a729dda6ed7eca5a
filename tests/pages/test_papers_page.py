"""The papers' page, from a few made-up results."""

import json
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image

from steadyspec.io.files import write_text
from steadyspec.io.tables import write_table
from steadyspec.pages.papers import papers_page

pytestmark = pytest.mark.slow


def section(key):
    home = Path("results", key)
    for name in ("first", "second", "claims"):
        note = {"left_out": "", "caption": "A caption.", "tables": []}
        write_text(home / f"notes/{name}.json", json.dumps(note))
        Image.new("RGB", (900, 900)).save(home / f"{name}.png")
    claims = pd.DataFrame({"figure": ["first", "second"], "verdict": ["agrees", "differs"]})
    numbers = {"reproduced": 1.0, "low": 0.5, "high": 2.0, "published": "1", "held": ""}
    write_table(claims.assign(claim="It holds", data="simulated", **numbers), home / "claims.tsv")
    words = dict.fromkeys(("key", "title", "citation", "about"), key)
    figures = {"first": "Figure 1", "second": "Figure 2"}
    return words | {"figures": figures, "claims": {"claims": ""}, "finding": {}, "key_figure": ""}


def test_claims_are_filtered_by_verdict_and_lead_to_their_figures(visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = visit(papers_page([section("a"), section("b")], [], Path("results")))
    assert page.locator(".paper-figure:visible").count() == 0
    page.select_option("#verdict", "differs")
    page.reload()
    assert page.locator("#claims tbody tr:visible").count() == 2
    page.locator("#claims a:visible").last.click()
    page.wait_for_selector("#b-second")
    assert page.locator(".paper-figure:visible").count() == 1
    assert 0 < page.locator("#b-second").bounding_box()["y"] < 200
    page.click("nav a[href='#a-first']")
    page.wait_for_selector("#a-first")
