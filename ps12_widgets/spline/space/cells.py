"""The nodal basis on a mesh, as combinations of one reference basis on each of some cells."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.plane import doubled_areas
from ...geometry.triangulation import Triangulation
from ...scheme.jets import frame_of, inverse_frame
from ..elements.designed import DesignedElement
from ..elements.element import Element
from ..elements.twelve_split import TwelveSplit
from ..reference import corner_order
from .basis import ReferenceBasis, bernstein_basis, to_xy, twelve_split_basis
from .local import transfer_matrices
from .patches import Sampler, resolved_values


@dataclass(frozen=True)
class NodalCells:
    """Some triangles of a mesh, each cut into cells that are affine images of the reference.

    The 12-split, or a design's split, is the same on all triangles, so a triangle is one cell. A
    6-split varies, so each of its faces is a cell, with the Bernstein polynomials for a basis.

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
        if isinstance(element, TwelveSplit | DesignedElement):
            basis, mix = twelve_split_basis(element), transfer[:, None]
            is_sorted = isinstance(element, DesignedElement)
            order = corner_order(mesh, triangles) if is_sorted else np.tile(range(3), (count, 1))
            places = np.eye(3)[order[:, None], 1:]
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

    def weighted_integrals(self, first: str, second: str, function: Sampler) -> np.ndarray:
        """Each triangle's integrals of two derivatives times a function."""
        degree = max(self.basis.degree, 2 * self.basis.degree - len(first + second))
        nodes, masses = self._masses(function, degree)

        def at_nodes(letters: str) -> np.ndarray:
            partials = self.basis.derivatives(nodes[:, 1], nodes[:, 2], len(letters))
            row = to_xy(self.corners, len(letters))[..., letters.count("y"), :]
            return np.tensordot(row, partials, (-1, -1))

        return self._nodal(at_nodes(first).swapaxes(2, 3) @ (at_nodes(second) * masses[..., None]))

    def _nodal(self, forms: np.ndarray) -> np.ndarray:
        """Each triangle's matrix in the nodal basis, from those of its cells in their basis."""
        return (self.mix @ forms @ self.mix.swapaxes(2, 3)).sum(axis=1)

    def moments(self, function: Sampler) -> np.ndarray:
        """The integrals (T, data) of a function times each nodal spline."""
        nodes, masses = self._masses(function, self.basis.degree)
        return np.einsum("tcdb,tcb->td", self.mix, masses @ self.basis.values(nodes).T)

    def _masses(self, function: Sampler, degree: int) -> tuple[np.ndarray, np.ndarray]:
        """Nodes, and their masses (T, C, ·), to integrate a function times pieces of a degree."""
        nodes, weights = self.basis.quadrature(degree)
        faces = self.basis.faces @ frame_of(self.corners)[:, :, None]
        faces += (self.origins[:, None] + self.corners[:, :, 0])[:, :, None, None]
        values = resolved_values(function, faces.reshape(-1, 3, 2), degree)
        return nodes, values.reshape(*self.areas.shape, -1) * weights * self.areas[..., None]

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
