"""A change of coordinates after which distance tells how alike two values are."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...scheme.jets import chain, column, exponents
from .blend import Blend
from .polyharmonic import LocalFit

# A stretch by less than this factor hardly changes a fit, and comes and goes with the sample.
NOTICEABLE = 2.0


def has_like_extents(box: np.ndarray) -> bool:
    """Whether a width and a height are so alike that nothing hints at unlike units."""
    return bool(box.max() <= NOTICEABLE * box.min())


@dataclass(frozen=True)
class Metric:
    """A map of the plane: a box goes to the unit square, whose axes are bent, then `matrix` acts.

    An axis with bend b is logarithmic: t goes to log(1 + (eᵇ - 1) t) / b, whose slope falls by the
    factor eᵇ from one end to the other. A bend of 0 leaves the axis as it is. Outside the box the
    map goes on linearly.
    """

    low: np.ndarray
    extent: np.ndarray
    bends: np.ndarray
    matrix: np.ndarray

    def __call__(self, points: np.ndarray) -> np.ndarray:
        """The points (..., 2) in the coordinates in which distances are measured."""
        unit = (points - self.low) / self.extent
        if self.bends.any():
            inside = unit.clip(0, 1)
            bent = np.stack([bend(inside[..., k], b) for k, b in enumerate(self.bends)], axis=-1)
            unit = bent + (unit - inside) * self.slopes(points)[0] * self.extent
        return unit @ self.matrix

    def slopes(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The first three derivatives (N, 2) of each bent coordinate, before `matrix` acts."""
        unit = (points - self.low) / self.extent
        inside, rate = unit.clip(0, 1), np.expm1(self.bends)
        decay = rate / (1 + rate * inside) / self.extent
        first = np.where(self.bends == 0, 1 / self.extent, decay / np.where(rate, self.bends, 1))
        decay *= np.isclose(unit, inside)
        return first, -first * decay, 2 * first * decay**2

    def moved(self, offset: np.ndarray, scale: np.ndarray) -> Metric:
        """The same map, for points that are given as ``(point - offset) * scale``."""
        return replace(self, low=(self.low - offset) * scale, extent=self.extent * scale)

    @property
    def aspect(self) -> float:
        """How many times as wide as high the box is after the map."""
        return float(np.divide(*np.hypot(*self.matrix.T)))

    @property
    def x_in_y(self) -> float:
        """The step in y that counts as much as a step of 1 in x. It is 1 on a map."""
        return float(self.aspect * self.extent[1] / self.extent[0])


def bend(unit: np.ndarray, amount: float) -> np.ndarray:
    """Numbers between 0 and 1 on a bent axis, as `Metric` describes it."""
    return np.log1p(np.expm1(amount) * unit) / amount if amount else unit


@dataclass(frozen=True)
class Composed:
    """A function of a metric's coordinates, seen as a function of the original ones."""

    inner: LocalFit | Blend
    metric: Metric

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return self.inner(self.metric(points))

    def jets(self, points: np.ndarray, blur: np.ndarray, order: int) -> np.ndarray:
        bent = chain(self.metric.matrix, range(order + 1)) @ self.inner.jets(
            self.metric(points), blur, order
        )
        one, two, three = (slope.T[..., None] for slope in self.metric.slopes(points))
        # Faà di Bruno's formula: for each order along an axis, the factors on the bent orders.
        factors = [
            {0: np.ones_like(one)},
            {1: one},
            {1: two, 2: one**2},
            {1: three, 2: 3 * one * two, 3: one**3},
        ]
        jets = np.zeros_like(bent)
        for i, j in exponents(order):
            for (k, in_x), (m, in_y) in product(factors[i].items(), factors[j].items()):
                jets[:, column(i, j)] += in_x[0] * in_y[1] * bent[:, column(k, m)]
        return jets
