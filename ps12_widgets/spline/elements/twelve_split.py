"""The elements on the 12-split, whose pieces are one table for all triangles."""

from __future__ import annotations

from functools import cache

import numpy as np

from ...geometry.splits import FACES_12, SPLIT_POINTS, face_12_at, face_12_at_one
from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...scheme.jets import columns
from ...scheme.steps import Scheme
from ...scheme.tables import piece_table
from . import lattice_tables
from .element import Patch, Piece, RuledElement
from .pieces import Located, NodalBasis, TabledPatch


class TwelveSplit(RuledElement):
    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        return TwelveSplitPatch(self._scheme, self.degree, data)


@cache
def _basis(scheme: Scheme, degree: int) -> NodalBasis:
    faces = exact.to_exact(SPLIT_POINTS)[np.array(FACES_12)]
    return NodalBasis(faces, piece_table(scheme, degree), degree)


@cache
def _unit_patch(scheme: Scheme, degree: int) -> TwelveSplitPatch:
    return TwelveSplitPatch(scheme, degree, np.eye(scheme.data_size))


class TwelveSplitPatch(TabledPatch):
    def __init__(self, scheme: Scheme, degree: int, data: np.ndarray) -> None:
        super().__init__(_basis(scheme, degree), data)
        self.scheme = scheme

    def _locate(self, which: np.ndarray, u: np.ndarray, v: np.ndarray) -> Located:
        face = face_12_at(np.asarray(u, dtype=float), np.asarray(v, dtype=float))
        u0, v0 = self.basis.origins[self._is_exact]
        return face, u - u0.take(face), v - v0.take(face), None

    def piece_at(self, which: int, u: float, v: float) -> Piece:
        table, u0, v0 = self.basis.by_face[face_12_at_one(u, v)]
        return table.dot(self.data[which]).tolist(), u - u0, v - v0, (1.0, 0.0, 0.0, 1.0)

    def fill(
        self, out: np.ndarray, level: int, orders: range, method: str, mix: np.ndarray
    ) -> None:
        # Past the last cached level, tables are built anew in each call. That is quicker than
        # evaluating directly only if there are more triangles than basis splines.
        use_tables = (
            level <= lattice_tables.LAST_TABLED_LEVEL or len(self.data) > self.scheme.data_size
        )
        if method == "rules" or self._is_exact or not use_tables:
            return super().fill(out, level, orders, method, mix)
        mixes = {orders[0]: mix}
        if len(orders) > 1:  # the matrices are block diagonal, with one block for each order
            mixes = {k: mix[:, own, own] for k in orders for own in [columns(range(k, k + 1))]}
        carried = {k: matrices for k, matrices in mixes.items() if k <= self.degree}
        filled = sum(matrices.shape[1] for matrices in carried.values())
        out[:, filled:] = 0
        if carried:
            unit = _unit_patch(self.scheme, self.degree)
            lattice_tables.fill(out, unit, self.data, level, carried)
