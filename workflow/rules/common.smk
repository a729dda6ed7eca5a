import os
import sys
from pathlib import Path

# In a checkout the core lies beside the rules, and need not be installed.
sys.path.append(str(Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent))

from steadyspec import InputError
from steadyspec.project import layout, papers
from steadyspec.project.config import load_config
from steadyspec.project.fingerprints import module_code, script_code

ENVIRONMENT = str(layout.ROOT / "envs" / "environment.yaml")
CATALOGUE = papers.catalogue()
EXAMPLE_PEOPLE = [f"sub-0{number}" for number in range(1, 6)]


def checked_config(overrides):
    try:
        return load_config(layout.PROJECT_CONFIG, overrides)
    except InputError as error:
        raise WorkflowError(str(error)) from None


def default_targets():
    return ["results/index.html", "results/claims.tsv"] if config["papers"] else []


def papers_in(scope):
    """The papers on a page. Its scope is its folder: "", "simulations/" or a paper's own."""
    if scope == "simulations/":
        return papers.select(config["papers"] or CATALOGUE, ["simulation"])
    keys = [Path(scope).name] if scope else config["papers"]
    return papers.select(keys, ["simulation", "example"])


def claims_in(wildcards):
    return [
        f"{claims.stem}.tsv"
        for paper in papers_in(wildcards.scope)
        for claims in paper.claims.values()
    ]


def figures_in(wildcards):
    return [
        f"{figure.stem}.{suffix}"
        for paper in papers_in(wildcards.scope)
        for figure in paper.figures.values()
        for suffix in ("png", "pdf")
    ]


def page_contents(wildcards):
    return [
        {
            "key": paper.key,
            "title": paper.title,
            "citation": paper.citation,
            "figures": [
                {"title": figure.title, "caption": caption(figure), "path": f"{figure.stem}.png"}
                for figure in paper.figures.values()
            ],
        }
        for paper in papers_in(wildcards.scope)
    ]


def caption(figure):
    return figure.caption.format(**config["studies"])


def exhibit(wildcards):
    paper = CATALOGUE[wildcards.paper]
    known = paper.figures | paper.claims
    if wildcards.name not in known:
        raise WorkflowError(f"{paper.key} has no {wildcards.name}. It has {', '.join(known)}.")
    return known[wildcards.name]


def figure_labels(wildcards):
    return {"figure": exhibit(wildcards).title}
