"""The details of a function, found by splitting only the cells on which its spline misses it."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ..construct import sampled_data
from ..elements.element import Element
from ..size import check_size
from ..spline import Spline
from .cells import Cells, deepest_level, with_ancestors
from .details import Details, Sampled, chosen, grouped
from .step import PROBES, AtPoints, added, points_at, predicted, sampled_details, tables
from .tree import BYTES_PER_CELL, CELLS_AT_ONCE, Tree

# Between the probes the error is taken to be up to so many times as large. That allows for a kink.
_BETWEEN_PROBES = 2
# A cell over this share of the mesh is split whatever its error, to look for narrow features.
_LARGEST = 1 / 1000
# Shares of the tolerance: the error at which a cell is split, and the most before compression.
_SPLIT_AT, _ACCEPTED = 1 / 8, 1 / 3
_SCOUTS = 32
# A cell must be so many roundings of its coordinates wide.
_NARROWEST = 2**10


def function_details(
    mesh: Triangulation, element: Element, function: Any, tolerance: float
) -> tuple[Spline, Details]:
    """A function's spline on the mesh, and the details that bring it within a tolerance."""
    from ...functions.sampling import samplers

    values_at, jets_at = samplers(function, mesh, element._vertex_order)
    coarse = Spline(mesh, *sampled_data(mesh, element, jets_at, False), element=element)
    return coarse, _Descent(coarse, values_at, jets_at, tolerance).details()


def spline_details(mesh: Triangulation, spline: Spline, level: int) -> tuple[Spline, Details]:
    """A spline on ``mesh.refine(level)`` as a spline on the mesh, and all its details."""

    def jets_at(points: np.ndarray) -> np.ndarray:
        return spline.jet(*points.T)

    coarse = Spline(
        mesh, *sampled_data(mesh, spline.element, jets_at, False), element=spline.element
    )
    cells, sampled = Cells.of_mesh(mesh), list[Sampled]()
    data = coarse._reference_data(cells.roots)
    for _ in range(level):
        cells, data = _split(coarse, cells, data, jets_at, sampled)
    return coarse, grouped(coarse, sampled)


def _split(
    coarse: Spline, cells: Cells, data: np.ndarray, jets_at: AtPoints, sampled: list[Sampled]
) -> tuple[Cells, np.ndarray]:
    """The cells' quarters, with the function's data on them. The details are added to a list."""
    quarters = predicted(coarse.element, data)
    for part in chunks(len(data), CELLS_AT_ONCE):
        some = cells.take(part)
        sampled.append((some, *sampled_details(coarse, some, data[part], jets_at)))
        quarters[4 * part.start : 4 * part.stop] += added(coarse, *sampled[-1])
    return cells.quarters(coarse.mesh), quarters


class _Descent:
    def __init__(
        self, coarse: Spline, values_at: AtPoints, jets_at: AtPoints, tolerance: float
    ) -> None:
        self.coarse, self.mesh, self.tolerance = coarse, coarse.mesh, tolerance
        self.values_at, self.jets_at = values_at, jets_at

    def details(self) -> Details:
        """Descend, check the surface that results, and drop what the tolerance leaves room for."""
        mesh, sampled = self.mesh, list[Sampled]()
        roots = Cells.of_mesh(mesh)
        cells, data, errors = self._missed(roots, self.coarse._reference_data(roots.numbers))
        while True:
            while len(data):
                self._look_ahead(cells, data, errors, sum(len(part[1]) for part in sampled))
                cells, data, errors = self._missed(
                    *_split(self.coarse, cells, data, self.jets_at, sampled)
                )
            tree = Tree(self.coarse, grouped(self.coarse, sampled))
            leaves = tree.cells.take(tree.leaves)
            errors = self._errors(leaves, tree.data[tree.leaves])
            if not (is_off := errors > _ACCEPTED * self.tolerance).any():
                return chosen(tree.details, tree.choice(self.tolerance - _BETWEEN_PROBES * errors))
            # A neighbour's details have spoilt a cell that had passed, so it is split after all.
            split = Cells.joined([roots.take(slice(0)), *(part[0] for part in sampled)])
            passed = np.setdiff1d(
                np.append(roots.numbers, split.quarters(mesh).numbers), split.numbers
            )
            spoilt = np.intersect1d(passed, with_ancestors(mesh, leaves.numbers[is_off]))
            rows = np.searchsorted(tree.cells.numbers, spoilt)
            if np.isin(rows, tree.leaves).any():
                raise ValueError(
                    f"rounding keeps the tolerance {self.tolerance:g} out of reach. "
                    + _trouble(leaves, errors)
                )
            cells, data, errors = (
                tree.cells.take(rows),
                tree.data[rows],
                np.full(len(rows), errors.max()),
            )

    def _errors(self, cells: Cells, data: np.ndarray) -> np.ndarray:
        errors = np.empty(len(data))
        for part in chunks(len(data), CELLS_AT_ONCE // 4):
            values = self.values_at(points_at(cells.take(part), PROBES)).reshape(-1, len(PROBES))
            errors[part] = np.abs(values - data[part] @ tables(self.coarse.element).probes).max(
                axis=1
            )
        return errors

    def _missed(self, cells: Cells, data: np.ndarray) -> tuple[Cells, np.ndarray, np.ndarray]:
        """The cells that must be split, with their data and errors."""
        errors = self._errors(cells, data)
        is_off = ~(errors <= _SPLIT_AT * self.tolerance)
        size = np.abs(cells.corners).max(axis=(1, 2))
        is_narrow = np.ptp(cells.corners, axis=1).max(axis=1) < _NARROWEST * np.spacing(size)
        is_last = is_narrow | (np.abs(cells.scales) <= 0.5 ** deepest_level(self.mesh))
        if (is_off & is_last).any():
            raise ValueError(
                f"the tolerance {self.tolerance:g} is not reached at the finest level. "
                + _trouble(cells, np.where(is_last, errors, 0))
            )
        rows = is_off | cells.are_larger(self.mesh, _LARGEST)
        return cells.take(rows), data[rows], errors[rows]

    def _look_ahead(self, cells: Cells, data: np.ndarray, errors: np.ndarray, split: int) -> None:
        """Follow a few of many cells to the end, so that a limit is met before the work is done.

        The scouts are spread evenly over the errors, from the largest down, and each stands for
        those that it was picked from.
        """
        weight, count = 1.0, float(split)
        while len(data):
            count += weight * len(data)
            what = f"reaching the tolerance {self.tolerance:g}"
            check_size(4 * count * BYTES_PER_CELL, what, _trouble(cells, errors) + ". ")
            if weight == 1 and len(data) <= 8 * _SCOUTS:
                return
            rows = np.argsort(-errors)[:: -(-len(data) // _SCOUTS)]
            weight *= len(data) / len(rows)
            cells, data, errors = self._missed(
                *_split(self.coarse, cells.take(rows), data[rows], self.jets_at, [])
            )


def _trouble(cells: Cells, errors: np.ndarray) -> str:
    worst = cells.take(errors.argmax())
    (x, y), level = worst.corners.mean(axis=0), -np.log2(abs(worst.scales))
    digits = int(
        np.log10(max(abs(x), abs(y), width := np.ptp(worst.corners, axis=0).max()) / width)
    )
    digits = max(digits, 3)
    return (
        f"Near ({x:.{digits}g}, {y:.{digits}g}) the error is {errors.max():.2g} "
        f"at level {level:.0f}. If the function does not jump there, raise the tolerance"
    )
