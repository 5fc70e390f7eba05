"""A determining set in the making: which points can be chosen, and what they determine."""

from __future__ import annotations

from collections.abc import Iterable

from .block import DenseBlock
from .elimination import Row
from .space import BezierSpace

# The most work for one exchange, over the cube of the dimension. With more, discs on the 12-split
# get slower. With less, clicks on meshes of some hundred triangles do.
_EXCHANGE_SHARE = 1 / 600


class Selection:
    """Domain points whose B-coefficients can be given any values, and what they determine.

    The smoothness conditions are kept solved, and a chosen point is exchanged for one of their
    free unknowns. An exchange can rewrite nearly every row. If it is too much work, the point
    waits in a dense block instead, which is solved apart and rewrites nothing.

    Attributes
    ----------
    chosen : tuple of int
        The points, in the order in which they were chosen.
    determined : set of int
        The points whose coefficients follow from the chosen ones, those included.
    """

    def __init__(self, space: BezierSpace) -> None:
        self._solved, self._block = space._solved.copy(), DenseBlock({}, set())
        # The block may come to hold every free unknown, and is solved anew at each choice. That
        # grows as the cube of the dimension, so a large sparse space never has a block.
        self._most_work = _EXCHANGE_SHARE * (space._net.size - self._solved.rank) ** 3
        self.chosen: tuple[int, ...] = ()
        self.determined: set[int] = set()

    def choose(self, points: Iterable[int]) -> None:
        """Make these the chosen points. One is left out if those before it determine it."""
        listed, waiting, free, tied = self._exchange(points)
        solved, kept = self._solved, free | tied
        # A point that reads any other unknown is not determined.
        near = {point: row for point, row in solved.rows.items() if row.keys() <= kept}
        rows = {p: solved.row(p) for p in solved.readers(tied) & near.keys() | tied}
        if (rows, tied) != (self._block.rows, self._block.unknowns):
            self._block = DenseBlock(rows, tied)
        proved = self.determined if set(listed).issuperset(self.chosen) else set()
        self._block.choose(waiting, proved, solved.spend)
        self.determined = free.union(near).difference(rows) | self._block.determined
        left_out = set(waiting).difference(self._block.chosen)
        self.chosen = tuple(point for point in listed if point not in left_out)

    def thinned(self, points: list[int]) -> list[int]:
        """Thin a determining set out, with a preference for its earlier points.

        This saves `choose` the proof that each point left out follows from those before it.
        """
        try:
            listed, waiting, _, tied = self._exchange(points)
            taken, _ = DenseBlock({p: self._solved.row(p) for p in waiting}, tied).guess(waiting)
        finally:
            self.choose(self.chosen)
        left_out = set(waiting).difference(taken) if len(taken) == len(tied) else ()
        return [point for point in listed if point not in left_out]

    def row(self, point: int) -> Row:
        """Give the weights with which the chosen coefficients make up a determined one."""
        weights = self._block.weights(point) if point in self._block.rows else {}
        rest = dict(self._solved.row(point))
        for source, weight in weights.items():
            for free, factor in self._solved.row(source).items():
                if free not in self._block.unknowns:
                    rest[free] = rest.get(free, 0) - weight * factor
        return weights | {p: w for p, w in rest.items() if w and p not in self._block.unknowns}

    def determined_values(self, point: int) -> Row:
        """Give the determined coefficients when one chosen point has 1, and the others have 0.

        A coefficient that is not listed is 0.
        """
        block = self._block
        values = {} if point in block.chosen else self._solved.solution(point)
        change = block.spline([int(p == point) - values.get(p, 0) for p in block.chosen])
        values |= {p: value + values.get(p, 0) for p, value in change.items()}
        return {p: value for p, value in values.items() if p in self.determined and value}

    def _exchange(self, points: Iterable[int]) -> tuple[list[int], list[int], set[int], set[int]]:
        """Make free each point for which that is cheap.

        Give the points that may be chosen, those of them that wait for the block, those that are
        now free, and the other free unknowns that the waiting rows read.
        """
        solved, listed, waiting = self._solved, [], []
        free: set[int] = set()
        # These stay free, so that a later exchange leaves the waiting rows as they are.
        kept: set[int] = set()
        solved.work = 0
        for point in points:
            if solved.make_free(point, kept, self._most_work):
                free.add(point)
                kept.add(point)
                listed.append(point)
            elif not (row := solved.row(point)).keys() <= free:
                kept.update(row)
                waiting.append(point)
                listed.append(point)
        return listed, waiting, free, kept - free
