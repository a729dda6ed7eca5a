"""The order of the core's layers."""

import re
import tomllib
from graphlib import TopologicalSorter

import pytest
import yaml

from steadyspec.project.fingerprints import imported_by
from steadyspec.project.layout import PACKAGE, ROOT, WORKFLOW

PAGE = (ROOT / "docs/architecture.md").read_text()
DIAGRAM = re.search(r"```text\n(.*?)```", PAGE, re.S)[1]
LAYERS = [name for line in DIAGRAM.splitlines() for name in re.findall(r"(\w+)(?:/|\.py)", line)]
MODULES = sorted(path for path in PACKAGE.rglob("*.py") if path != PACKAGE / "__init__.py")


def layer(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def test_the_diagram_has_every_layer_once():
    assert sorted(LAYERS) == sorted({layer(path) for path in MODULES})


def test_a_layer_imports_only_from_those_before_it_in_the_diagram():
    upward = [
        (str(path.relative_to(PACKAGE)), layer(other))
        for path in MODULES
        for other in imported_by(path)
        if LAYERS.index(layer(other)) > LAYERS.index(layer(path))
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions count too. A failure names the modules of one circle."""
    graph = {path: set(imported_by(path)) - {path} for path in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)


def test_an_import_inside_a_function_is_seen(tmp_path):
    module = tmp_path / "late.py"
    module.write_text("def late():\n    from steadyspec import seeds\n")
    assert imported_by(module) == [PACKAGE / "seeds.py"]


def test_the_product_never_uses_a_paper():
    users = {layer(path) for path in MODULES if "papers" in map(layer, imported_by(path))}
    assert users == {"papers"}


def test_only_the_papers_rules_name_a_paper():
    paths = [*WORKFLOW.glob("rules/*.smk"), *WORKFLOW.glob("rules/common/*.smk")]
    rules = "".join(path.read_text() for path in paths)
    folders = [path.parent.name for path in PACKAGE.glob("papers/*/__init__.py")]
    assert [name for name in [*folders, "deep"] if f'"{name}' in rules or f"|{name}" in rules] == []


@pytest.mark.parametrize(
    ("pattern", "allowed"),
    [
        (r"mne\.io\.read_|mne\.read_epochs|set_bipolar_reference", {"recordings"}),
        (r"write_(table|named)", {"io", "analysis", "cohort"}),
    ],
)
def test_only_some_layers_read_recordings_or_write_tables(pattern, allowed):
    assert {layer(path) for path in MODULES if re.search(pattern, path.read_text())} <= allowed


def test_only_the_commands_import_snakemake():
    pattern = re.compile(r"^\s*(from|import) snakemake", re.M)
    assert {layer(path) for path in MODULES if pattern.search(path.read_text())} == {"commands"}


def test_the_conda_environment_has_the_pinned_version_of_every_dependency():
    pins = set((ROOT / "envs/constraints.txt").read_text().splitlines())
    conda = yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]

    def names(requirements):
        return {re.match(r"[\w-]+", line)[0].lower() for line in requirements}

    assert set(conda) <= pins
    assert names(conda) == names(needed) - {"pip", "snakemake"}
