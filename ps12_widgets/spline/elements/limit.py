"""Splines that are only the limit of their rules, and have no polynomial pieces."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ...geometry.lattice import lattice_indices, lattice_numbers
from ...numerics.ranges import chunks
from ...scheme.descent import LAST_LEVEL, descend, estimates, nearest_points, triangles_at
from ...scheme.jets import columns
from ...scheme.reproduction import first_failure
from ...scheme.steps import Scheme
from .element import Patch


class LimitPatch(Patch):
    """``require_limit`` raises an error if the data of the order that it is given have no limit."""

    def __init__(
        self, scheme: Scheme, data: np.ndarray, require_limit: Callable[[int], None]
    ) -> None:
        super().__init__(scheme, data)
        self._require_limit = require_limit

    @cached_property
    def _degree(self) -> int:
        return first_failure(self.scheme.later).degree - 1

    def at(self, which: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range) -> np.ndarray:
        # The whole jet at a lattice point is what the rules give there, and needs no limit.
        place = np.column_stack([u, v]).astype(float)
        if len(orders) < 4 or not nearest_points(np.nan_to_num(place), LAST_LEVEL)[1].all():
            self._require_limit(orders[0])
        jets = np.empty((len(u), 10), self.data.dtype)
        for part in chunks(len(u), 512):
            data = self.data[which[part]]
            jets[part] = descend(self.scheme, self._degree, data, u[part], v[part])
        return jets[:, columns(orders)]

    def fill(
        self, out: np.ndarray, level: int, orders: range, method: str, mix: np.ndarray
    ) -> None:
        super().fill(out, level, orders, "rules", mix)

    def _higher_orders(self, jets: np.ndarray, level: int, rows: slice) -> np.ndarray:
        indices = lattice_indices(level)
        i, j = triangles_at(indices, level).T
        corners = jets.take(lattice_numbers(level)[i, j].T, axis=1)
        return estimates(self.scheme.order, corners, indices, level)

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        raise ValueError(
            "a blend or a designed scheme is the limit of its rules, and has no polynomial pieces"
        )
