"""Applying the rules, level by level, to floats and exact numbers alike.

The rules are affine invariant, so all work is on the reference triangle (0, 0), (1, 0), (0, 1),
with coordinates u, v. A row of *reference data* holds the jets in u, v at the three corners, then
for the edge opposite each corner its medial derivatives: f^m at the midpoint, and for the quintic
f^mm at the two quarterpoints, in the edge's order.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, cached_property

import numpy as np

from ..geometry.lattice import lattice_numbers, lattice_triangles, midpoint_numbers, point_count
from ..geometry.topology import HEAD, TAIL
from ..numerics import exact
from ..numerics.ranges import chunks
from .jets import chain, column, columns, exponents, inverse_frame, jet_size
from .reading import EDGE_SITES
from .rules import Rules

CORNERS = exact.to_exact([[0, 0], [1, 0], [0, 1]])


def edge_frame(opposite: int) -> np.ndarray:
    """The vectors t and m of the edge opposite a corner of the reference triangle."""
    a, b, c = CORNERS[[TAIL[opposite], HEAD[opposite], opposite]]
    return np.array([b - a, (a + b) / 2 - c])


def edge_column(derivative: str) -> int:
    """Where a derivative such as "ttm" is in a jet along t and m."""
    return column(derivative.count("t"), derivative.count("m"))


@cache
def _scaling(order: int, scale: Fraction, is_exact: bool) -> np.ndarray:
    """The factors that fit the matrix of a step to a triangle of another size."""
    powers = np.array([scale ** (i + j) for i, j in exponents(order)] * 3)
    return (powers[:, None] / powers).astype(object if is_exact else float)


@cache
def _edge_matrices(order: int, is_exact: bool) -> list[tuple[np.ndarray, np.ndarray]]:
    """For each edge, the matrices that take a row of derivatives from u, v to t, m and back."""
    frames = [(edge_frame(k), inverse_frame(edge_frame(k))) for k in range(3)]
    pairs = np.array([[chain(frame, range(order + 1)).T for frame in pair] for pair in frames])
    return list(pairs if is_exact else pairs.astype(float))


class Scheme:
    """An initialization and a subdivision step.

    With ``averages``, the two small triangles at an edge may disagree on its midpoint, which then
    gets the mean of their results. The data on an edge are those that the first step names.
    """

    def __init__(self, initialization: Rules, subdivision: Rules, averages: bool = False) -> None:
        self.first, self.later = initialization, subdivision
        self.averages = averages
        self.order = max(map(len, subdivision))
        self.size = jet_size(self.order)
        sites = {site for weights in initialization.values() for _, site in weights}
        self.edge_size = (0, 1, 3)[max(map(len, sites), default=1) - 1]
        self.data_size = 3 * (self.size + self.edge_size)
        self._matrices: dict[tuple[bool, bool], np.ndarray] = {}

    def matrix(self, is_first: bool, model: np.ndarray) -> np.ndarray:
        """A step as a matrix from data to the jets in u, v at the midpoints opposite the corners.

        It holds the kind of number that ``model`` does.
        """
        key = is_first, exact.is_exact(model)
        if key not in self._matrices:
            rules = self.first if is_first else self.later
            shape = self.data_size if is_first else 3 * self.size, self.size
            blocks = []
            for opposite, (to_edge, back) in enumerate(_edge_matrices(self.order, key[1])):
                corners, block = (
                    (TAIL[opposite], HEAD[opposite], opposite),
                    exact.zeros(shape, model),
                )
                for name, weights in rules.items():
                    for (derivative, site), weight in weights.items():
                        block[self._place(derivative, site, corners), edge_column(name)] = weight
                for jet in chunks(3 * self.size, self.size):
                    block[jet] = exact.matmul(to_edge, block[jet])
                blocks.append(exact.matmul(block, back))
            self._matrices[key] = np.hstack(blocks)
        return self._matrices[key]

    def _place(self, derivative: str, site: str, corners: tuple[int, int, int]) -> int:
        if len(site) == 1:
            return corners["ABC".index(site)] * self.size + edge_column(derivative)
        edge = next(k for k, sites in enumerate(EDGE_SITES) if site in sites)
        return 3 * self.size + corners[edge] * self.edge_size + EDGE_SITES[edge].index(site)

    def midpoints(self, corners: np.ndarray, scale: Fraction) -> np.ndarray:
        """The subdivision step on copies of the reference triangle, scaled by ``scale``.

        Takes the jets at the corners (..., 3, size) to those at the midpoints opposite them.
        """
        matrix = self.matrix(False, corners) * _scaling(self.order, scale, exact.is_exact(corners))
        return exact.matmul(corners.reshape(-1, 3 * self.size), matrix).reshape(corners.shape)

    def initialize(self, data: np.ndarray) -> np.ndarray:
        """The initialization step: reference data (n, data_size) to the jets of level 1."""
        middle = exact.matmul(data, self.matrix(True, data)).reshape(-1, 3, self.size)
        corners = data[:, : 3 * self.size].reshape(-1, 3, self.size)
        return np.concatenate([corners, middle[:, [2, 1, 0]]], axis=1)

    def run(self, data: np.ndarray, level: int) -> np.ndarray:
        """The jets (n, P, size) in u, v at the lattice points of a level."""
        jets = np.empty((len(data), point_count(max(level, 1)), self.size), data.dtype)
        jets[:, :6] = self.initialize(data)
        for known in range(1, level):
            upright_count = 2**known * (2**known + 1) // 2
            upright, inverted = np.split(lattice_triangles(known), [upright_count])
            fresh, shared = np.split(midpoint_numbers(known), [upright_count])
            step = Fraction(1, 2**known)
            jets[:, fresh] = self.midpoints(jets.take(upright, axis=1), step)
            if self.averages:
                other = self.midpoints(jets.take(inverted, axis=1), -step)
                jets[:, shared] = (jets.take(shared, axis=1) + other) / 2
        return jets[:, : point_count(level)]

    @cached_property
    def unit_jets(self) -> np.ndarray:
        """The exact jets at level 2 of each unit datum."""
        return self.run(exact.to_exact(np.eye(self.data_size, dtype=int)), 2)

    @cached_property
    def _float_unit_jets(self) -> np.ndarray:
        jets = self.run(np.eye(self.data_size), 2)
        return np.where(np.abs(jets) < 1e-15 * np.abs(jets).max(), 0, jets)

    def unit_derivatives(self, point: np.ndarray, order: int, is_exact: bool = True) -> np.ndarray:
        """Those of one order at one point (u, v) of level 2. Floats are far quicker to get."""
        jets = self.unit_jets if is_exact else self._float_unit_jets
        number = lattice_numbers(2)[int(4 * point[0]), int(4 * point[1])]
        return jets[:, number, columns(range(order, order + 1))]
