"""Whole runs, from EDF to report, at the usual size and far beyond it."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measuring import Row

_SIZES = {
    "10 minutes × 19 channels": (10, 19),
    "100 minutes × 19 channels": (100, 19),
    "10 minutes × 190 channels": (10, 190),
    "8 hours × 32 channels": (480, 32),
}


def recordings() -> Iterator[Row]:
    for name, size in _SIZES.items():
        with TemporaryDirectory() as folder:
            # A child's peak memory starts from its parent's, so this process stays small.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(_write_edf, Path(folder, "a.edf"), *size).result()
            measured = _run(folder, "analyze", "a.edf", "--out", ".", "--highpass", "0.5")
            yield Row("From EDF at 256 Hz to report, with a high-pass", name, *measured)


def planning() -> Iterator[Row]:
    with TemporaryDirectory() as folder:
        names = [f"{number}.edf" for number in range(5000)]
        for name in names:
            Path(folder, name).touch()
        Path(folder, "sheet.tsv").write_text("\n".join(["path", *names]))
        Path(folder, "c.yaml").write_text("papers: []\ndatasets: {all: {paths: [sheet.tsv]}}")
        measured = _run(folder, "run", "--configfile", "c.yaml", "--dry-run")
        yield Row("Planning the jobs", "5,000 recordings", *measured)


def _write_edf(path: Path, minutes: int, n_channels: int) -> None:
    from edfio import Edf, EdfSignal
    from scipy.signal import lfilter

    from steadyspec.recordings.channels.labels import standard_positions

    rng = np.random.default_rng(0)
    rows = (lfilter([5], [1, -0.9], rng.normal(size=minutes * 60 * 256)) for _ in range(n_channels))
    named = zip(standard_positions(), rows, strict=False)
    Edf([EdfSignal(row, 256, label=name, physical_dimension="uV") for name, row in named]).write(
        path
    )


def _run(folder: str, *arguments: str) -> tuple[float, float]:
    """The seconds, and the peak memory of the largest process in MiB."""
    start = time.perf_counter()
    command = str(Path(sys.executable).with_name("steadyspec"))
    with Path(folder, "output").open("w+") as output:
        process = subprocess.Popen([command, *arguments], cwd=folder, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(Path(folder, "output").read_text())
    return time.perf_counter() - start, usage.ru_maxrss / 2 ** (
        20 if sys.platform == "darwin" else 10
    )


TASKS = (recordings, planning)
