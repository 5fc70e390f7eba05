"""Finding the data that contradict the wishes, before any surface is made."""

from __future__ import annotations

import numpy as np

from ...geometry.triangulation import Triangulation
from ..scattered.numbers import listed, named
from .wishes import ShapeError, Wishes

_ADVICE = "Correct the data, or use smoothing or ps.least_squares, which need not pass through them"


def refuse_conflicts(
    wishes: Wishes, mesh: Triangulation, known: np.ndarray, vertex_of_row: np.ndarray
) -> None:
    """Raise if no surface through some data can keep the wishes, and name the user's rows.

    `known` (V, 3) has the value and the slopes at the first vertices, or NaN where they are free.
    `vertex_of_row` gives the vertex that each of the user's rows stands for.
    """

    def rows(is_wrong: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(vertex_of_row, np.flatnonzero(is_wrong)))

    def refuse(problem: str) -> None:
        raise ShapeError(f"the surface cannot be {wishes}: {problem}. {_ADVICE}")

    points, values, (low, high) = mesh.points, known[:, 0], wishes.limits
    has_value = np.flatnonzero(~np.isnan(values))
    rounding = 4 * np.spacing(np.abs(values[has_value]).max(initial=0))
    if len(wrong := rows((values < low - rounding) | (values > high + rounding))):
        others = " and the like" * (len(wrong) > 1)
        refuse(f"it is given as {values[vertex_of_row[wrong[0]]]:.12g}{others} in {named(wrong)}")
    if len(wrong := rows((known[:, 1:] * wishes.signs < 0).any(axis=1))):
        refuse(f"the gradients in {named(wrong)} slope the other way")
    is_inner = np.isin(np.arange(len(values)), mesh._used)
    is_inner &= ~np.isin(np.arange(len(values)), mesh.edges[mesh.edge_triangles[:, 1] < 0])
    is_sloping = (np.abs(known[:, 1:]) > 0).any(axis=1)
    if len(wrong := rows(np.isin(values, wishes.limits) & is_sloping & is_inner)):
        refuse(f"the values in {named(wrong)} lie on a bound, but their gradients are not 0")
    if wishes.signs.any() and len(has_value):
        before = has_value[_highest_before(points[has_value], values[has_value], wishes.signs)]
        falls = np.zeros(len(values))
        falls[has_value] = values[before] - values[has_value]
        if len(wrong := rows(falls > rounding)):
            pair = before[falls[has_value].argmax()], falls.argmax()
            first, second = (f"{values[k]:.12g} at ({listed(points[k])})" for k in pair)
            refuse(f"it is given as {first}, but as {second}. Out of order: {named(wrong)}")


def _highest_before(points: np.ndarray, values: np.ndarray, signs: np.ndarray) -> np.ndarray:
    """For each point, the highest of those from which the surface must rise to it, or itself."""
    count, by_value = len(points), np.argsort(values, kind="stable")
    x, y = (points * np.where(signs, signs, 1)).T
    rank = by_value.argsort()
    best = rank.copy()

    def sweep(groups: np.ndarray, along: np.ndarray, is_source: np.ndarray) -> np.ndarray:
        """The highest rank of a source so far in each point's group, or a negative number."""
        order, found = np.lexsort((~is_source, along, groups)), np.empty(count, np.int64)
        base = (count + 1) * groups[order]
        found[order] = np.maximum.accumulate(np.where(is_source, rank, -1)[order] + base) - base
        return found

    if not signs.all():
        along, across = (x, y) if signs[0] else (y, x)
        lines = np.unique(across, return_inverse=True)[1]
        return by_value[sweep(lines, along, np.ones(count, bool))]
    # In the order of x, any two points are in opposite halves of some block of 2, 4, 8, ... points.
    place = np.lexsort((y, x)).argsort()
    for bit in range(count.bit_length()):
        is_early = (place >> bit) % 2 == 0
        best = np.where(is_early, best, np.maximum(best, sweep(place >> bit + 1, y, is_early)))
    return by_value[best]
