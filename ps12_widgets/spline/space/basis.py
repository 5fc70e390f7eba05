"""Bases on the reference triangle: their derivatives, and the integrals of their products."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from math import comb

import numpy as np
from scipy.special import roots_jacobi

from ... import meshes
from ...geometry.plane import doubled_areas
from ...geometry.splits import face_12_at
from ...scheme.jets import chain, column, exponents, frame_of, inverse_frame, jet_size
from ..elements.designed import DesignedElement
from ..elements.element import Element


class ReferenceBasis:
    """Piecewise polynomials on the triangle (0, 0), (1, 0), (0, 1), with coordinates u and v.

    Parameters
    ----------
    faces : (F, 3, 2) array
        The corners of the pieces.
    coefficients : (size, F, ·) array
        The B-coefficients of each function on each face.
    degree : int
    face_at : callable
        The number of the face that holds each point (u, v).
    """

    def __init__(
        self,
        faces: np.ndarray,
        coefficients: np.ndarray,
        degree: int,
        face_at: Callable[[np.ndarray, np.ndarray], np.ndarray],
    ) -> None:
        self.size, self.degree = len(coefficients), degree
        self.faces, self._face_at = faces, face_at
        self._to_face = inverse_frame(frame_of(faces))
        self._tables = [self._differentiated(coefficients, k) for k in range(min(degree, 3) + 1)]

    def derivatives(self, u: np.ndarray, v: np.ndarray, order: int = 0) -> np.ndarray:
        """The partial derivatives of one order along u and v: shape (points, size, order + 1)."""
        result = np.zeros((len(u), self.size * (order + 1)))
        face = self._face_at(u, v)
        for k, table in enumerate(self._tables[order] if order <= self.degree else ()):
            rows = np.flatnonzero(face == k)
            s, t = ((np.column_stack([u[rows], v[rows]]) - self.faces[k, 0]) @ self._to_face[k]).T
            result[rows] = _bernstein(self.degree - order, s, t).T @ table
        return result.reshape(len(u), self.size, order + 1)

    def values(self, barycentric: np.ndarray) -> np.ndarray:
        """The values (size, points) at barycentric points (points, 3)."""
        return self.derivatives(barycentric[:, 1], barycentric[:, 2])[..., 0].T

    def quadrature(self, degree: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        """Barycentric nodes, and weights that give the exact mean of a product of two functions.

        These are polynomials on each face, by default of the basis's own degree.
        """
        count = (self.degree if degree is None else degree) + 1
        (s, s_weights), (t, t_weights) = roots_jacobi(count, 1, 0), roots_jacobi(count, 0, 0)
        s, t = np.meshgrid((1 + s) / 2, (1 + t) / 2, indexing="ij")
        nodes = np.stack([s, (1 - s) * t, (1 - s) * (1 - t)], axis=-1).reshape(-1, 3)
        weights = np.outer(np.abs(doubled_areas(self.faces)), np.outer(s_weights, t_weights))
        u, v = (nodes @ self.faces).reshape(-1, 2).T
        return np.column_stack([1 - u - v, u, v]), weights.ravel() / weights.sum()

    def forms(self, corners: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """Means (..., size, size) over triangles (..., 3, 2) of products of derivatives.

        ``weights[a, b]`` multiplies the product of two partial derivatives in x and y: number a of
        the order ``len(weights) - 1``, and number b of the order ``len(weights[0]) - 1``.
        """
        first, second = (count - 1 for count in weights.shape)
        left, right = (to_xy(corners, order) for order in (first, second))
        mix = (left.swapaxes(-1, -2) @ weights @ right).reshape(-1, weights.size)
        forms = mix @ _mean_products(self, first, second)
        return forms.reshape(*corners.shape[:-2], self.size, self.size)

    def _differentiated(self, coefficients: np.ndarray, order: int) -> np.ndarray:
        """The B-coefficients (F, ·, size × (order + 1)) of the derivatives along u and v."""
        partials = [coefficients]
        for degree in range(self.degree, self.degree - order, -1):
            along_first = [_difference(partial, degree, 1, 0) for partial in partials]
            partials = [*along_first, _difference(partials[-1], degree, 0, 1)]
        turned = np.einsum(
            "fab,bnfc->fcna", chain(self._to_face, range(order, order + 1)), np.array(partials)
        )
        return turned.reshape(*turned.shape[:2], -1)


@cache
def twelve_split_basis(element: Element) -> ReferenceBasis:
    """The splines with one reference datum 1, of an element whose split is the same everywhere."""
    size = element._data_size
    patch = element._patch(meshes.triangle(), np.zeros(size, np.intp), np.eye(size))
    faces, coefficients = patch.b_coefficients()
    face_at = element._basis.face_at if isinstance(element, DesignedElement) else face_12_at
    return ReferenceBasis(faces[0, ..., 1:], coefficients, element.degree, face_at)


@cache
def bernstein_basis(degree: int) -> ReferenceBasis:
    """The Bernstein polynomials, in the order of a spline's B-coefficients."""
    whole, unit = meshes.triangle().points[None], np.eye(jet_size(degree))[:, None]
    return ReferenceBasis(whole, unit, degree, lambda u, v: np.zeros(len(u), np.intp))


def energy_weights(order: int) -> np.ndarray:
    """Weights for the energy that turning leaves alone: fxx² + 2 fxy² + fyy² for order 2."""
    return np.diag([float(comb(order, k)) for k in range(order + 1)])


def to_xy(corners: np.ndarray, order: int) -> np.ndarray:
    """The matrices that take the derivatives of an order along u and v to those along x and y."""
    return chain(inverse_frame(frame_of(corners)), range(order, order + 1))


@cache
def _mean_products(basis: ReferenceBasis, first: int, second: int) -> np.ndarray:
    """The means of products of derivatives of two orders: a row for each pair of partials."""
    nodes, weights = basis.quadrature()
    _, u, v = nodes.T
    left, right = (basis.derivatives(u, v, order) for order in (first, second))
    products = np.tensordot(left * weights[:, None, None], right, (0, 0))
    return products.transpose(1, 3, 0, 2).reshape(-1, basis.size**2)


def _difference(coefficients: np.ndarray, degree: int, di: int, dj: int) -> np.ndarray:
    """The B-coefficients of the derivative along a face's first side (1, 0) or second (0, 1)."""
    ahead = [column(i + di, j + dj) for i, j in exponents(degree - 1)]
    return degree * (coefficients[..., ahead] - coefficients[..., : len(ahead)])


def _bernstein(degree: int, s: np.ndarray, t: np.ndarray) -> np.ndarray:
    powers = np.ones((degree + 1, 3, len(s)))
    for k in range(degree):
        powers[k + 1] = powers[k] * [1 - s - t, s, t]
    i, j = np.array(exponents(degree)).T
    counts = [[comb(degree, a + b) * comb(a + b, a)] for a, b in exponents(degree)]
    return counts * powers[degree - i - j, 0] * powers[i, 1] * powers[j, 2]
