"""The blended schemes, whose limits are not piecewise polynomial."""

from collections.abc import Iterator

import numpy as np

from ..geometry.ranges import chunks
from ..geometry.triangulation import Triangulation
from ..scheme.descent import descend
from ..scheme.jets import columns
from .element import Element, Patch, Tile


class Blend(Element):
    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        return _Patch(self._scheme, data)


class _Patch(Patch):
    def at(self, which: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range) -> np.ndarray:
        jets = np.empty((len(u), 10), self.data.dtype)
        for part in chunks(len(u), 512):
            jets[part] = descend(self.scheme, self.data[which[part]], u[part], v[part])
        return jets[:, columns(orders)]

    def lattice(self, level: int, orders: range, method: str) -> list[tuple[range, Iterator[Tile]]]:
        return super().lattice(level, orders, "rules")

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        raise ValueError("a blend is the limit of its rules, and has no polynomial pieces")
