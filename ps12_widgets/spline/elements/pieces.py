"""Evaluating splines that are made of polynomial pieces."""

from __future__ import annotations

from abc import abstractmethod
from functools import cached_property

import numpy as np

from ...numerics import exact
from ...scheme.jets import along, chain, frame_of
from ...scheme.polynomials import factorials, jets_at, taylor_to_bezier
from .element import Patch

# For some points: each one's face, its coordinates s and t there, and the u and v axes (n, 2, 2) in
# those coordinates, or None if s and t run along u and v.
Located = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray | None]


class PiecewisePatch(Patch):
    """A subclass says in which piece a point lies, and what the pieces are."""

    degree: int

    @property
    @abstractmethod
    def _powers(self) -> np.ndarray:
        """The power coefficients (T, F, ·) of the pieces, each piece's side by side in memory."""

    @abstractmethod
    def _locate(self, which: np.ndarray, u: np.ndarray, v: np.ndarray) -> Located: ...

    def at(self, which: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range) -> np.ndarray:
        face, s, t, axes = self._locate(which, u, v)
        _, faces, size = self._powers.shape
        powers = self._powers.reshape(-1, size).take(which * faces + face, axis=0).T.copy()
        jets = jets_at(powers, self.degree, s, t, orders)
        return jets if axes is None else along(jets[:, None], axes, orders)[:, 0]


class NodalBasis:
    """The splines that have one reference datum 1, on a split that is the same in all triangles.

    It is made from the faces' exact barycentric corners (F, 3, 3), and the coefficients (data, F,
    ·) of the powers at their first corners. Each table is kept exactly, under True, and in floats.
    """

    def __init__(self, faces: np.ndarray, powers: np.ndarray, degree: int) -> None:
        self.degree = degree
        self.faces, self.powers = _both(faces), _both(powers)
        self.origins = _both(faces[:, 0, 1:].T)

    @cached_property
    def by_face(self) -> list[tuple[np.ndarray, float, float]]:
        """For each face, the float matrix from reference data to powers, and its first corner."""
        tables = np.ascontiguousarray(self.powers[False].transpose(1, 2, 0))
        return list(zip(tables, *self.origins[False].tolist(), strict=True))

    @cached_property
    def bezier(self) -> dict[bool, np.ndarray]:
        """The B-coefficients (data, F × ·)."""
        taylor = self.powers[True].swapaxes(0, 1) * factorials(self.degree)
        to_faces = chain(frame_of(self.faces[True][..., 1:]), range(self.degree + 1))
        local = exact.matmul(taylor, to_faces.swapaxes(1, 2))
        return _both(np.hstack(list(exact.matmul(local, taylor_to_bezier(self.degree)))))


def _both(table: np.ndarray) -> dict[bool, np.ndarray]:
    return {True: table, False: table.astype(float, order="C")}


class TabledPatch(PiecewisePatch):
    """A patch whose pieces are its data times a nodal basis."""

    def __init__(self, basis: NodalBasis, data: np.ndarray) -> None:
        self.basis, self.degree, self.data = basis, basis.degree, data
        self._is_exact = exact.is_exact(data)

    @cached_property
    def _powers(self) -> np.ndarray:
        table = self.basis.powers[self._is_exact]
        powers = exact.matmul(self.data, table.reshape(len(table), -1))
        return powers.reshape(len(self.data), *table.shape[1:])

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        count, faces = len(self.data), self.basis.faces[self._is_exact]
        coefficients = exact.matmul(self.data, self.basis.bezier[self._is_exact])
        all_faces = np.broadcast_to(faces, (count, *faces.shape))
        return all_faces, coefficients.reshape(count, len(faces), -1)
