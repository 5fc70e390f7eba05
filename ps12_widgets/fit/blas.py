"""Holding BLAS to one thread during a fit, and giving its threads back afterwards."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from threadpoolctl import threadpool_limits

_limiting = Lock()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """A fit is thousands of small solves, which BLAS threads make several times slower.

    The limit belongs to the whole process, so only one call at a time sets and lifts it. A second
    would take the limit for the user's own setting, and put it back for good. Nor can the first
    leave the lifting to the second, as threadpoolctl obeys only the thread that set the limit.
    """
    if not _limiting.acquire(blocking=False):
        yield
        return
    try:
        with threadpool_limits(limits=1, user_api="blas"):
            yield
    finally:
        _limiting.release()
