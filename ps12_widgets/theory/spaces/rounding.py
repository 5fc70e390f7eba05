"""Whether the rounding of float coordinates decides the rank of a space's conditions.

The rank falls where vertices are in a special position, such as in line, and rounding takes them
out of it. So the conditions are eliminated once more in floats, each with its change when the
vertices move a little. A weight that such a move could cancel counts as zero. That finds every
kind of special position, without a list of them.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from ...geometry.plane import EPSILON
from ...geometry.triangulation import Triangulation
from ...spline.space.sides import rounding_steps
from .elimination import Row, rank, to_float
from .vertices import Point, rational_points

# A vertex is uncertain by a few of its last digits, within these shares of its shortest edge. The
# lower one covers a mesh that was saved with six digits, and then turned or scaled.
_UNCERTAIN = 1e-4, 1e-2
# The vertices move by this share of their uncertainty, so that the changes are linear.
_STEP = 1e-4


@dataclass(slots=True)
class _Uncertain:
    """A number, and its changes under two moves of the vertices as a real and an imaginary part."""

    value: float
    change: complex

    def __bool__(self) -> bool:
        return abs(self.value) > abs(self.change)

    def __add__(self, other: _Uncertain) -> _Uncertain:
        noise = 1000 * EPSILON * self.value  # What is left of a sum that cancels is no number.
        return _Uncertain(self.value + other.value, self.change + other.change + noise)

    def __mul__(self, other: _Uncertain) -> _Uncertain:
        change = self.change * other.value + self.value * other.change
        return _Uncertain(self.value * other.value, change)

    def __rtruediv__(self, number: int) -> _Uncertain:
        return _Uncertain(number / self.value, -number * self.change / self.value**2)


def rank_within_rounding(
    mesh: Triangulation, equations: list[Row], equations_at: Callable[[list[Point]], list[Row]]
) -> int:
    """Find the rank in the most special position that the rounding of the vertices may hide."""
    shortest = np.full(len(mesh.points), np.ptp(mesh.points))
    lengths = np.hypot(*np.diff(mesh.points[mesh.edges], axis=1)[:, 0].T)
    np.minimum.at(shortest, mesh.edges, lengths[:, None])
    reach = np.clip(
        8 * rounding_steps(mesh.points), *np.multiply.outer(_UNCERTAIN, shortest[:, None])
    )
    moves = _STEP * reach * np.random.default_rng(0).uniform(-1, 1, (2, *reach.shape))
    exact = np.array(rational_points(mesh))
    as_fraction = np.vectorize(lambda number: fmpq(*number.as_integer_ratio()), [object])
    moved = [equations_at((exact + as_fraction(move)).tolist()) for move in moves]

    def uncertain(value: fmpq, *others: fmpq) -> _Uncertain:
        return _Uncertain(to_float(value), complex(*(to_float(o - value) for o in others)) / _STEP)

    return rank(
        {k: uncertain(row[k], *(other.get(k, 0) for other in others)) for k in row}
        for row, *others in zip(equations, *moved, strict=True)
    )
