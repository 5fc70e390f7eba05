"""Running work on several threads. It gains only for work that releases the GIL, as NumPy does."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from threading import Thread
from typing import TypeVar

_Item = TypeVar("_Item")
_MOST_THREADS = 4


def thread_count() -> int:
    """The cores that this process may use, or fewer if OMP_NUM_THREADS says so."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(cores, _MOST_THREADS, int(asked) if asked.isdecimal() and int(asked) else cores)


def in_parallel(work: Callable[[_Item], object], items: Iterable[_Item]) -> None:
    """Do the work on each item, with the calling thread taking part. The first failure is raised.

    No thread outlives the call. Unlike ``concurrent.futures``, this works while Python is exiting.
    """
    waiting, workers = deque(items), []
    failures: list[BaseException] = []

    def run() -> None:
        try:
            while not failures:
                try:
                    item = waiting.popleft()
                except IndexError:
                    return
                work(item)
        except BaseException as failure:
            failures.append(failure)

    with suppress(RuntimeError):  # where no thread may start, this one does it all
        for _ in range(min(thread_count(), len(waiting)) - 1):
            worker = Thread(target=run)
            worker.start()
            workers.append(worker)
    run()
    for worker in workers:
        worker.join()
    if failures:
        raise failures[0]
