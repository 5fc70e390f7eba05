"""What an explorer's Undo goes back to."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable
from typing import Generic, TypeVar

MAX_UNDO_STEPS = 100
State = TypeVar("State")


class History(Generic[State]):
    """The states before the latest edits. All the steps of one gesture count as one edit."""

    def __init__(self, original: State) -> None:
        self.original = original
        self.earlier: deque[State] = deque(maxlen=MAX_UNDO_STEPS)
        self._gesture: Hashable = None

    def record(self, before: State, gesture: Hashable) -> None:
        """Note the state that an edit replaced. The gesture None is an edit of its own."""
        if gesture is None or gesture != self._gesture:
            self.earlier.append(before)
        self._gesture = gesture

    def drop_last(self) -> None:
        """Forget the last of ``earlier``, once it is shown again."""
        self.earlier.pop()
        self._gesture = None
