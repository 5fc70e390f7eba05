"""A student's own numbers."""

from __future__ import annotations

import random

Point = tuple[int, int]


class Draw(random.Random):
    """Small random numbers that depend only on a student's seed and on what they are for."""

    def __init__(self, student: str, purpose: str) -> None:
        super().__init__(f"{purpose}:{student}")
        self.student = student

    def numbers(self, count: int, low: int = -9, high: int = 9) -> tuple[int, ...]:
        """Different whole numbers from low to high, none of them zero."""
        return tuple(self.sample([n for n in range(low, high + 1) if n], count))

    def triangle(self) -> tuple[Point, Point, Point]:
        """Whole-number corners, anticlockwise, of a triangle that is far from thin."""
        pick = self.randint
        return (pick(0, 1), pick(0, 1)), (pick(5, 7), pick(0, 2)), (pick(2, 4), pick(5, 7))
