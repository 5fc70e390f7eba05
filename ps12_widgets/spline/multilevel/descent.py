"""The details of a function, found by splitting only the cells on which its spline misses it."""

from __future__ import annotations

from typing import Any, NamedTuple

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
from .tree import CELLS_AT_ONCE, Tree

# Between the probes the error is taken to be up to so many times as large. That allows for a kink.
_BETWEEN_PROBES = 2
# On a cell over this share of the mesh, narrow features are sought with its quarters' probes.
_LARGEST = 1 / 1000
# Shares of the tolerance: the error at which a cell is split, and the most before compression.
_SPLIT_AT, _ACCEPTED = 1 / 5, 1 / 3
# Before so many cells are split, some scouts among them are followed down.
_MANY, _SCOUTS = 512, 16
# The most memory that the work takes for each cell that it meets.
_BYTES_PER_CELL = 3000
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
    coarse = Spline.from_function(mesh, spline, element=spline.element)
    cells, data, sampled = Cells.of_mesh(mesh), coarse._all_data, list[Sampled]()
    for _ in range(level):
        cells, data = _split(coarse, cells, data, spline.jet, sampled)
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


class _Descent(NamedTuple):
    coarse: Spline
    values_at: AtPoints
    jets_at: AtPoints
    tolerance: float

    def details(self) -> Details:
        """Descend, check the surface that results, and drop what the tolerance leaves room for."""
        mesh, sampled, passed = self.coarse.mesh, list[Sampled](), np.arange(0)
        cells, data = Cells.of_mesh(mesh), self.coarse._all_data
        errors, is_split = self._judged(cells, data)
        while True:
            passed = np.append(passed, cells.numbers[~is_split])
            if is_split.any():
                cells, data = cells.take(is_split), data[is_split]
                self._look_ahead(cells, data, errors[is_split], len(passed))
                cells, data = _split(self.coarse, cells, data, self.jets_at, sampled)
                errors, is_split = self._judged(cells, data)
                continue
            tree = Tree(self.coarse, grouped(self.coarse, sampled))
            leaves = tree.cells.take(tree.leaves)
            errors = self._errors(leaves, tree.data[tree.leaves])
            if not len(off := leaves.numbers[errors > _ACCEPTED * self.tolerance]):
                # Neighbouring groups add up, so a higher limit is seldom worth trying.
                allowed, limit = self.tolerance - _BETWEEN_PROBES * errors, self.tolerance / 3
                return chosen(tree.details, tree.choice(allowed, limit))
            # A cell that had passed is split after all if its neighbours' details have spoilt it.
            spoilt = np.intersect1d(passed, with_ancestors(mesh, off))
            if np.isin(spoilt, off).any() or not len(spoilt):
                raise ValueError(
                    f"rounding keeps the tolerance {self.tolerance:g} out of reach. "
                    + _trouble(leaves, errors)
                )
            passed, rows = np.setdiff1d(passed, spoilt), np.searchsorted(tree.cells.numbers, spoilt)
            cells, data = tree.cells.take(rows), tree.data[rows]
            errors, is_split = self._errors(cells, data), np.full(len(rows), True)

    def _errors(self, cells: Cells, data: np.ndarray) -> np.ndarray:
        """The largest error that is found on each cell."""
        mesh, element, errors = self.coarse.mesh, self.coarse.element, np.empty(len(data))
        for part in chunks(len(data), CELLS_AT_ONCE // 2):
            values = self.values_at(points_at(cells.take(part), PROBES)).reshape(-1, len(PROBES))
            errors[part] = np.abs(values - data[part] @ tables(element).probes).max(axis=1)
        rows = cells.are_larger(mesh, _LARGEST) & (errors <= _SPLIT_AT * self.tolerance)
        if rows.any():
            finer = self._errors(cells.take(rows).quarters(mesh), predicted(element, data[rows]))
            errors[rows] = np.maximum(errors[rows], finer.reshape(-1, 4).max(axis=1))
        return errors

    def _judged(self, cells: Cells, data: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each cell's error, and whether it must be split."""
        mesh, errors = self.coarse.mesh, self._errors(cells, data)
        is_off = ~(errors <= _SPLIT_AT * self.tolerance)
        rounding = np.spacing(np.abs(cells.corners).max(axis=(1, 2)))
        is_narrow = np.ptp(cells.corners, axis=1).max(axis=1) < _NARROWEST * rounding
        is_last = is_narrow | (np.abs(cells.scales) <= 0.5 ** deepest_level(mesh))
        if (is_off & is_last).any():
            raise ValueError(
                f"the tolerance {self.tolerance:g} is not reached at the finest level. "
                + _trouble(cells, np.where(is_last, errors, 0))
            )
        return errors, is_off

    def _look_ahead(self, cells: Cells, data: np.ndarray, errors: np.ndarray, done: float) -> None:
        """Follow a few of many cells to the end, so that a limit is met before the work is done."""
        weights, is_many = np.ones(len(data)), len(data) > _MANY
        while len(data):
            done += 4 * weights.sum()
            what = f"reaching the tolerance {self.tolerance:g}"
            check_size(done * _BYTES_PER_CELL, what, _trouble(cells, errors) + ". ")
            if not is_many:
                return
            rows, weights = _scouts(errors, weights)
            cells, data = _split(self.coarse, cells.take(rows), data[rows], self.jets_at, [])
            errors, rows = self._judged(cells, data)
            cells, data = cells.take(rows), data[rows]
            errors, weights = errors[rows], weights.repeat(4)[rows]


def _scouts(errors: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sort weighted cells into classes by their errors, and give each one's median and weight.

    The cells with the largest errors can have far more descendants than the rest, so their classes
    are the smallest.
    """
    order = np.argsort(-errors)
    totals = np.cumsum(weights[order])
    ends = np.unique(np.searchsorted(totals, np.geomspace(totals[0], totals[-1], _SCOUTS)))
    weights = np.diff(totals.take(ends, mode="clip"), prepend=0)
    return order[np.searchsorted(totals, np.cumsum(weights) - weights / 2)], weights


def _trouble(cells: Cells, errors: np.ndarray) -> str:
    worst = cells.take(errors.argmax())
    (x, y), level = worst.corners.mean(axis=0), -np.log2(abs(worst.scales))
    width = np.ptp(worst.corners, axis=0).max()
    digits = max(int(np.log10(max(abs(x), abs(y), width) / width)), 3)
    return (
        f"Near ({x:.{digits}g}, {y:.{digits}g}) the error is {errors.max():.2g} "
        f"at level {level:.0f}. If the function does not jump there, raise the tolerance"
    )
