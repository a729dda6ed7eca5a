"""The manual's examples run, its links lead somewhere, and its lists are complete."""

import os
import re
import runpy
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
import yaml

import steadyspec as ss
from steadyspec.io.tables import read_table
from steadyspec.project.config import load_config, settings
from steadyspec.project.layout import ROOT, WORKFLOW
from steadyspec.spectra.estimation.estimators import ESTIMATORS, make_estimator

PAGES = [*ROOT.glob("[A-Z]*.md"), ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_python_examples_run(page, tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    if "S001R03.edf" in "".join(blocks(page, "python")):
        shutil.copy(request.getfixturevalue("real_data") / "eegmmidb/S001/S001R03.edf", tmp_path)
        # The page says that this person's blinks give a warning.
        warnings.simplefilter("ignore", ss.SteadyspecWarning)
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
                slugs = [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]
                assert anchor in slugs, (page, anchor)


def test_the_table_of_estimators_has_their_intervals():
    rows = re.findall(
        r"^\| `(\w+)`[^|]*\|[^|]*\| (`.*`) \|$", (ROOT / "docs/spectra.md").read_text(), re.M
    )
    listed = {name: re.findall(r"\w+", intervals) for name, intervals in rows}
    assert listed.keys() == set(ESTIMATORS)
    for name, (default, *others) in listed.items():
        first, *rest = make_estimator(name).intervals
        assert (default, set(others)) == (first, set(rest)), name


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="its commands are for sh")
def test_the_tutorial_finds_what_it_says(tmp_path):
    page = ROOT / "docs/tutorial.md"
    results = tmp_path / "tutorial/results"
    assert blocks(page, "yaml") == [(ROOT / "examples/tutorial.yaml").read_text()]
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    env = os.environ | {"PATH": os.pathsep.join([str(Path(sys.executable).parent), os.defpath])}
    *_, second, methods = (
        subprocess.check_output(["sh", "-ec", block], cwd=tmp_path, env=env, text=True)
        for block in blocks(page, "sh")
    )
    assert "20 of 20" in second
    assert "analyze_recording" not in (tmp_path / "tutorial/logs/snakemake.log").read_text()
    assert "We analysed 20 EEG recordings (19 channels, 60 s, at 128 Hz)" in methods
    table = read_table(results / "contrasts/patients_against_controls.regions.tsv")
    (theta,) = table.query("region == 'occipital' and band == 'theta'").head(1).itertuples()
    limits = f"{theta.lower:.1f} to {theta.upper:.1f}"
    quoted = f"{theta.difference:.1f} dB, with a 95% interval from {limits}"
    assert quoted in " ".join(page.read_text().split())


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
    rules = "".join(path.read_text() for path in WORKFLOW.glob("rules/**/*.smk"))
    _, *rows = runpy.run_path(ROOT / "docs/generate.py")["figures"]()
    named = {name.strip("`") for row in rows for name in row[-1].split(", ")}
    assert named <= set(re.findall(r"^rule (\w+):", rules, re.M))
