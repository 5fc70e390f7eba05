"""Sparse Gauss-Jordan elimination in exact numbers: all the linear algebra of `theory/`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from fractions import Fraction
from typing import Any

from flint import fmpq

Row = dict[int, Any]
"""A linear combination of numbered unknowns: the nonzero weight of each, as a `flint.fmpq`."""


def rational(number: Any) -> fmpq:
    """Convert an int, a Fraction or a sympy rational to flint's much quicker kind of fraction."""
    return number if type(number) is fmpq else fmpq(int(number.numerator), int(number.denominator))


def fraction(number: Any) -> Fraction:
    """Undo `rational`."""
    return Fraction(int(number.numerator), int(number.denominator))


class Elimination:
    """Homogeneous linear equations, kept solved: each dependent unknown in terms of free ones.

    An equation is a `Row` whose weighted sum is zero. For right-hand sides, give each one an
    unknown of its own, and keep those free.

    Attributes
    ----------
    rows : dict
        For each dependent unknown, the combination of free unknowns that it equals. Every other
        unknown is free.
    """

    def __init__(self, equations: Iterable[Mapping[int, Any]] = ()) -> None:
        self.rows: dict[int, Row] = {}
        # For each free unknown, the dependent unknowns whose rows hold it.
        self._readers: defaultdict[int, set[int]] = defaultdict(set)
        for equation in equations:
            self.add(equation)

    @property
    def rank(self) -> int:
        """The number of independent equations."""
        return len(self.rows)

    def copy(self) -> Elimination:
        twin = Elimination()
        twin.rows = {unknown: dict(row) for unknown, row in self.rows.items()}
        twin._readers.update({free: set(readers) for free, readers in self._readers.items()})
        return twin

    def free(self, size: int) -> list[int]:
        """List the free ones among the first `size` unknowns."""
        return [unknown for unknown in range(size) if unknown not in self.rows]

    def reduce(self, combination: Mapping[int, Any]) -> Row:
        """Write a combination of any unknowns in terms of the free ones."""
        total: Row = {}
        for unknown, weight in combination.items():
            for free, factor in self.rows.get(unknown, {unknown: 1}).items():
                total[free] = total[free] + weight * factor if free in total else weight * factor
        return {free: weight for free, weight in total.items() if weight}

    def add(self, equation: Mapping[int, Any], keep_free: Container[int] = ()) -> bool:
        """Impose an equation, by solving it for a free unknown that is not in `keep_free`.

        If it leaves no such unknown, nothing changes and the answer is False. Then `reduce` gives
        the relation that the equation would force among the unknowns in `keep_free`.
        """
        row = self.reduce(equation)
        if (pivot := self._pivot(row, keep_free)) is not None:
            self._solve(row, pivot)
        return pivot is not None

    def make_free(self, unknown: int, keep_free: Container[int]) -> bool:
        """Make an unknown free by one exchange, unless those in `keep_free` determine it."""
        if unknown not in self.rows:
            return unknown not in keep_free
        if (pivot := self._pivot(self.rows[unknown], keep_free)) is None:
            return False
        row = self.rows.pop(unknown)
        for free in row:
            self._readers[free].remove(unknown)
        self._solve(row | {unknown: -1}, pivot)
        return True

    def solution(self, free: int) -> Row:
        """Give the solution in which one free unknown is 1, and the other free ones are 0."""
        readers = self._readers.get(free, ())
        return {free: fmpq(1)} | {unknown: self.rows[unknown][free] for unknown in readers}

    def _pivot(self, row: Row, keep_free: Container[int]) -> int | None:
        """Pick the unknown that the fewest rows hold, as removing it fills in the least."""
        allowed = (unknown for unknown in row if unknown not in keep_free)
        return min(allowed, key=lambda unknown: len(self._readers[unknown]), default=None)

    def _solve(self, equation: Row, pivot: int) -> None:
        """Solve an equation among free unknowns for one of them, and remove that from all rows."""
        scale = -1 / equation.pop(pivot)
        solved = {free: scale * weight for free, weight in equation.items()}
        for reader in self._readers.pop(pivot, ()):
            row = self.rows[reader]
            factor = row.pop(pivot)
            for free, weight in solved.items():
                if free not in row:
                    row[free] = factor * weight
                    self._readers[free].add(reader)
                elif total := row[free] + factor * weight:
                    row[free] = total
                else:
                    del row[free]
                    self._readers[free].remove(reader)
        self.rows[pivot] = solved
        for free in solved:
            self._readers[free].add(pivot)
