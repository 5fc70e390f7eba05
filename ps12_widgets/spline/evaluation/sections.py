"""A spline's derivatives along and across an edge, in the edge's directions t and m."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...geometry.triangulation import Triangulation
from ..data import SplineData
from ..derivatives import directional, edge_directions
from .arrays import at_barycentric

Edge = tuple[int, int]


class Section(NamedTuple):
    """One triangle's part of a cut along m: steps of m from the edge, and points (n, 3)."""

    steps: np.ndarray
    points: np.ndarray


def sides(mesh: Triangulation, edge: Edge) -> np.ndarray:
    """The first and second triangle of an edge."""
    return mesh.edge_triangles[mesh.edge_index(edge)]


def along(mesh: Triangulation, edge: Edge, at: np.ndarray) -> np.ndarray:
    """Points (n, 2) of an edge, from 0 at its first vertex to 1."""
    start, end = mesh.points[list(edge)]
    return start + at[:, None] * (end - start)


def cross_section(spline: SplineData, edge: Edge, derivative: str, at: float) -> list[Section]:
    """A derivative on the line along m through a point of an edge, in each of its triangles."""
    mesh, directions = spline.mesh, edge_directions(spline.mesh, edge)
    sections = []
    for triangle, sign in zip(sides(mesh, edge), (-1, 1), strict=True):
        vertices = mesh.triangles[triangle]
        corners = mesh.points[vertices]
        start = (1 - at) * (vertices == edge[0]) + at * (vertices == edge[1])
        rates = np.linalg.solve((corners[1:] - corners[0]).T, sign * directions["m"])
        rates = np.array([-rates.sum(), *rates])
        falling = rates < -1e-12
        steps = np.linspace(0, (start[falling] / -rates[falling]).min(), 65)
        weights = np.clip(start + steps[:, None] * rates, 0, 1)
        jets = at_barycentric(spline, triangle, weights)
        values = directional(jets, *(directions[letter] for letter in derivative))
        sections.append(Section(sign * steps, np.column_stack([weights @ corners, values])))
    return sections


def jump_noise(mesh: Triangulation, edge: Edge, derivative: str, noise: tuple[float, ...]) -> float:
    """The largest jump that rounding can cause, given the ``rounding_noise`` of each order."""
    directions = edge_directions(mesh, edge)
    lengths = [np.abs(directions[letter]).sum() for letter in derivative]
    return float(2 * noise[len(derivative)] * np.prod(lengths))
