"""Timing, and the rows of the benchmark's table."""

import os
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

Work = Callable[[], object]


class Row(NamedTuple):
    task: str
    method: str
    seconds: float
    peak_mib: float = float("nan")


def timed(
    task: str, methods: dict[str, Work], memory: bool = False, seconds: float = 5
) -> list[Row]:
    """Each method's best of up to five runs. They take turns, so a busy spell hits all alike."""
    times: dict[str, list[float]] = {name: [] for name in methods}
    for _ in range(5):
        for name, work in methods.items():
            if sum(times[name]) < seconds:
                start = time.perf_counter()
                work()
                times[name].append(time.perf_counter() - start)
    return [
        Row(task, name, min(times[name]), _peak(work) if memory else float("nan"))
        for name, work in methods.items()
    ]


def _peak(work: Work) -> float:
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def data_folder() -> Path:
    if "STEADYSPEC_TEST_DATA" not in os.environ:
        raise SystemExit(
            "Set STEADYSPEC_TEST_DATA to the recordings that docs/benchmarks.md lists."
        )
    return Path(os.environ["STEADYSPEC_TEST_DATA"])
