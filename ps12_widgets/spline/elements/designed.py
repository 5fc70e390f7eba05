"""Elements that are made from a description. ``theory/design/`` checks them and solves for them.

A description need not be symmetric. So its triangle is laid on a mesh triangle by vertex number,
lowest corner on lowest vertex. Then two neighbours see their edge in the same direction, and the
order in which the mesh lists a triangle's corners does not matter.
"""

from __future__ import annotations

from functools import cached_property
from hashlib import sha256
from typing import Any

import numpy as np

from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...scheme.jets import frame_of, inverse_frame
from ...scheme.polynomials import HIGHEST_DEGREE, power_coefficients
from ..derivatives import JET_ORDERS
from ..reference import Conversion, EdgeDofs, corner_order
from .description import Description
from .element import Element, Patch, Piece
from .pieces import Located, NodalBasis, TabledPatch

# The derivatives along u and along v of the three barycentric coordinates.
_SLOPES = np.array([[-1, 1, 0], [-1, 0, 1]])


class DesignedElement(Element):
    """An element from ``design_element``, with what its check found. Print it for the report.

    Attributes
    ----------
    is_unisolvent : bool
        Whether any values of the data belong to exactly one spline of the space.
    dimension, count, rank : int
        The dimension of the space, the number of data, and how many of these are independent.
    smoothness : int or None
        The derivatives up to this order are continuous on any mesh; -1 if even the values can
        jump. None if the design is not unisolvent.
    reproduces : int or None
        The highest degree of the polynomials that it reproduces. None if it is not unisolvent.
    missed : MissedSpline or None
        A spline that is not zero although all its data are, if there is one.
    name, title, degree, vertex_size, edge_dofs
        As for any ``Element``.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> argyris = ps.elements.get("argyris")
    >>> argyris.is_unisolvent, argyris.dimension, argyris.smoothness, argyris.reproduces
    (True, 21, 1, 5)
    """

    _has_rules = False

    def __init__(
        self,
        description: Description,
        corners: np.ndarray | None = None,
        name: str = "",
        title: str = "",
    ) -> None:
        """Nothing is computed yet. ``corners`` are those of the user's triangle, if any."""
        self._description, self._corners, self._is_stock = description, corners, bool(name)
        self.name = name or f"design-{sha256(repr(description).encode()).hexdigest()[:12]}"
        self.degree, self._title = description.degree, title

    @cached_property
    def _check(self) -> Any:
        from ...theory.design.check import DesignCheck

        return DesignCheck(self._description, self._corners)

    @property
    def title(self) -> str:  # type: ignore[override]
        """Its name in words."""
        return self._title or self._checked_title

    @cached_property
    def _checked_title(self) -> str:
        from ...theory.design.report import design_title

        return design_title(self._check)

    @property
    def is_unisolvent(self) -> bool:
        """Whether any values of the data belong to exactly one spline of the space."""
        return self._check.is_unisolvent

    @property
    def dimension(self) -> int:
        """The dimension of the space on one triangle."""
        return self._check.space.dimension

    @property
    def count(self) -> int:
        """The number of data on one triangle."""
        return self._data_size

    @property
    def rank(self) -> int:
        """How many of the data are independent."""
        return self._check.outcome.trial.rank

    @property
    def smoothness(self) -> int | None:  # type: ignore[override]
        """The highest order of the derivatives that are continuous on any mesh."""
        return self._check.smoothness if self.is_unisolvent else None

    @property
    def reproduces(self) -> int | None:  # type: ignore[override]
        """A spline made from a polynomial up to this degree is that polynomial."""
        # A polynomial meets every smoothness condition, so it is the one spline with its data.
        return self.degree if self.is_unisolvent else None

    @property
    def missed(self) -> Any:
        """A spline that is not zero although all its data are, or None."""
        return self._check.missed

    @property
    def edge_dofs(self) -> EdgeDofs:
        """For each datum of an edge, the order of its normal derivative and its position."""
        return self._description.edge_data

    @property
    def _vertex_order(self) -> int:
        return self._description.vertex_order

    @cached_property
    def _conversion(self) -> Conversion:
        return self._check.conversion

    @cached_property
    def _basis(self) -> _SolvedBasis:
        return _SolvedBasis(self._faces, self._check.nodal_basis(), self.degree)

    @cached_property
    def _faces(self) -> np.ndarray:
        """The exact barycentric corners (F, 3, 3) of the faces."""
        points = exact.to_exact([(1 - u - v, u, v) for u, v in self._description.points])
        return points[np.array(self._description.faces)]

    def split(self, mesh: Triangulation) -> np.ndarray:
        order = corner_order(mesh, np.arange(len(mesh.triangles)))
        return _in_mesh_order(self._faces.astype(float), order)

    split.__doc__ = Element.split.__doc__

    @cached_property
    def _refusal(self) -> str:
        highest = self._description.highest_order
        if not self.is_unisolvent:
            return f"no spline can be made of this design. Its report says why:\n{self}"
        if highest > JET_ORDERS[-1]:
            return (
                f"this design passes its check, but it has data of order {highest}, and a spline "
                f"holds derivatives only up to order {JET_ORDERS[-1]}"
            )
        return ""

    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        return _DesignedPatch(self._basis, data, corner_order(mesh, triangles))

    def __str__(self) -> str:
        from ...theory.design.report import design_report

        return design_report(self._check)

    def __repr__(self) -> str:
        return super().__repr__() if self._is_stock else str(self)


def _in_mesh_order(faces: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The faces (T, F, 3, 3), with their coordinates in the order of each triangle's corners."""
    return np.moveaxis(faces[..., order.argsort(axis=1)], 2, 0)


class _SolvedBasis(NodalBasis):
    """A nodal basis from its B-coefficients (data, F, ·), on any split."""

    def __init__(self, faces: np.ndarray, coefficients: np.ndarray, degree: int) -> None:
        corners = faces[..., 1:]
        powers = power_coefficients(corners, coefficients.swapaxes(0, 1), degree)
        super().__init__(faces, powers.swapaxes(0, 1), degree)
        to_face = inverse_frame(frame_of(corners))
        slopes = np.dstack([-to_face.sum(axis=2), to_face])
        at_origin = [1, 0, 0] - (corners[:, :1] @ slopes)
        # The matrix that takes (1, u, v) to the barycentric coordinates in every face.
        self._to_faces = np.hstack([at_origin, slopes]).astype(float).transpose(2, 0, 1)

    def face_at(self, u: Any, v: Any) -> Any:
        """The face in which each point lies deepest."""
        return (
            (self._to_faces @ np.array([np.ones_like(u), u, v], float)).min(axis=0).argmax(axis=0)
        )


class _DesignedPatch(TabledPatch):
    def __init__(self, basis: _SolvedBasis, data: np.ndarray, order: np.ndarray) -> None:
        super().__init__(basis, data)
        self._face_at, self._order = basis.face_at, order

    @cached_property
    def _frames(self) -> np.ndarray:
        """Each triangle's u and v axes (T, 2, 2), in the coordinates s, t of the design."""
        return exact.like(_SLOPES[:, self._order[:, 1:]].swapaxes(0, 1), self.data)

    def _locate(self, which: np.ndarray, u: np.ndarray, v: np.ndarray) -> Located:
        weights = np.array([1 - u - v, u, v])
        s, t = np.take_along_axis(weights, self._order.take(which, axis=0).T[1:], axis=0)
        face = self._face_at(s, t)
        s0, t0 = self.basis.origins[self._is_exact].take(face, axis=1)
        return face, s - s0, t - t0, self._frames.take(which, axis=0)

    def piece_at(self, which: int, u: float, v: float) -> Piece | None:
        if self.degree > HIGHEST_DEGREE:
            return None
        s, t = ((1 - u - v, u, v)[corner] for corner in self._order[which, 1:].tolist())
        table, s0, t0 = self.basis.by_face[self._face_at(s, t)]
        powers = table.dot(self.data[which])
        return powers.tolist(), s - s0, t - t0, self._frames[which].ravel().tolist()

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        faces = _in_mesh_order(self.basis.faces[self._is_exact], self._order)
        return faces, super().b_coefficients()[1]
