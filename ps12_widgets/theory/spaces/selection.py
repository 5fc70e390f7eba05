"""A determining set that is built one domain point at a time."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from .elimination import Elimination, Row


class Selection:
    """Domain points whose B-coefficients can be given any values, and what they determine.

    The chosen points are kept among the free unknowns of the solved smoothness conditions. So a
    point is determined when its row reads chosen points only.

    Attributes
    ----------
    chosen : list of int
        The points, in the order in which they were chosen.
    """

    def __init__(self, solved: Elimination) -> None:
        self._solved = solved.copy()
        self._chosen: dict[int, None] = {}

    @property
    def chosen(self) -> list[int]:
        return list(self._chosen)

    def choose(self, point: int) -> bool:
        """Choose a point, unless it is determined already. Say whether it was chosen."""
        return bool(self.choose_all([point]))

    def choose_all(self, points: Iterable[int]) -> list[int]:
        """Choose each of some points that is not yet determined, and list those."""
        self._solved.work, before = 0, len(self._chosen)
        for point in points:
            if self._solved.make_free(point, self._chosen):
                self._chosen[point] = None
        return self.chosen[before:]

    def release(self, point: int) -> None:
        """Take back the choice of a point, which need not be the last one."""
        del self._chosen[point]

    def determined(self) -> set[int]:
        """Give the points whose coefficients follow from the chosen ones, those included."""
        chosen = self._chosen.keys()
        return {point for point, row in self._solved.rows.items() if row.keys() <= chosen} | chosen

    def row(self, point: int) -> Row:
        """Give the weights with which the chosen coefficients make up a determined one."""
        return dict(self._solved.rows.get(point, {point: fmpq(1)}))

    def spline(self, point: int) -> Row:
        """Give the nonzero coefficients of a spline that is 1 at one chosen point, 0 at the others.

        Until the set is complete there are many such splines, and they agree on the determined
        points.
        """
        return self._solved.solution(point)
