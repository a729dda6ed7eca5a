"""The direction of imports, which decides what an edit reruns."""

import re
import tomllib

import pytest
import yaml

from steadyspec.project.fingerprints import dependencies
from steadyspec.project.layout import PACKAGE, ROOT, WORKFLOW


def packages_behind(path):
    return {source.parent.name for source in dependencies(path)}


def test_a_study_reruns_for_the_core_and_not_for_a_figure():
    sources = dependencies(WORKFLOW / "scripts/melman_victor/coverage_study.py")
    assert PACKAGE / "spectra/scale_factors.py" in sources
    assert PACKAGE / "figures/style.py" not in sources


@pytest.mark.parametrize("package", ["recordings", "spectra", "simulation", "studies"])
def test_numerical_code_knows_nothing_of_plots_or_pages(package):
    for path in (PACKAGE / package).rglob("*.py"):
        assert not packages_behind(path) & {"figures", "pages", "project"}, path


def test_the_core_never_imports_snakemake():
    pattern = re.compile(r"^\s*(from|import) snakemake", re.M)
    assert [path for path in PACKAGE.rglob("*.py") if pattern.search(path.read_text())] == []


def test_the_conda_environment_has_the_pinned_version_of_every_dependency():
    pins = set((ROOT / "envs/constraints.txt").read_text().splitlines())
    conda = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]

    def names(requirements):
        return {re.match(r"[\w-]+", line)[0].lower() for line in requirements}

    assert set(conda) <= pins
    assert names(conda) == names(needed) - {"pip", "snakemake"}
