"""Timing, and the rows of the benchmark's table."""

import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple

Work = Callable[[], object]


class Row(NamedTuple):
    task: str
    method: str
    seconds: float
    peak_mib: float = float("nan")


def timed(task: str, methods: dict[str, Work], memory: bool = False) -> list[Row]:
    """Each method's best of up to five runs. They take turns, so a busy spell hits all alike."""
    times: dict[str, list[float]] = {name: [] for name in methods}
    for _ in range(5):
        for name, work in methods.items():
            if sum(times[name]) < 5:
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
