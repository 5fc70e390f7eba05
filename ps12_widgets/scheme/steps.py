"""Applying the rules, level by level, to floats and exact numbers alike.

The rules are affine invariant, so all work is on the reference triangle (0, 0), (1, 0), (0, 1),
with coordinates u, v. A row of *reference data* holds the jets in u, v at the three corners, then
for the edge opposite each corner its medial derivatives: f^m at the midpoint, and for the quintic
f^mm at the two quarterpoints, in the edge's order.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property

import numpy as np

from ..geometry.lattice import lattice_numbers, lattice_triangles, midpoint_numbers, point_count
from ..geometry.topology import HEAD, TAIL
from ..numerics import exact
from .jets import chain, column, exponents, inverse_frame, jet_size
from .rules import Rules

CORNERS = exact.to_exact([[0, 0], [1, 0], [0, 1]])
_EDGE_SITES = (("BC", "BBC", "BCC"), ("CA", "CCA", "CAA"), ("AB", "AAB", "ABB"))


def edge_frame(opposite: int) -> np.ndarray:
    """The vectors t and m of the edge opposite a corner of the reference triangle."""
    a, b, c = CORNERS[[TAIL[opposite], HEAD[opposite], opposite]]
    return np.array([b - a, (a + b) / 2 - c])


def edge_column(derivative: str) -> int:
    """Where a derivative such as "ttm" is in a jet along t and m."""
    return column(derivative.count("t"), derivative.count("m"))


class Scheme:
    """An initialization and a subdivision step.

    With ``averages``, the two small triangles at an edge may disagree on its midpoint, which then
    gets the mean of their results.
    """

    def __init__(self, initialization: Rules, subdivision: Rules, averages: bool = False) -> None:
        self._rules = initialization, subdivision
        self.averages = averages
        self.order = max(map(len, subdivision))
        self.size = jet_size(self.order)
        read = {site for weights in initialization.values() for _, site in weights}
        self.edge_size = len(read.intersection(_EDGE_SITES[2]))
        self.data_size = 3 * (self.size + self.edge_size)

    def _matrix(self, rules: Rules, inputs: int) -> np.ndarray:
        """The rules for all three edges, as a matrix from data to the midpoints' jets in u, v."""
        blocks, orders = [], range(self.order + 1)
        for opposite in range(3):
            corners = TAIL[opposite], HEAD[opposite], opposite
            to_edge = chain(edge_frame(opposite), orders)
            block = np.full((self.size, inputs), exact.ZERO)
            for name, weights in rules.items():
                for (derivative, site), weight in weights.items():
                    block[edge_column(name), self._place(derivative, site, corners)] = weight
            for start in range(0, 3 * self.size, self.size):
                jet = slice(start, start + self.size)
                block[:, jet] = exact.matmul(block[:, jet], to_edge)
            blocks.append(exact.matmul(chain(inverse_frame(edge_frame(opposite)), orders), block))
        return np.vstack(blocks).T

    def _place(self, derivative: str, site: str, corners: tuple[int, int, int]) -> int:
        if len(site) == 1:
            return corners["ABC".index(site)] * self.size + edge_column(derivative)
        edge = next(k for k, sites in enumerate(_EDGE_SITES) if site in sites)
        return 3 * self.size + corners[edge] * self.edge_size + _EDGE_SITES[edge].index(site)

    @cached_property
    def _first(self) -> np.ndarray:
        return self._matrix(self._rules[0], self.data_size)

    @cached_property
    def _later(self) -> np.ndarray:
        return self._matrix(self._rules[1], 3 * self.size)

    @cached_property
    def _later_floats(self) -> np.ndarray:
        return self._later.astype(float)

    def midpoints(self, corners: np.ndarray, scale: Fraction) -> np.ndarray:
        """The subdivision step on copies of the reference triangle, scaled by ``scale``.

        Takes the jets at the corners (..., 3, size) to those at the midpoints opposite them.
        """
        powers = exact.like([scale ** (i + j) for i, j in exponents(self.order)] * 3, corners)
        matrix = self._later if exact.is_exact(corners) else self._later_floats
        scaled = matrix * (powers[:, None] / powers)
        return exact.matmul(corners.reshape(-1, 3 * self.size), scaled).reshape(corners.shape)

    def initialize(self, data: np.ndarray) -> np.ndarray:
        """The initialization step: reference data (n, data_size) to the jets of level 1."""
        middle = exact.matmul(data, self._first).reshape(-1, 3, self.size)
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

    def unit_jets_at(self, point: np.ndarray) -> np.ndarray:
        """The same at one point (u, v) of level 2."""
        return self.unit_jets[:, lattice_numbers(2)[int(4 * point[0]), int(4 * point[1])]]
