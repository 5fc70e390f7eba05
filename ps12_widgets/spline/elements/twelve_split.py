"""The elements on the 12-split, whose pieces are one table for all triangles."""

from __future__ import annotations

from functools import cache, cached_property

import numpy as np

from ...geometry.splits import FACES_12, SPLIT_POINTS, face_12_at, face_12_at_one
from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...scheme.jets import chain, columns, frame_of
from ...scheme.polynomials import factorials, jets_at, taylor_to_bezier
from ...scheme.steps import Scheme
from ...scheme.tables import FACE_CORNERS, piece_table
from . import lattice_tables
from .element import Patch, Piece, RuledElement

_ORIGINS = {True: FACE_CORNERS[:, 0].T, False: FACE_CORNERS[:, 0].T.astype(float)}


class TwelveSplit(RuledElement):
    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        return TwelveSplitPatch(self._scheme, self.degree, data)


@cache
def _pieces(scheme: Scheme, degree: int, is_exact: bool) -> np.ndarray:
    return piece_table(scheme, degree) if is_exact else _pieces(scheme, degree, True).astype(float)


@cache
def _face_tables(scheme: Scheme, degree: int) -> list[tuple[np.ndarray, float, float]]:
    """For each face, the matrix from reference data to power coefficients, and its first corner."""
    tables = np.ascontiguousarray(_pieces(scheme, degree, False).transpose(1, 2, 0))
    return list(zip(tables, *_ORIGINS[False].tolist(), strict=True))


@cache
def _unit_patch(scheme: Scheme, degree: int) -> TwelveSplitPatch:
    return TwelveSplitPatch(scheme, degree, np.eye(scheme.data_size))


@cache
def _bezier_table(scheme: Scheme, degree: int, is_exact: bool) -> np.ndarray:
    if not is_exact:
        return _bezier_table(scheme, degree, True).astype(float)
    taylor = _pieces(scheme, degree, True).swapaxes(0, 1) * factorials(degree)
    local = exact.matmul(taylor, chain(frame_of(FACE_CORNERS), range(degree + 1)).swapaxes(1, 2))
    return np.hstack(list(exact.matmul(local, taylor_to_bezier(degree))))


class TwelveSplitPatch(Patch):
    def __init__(self, scheme: Scheme, degree: int, data: np.ndarray) -> None:
        super().__init__(scheme, data)
        self.degree = degree

    @cached_property
    def _powers(self) -> np.ndarray:
        """The coefficients of the pieces: a row for each power, a column for face × triangle."""
        table = _pieces(self.scheme, self.degree, exact.is_exact(self.data))
        rows = table.T.reshape(-1, self.scheme.data_size)
        return exact.matmul(rows, self.data.T).reshape(table.shape[2], -1)

    def at(self, which: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range) -> np.ndarray:
        face = face_12_at(np.asarray(u, dtype=float), np.asarray(v, dtype=float))
        u0, v0 = _ORIGINS[exact.is_exact(self.data)]
        powers = self._powers.take(face * len(self.data) + which, axis=1)
        return jets_at(powers, self.degree, u - u0.take(face), v - v0.take(face), orders)

    @cached_property
    def _face_tables(self) -> list[tuple[np.ndarray, float, float]]:
        return _face_tables(self.scheme, self.degree)

    def piece_at(self, which: int, u: float, v: float) -> Piece:
        table, u0, v0 = self._face_tables[face_12_at_one(u, v)]
        return table.dot(self.data[which]).tolist(), u - u0, v - v0, (1.0, 0.0, 0.0, 1.0)

    def fill(
        self, out: np.ndarray, level: int, orders: range, method: str, mix: np.ndarray
    ) -> None:
        # Past the last cached level, tables are built anew in each call. That is quicker than
        # evaluating directly only if there are more triangles than basis splines.
        use_tables = (
            level <= lattice_tables.LAST_TABLED_LEVEL or len(self.data) > self.scheme.data_size
        )
        if method == "rules" or exact.is_exact(self.data) or not use_tables:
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

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        count, is_exact = len(self.data), exact.is_exact(self.data)
        faces = exact.like(SPLIT_POINTS, self.data)[np.array(FACES_12)]
        coefficients = exact.matmul(self.data, _bezier_table(self.scheme, self.degree, is_exact))
        return np.broadcast_to(faces, (count, *faces.shape)), coefficients.reshape(count, 12, -1)
