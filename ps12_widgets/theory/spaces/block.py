"""Chosen points whose rows are too full for sparse exchanges, in flint's exact matrices."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from flint import fmpq_mat, nmod_mat

from .elimination import PRIME, Row

# Solving k equations takes about k² steps for each right-hand side. These are the units of work in
# a step, as measured on numbers as long as the equations' weights, or as their solution.
_STEP_BY_WEIGHTS, _STEP_BY_SOLUTION = 2, 0.05
# flint takes many right-hand sides well only if the weights are short: on 2,600 bits, 58 sides took
# over 40 s at once and 2 s singly. So a solve gets this many sides, over the weights' bits.
_SIDES_TIMES_BITS = 4000


class DenseBlock:
    """Points whose coefficients are combinations of the same few unknowns, and a choice of them.

    The choice is guessed modulo a prime, and then proved in exact numbers. `rows` has each point's
    combination. Its weights for other unknowns than the given ones are ignored.

    Attributes
    ----------
    chosen : list of int
        Points whose rows are independent.
    determined : set of int
        The points whose rows are combinations of those.
    """

    def __init__(self, rows: Mapping[int, Row], unknowns: set[int]) -> None:
        self.rows, self.unknowns = {point: dict(row) for point, row in rows.items()}, unknowns
        self._columns = sorted(unknowns)

    def guess(self, wanted: list[int], is_exact: bool = False) -> tuple[list[int], list[int]]:
        """Give the first independent points, and as many unknowns that they can be solved for.

        The points are certain to be independent. Modulo the prime, some may be missed.
        """
        whole, _ = self._matrix(wanted, self._columns).numer_denom()
        matrix = whole if is_exact else nmod_mat(whole, PRIME)
        return _independent(wanted, matrix.transpose()), _independent(self._columns, matrix)

    def choose(self, wanted: list[int], proved: set[int], spend: Callable[..., None]) -> None:
        """Choose each wanted point that those before it do not determine.

        The wanted points are known to determine those in `proved`. `spend` may refuse the work.
        """
        for is_exact in (False, True):
            chosen, self._pivots = self.guess(wanted, is_exact)
            others = sorted(self.unknowns.difference(self._pivots))
            samples = [w for p in chosen[:: len(chosen) // 4 + 1] for w in self.rows[p].values()]
            spend(_STEP_BY_WEIGHTS * len(chosen) ** 2, *samples)
            self.chosen, self._square = chosen, self._matrix(chosen, self._pivots)
            rest = self._matrix(chosen, others)
            if others:
                zeros = self._zeros_of_a_trial(others, rest)
                doubtful = list(zeros.difference(proved).union(wanted).difference(chosen))
            else:  # Every point is determined, so those after the last chosen one need no proof.
                zeros, last = set(self.rows), wanted.index(chosen[-1]) if chosen else 0
                doubtful = list(set(wanted[:last]).difference(chosen))
            bits = max((weight.height_bits() for weight in samples), default=1)
            weights = self._weights(doubtful, _SIDES_TIMES_BITS // bits + 1, spend)
            errors = (weights * rest - self._matrix(doubtful, others)).tolist()
            outside = {point for point, error in zip(doubtful, errors, strict=True) if any(error)}
            self.determined = zeros - outside
            turns = {point: turn for turn, point in enumerate(wanted)}
            if outside.isdisjoint(wanted) and not any(
                weights[i, j]
                for i, point in enumerate(doubtful)
                if point in turns
                for j, source in enumerate(chosen)
                if turns[source] > turns[point]
            ):
                return

    def weights(self, point: int) -> Row:
        """Write a determined point's row as a combination of the chosen rows."""
        found = self._square.transpose().solve(self._matrix([point], self._pivots).transpose())
        return {p: w for p, w in zip(self.chosen, found.entries(), strict=True) if w}

    def spline(self, values: list[Any]) -> Row:
        """Give a coefficient to every point, so that the chosen ones have these values."""
        found = self._square.solve(fmpq_mat(len(values), 1, values))
        return self._evaluate(zip(self._pivots, found.entries(), strict=True))

    def _zeros_of_a_trial(self, others: list[int], rest: fmpq_mat) -> set[int]:
        """Take a random spline that is 0 at the chosen points. Few undetermined ones are 0 too."""
        trial = random.Random(0).sample(range(1, 2**20), len(others))
        found = self._square.solve(-rest * fmpq_mat(len(trial), 1, trial)).entries()
        values = self._evaluate(zip(others + self._pivots, trial + found, strict=True))
        return {point for point, value in values.items() if not value}

    def _weights(self, points: list[int], count: int, spend: Callable[..., None]) -> fmpq_mat:
        """Combine the chosen rows to agree with some rows at the pivots, `count` rows at a time."""
        square, weights = self._square.transpose(), []
        for start in range(0, len(points), count):
            sides = self._matrix(points[start : start + count], self._pivots).transpose()
            found = square.solve(sides).transpose().entries()
            spend(_STEP_BY_SOLUTION * len(self.chosen) * len(found), *found[::7])
            weights += found
        return fmpq_mat(len(points), len(self.chosen), weights)

    def _evaluate(self, values: Iterable[tuple[int, Any]]) -> Row:
        """Give every point's coefficient from pairs (unknown, value). The other unknowns are 0."""
        known = dict(values)
        column = fmpq_mat(len(self._columns), 1, [known.get(u, 0) for u in self._columns])
        return dict(zip(self.rows, (self._table * column).entries(), strict=True))

    @cached_property
    def _table(self) -> fmpq_mat:
        return self._matrix(list(self.rows), self._columns)

    def _matrix(self, points: list[int], unknowns: list[int]) -> fmpq_mat:
        matrix = fmpq_mat(len(points), len(unknowns))
        columns = {unknown: j for j, unknown in enumerate(unknowns)}
        for i, point in enumerate(points):
            for unknown, weight in self.rows[point].items():
                if unknown in columns:
                    matrix[i, columns[unknown]] = weight
        return matrix


def _independent(names: list[int], matrix: Any) -> list[int]:
    """Name each column of a matrix that is independent of those before it."""
    echelon, *_, rank = matrix.rref()
    columns = iter(enumerate(names))
    return [next(name for j, name in columns if echelon[i, j]) for i in range(rank)]
