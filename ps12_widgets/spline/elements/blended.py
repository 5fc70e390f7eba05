"""The blended schemes, whose limits are not piecewise polynomial."""

from __future__ import annotations

import numpy as np

from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...scheme.descent import descend
from ...scheme.jets import columns
from .element import Element, Patch


class Blend(Element):
    _has_pieces = False

    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        return _BlendPatch(self._scheme, data)


class _BlendPatch(Patch):
    def at(self, which: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range) -> np.ndarray:
        jets = np.empty((len(u), 10), self.data.dtype)
        for part in chunks(len(u), 512):
            jets[part] = descend(self.scheme, self.data[which[part]], u[part], v[part])
        return jets[:, columns(orders)]

    def fill(
        self, out: np.ndarray, level: int, orders: range, method: str, mix: np.ndarray
    ) -> None:
        super().fill(out, level, orders, "rules", mix)

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        raise ValueError("a blend is the limit of its rules, and has no polynomial pieces")
