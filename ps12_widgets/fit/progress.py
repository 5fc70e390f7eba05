"""A progress bar that shows itself only when work turns out to be long."""

from __future__ import annotations

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from tqdm import tqdm

_Item = TypeVar("_Item")
# Seconds of processor time, summed over threads. With the wall clock, a busy machine would change a
# notebook's output. Fits of a few thousand points stay well under this, and so print nothing.
_PATIENCE = 5.0


@dataclass(frozen=True)
class Progress:
    """A progress bar for each stage of one job.

    `shown` is True for always, False for never, and None for once the job has taken some seconds.
    The bar is text in notebooks too, where a closed widget would leave an error in the saved file.
    """

    shown: bool | None = None
    started: float = field(default_factory=time.process_time)

    def __call__(self, items: Sequence[_Item], stage: str) -> Iterator[_Item]:
        """Yield the items, with a bar from the moment it is due."""
        for done, item in enumerate(items):
            if self._is_due():
                yield from tqdm(items[done:], stage, total=len(items), initial=done, leave=False)
                return
            yield item

    def _is_due(self) -> bool:
        return time.process_time() - self.started > _PATIENCE if self.shown is None else self.shown
