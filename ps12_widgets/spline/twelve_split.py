"""The elements on the 12-split, whose pieces are one table for all triangles."""

from functools import cache, cached_property, lru_cache

import numpy as np

from ..geometry import exact
from ..geometry.lattice import lattice_indices
from ..geometry.ranges import chunks
from ..geometry.splits import FACES_12, SPLIT_POINTS, face_12_at
from ..geometry.triangulation import Triangulation
from ..scheme.jets import chain, columns, frame_of
from ..scheme.polynomials import factorials, jets_at, taylor_to_bezier
from ..scheme.steps import Scheme
from ..scheme.tables import FACE_CORNERS, piece_table
from .element import Element, Patch

_LAST_TABLED_LEVEL = 6  # whose table takes 7 MB
# A product of so many terms stays in the processor's cache, and BLAS keeps it on one thread. Its
# threads gain little here, and on a busy machine each hand-over to them can stall for milliseconds.
_TERMS_AT_ONCE = 500_000
_TILE_WIDTH = 600
_ORIGINS = {True: FACE_CORNERS[:, 0].T, False: FACE_CORNERS[:, 0].T.astype(float)}


class TwelveSplit(Element):
    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        return _Patch(self._scheme, self.degree, data)


@cache
def _pieces(scheme: Scheme, degree: int, is_exact: bool) -> np.ndarray:
    return piece_table(scheme, degree) if is_exact else _pieces(scheme, degree, True).astype(float)


@cache
def _unit_patch(scheme: Scheme, degree: int) -> "_Patch":
    return _Patch(scheme, degree, np.eye(scheme.data_size))


def _table(unit: "_Patch", level: int, indices: np.ndarray, orders: range) -> np.ndarray:
    """The nodal basis at lattice points: a matrix (data, points) for each derivative."""
    return np.moveaxis(unit.sample(level, indices, slice(None), orders), 2, 0).copy()


@lru_cache(maxsize=64)
def _whole_table(unit: "_Patch", level: int, orders: range) -> np.ndarray:
    return _table(unit, level, lattice_indices(level), orders)


@cache
def _bezier_table(scheme: Scheme, degree: int, is_exact: bool) -> np.ndarray:
    if not is_exact:
        return _bezier_table(scheme, degree, True).astype(float)
    taylor = _pieces(scheme, degree, True).swapaxes(0, 1) * factorials(degree)
    local = exact.matmul(taylor, chain(frame_of(FACE_CORNERS), range(degree + 1)).swapaxes(1, 2))
    return np.hstack(list(exact.matmul(local, taylor_to_bezier(degree))))


class _Patch(Patch):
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

    def fill(
        self, out: np.ndarray, level: int, orders: range, method: str, mix: np.ndarray
    ) -> None:
        # A table that is not kept pays only if it serves more triangles than it has rows.
        pays = level <= _LAST_TABLED_LEVEL or len(self.data) > self.scheme.data_size
        if method == "rules" or exact.is_exact(self.data) or not pays:
            super().fill(out, level, orders, method, mix)
        elif len(orders) == 1:
            self._fill_by_table(out, level, orders, np.ascontiguousarray(mix))
        else:  # whole jets: their orders do not mix, and one at a time stays in the cache
            for order in (range(k, k + 1) for k in orders):
                own = columns(order)
                self.fill(out[:, own], level, order, method, mix[:, own, own])

    def _fill_by_table(self, out: np.ndarray, level: int, order: range, mix: np.ndarray) -> None:
        unit, indices = _unit_patch(self.scheme, self.degree), lattice_indices(level)
        for points in chunks(len(indices), _TILE_WIDTH):
            if level <= _LAST_TABLED_LEVEL:
                table = _whole_table(unit, level, order)[..., points]
            else:
                table = _table(unit, level, indices[points], order)
            target, step = out[..., points], _TERMS_AT_ONCE // table[0].size
            tile = np.empty((len(table), min(step, len(out)), table.shape[2]))
            for rows in chunks(len(out), step):
                if order[0] == 0:
                    np.matmul(self.data[rows], table[0], out=target[rows, 0])
                else:
                    jets = np.matmul(self.data[rows], table, out=tile[:, : rows.stop - rows.start])
                    np.matmul(mix[rows], jets.swapaxes(0, 1), out=target[rows])

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        count, is_exact = len(self.data), exact.is_exact(self.data)
        faces = exact.like(SPLIT_POINTS, self.data)[np.array(FACES_12)]
        coefficients = exact.matmul(self.data, _bezier_table(self.scheme, self.degree, is_exact))
        return np.broadcast_to(faces, (count, *faces.shape)), coefficients.reshape(count, 12, -1)
