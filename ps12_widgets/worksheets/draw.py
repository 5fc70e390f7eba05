"""A student's own numbers."""

from __future__ import annotations

import random

Point = tuple[int, int]


class Draw(random.Random):
    """Random numbers that depend only on a student's seed and on what they are for.

    Each exercise of a worksheet is handed one of these. It has the methods of ``random.Random``,
    such as ``randint``, ``choice`` and ``uniform``.

    Parameters
    ----------
    student : str
        The student's seed. It is kept as the attribute ``student``.
    purpose : str
        Any name. Exercises that share data each take them from ``Draw(draw.student, name)``.

    Examples
    --------
    >>> from ps12_widgets.worksheets import Draw
    >>> Draw("ada", "height").randint(1, 99) == Draw("ada", "height").randint(1, 99)
    True
    """

    def __init__(self, student: str, purpose: str) -> None:
        super().__init__(f"{purpose}:{student}")
        self.student = student

    def numbers(self, count: int, low: int = -9, high: int = 9) -> tuple[int, ...]:
        """Draw whole numbers that all differ, none of them zero.

        Parameters
        ----------
        count : int
            How many.
        low, high : int
            The least and the greatest that may be drawn.

        Examples
        --------
        >>> from ps12_widgets.worksheets import Draw
        >>> sorted(Draw("ada", "slopes").numbers(4, -2, 2))
        [-2, -1, 1, 2]
        """
        return tuple(self.sample([n for n in range(low, high + 1) if n], count))

    def triangle(self) -> tuple[Point, Point, Point]:
        """Draw the corners, anticlockwise, of a triangle that is far from thin.

        Their coordinates are whole numbers from 0 to 7.

        Examples
        --------
        >>> from ps12_widgets.worksheets import Draw
        >>> v1, v2, v3 = Draw("ada", "corners").triangle()
        """
        pick = self.randint
        return (pick(0, 1), pick(0, 1)), (pick(5, 7), pick(0, 2)), (pick(2, 4), pick(5, 7))
