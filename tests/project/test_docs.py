"""The manual's examples run, its links lead somewhere, and its lists are complete."""

import re
import runpy

import pytest
import yaml

import steadyspec as ss
from steadyspec.project.catalogue import catalogue
from steadyspec.project.config import load_config, settings
from steadyspec.project.layout import ROOT, WORKFLOW

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for block in blocks(page, "python"):
        exec(block, names)
    assert names["ss"] is ss


def test_yaml_examples_are_valid_configs():
    examples = [block for page in PAGES for block in blocks(page, "yaml")]
    examples += [path.read_text() for path in ROOT.glob("examples/*.yaml")]
    assert all(load_config(overrides=yaml.safe_load(text)) != load_config() for text in examples)


def test_links_lead_to_files_and_headings():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page, target)
            if anchor:
                headings = re.findall(r"^#+ (.+)", path.read_text().lower(), re.M)
                slugs = [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings]
                assert anchor in slugs, (page, anchor)


def test_the_reference_names_everything_public():
    text = (ROOT / "docs/python.md").read_text()
    assert [name for name in ss.__all__ if f"`{name}" not in text and name[0] != "_"] == []


def test_the_generated_tables_are_up_to_date_and_hold_every_setting():
    generate = runpy.run_path(ROOT / "docs/generate.py")
    for page in generate["PAGES"]:
        assert page.read_text() == generate["up_to_date"](page), "run ./run docs"
    listed = re.findall(r"^\| `([\w.]+)` \|", (ROOT / "config/README.md").read_text(), re.M)
    assert set(listed) == {re.sub(r".*\.(?=preprocessing)", "", name) for name, _ in settings()}


def test_each_figure_names_a_real_rule():
    rules = "".join(path.read_text() for path in WORKFLOW.glob("rules/*.smk"))
    figures = [one for room in catalogue().values() for one in room.figures.values()]
    named = {figure.rule for figure in figures if not figure.studies}
    assert named <= set(re.findall(r"^rule (\w+):", rules, re.M))
