"""From a spline's vertex and edge data to each triangle's reference data.

An edge's data are derivatives along its unit normal n, which an affine map does not keep. It does
keep the edge's vector t and the medial vector m = α n + β t. So reference data hold the derivatives
along m instead (the paper's Remark 6). The k-th power of α n = m − β t gives

    f^(mᵏ) = αᵏ f^(nᵏ) − Σⱼ₌₁..ₖ C(k, j) (−β)ʲ f^(mᵏ⁻ʲ tʲ).

The mixed derivatives in the sum are those of the spline itself, so they are fixed combinations of
the reference data: of the corners' jets, and perhaps of other medial data.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from math import comb
from typing import Any

import numpy as np

from ..geometry.plane import dot
from ..geometry.topology import HEAD, TAIL
from ..geometry.triangulation import Triangulation
from ..numerics import exact
from ..numerics.ranges import chunks
from ..scheme.jets import along, chain, frame_of, jet_size
from ..scheme.steps import CORNERS, edge_frame
from .derivatives import unit_normals

EdgeDofs = tuple[tuple[int, Fraction], ...]
# Nearer than this to a singular system, half of a float's digits are lost.
_SINGULAR = 1e-8


class Conversion:
    """Turns one element's data into rows of reference data, as ``scheme/steps.py`` describes them.

    Parameters
    ----------
    vertex_order, edge_dofs
        The element's data.
    unit_jets : callable
        For a point (u, v) and an order, the exact derivatives of that order along u and v, with a
        row for each spline that has one reference datum 1.
    sorts_corners : bool
        If true, the reference triangle's corners are a triangle's vertices in rising order, and
        positions on an edge count from its lower end. If false, the corners are in the mesh's
        order, positions count from an edge's tail, and they must be symmetric about its midpoint.
    """

    def __init__(
        self,
        vertex_order: int,
        edge_dofs: EdgeDofs,
        unit_jets: Callable[[np.ndarray, int], np.ndarray],
        sorts_corners: bool = False,
    ) -> None:
        self._vertex_orders, self._sorts_corners = range(vertex_order + 1), sorts_corners
        self._orders = [order for order, _ in edge_dofs]
        self._start, count = 3 * jet_size(vertex_order), len(edge_dofs)
        self._size = self._start + 3 * count
        # Which datum of an edge each reference datum comes from, if the edge's tail is its top end.
        self._reversed = [
            edge_dofs.index((order, at if sorts_corners else 1 - at)) for order, at in edge_dofs
        ]
        # The weights (data, edge, datum, j − 1) of C(k, j) f^(mᵏ⁻ʲ tʲ).
        mixed = np.full((self._size, 3, count, max(self._orders, default=0)), exact.ZERO)
        for edge, dof in np.ndindex(3, count):
            (order, at), ends = edge_dofs[dof], [TAIL[edge], HEAD[edge]]
            first, last = CORNERS[sorted(ends) if sorts_corners else ends]
            jets = unit_jets(first + at * (last - first), order)
            along_edge = along(jets, exact.like(edge_frame(edge), jets), range(order, order + 1))
            for j in range(1, order + 1):
                mixed[:, edge, dof, j - 1] = comb(order, j) * along_edge[:, order - j]
        self._mixed = {True: mixed, False: mixed.astype(float)}
        self._links, self.is_circular = _links(mixed[self._start :])

    def data(
        self, mesh: Triangulation, triangles: np.ndarray, jets: np.ndarray, edge: np.ndarray
    ) -> np.ndarray:
        """Give a row of reference data for each of some triangles.

        ``jets`` (T, 3, ·) are the vertex data at their corners, and ``edge`` (T, 3, ·) the data of
        the edges opposite those corners.
        """
        is_exact, start = exact.is_exact(jets), self._start
        vertices, corners = self._corners(mesh, triangles, is_exact)
        if self._sorts_corners:
            order = corner_order(mesh, triangles)[..., None]
            jets, edge = (np.take_along_axis(part, order, axis=1) for part in (jets, edge))
        data = exact.zeros((len(vertices), self._size), jets)
        data[:, :start] = along(jets, frame_of(corners), self._vertex_orders).reshape(-1, start)
        if not self._orders:
            return data
        alpha, beta, rising = _medial_vectors(vertices, corners)
        edge = np.asfortranarray(edge)
        for dof, k in enumerate(self._orders):
            normal = np.where(rising, edge[..., dof], edge[..., self._reversed[dof]])
            weights = self._mixed[is_exact][:start, :, dof, :k]
            known = exact.matmul(weights.T.reshape(3 * k, start), data[:, :start].T)
            mixed = _mixed_sum(beta, known.reshape(k, 3, len(data)).mT)
            data[:, start + dof :: len(self._orders)] = exact.tidy(alpha**k * normal + mixed)
        self._add_links(data[:, start:].T[..., None], beta)
        return data

    def matrices(self, mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
        """Give the float matrices (T, ·, ·) by which `data` multiplies a triangle's row of data.

        Such a row holds the jets at the three corners, then the data of the three edges. Building
        the matrices is several times faster than sending unit rows through `data`.
        """
        vertices, corners = self._corners(mesh, triangles, False)
        size, start, count = self._size, self._start, len(self._orders)
        alpha, beta, rising = _medial_vectors(vertices, corners)
        # Each medial datum as weights on the row, whose jets are at first taken along u and v.
        medial, rows = np.zeros((3 * count, len(vertices), size)), np.arange(len(vertices))
        for number, (edge, dof) in enumerate(np.ndindex(3, count)):
            k, source = self._orders[dof], np.where(rising[:, edge], dof, self._reversed[dof])
            powers = -np.vander(-beta[:, edge], k + 1, increasing=True)[:, 1:]
            medial[number, :, :start] = powers @ self._mixed[False][:start, edge, dof, :k].T
            medial[number, rows, start + count * edge + source] = alpha[:, edge] ** k
        self._add_links(medial, beta)
        matrices = np.zeros((len(vertices), size, size))
        matrices[..., start:] = medial.transpose(1, 2, 0)
        to_sides = chain(frame_of(corners), self._vertex_orders).swapaxes(1, 2)
        for corner in chunks(start, start // 3):
            matrices[:, corner, corner] = to_sides
            matrices[:, corner, start:] = to_sides @ matrices[:, corner, start:]
        if not self._sorts_corners:
            return matrices
        ranks = corner_order(mesh, triangles).argsort(axis=1)
        parts = np.arange(start).reshape(3, -1), np.arange(start, size).reshape(3, count)
        places = np.hstack([part[ranks].reshape(len(ranks), part.size) for part in parts])
        return matrices[rows[:, None], places]

    def singular_triangles(self, mesh: Triangulation) -> np.ndarray:
        """Number the triangles on which the data do not determine the spline."""
        if not self.is_circular:
            return np.empty(0, np.intp)
        _, beta, _ = _medial_vectors(*self._corners(mesh, np.arange(len(mesh.triangles)), False))
        eigenvalues = np.linalg.eigvals(self._system(beta))
        return np.flatnonzero(np.abs(eigenvalues).min(axis=1) < _SINGULAR)

    def _corners(
        self, mesh: Triangulation, triangles: np.ndarray, is_exact: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The triangles' vertex numbers (T, 3) and points (T, 3, 2)."""
        vertices = mesh.triangles.take(triangles, axis=0)
        # With the triangles side by side in memory, NumPy's inner loops are long.
        vertices = np.asfortranarray(np.sort(vertices) if self._sorts_corners else vertices)
        return vertices, mesh.coordinates(is_exact).T.take(vertices.T, axis=1).T

    def _link(self, datum: int, source: int, beta: np.ndarray) -> np.ndarray:
        """The share (T,) of one medial datum, the source, in another."""
        edge, dof = divmod(datum, len(self._orders))
        weights = self._mixed[exact.is_exact(beta)][self._start + source, edge, dof]
        return _mixed_sum(beta[:, edge], weights)

    def _system(self, beta: np.ndarray) -> np.ndarray:
        """The matrices (T, ·, ·) of the equations that link the medial data."""
        unit = exact.like(np.eye(self._size - self._start), beta)
        system = np.repeat(unit[None], len(beta), axis=0)
        for datum, source in self._links:
            system[:, datum, source] -= self._link(datum, source, beta)
        return system

    def _add_links(self, medial: np.ndarray, beta: np.ndarray) -> None:
        """Complete the medial data (·, T, n) in place, by what each takes from the others."""
        if self.is_circular:
            medial[:] = _solve(self._system(beta), medial.swapaxes(0, 1)).swapaxes(0, 1)
            return
        for datum, source in self._links:
            share = self._link(datum, source, beta)[:, None]
            medial[datum] = exact.tidy(medial[datum] + share * medial[source])


def corner_order(mesh: Triangulation, triangles: np.ndarray) -> np.ndarray:
    """For each triangle, its corners (T, 3) from the lowest-numbered vertex to the highest."""
    return mesh.triangles.take(triangles, axis=0).argsort(axis=1)


def _links(weights: np.ndarray) -> tuple[list[tuple[int, int]], bool]:
    """List the pairs (datum, source) of medial data, and say whether they run in a circle.

    If they do not, each source is complete before the list uses it.
    """
    needs = (weights != 0).any(axis=-1).reshape(len(weights), len(weights)).T
    sources = {datum: np.flatnonzero(row).tolist() for datum, row in enumerate(needs)}
    try:
        data, is_circular = list(TopologicalSorter(sources).static_order()), False
    except CycleError:
        data, is_circular = list(sources), True
    return [(datum, source) for datum in data for source in sources[datum]], is_circular


def _medial_vectors(vertices: np.ndarray, corners: np.ndarray) -> tuple[np.ndarray, ...]:
    """For each edge (T, 3): α and β in m = α n + β t, and whether t starts at the lower end."""
    heads, tails = (corners.T.take(ends, axis=1).T for ends in (HEAD, TAIL))
    t = heads - tails
    m = tails - corners + t / 2
    rising = vertices[:, TAIL] < vertices[:, HEAD]
    alpha = exact.tidy(dot(m, unit_normals(np.where(rising[..., None], t, -t))))
    return alpha, exact.tidy(dot(m, t) * exact.inverse(dot(t, t))), rising


def _mixed_sum(beta: np.ndarray, terms: Sequence[Any] | np.ndarray) -> np.ndarray:
    """−Σ (−β)ʲ termⱼ, for j from 1."""
    total: Any = 0
    for term in terms[::-1]:
        total = beta * (term - total)
    return total


def _solve(systems: np.ndarray, sides: np.ndarray) -> np.ndarray:
    """``np.linalg.solve``, for exact numbers too."""
    if not exact.is_exact(systems):
        return np.linalg.solve(systems, sides)
    tables, size = exact.tidy(np.concatenate([systems, sides], axis=2)), systems.shape[1]
    for table in tables:
        for k in range(size):
            pivot = k + (table[k:, k] != 0).argmax()
            table[[k, pivot]] = table[[pivot, k]]
            row = exact.tidy(table[k] * exact.inverse(table[k, k : k + 1]))
            table[:] = exact.tidy(table - np.outer(table[:, k], row))
            table[k] = row
    return tables[..., size:]
