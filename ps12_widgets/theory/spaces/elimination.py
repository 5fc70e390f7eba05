"""Sparse Gauss-Jordan elimination in exact numbers: all the linear algebra of `theory/`."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from fractions import Fraction
from math import inf, lcm
from typing import Any

from flint import fmpq, nmod

Row = dict[int, Any]
"""A linear combination of numbered unknowns: the nonzero weight of each, as a `flint.fmpq`."""

# One unit of work is a multiplication and an addition of short fractions, about a microsecond.
# Work is counted and not timed, so that every machine refuses the same problems.
_MOST_WORK = 20_000_000
# An operation on fractions with this many bits takes two units, and grows as the power 1.5.
_LONG_FRACTION = 120
PRIME = 2**61 - 1


def rational(number: Any) -> fmpq:
    """Convert an int, a Fraction or a sympy rational to flint's much quicker kind of fraction."""
    return number if type(number) is fmpq else fmpq(int(number.numerator), int(number.denominator))


def fraction(number: Any) -> Fraction:
    """Undo `rational`."""
    return Fraction(int(number.numerator), int(number.denominator))


def to_float(number: Any) -> float:
    """The nearest float to a rational. Before version 0.9, python-flint's have no ``float``."""
    return int(number.numerator) / int(number.denominator)


def pivots(equations: Iterable[Row], turns: Mapping[int, int] | None = None) -> set[int]:
    """Find unknowns that the equations can be solved for, which is much less work than solving.

    An unknown is taken before those with a later turn, if it can be. A turn is 0 unless given.
    """
    return {pivot for pivot, _ in Elimination()._triangular_form(equations, turns or {})}


def rank(equations: Iterable[Row]) -> int:
    """Count the independent equations."""
    return len(pivots(equations))


def rank_at_least(equations: Iterable[Row]) -> int:
    """Find the rank modulo a large prime, where numbers cannot grow. It is never too high."""
    return rank(map(_residues, equations))


def forced_to_zero(equations: list[Row]) -> list[int]:
    """List the unknowns that are 0 in every solution, in rising order.

    Solving exactly can make huge fractions, so it is first done modulo the prime. That answer is
    certain if the exact rank, with those unknowns set to 0, is no higher than the modular one.
    """

    def zeros(solved: Elimination) -> list[int]:
        return sorted(unknown for unknown, row in solved.rows.items() if not row)

    quick = Elimination(list(map(_residues, equations)))
    is_certain = rank([{unknown: fmpq(1)} for unknown in zeros(quick)] + equations) == quick.rank
    return zeros(quick if is_certain else Elimination(equations))


def _residues(equation: Row) -> Row:
    scale = lcm(*(int(weight.q) for weight in equation.values()))
    return {unknown: nmod((weight * scale).p, PRIME) for unknown, weight in equation.items()}


def _work(operations: float, samples: Iterable[Any]) -> float:
    bits = [number.height_bits() for number in samples if type(number) is fmpq]
    return operations * (1 + (sum(bits) / (len(bits) or 1) / _LONG_FRACTION) ** 1.5)


class Elimination:
    """Homogeneous linear equations, kept solved: each dependent unknown in terms of free ones.

    An equation is a `Row` whose weighted sum is zero. For right-hand sides, give each one an
    unknown of its own, and keep those free.

    Attributes
    ----------
    rows : dict
        For each dependent unknown, the combination of free unknowns that it equals. Every other
        unknown is free.
    work : float
        The arithmetic done so far. A step that would take it past a limit raises a ValueError.
    """

    def __init__(self, equations: Iterable[Mapping[int, Any]] = ()) -> None:
        self.rows: dict[int, Row] = {}
        # For each free unknown, the dependent unknowns whose rows hold it.
        self._readers: defaultdict[int, set[int]] = defaultdict(set)
        self.work = 0.0
        if equations:
            for pivot, row in reversed(list(Elimination()._triangular_form(equations, {}))):
                self._store(pivot, self.reduce(row))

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

    def row(self, unknown: int) -> Row:
        """Give any one unknown in terms of the free ones."""
        return self.rows[unknown] if unknown in self.rows else {unknown: fmpq(1)}

    def readers(self, free: Iterable[int]) -> set[int]:
        """Give the dependent unknowns whose rows hold any of some free ones."""
        return set().union(*(self._readers[unknown] for unknown in free))

    def reduce(self, combination: Mapping[int, Any]) -> Row:
        """Write a combination of any unknowns in terms of the free ones."""
        total: Row = {}
        for unknown, weight in combination.items():
            row = self.row(unknown)
            self.spend(len(row), weight, next(iter(row.values()), 0))
            for free, factor in row.items():
                total[free] = total[free] + weight * factor if free in total else weight * factor
        return {free: weight for free, weight in total.items() if weight}

    def add(self, equation: Mapping[int, Any], keep_free: Container[int] = ()) -> bool:
        """Impose an equation, by solving it for a free unknown that is not in `keep_free`.

        If it leaves no such unknown, nothing changes and the answer is False. Then `reduce` gives
        the relation that the equation would force among the unknowns in `keep_free`.
        """
        row = self.reduce(equation)
        if (pivot := self._pivot(row, keep_free)) is not None:
            self._store(pivot, self._eliminate(pivot, row))
        return pivot is not None

    def make_free(self, unknown: int, keep_free: Container[int], most_work: float = inf) -> bool:
        """Make an unknown free by one exchange, and say whether that was done.

        It is not done if the unknowns in `keep_free` determine this one, or if the exchange would
        take more than `most_work`.
        """
        if unknown not in self.rows:
            return unknown not in keep_free
        row = self.rows[unknown]
        if (pivot := self._pivot(row, keep_free)) is None:
            return False
        if _work(len(row) * len(self._readers[pivot]), row.values()) > most_work:
            return False
        solved = self._eliminate(pivot, row | {unknown: fmpq(-1)})
        self._remove(unknown)
        self._store(pivot, solved)
        return True

    def solution(self, free: int) -> Row:
        """Give the solution in which one free unknown is 1, and the other free ones are 0."""
        readers = self._readers.get(free, ())
        return {free: fmpq(1)} | {unknown: self.rows[unknown][free] for unknown in readers}

    def _pivot(self, row: Row, keep_free: Container[int]) -> int | None:
        """Pick the unknown that the fewest rows hold, as removing it fills in the least."""
        allowed = (unknown for unknown in row if unknown not in keep_free)
        return min(allowed, key=lambda unknown: len(self._readers[unknown]), default=None)

    def _triangular_form(
        self, equations: Iterable[Mapping[int, Any]], turns: Mapping[int, int]
    ) -> Iterator[tuple[int, Row]]:
        """Solve for one unknown after another, each in terms of those that are still left.

        Here `rows` holds the equations that are not yet used. Each step takes the unknown that is
        in the fewest of them, and its shortest equation. That keeps the fractions short too.
        """
        for number, equation in enumerate(equations):
            self._store(number, {unknown: weight for unknown, weight in equation.items() if weight})

        def entry(unknown: int) -> tuple[int, int, int]:
            return turns.get(unknown, 0), len(self._readers[unknown]), -unknown

        queue = sorted(map(entry, self._readers))
        while queue:
            _, count, negated = heapq.heappop(queue)
            if count and count == len(readers := self._readers[-negated]):
                shortest = min(readers, key=lambda number: (len(self.rows[number]), number))
                solved = self._eliminate(-negated, self._remove(shortest))
                yield -negated, solved
                for unknown in solved:
                    heapq.heappush(queue, entry(unknown))

    def _eliminate(self, pivot: int, equation: Row) -> Row:
        """Solve an equation for one unknown, and put the solution in its place in every row."""
        scale = -1 / equation[pivot]
        solved = {free: scale * weight for free, weight in equation.items() if free != pivot}
        factors = {reader: self.rows[reader][pivot] for reader in self._readers[pivot]}
        self.spend(len(solved) * len(factors), *solved.values(), *factors.values())
        del self._readers[pivot]
        for reader, factor in factors.items():
            row = self.rows[reader]
            del row[pivot]
            for free, weight in solved.items():
                if free not in row:
                    row[free] = factor * weight
                    self._readers[free].add(reader)
                elif total := row[free] + factor * weight:
                    row[free] = total
                else:
                    del row[free]
                    self._readers[free].remove(reader)
        return solved

    def _store(self, name: int, row: Row) -> None:
        self.rows[name] = row
        for free in row:
            self._readers[free].add(name)

    def _remove(self, name: int) -> Row:
        for free in self.rows[name]:
            self._readers[free].remove(name)
        return self.rows.pop(name)

    def spend(self, operations: float, *samples: Any) -> None:
        """Count some operations on numbers like the samples, before they are done."""
        self.work += _work(operations, samples)
        if self.work > _MOST_WORK:
            raise ValueError(
                "the space is too hard for exact arithmetic, because its smoothness conditions tie "
                "distant triangles together. Take fewer triangles, coordinates with fewer digits, "
                "a higher degree or a lower smoothness"
            )
