"""Chosen points whose rows are too full for sparse exchanges, in flint's exact matrices."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from flint import fmpq_mat, nmod_mat

from .elimination import PRIME, Row

Spend = Callable[..., None]
"""Counts some work, and refuses it past a limit; see `Elimination.spend`."""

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

    def choose(self, wanted: list[int], proved: set[int], spend: Spend) -> None:
        """Choose each wanted point that those before it do not determine.

        The wanted points are known to determine those in `proved`. `spend` may refuse the work.
        """
        if not self._prove(wanted, proved, spend, *self.guess(wanted)):
            self._prove(wanted, proved, spend, *self.guess(wanted, is_exact=True))

    def weights(self, point: int) -> Row:
        """Write a determined point's row as a combination of the chosen rows."""
        found = self._square.transpose().solve(self._matrix([point], self._pivots).transpose())
        return {p: w for p, w in zip(self.chosen, found.entries(), strict=True) if w}

    def spline(self, values: list[Any]) -> Row:
        """Give a coefficient to every point, so that the chosen ones have these values."""
        found = self._square.solve(fmpq_mat(len(values), 1, values))
        return self._evaluate(zip(self._pivots, found.entries(), strict=True))

    def _prove(
        self,
        wanted: list[int],
        proved: set[int],
        spend: Spend,
        chosen: list[int],
        pivots: list[int],
    ) -> bool:
        """Find what a guess determines, and say whether it skipped just the right points."""
        others = sorted(self.unknowns.difference(pivots))
        samples = [w for p in chosen[:: len(chosen) // 4 + 1] for w in self.rows[p].values()]
        spend(_STEP_BY_WEIGHTS * len(chosen) ** 2, *samples)
        batch = _SIDES_TIMES_BITS // max((w.height_bits() for w in samples), default=1) + 1
        square, rest = self._matrix(chosen, pivots), self._matrix(chosen, others)
        self.chosen, self._pivots, self._square = chosen, pivots, square
        self.determined = set(self.rows)
        if others:
            # A random spline that is 0 at the chosen points is 0 at few undetermined ones.
            trial = random.Random(0).sample(range(1, 2**20), len(others))
            found = square.solve(-rest * fmpq_mat(len(trial), 1, trial)).entries()
            values = self._evaluate(zip(others + pivots, trial + found, strict=True))
            zeros = {point for point, value in values.items() if not value}
            new = list(zeros.difference(proved, wanted))
            # The product of three matrices is taken in the order with fewer right-hand sides.
            left = self._matrix(new, pivots)
            if len(new) <= len(others):
                product = _divide(left, square, batch, spend) * rest
            else:
                right = _divide(rest.transpose(), square.transpose(), batch, spend)
                product = left * right.transpose()
            errors = (product - self._matrix(new, others)).tolist()
            self.determined = zeros - {p for p, row in zip(new, errors, strict=True) if any(row)}
        elif chosen:  # Every point is determined, so those after the last chosen one need no proof.
            wanted = wanted[: wanted.index(chosen[-1]) + 1]
        turns = {point: turn for turn, point in enumerate(wanted)}
        skipped = list(turns.keys() - chosen)
        weights = _divide(self._matrix(skipped, pivots), square, batch, spend)
        return weights * rest == self._matrix(skipped, others) and not any(
            weights[i, j]
            for i, point in enumerate(skipped)
            for j, source in enumerate(chosen)
            if turns[source] > turns[point]
        )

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


def _divide(rows: fmpq_mat, square: fmpq_mat, batch: int, spend: Spend) -> fmpq_mat:
    """Multiply some rows by the inverse of a square matrix, a batch of them at a time."""
    listed, transposed, entries = rows.tolist(), square.transpose(), []
    for start in range(0, len(listed), batch):
        sides = fmpq_mat(listed[start : start + batch]).transpose()
        found = transposed.solve(sides).transpose().entries()
        spend(_STEP_BY_SOLUTION * square.nrows() * len(found), *found[::7])
        entries += found
    return fmpq_mat(rows.nrows(), rows.ncols(), entries)


def _independent(names: list[int], matrix: Any) -> list[int]:
    """Name each column of a matrix that is independent of those before it."""
    echelon, *_, rank = matrix.rref()
    columns = iter(enumerate(names))
    return [next(name for j, name in columns if echelon[i, j]) for i in range(rank)]
