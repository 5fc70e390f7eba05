"""The states that Undo and Redo go to."""

from __future__ import annotations

from collections import deque
from collections.abc import Hashable
from typing import NamedTuple

from .state import State

MAX_UNDO_STEPS = 100


class UndoStep(NamedTuple):
    """The states on the two sides of an edit, or of all the edits of one gesture."""

    before: State
    after: State


class UndoSteps:
    """The edits that can be undone, and those that have been.

    Attributes
    ----------
    gesture : hashable
        That of the last edit. Set it to None to end the gesture.
    """

    def __init__(self) -> None:
        self.done: deque[UndoStep] = deque(maxlen=MAX_UNDO_STEPS)
        self.undone: deque[UndoStep] = deque()
        self.gesture: Hashable = None

    def start_of(self, gesture: Hashable, now: State) -> State:
        """Give the state before a gesture's first edit, which is the present one for a new one."""
        return self.done[-1].before if gesture is not None and gesture == self.gesture else now

    def record(self, edit: UndoStep, gesture: Hashable) -> None:
        """Note an edit. It replaces the earlier steps of its gesture."""
        if gesture is not None and gesture == self.gesture:
            self.done.pop()
        self.done.append(edit)
        self.undone.clear()
        self.gesture = gesture
