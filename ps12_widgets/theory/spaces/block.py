"""Chosen points whose rows are too full for sparse exchanges, in flint's exact matrices."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from flint import fmpq_mat, nmod_mat

from .elimination import PRIME, Row

# Solving k equations for n right-hand sides takes about k² (1 + n / 10) units of work.
_FURTHER_SIDE = 0.1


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
            # Once every unknown is determined, the remaining points need no proof.
            end = wanted.index(chosen[-1]) if chosen and not others else None
            skipped = list(set(wanted[:end]).difference(chosen))
            samples = [w for p in chosen[:: len(chosen) // 4 + 1] for w in self.rows[p].values()]
            spend(len(chosen) ** 2 * (1 + _FURTHER_SIDE * len(others + skipped)), *samples)
            self.chosen, self._square = chosen, self._matrix(chosen, self._pivots)
            self.determined = self._span(others, proved.difference(wanted))
            turn = {point: k for k, point in enumerate(wanted)}
            if self.determined.issuperset(skipped) and all(
                turn[source] < turn[point]
                for point, weights in zip(skipped, self.weights(skipped), strict=True)
                for source in weights
            ):
                return

    def weights(self, points: list[int]) -> list[Row]:
        """Write the rows of some determined points as combinations of the chosen rows."""
        found = self._square.transpose().solve(self._matrix(points, self._pivots).transpose())
        rows = found.transpose().tolist()
        return [{p: w for p, w in zip(self.chosen, row, strict=True) if w} for row in rows]

    def spline(self, values: list[Any]) -> Row:
        """Give a coefficient to every point, so that the chosen ones have these values."""
        found = self._square.solve(fmpq_mat(len(values), 1, values))
        return self._evaluate(zip(self._pivots, found.entries(), strict=True))

    def _span(self, others: list[int], proved: set[int]) -> set[int]:
        """Find the points that are 0 whenever the chosen ones are, whatever the other unknowns."""
        if not others:
            return set(self.rows)
        solved = self._square.solve(-self._matrix(self.chosen, others))
        # One random solution rules out nearly every point that is not determined.
        trial = random.Random(0).sample(range(1, 2**20), len(others))
        values = trial + (solved * fmpq_mat(len(trial), 1, trial)).entries()
        coefficients = self._evaluate(zip(others + self._pivots, values, strict=True))
        zeros = {point for point, value in coefficients.items() if not value}
        new = list(zeros.difference(self.chosen, proved))
        rests = self._matrix(new, self._pivots) * solved + self._matrix(new, others)
        return zeros - {p for p, rest in zip(new, rests.tolist(), strict=True) if any(rest)}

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
