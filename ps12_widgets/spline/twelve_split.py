"""The elements on the 12-split, whose pieces are one table for all triangles."""

from collections.abc import Iterator
from functools import cache, cached_property, lru_cache

import numpy as np

from ..geometry import exact
from ..geometry.lattice import lattice_indices
from ..geometry.ranges import chunks
from ..geometry.splits import FACES_12, SPLIT_POINTS, face_12_at
from ..geometry.triangulation import Triangulation
from ..scheme.jets import chain, frame_of
from ..scheme.polynomials import factorials, jets_at, taylor_to_bezier
from ..scheme.steps import Scheme
from ..scheme.tables import FACE_CORNERS, piece_table
from .element import Element, Patch, Tile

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

    def lattice(self, level: int, orders: range, method: str) -> list[tuple[range, Iterator[Tile]]]:
        # A table that is not kept pays only if it serves more triangles than it has rows.
        pays = level <= _LAST_TABLED_LEVEL or len(self.data) > self.scheme.data_size
        if method == "rules" or exact.is_exact(self.data) or not pays:
            return super().lattice(level, orders, method)
        return [(range(k, k + 1), self._by_table(level, range(k, k + 1))) for k in orders]

    def _by_table(self, level: int, orders: range) -> Iterator[Tile]:
        unit, indices = _unit_patch(self.scheme, self.degree), lattice_indices(level)
        for points in chunks(len(indices), _TILE_WIDTH):
            if level <= _LAST_TABLED_LEVEL:
                table = _whole_table(unit, level, orders)[..., points]
            else:
                table = _table(unit, level, indices[points], orders)
            for rows in chunks(len(self.data), _TERMS_AT_ONCE // table[0].size):
                yield rows, points, (self.data[rows] @ table).transpose(1, 2, 0)

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        count, is_exact = len(self.data), exact.is_exact(self.data)
        faces = exact.like(SPLIT_POINTS, self.data)[np.array(FACES_12)]
        coefficients = exact.matmul(self.data, _bezier_table(self.scheme, self.degree, is_exact))
        return np.broadcast_to(faces, (count, *faces.shape)), coefficients.reshape(count, 12, -1)
