"""A progress bar that shows itself only when work turns out to be long."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from tqdm import tqdm

_Item = TypeVar("_Item")
# Seconds of processor time, summed over threads. With the wall clock, a busy machine would change a
# notebook's output. Fits of a few thousand points stay well under this, and so print nothing.
_PATIENCE = 5.0


class _NotebookLine:
    """A file for tqdm to write to, which is one line of a notebook's output.

    The line is displayed empty and then updated. nbval compares no updates, and the last one leaves
    nothing in the saved file, where a closed widget would leave an error.
    """

    def __init__(self) -> None:
        from IPython.display import display

        self._handle = display({}, raw=True, display_id=True)

    def write(self, text: str) -> None:
        self._handle.update({"text/plain": text.strip()} if text.strip() else {}, raw=True)


@dataclass(frozen=True)
class Progress:
    """A progress bar for each stage of one job.

    `shown` is True for always, False for never, and None for once the job has taken some seconds.
    """

    shown: bool | None = None
    started: float = field(default_factory=time.process_time)

    def __call__(self, items: Sequence[_Item], stage: str) -> Iterator[_Item]:
        """Yield the items, with a bar from the moment it is due."""
        for done, item in enumerate(items):
            is_late = time.process_time() - self.started > _PATIENCE
            if (is_late if self.shown is None else self.shown) and self._file:
                yield from tqdm(
                    items[done:],
                    stage,
                    len(items),
                    leave=False,
                    file=self._file,
                    initial=done,
                    position=0,
                )
                return
            yield item

    @cached_property
    def _file(self) -> Any:
        """Where the bar goes. It is None in a program without a console."""
        shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
        return _NotebookLine() if hasattr(shell, "kernel") else sys.stderr
