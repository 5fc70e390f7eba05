"""The nodal basis on a mesh, as combinations of one reference basis on each of some cells."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...geometry.plane import doubled_areas
from ...geometry.triangulation import Triangulation
from ...scheme.jets import frame_of, inverse_frame
from ..elements.element import Element
from ..elements.twelve_split import TwelveSplit
from .basis import ReferenceBasis, bernstein_basis, to_xy, twelve_split_basis
from .local import transfer_matrices


@dataclass(frozen=True)
class NodalCells:
    """Some triangles of a mesh, each cut into cells that are affine images of the reference.

    The 12-split is the same on all triangles, so a triangle is one cell. A 6-split varies, so each
    of its faces is a cell, with the Bernstein polynomials for a basis.

    Attributes
    ----------
    basis : ReferenceBasis
    places : (T, C, 3, 2) array
        The cells' corners in their triangle's u and v.
    corners : (T, C, 3, 2) array
        The same in x and y, measured from ``origins``.
    origins : (T, 2) array
        The first corner of each triangle.
    mix : (T, C, data, basis.size) array
        For each datum of a triangle, its nodal spline in the cell's basis.
    """

    basis: ReferenceBasis
    places: np.ndarray
    corners: np.ndarray
    origins: np.ndarray
    mix: np.ndarray

    @staticmethod
    def of(element: Element, mesh: Triangulation, triangles: np.ndarray) -> NodalCells:
        transfer = transfer_matrices(element, mesh, triangles)
        count, size = transfer.shape[:2]
        if isinstance(element, TwelveSplit):
            basis, mix = twelve_split_basis(element), transfer[:, None]
            places = np.broadcast_to(np.eye(3)[:, 1:], (count, 1, 3, 2))
        else:
            patch = element._patch(mesh, triangles.repeat(size), transfer.reshape(-1, size))
            faces, coefficients = patch.b_coefficients()
            basis, places = bernstein_basis(element.degree), faces[::size, ..., 1:]
            mix = coefficients.reshape(count, size, -1, basis.size).swapaxes(1, 2)
        corners = mesh.points[mesh.triangles[triangles]]
        return NodalCells(basis, places, places @ frame_of(corners)[:, None], corners[:, 0], mix)

    @property
    def areas(self) -> np.ndarray:
        return np.abs(doubled_areas(self.corners)) / 2

    def integrals(self, weights: np.ndarray) -> np.ndarray:
        """Each triangle's matrix of integrals, with weights as in `ReferenceBasis.forms`."""
        return self._nodal(self.basis.forms(self.corners, weights) * self.areas[..., None, None])

    def weighted_integrals(self, first: str, second: str, values: np.ndarray) -> np.ndarray:
        """Each triangle's integrals of two derivatives times a function, given its `sample`."""
        nodes, weights = self.basis.quadrature()

        def at_nodes(letters: str) -> np.ndarray:
            partials = self.basis.derivatives(nodes[:, 1], nodes[:, 2], len(letters))
            row = to_xy(self.corners, len(letters))[..., letters.count("y"), :]
            return np.tensordot(row, partials, (-1, -1))

        weighted = at_nodes(second) * (values * weights * self.areas[..., None])[..., None]
        return self._nodal(at_nodes(first).swapaxes(2, 3) @ weighted)

    def _nodal(self, forms: np.ndarray) -> np.ndarray:
        """Each triangle's matrix in the nodal basis, from those of its cells in their basis."""
        return (self.mix @ forms @ self.mix.swapaxes(2, 3)).sum(axis=1)

    def sample(self, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The values (T, C, ·) at the quadrature's nodes of a function of points (n, 2)."""
        nodes = self.origins[:, None, None] + self.basis.quadrature()[0] @ self.corners
        return function(nodes.reshape(-1, 2)).reshape(nodes.shape[:-1])

    def moments(self, values: np.ndarray) -> np.ndarray:
        """The integrals (T, data) of a function times each nodal spline."""
        nodes, weights = self.basis.quadrature()
        moments = (values * weights) @ self.basis.values(nodes).T * self.areas[..., None]
        return np.einsum("tcdb,tcb->td", self.mix, moments)

    def derivatives(
        self, which: np.ndarray, u: np.ndarray, v: np.ndarray, letters: str
    ) -> np.ndarray:
        """A derivative (points, data) of the nodal splines, at points of the triangles `which`."""
        offsets = np.column_stack([u, v])[:, None] - self.places[which, :, 0]
        to_cell = inverse_frame(frame_of(self.places))[which]
        s, t = np.einsum("pca,pcab->bpc", offsets, to_cell)
        cell = np.minimum(np.minimum(s, t), 1 - s - t).argmax(axis=1)
        own = np.arange(len(u)), cell
        partials = self.basis.derivatives(s[own], t[own], len(letters))
        weights = to_xy(self.corners, len(letters))[which, cell, letters.count("y")]
        return (self.mix[which, cell] @ (partials @ weights[..., None]))[..., 0]
