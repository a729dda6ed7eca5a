"""The workflow as a user runs it, on the simulations, which need no network."""

import re
import shutil
from pathlib import Path

import pytest

from steadyspec.io.tables import read_table
from steadyspec.project.config import load_config
from steadyspec.sections.catalogue import catalogue

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("papers")]
ONE_PAPER = ("--config", "papers=[melman_victor]")


@pytest.fixture(scope="module")
def project(steadyspec, tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "config").mkdir()
    shutil.copy(Path(__file__).with_name("small.yaml"), folder / "config/config.yaml")
    steadyspec(folder, "run", "simulations", *ONE_PAPER)
    return folder


def test_the_page_holds_every_claim_and_figure_and_links_to_their_files(project):
    page = (project / "results/simulations/index.html").read_text()
    claims = read_table(project / "results/simulations/claims.tsv")
    paper = catalogue()["melman_victor"].given([])
    assert " ".join(claims.columns[:8]) == "paper claim published reproduced low high data verdict"
    assert {"agrees", "differs"} <= set(claims["verdict"])
    assert page.count("Ours: ") == len(claims)
    assert set(claims["figure"]) <= set(paper.figures)
    # The key figure comes twice.
    assert page.count('src="data:image') - 1 == page.count("<figcaption>") == len(paper.figures)
    assert not re.search(r'src="(?!data:)', page)
    links = re.findall(r'href="(?!data:|#)([^"]+)', page)
    assert {Path(link).suffix for link in links} == {".png", ".pdf", ".tsv"}
    assert all((project / "results/simulations" / link).is_file() for link in links)


def test_a_second_run_does_nothing(steadyspec, project):
    assert "Nothing to be done" in steadyspec(project, "run", "simulations", *ONE_PAPER)


def test_a_changed_setting_reruns_only_what_depends_on_it(steadyspec, project):
    changed = "studies={coverage_sweep: {replicates: 3}}"
    plan = steadyspec(project, "run", "simulations", "--dry-run", *ONE_PAPER, changed)
    assert set(re.findall(r"^ *(?:local)?rule (\w+):", plan, re.MULTILINE)) == {
        "coverage_sweep",
        "figure",
        "judge_claims",
        "gather_claims",
        "papers_page",
        "simulations",
    }
    assert re.findall(r"name=(figure\w+)", plan) == ["figure_6_sweep"]


def test_snakemakes_own_report_has_the_captions(steadyspec, project):
    steadyspec(project, "run", "simulations", *ONE_PAPER, "--report", "report.html")
    assert "Bursts flatten the" in (project / "report.html").read_text()


@pytest.mark.parametrize("paper", load_config()["papers"])
def test_each_paper_is_a_target(steadyspec, tmp_path, paper):
    assert f"results/{paper}/index.html" in steadyspec(tmp_path, "run", paper, "--dry-run")


def test_a_mistyped_setting_stops_the_run_with_a_suggestion(steadyspec, tmp_path):
    output = steadyspec(tmp_path, "run", "--config", "sead=1", status=1)
    assert "sead is not a setting. Did you mean 'seed'?" in output
    assert "Traceback" not in output


def test_after_a_failed_download_the_page_shows_the_simulations(steadyspec, project, tmp_path):
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": str(tmp_path)}
    output = steadyspec(project, "run", *ONE_PAPER, status=1, env=offline)
    assert "no network" in output
    assert "./run simulations" in output
    assert f"Open {project / 'results/index.html'}" in output
    page = (project / "results/index.html").read_text()
    assert page.count("<figcaption>") == len(catalogue()["melman_victor"].given([]).figures)
    assert "Left out: Figure 4, Figure 7" in page
