"""The workflow under plain Snakemake: in a clone that is not installed, and as a module."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from steadyspec.project.layout import ROOT

HEAVY = ("numpy", "pandas", "scipy", "mne", "matplotlib", "sklearn", "h5py", "pooch", "PIL")
PYTHON = "Scripts/python.exe" if sys.platform == "win32" else "bin/python"


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """In a path with a space, with an environment that has our libraries but not our package."""
    folder = tmp_path_factory.mktemp("clone") / "my studies"
    for name in ("workflow", "envs", "profiles"):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "Snakefile", folder)
    environment(folder / "the env", without=["steadyspec"])
    return folder


def environment(folder, without):
    venv.create(folder, symlinks=sys.platform != "win32")
    (packages,) = folder.glob("[Ll]ib/**/site-packages")
    for path in os.scandir(sysconfig.get_path("purelib")):
        if not any(name in path.name for name in without):
            link(packages / path.name, Path(path))
    return folder / PYTHON


def link(name, target):
    """On Windows, only some users may make links."""
    with suppress(OSError):
        name.symlink_to(target, target.is_dir())
    if not name.exists():
        pytest.skip("this user cannot make symbolic links")


def snakemake(python, folder, *arguments, status=0):
    done = subprocess.run(
        [python, "-m", "snakemake", *map(str, arguments)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == status, done.stdout
    return done.stdout


def test_a_clone_analyses_recordings_with_our_profile(clone, new_project, tables, local_tables):
    folder = new_project()
    output = snakemake(clone / "the env" / PYTHON, clone, "--cores", 2, "--directory", folder)
    assert os.path.normpath("profiles/default") in output
    assert tables(folder) == local_tables


def test_both_snakefiles_have_the_same_profiles():
    """Snakemake seeks them beside the Snakefile. A link would be a plain file on Windows."""

    def profiles(folder):
        return {path.parent.name: path.read_bytes() for path in folder.glob("profiles/*/*")}

    assert "default" in profiles(ROOT)
    assert profiles(ROOT) == profiles(ROOT / "workflow")


def test_a_profile_is_found_or_missed_aloud(clone):
    found = snakemake(sys.executable, clone, "--workflow-profile", "slurm", "-n", "ngo")
    assert os.path.normpath("profiles/slurm") in found
    missed = snakemake(sys.executable, clone, "--workflow-profile", "slrum", "-n", status=1)
    assert "Did you mean 'slurm'?" in missed


def test_planning_takes_only_snakemake(clone, new_project):
    folder = new_project()
    rows = [f"{n},{'ab'[n % 2]}.npy,{'xy'[n % 2]},{n},{n + 1}" for n in range(10)]
    (folder / "sheet.csv").write_text("\n".join(["id,path,group,start,stop", *rows]))
    (folder / "config/config.yaml").write_text(
        "datasets: {own: {paths: [sheet.csv], sfreq: 100}}\nanalyses: [qeeg, classification, "
        "quality]"
        "\nclassification: {label: group}\ncontrasts: {c: {a: {group: x}, b: {group: y}}}"
    )
    python = environment(folder / "bare", without=["steadyspec", "executor_plugin_", *HEAVY])
    plan = snakemake(python, clone, "--dry-run", "--directory", folder)
    assert all(f"rule {name}:" in plan for name in ("figure", "classify", "contrast"))


@pytest.mark.slow
def test_a_module_keeps_to_its_prefix(new_project, tables, local_tables):
    folder = new_project()
    (folder / "config/config.yaml").rename(folder / "eeg.yaml")
    (folder / "config/config.yaml").write_text("samples: another workflow's")
    (folder / "Snakefile").write_text(f"""
import yaml

module eeg:
    snakefile: "{ROOT.as_posix()}/workflow/Snakefile"
    config: yaml.safe_load(open("eeg.yaml"))
    prefix: "parts/eeg"

use rule * from eeg as eeg_*
""")
    targets = "eeg_recordings", "parts/eeg/results/melman_victor/figure_1.png"
    snakemake(sys.executable, folder, "--cores", 2, "--", *targets)
    assert not any((folder / name).exists() for name in ("results", "logs", "resources"))
    moved = (folder / "parts/eeg/results").rename(folder / "results")
    assert local_tables.items() <= tables(folder).items()
    moved.rename(folder / "parts/eeg/results")
    assert "Nothing to be done" in snakemake(sys.executable, folder, "-n", "--", *targets)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("git"), reason="a remote module takes git")
def test_a_remote_module_brings_its_own_package(clone, new_project, tmp_path, monkeypatch):
    """Set up as snakedeploy does. Git is told that the host's repository is a local folder."""
    repository = tmp_path / "lab/steadyspec"
    for name in ("workflow", "envs"):
        shutil.copytree(ROOT / name, repository / name, ignore=shutil.ignore_patterns("*.pyc"))
    for command in ("init -q", "add .", "commit -qm Release", "tag v1"):
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        subprocess.run(["git", *author, *command.split()], cwd=repository, check=True)
    monkeypatch.setenv("GIT_CONFIG_COUNT", "1")
    monkeypatch.setenv("GIT_CONFIG_KEY_0", f"url.{tmp_path}/.insteadOf")
    monkeypatch.setenv("GIT_CONFIG_VALUE_0", "https://git.invalid/")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    for name in ("GITHUB_TOKEN", "PYTHONPATH"):
        monkeypatch.delenv(name, raising=False)
    folder = new_project()
    (folder / "Snakefile").write_text("""
configfile: "config/config.yaml"

module eeg:
    snakefile: github("lab/steadyspec", path="workflow/Snakefile", tag="v1", host="git.invalid")
    config: config

use rule * from eeg
""")
    python = clone / "the env" / PYTHON
    snakemake(python, folder, "--cores", 1, "results/recordings/a/spectrum.tsv")
    shutil.rmtree(folder / ".snakemake")
    np.save(folder / "a.npy", np.zeros((2, 4000)))
    assert "a.npy has changed" in snakemake(python, folder, "--dry-run")
