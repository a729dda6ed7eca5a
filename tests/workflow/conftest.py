import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def steadyspec():
    """Run the installed command in a folder. Its two output streams come back as one."""

    def run(folder, *arguments, status=0, env=None):
        done = subprocess.run(
            [Path(sys.executable).with_name("steadyspec"), *map(str, arguments)],
            cwd=folder,
            env=os.environ | (env or {}),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=900,
        )
        assert done.returncode == status, done.stdout
        return done.stdout

    return run
