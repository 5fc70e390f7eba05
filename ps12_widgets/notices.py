"""Warnings to the user, which an explorer or the command can collect and show in its own way.

``warnings.catch_warnings`` swaps the filters of the whole process, and leaves the wrong ones in
place when two threads overlap. Nothing here does.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_PACKAGE = __name__.partition(".")[0]
_collected: ContextVar[list[Warning] | None] = ContextVar("collected", default=None)


def warn(notice: str | Warning) -> None:
    """Warn at the user's line that called the package, unless this thread is collecting."""
    warning = UserWarning(notice) if isinstance(notice, str) else notice
    if (collected := _collected.get()) is not None:
        collected.append(warning)
        return
    frame: FrameType | None = sys._getframe()
    depth = outermost = 1
    while frame:
        if frame.f_globals.get("__name__", "").partition(".")[0] == _PACKAGE:
            outermost = depth
        frame, depth = frame.f_back, depth + 1
    warnings.warn(warning, stacklevel=outermost + 1)


@contextmanager
def collecting() -> Iterator[list[Warning]]:
    """Gather in a list what this thread passes to `warn`, instead of issuing it."""
    collected: list[Warning] = []
    token = _collected.set(collected)
    try:
        yield collected
    finally:
        _collected.reset(token)
