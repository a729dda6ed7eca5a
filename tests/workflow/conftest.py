import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(scope="session")
def steadyspec():
    """Run the installed command in a folder. Its two output streams come back as one."""

    def run(folder, *arguments, status=0, env=None):
        done = subprocess.run(
            [Path(sys.executable).with_name("steadyspec"), *map(str, arguments)],
            cwd=folder,
            # With the system's own encoding, as users run it.
            env=os.environ | {"PYTHONUTF8": "0", "PYTHONIOENCODING": "utf-8"} | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=900,
        )
        assert done.returncode == status, done.stdout
        return done.stdout

    return run


@pytest.fixture(scope="session")
def new_project(tmp_path_factory):
    """A folder that is ready to run, with two small recordings."""

    def make():
        folder = tmp_path_factory.mktemp("project")
        rng = np.random.default_rng(0)
        for name in "ab":
            np.save(folder / f"{name}.npy", rng.normal(scale=20, size=(2, 4000)))
        (folder / "config").mkdir()
        (folder / "config/config.yaml").write_text(
            "papers: []\ndatasets: {own: {paths: [a.npy, b.npy], sfreq: 100, unit: uV}}"
        )
        return folder

    return make


@pytest.fixture(scope="session")
def tables():
    def read(folder):
        paths = folder.glob("results/**/*.tsv")
        return {p.relative_to(folder): p.read_text().replace(str(folder), "") for p in paths}

    return read


@pytest.fixture(scope="session")
def local_tables(steadyspec, new_project, tables):
    folder = new_project()
    steadyspec(folder, "run", "--cores", 1)
    assert len(tables(folder)) > 20
    return tables(folder)
