"""The manual's examples run, its links lead somewhere, and its lists are complete."""

import re

import pytest
import yaml

import steadyspec as ss
from steadyspec.project.config import load_config
from steadyspec.project.layout import ROOT, WORKFLOW
from steadyspec.project.papers import catalogue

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


def test_the_list_of_figures_has_each_one_and_real_rules():
    text = (ROOT / "docs/figures.md").read_text()
    rules = "".join(path.read_text() for path in WORKFLOW.glob("rules/*.smk"))
    rows = re.findall(r"^\| `(\w+)/` \| (.+) \| (.+) \|$", text, re.M)
    listed = {(key, name) for key, names, _ in rows for name in re.findall(r"`(.+?)`", names)}
    assert listed == {(key, name) for key, paper in catalogue().items() for name in paper.figures}
    named = {name for *_, names in rows for name in re.findall(r"`(.+?)`", names)}
    assert named <= set(re.findall(r"^rule (\w+):", rules, re.M))
