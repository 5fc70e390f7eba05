"""A progress bar that shows itself only when work turns out to be long."""

import time
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

_Item = TypeVar("_Item")
_PATIENCE = 2.0


@dataclass(frozen=True)
class Progress:
    """Follows the stages of one job: always, never, or (None) once it has taken two seconds."""

    shown: bool | None = None
    started: float = field(default_factory=time.monotonic)

    def __call__(self, items: Sequence[_Item], stage: str) -> Iterator[_Item]:
        """Yield the items, with a bar in the terminal or the notebook when it is due."""
        for done, item in enumerate(items):
            if self._is_due():
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    from tqdm.auto import tqdm
                yield from tqdm(items[done:], stage, total=len(items), initial=done, leave=False)
                return
            yield item

    def _is_due(self) -> bool:
        return time.monotonic() - self.started > _PATIENCE if self.shown is None else self.shown
