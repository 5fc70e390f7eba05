"""Running work on several threads. It gains only for work that releases the GIL, as NumPy does."""

from __future__ import annotations

import os
import threading
from collections.abc import Callable, Iterable
from concurrent import futures
from typing import TypeVar

_Item = TypeVar("_Item")
_MOST_THREADS = 4


def thread_count() -> int:
    """The cores that this process may use, or fewer if OMP_NUM_THREADS says so."""
    if not threading.main_thread().is_alive():  # Python is exiting, and pools take no more work
        return 1
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(cores, _MOST_THREADS, int(asked) if asked.isdecimal() and int(asked) else cores)


def in_parallel(work: Callable[[_Item], object], items: Iterable[_Item]) -> None:
    """Do the work on each item. The first failure is raised, and no thread outlives the call."""
    if (count := thread_count()) == 1:
        list(map(work, items))
    else:
        with futures.ThreadPoolExecutor(count) as pool:
            list(pool.map(work, items))
