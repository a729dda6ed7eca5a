"""Spread work over threads. NumPy and SciPy release the GIL, so threads run side by side."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from threading import Lock
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from steadyspec.errors import check_count

_MOST_SAMPLES_HELD = 2**23
"""The samples that all threads together may hold as whole channels: 64 MiB, before copies."""
Item = TypeVar("Item")
Result = TypeVar("Result")


def count_workers(workers: int | None) -> int:
    """The number asked for, or else the cores that this process may use."""
    if workers is not None:
        check_count("workers", workers)
        return workers
    # On a cluster node the affinity is the job's share, where cpu_count is the whole node.
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def side_by_side(workers: int, n_samples: int) -> int:
    """How many threads may each hold a whole channel of this length."""
    return max(1, min(workers, _MOST_SAMPLES_HELD // n_samples))


def thread_map(
    function: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> list[Result]:
    """Apply a function to every item, and keep their order."""
    with _ONE_BLAS_THREAD:
        if min(workers, len(items)) <= 1:
            return [function(item) for item in items]
        with ThreadPoolExecutor(workers) as pool:
            return list(pool.map(function, items))


class _OneBlasThread:
    """Limits BLAS to one thread, since its idle threads would keep busy the cores that ours need.

    The limit applies to the whole process. The first caller sets it, and the last one lifts it.
    """

    def __init__(self) -> None:
        self._lock = Lock()
        self._inside = 0

    @cached_property
    def _blas(self) -> ThreadpoolController:
        return ThreadpoolController().select(user_api="blas")

    def __enter__(self) -> None:
        with self._lock:
            if not self._inside:
                self._limit = self._blas.limit(limits=1)
            self._inside += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside:
                self._limit.restore_original_limits()


_ONE_BLAS_THREAD = _OneBlasThread()
