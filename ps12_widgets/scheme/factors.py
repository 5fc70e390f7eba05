"""Measuring whether a scheme's data converge inside a triangle, and whether they are derivatives.

Join a level's data by flat facets. They converge uniformly, and so to a continuous function, if the
largest *change* from one level to the next shrinks by a steady factor. They are the derivatives of
the order below if their largest *mismatch* with its difference quotients shrinks too.

These factors are joint spectral radii, for which there is no formula, and the first ten levels can
mislead. So we go down 32 levels, and subdivide only the windows in which the data are roughest.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..geometry.lattice import lattice_triangles, midpoint_numbers
from ..numerics import exact
from .design import nonzero
from .jets import column, exponents, jet_size
from .reproduction import first_failure
from .rules import Rules
from .steps import Scheme, edge_column
from .windows import IN_GRID, POINTS, cut_windows, first_grids, remainders, subdivide

DEPTH = 32
_NOISE = 1e-12
# The five edges of a window's middle cell, and its four quarters.
_ENDS = np.array([[5, 9], [5, 6], [9, 6], [9, 10], [6, 10]])
_QUARTERS = np.argwhere(np.ones((2, 2)))
_CORNERS_AND_MIDPOINTS = np.array([[0, 0], [2, 0], [0, 2], [1, 1], [0, 1], [1, 0]]) / 2
# A measured factor from here to 1 counts as 1.
_NEARLY_ONE = 0.999
# Each verdict holds below its factor. A smooth function has at most 1/2, and a jump has 1. As the
# roughest place can be missed, a factor can read a little low.
_VERDICTS = {
    "converges": 0.8,
    "converges slowly": 0.95,
    "too close to call": _NEARLY_ONE,
    "does not converge": 1.25,
    "diverges": np.inf,
}


def verdict(factor: float) -> str:
    """What data do, in words, if each level multiplies their largest change by a factor."""
    return next(word for word, top in _VERDICTS.items() if factor < top) if factor else "no change"


def shrinks(factor: float) -> bool:
    """Whether a measured factor is clearly below 1."""
    return factor < _VERDICTS["converges slowly"]


class Factors(NamedTuple):
    """For each order, the factor of the changes and that of the mismatch; 0 if there are none."""

    changes: tuple[float, ...]
    mismatches: tuple[float, ...]

    @property
    def smoothness(self) -> int:
        """The order up to which the data converge to the derivatives of the limit."""
        return [*(shrinks(max(pair)) for pair in zip(*self, strict=True)), False].index(False) - 1


def measure_factors(scheme: Scheme, depth: int = DEPTH) -> Factors:
    """Find the factors of the worst data, by going down so many levels."""
    seeds, later, orders = _seeds(scheme), nonzero(scheme.later), range(scheme.order + 1)

    @cache
    def measured(order: int) -> np.ndarray:
        rules = {name: rule for name, rule in later.items() if len(name) <= order}
        return _measure(Scheme(rules, rules), seeds[..., : jet_size(order)], depth)

    # Higher orders that are never read may diverge, and must not spoil the measurement.
    highest = [max(map(len, _needed(later, set(range(k + 1))))) for k in orders]
    changes, mismatches = np.array([measured(highest[k])[:, k] for k in orders]).T
    # The data of a polynomial of degree d stay at the old points. If the rules that an order needs
    # read those data and get them wrong, however slightly, the error has the factor 2^(order − d).
    # Or else the data converge to something other than derivatives, such as twice the gradient.
    for k in orders:
        failure = first_failure(needed := _needed(later, {k}))
        if (d := failure.degree) <= max(map(len, needed)):
            miss = float(abs(failure.found - failure.right))
            if _least_error(scheme, needed, d) + _NOISE < 1e-4 * miss:
                mismatches[d] = max(mismatches[d], 1)
            else:
                changes[k] = max(changes[k], 2.0 ** (k - d))
    return Factors(tuple(changes.round(3).tolist()), tuple(mismatches.round(3).tolist()))


def _needed(rules: Rules, orders: set[int]) -> Rules:
    """The rules of some orders, and of all those that they read, directly or not."""
    needed = {name: rule for name, rule in rules.items() if len(name) in orders}
    read = {len(name) for rule in needed.values() for name, _ in rule}
    return needed if read <= orders else _needed(rules, orders | read)


def _least_error(scheme: Scheme, rules: Rules, degree: int) -> float:
    """How nearly some rules keep constant data of one order, if lower orders may be chosen to suit.

    An order that is j below it may be any homogeneous polynomials of degree j.
    """
    points = np.random.default_rng(0).random((6, 1, 2)) + _CORNERS_AND_MIDPOINTS
    units, (u, v) = np.eye(scheme.size), np.moveaxis(points[..., None], 2, 0)
    data = np.array(
        [
            units[entry] * u**power * v ** (degree - i - j - power)
            for entry, (i, j) in enumerate(exponents(degree))
            for power in range(degree - i - j + 1)
        ]
    )
    errors = scheme.midpoints(data[:, :, :3], Fraction(1)) - data[:, :, 3:]
    errors = errors[..., [edge_column(name) for name in rules]].reshape(len(data), -1).T
    lower, constant = np.split(errors, [-degree - 1], axis=1)
    return np.abs(constant - lower @ np.linalg.lstsq(lower, constant)[0]).max()


def _seeds(scheme: Scheme) -> np.ndarray:
    """Random jets (·, 6, size) of level 1.

    The paper's first step gives special jets, for which the two sides of each small edge agree for
    ever. Once they differ, however little, the scheme behaves as it does on any jets. Starting from
    those shows at once what a small change to a rule would show only after many levels.
    """
    random = np.random.default_rng(0)
    data = random.integers(-999, 999, (1, scheme.data_size)).astype(float)
    # Floats settle most cases, and far sooner.
    if _disagreement(scheme, data) < 1e-9 and not _disagreement(scheme, exact.to_exact(data)):
        return scheme.initialize(random.standard_normal((4, scheme.data_size)))
    return random.standard_normal((4, 6, scheme.size))


def _disagreement(scheme: Scheme, data: np.ndarray) -> Any:
    """How far the results of the six inverted triangles of level 2 are from the means."""
    jets = scheme.run(data, 3)
    midpoints = scheme.midpoints(jets[:, lattice_triangles(2)[-6:]], Fraction(-1, 4))
    return np.abs(midpoints - jets[:, midpoint_numbers(2)[-6:]]).max() / (np.abs(jets).max() or 1)


def _measure(scheme: Scheme, seeds: np.ndarray, depth: int) -> np.ndarray:
    """The factors (2, orders) of the changes and of the mismatches.

    Each level is magnified to unit steps, and its data to size 1. Polynomials that are reproduced
    are taken out. Their changes fall fourfold, in the orders at least two below their degree.
    """
    degree = min(first_failure(scheme.later).degree - 1, scheme.order)
    orders, entries = np.arange(scheme.order + 1), np.sum(exponents(scheme.order), axis=1)
    (grids, origins), growth, logs = first_grids(seeds), 0.0, []
    for level in range(1, depth + 1):
        cells = (origins[:, None] + 2 + _QUARTERS).reshape(-1, 2)
        rows = np.flatnonzero(cells.sum(axis=1) < 2**level)
        cells = cells[rows]
        windows, inside = cut_windows(grids, origins, rows // 4, cells, level)
        windows = remainders(windows * 0.5**entries, degree, Fraction(1)) * inside[..., None]
        growth += np.log2(size := np.abs(windows).max() or 1.0)
        grids = subdivide(scheme, windows / size, inside, Fraction(1))
        defects = _defects(grids, scheme.order) * np.all(inside[:, _ENDS, None, None], axis=2)
        largest = defects.max(axis=(0, 1))
        largest[largest < _NOISE * np.abs(grids).max()] = np.inf
        logs.append(np.log2(largest) + growth + level * orders)
        roughness = ((defects / largest) ** 2).sum(axis=(1, 2, 3))
        edges_met = (cells == 0).sum(axis=1) + (cells.sum(axis=1) == 2**level - 1)
        # Inside, on the edges and at the corners, as many windows are kept as there are levels.
        ranked = np.argsort(-roughness, kind="stable")
        kept = np.concatenate([ranked[edges_met[ranked] == k][:depth] for k in range(3)])
        grids, origins = grids[kept], 2 * (cells[kept] - 1)
    return np.maximum(np.apply_along_axis(_rate, 0, logs), (orders + 2 <= degree) / 4)


def _defects(grids: np.ndarray, order: int) -> np.ndarray:
    """The changes and the mismatches (window, edge, 2, orders) on the edges of the middle cell."""
    tails, heads = (grids[:, 2 * POINTS[ends] @ IN_GRID] for ends in _ENDS.T)
    means, (du, dv) = (tails + heads) / 2, np.diff(POINTS[_ENDS], axis=1).T.mT
    changes = grids[:, POINTS[_ENDS].sum(axis=1) @ IN_GRID] - means
    lower = exponents(order - 1)
    slopes = du * means[..., [column(i + 1, j) for i, j in lower]]
    slopes += dv * means[..., [column(i, j + 1) for i, j in lower]]
    # Each mismatch is filed under the order of the slope. The values have none.
    mismatches = np.zeros_like(changes)
    mismatches[..., [column(i + 1, j) for i, j in lower]] = (heads - tails)[
        ..., : len(lower)
    ] - slopes
    starts = [jet_size(k - 1) for k in range(order + 1)]
    return np.maximum.reduceat(np.abs(np.stack([changes, mismatches], axis=2)), starts, axis=3)


def _rate(logs: np.ndarray) -> float:
    """The factor a level, from the logarithms of the sizes that stand above rounding.

    The first levels depend on the data, and are left out. Sizes can swing slowly, so many are kept.
    """
    levels = np.flatnonzero(np.isfinite(logs))
    levels = levels[3 * len(levels) // 8 :]
    return 2 ** np.polyfit(levels, logs[levels], 1)[0] if len(levels) > 1 else 0.0
