"""Naming derivatives, and getting directional ones and curvatures from jets."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..geometry.plane import dot, left
from ..geometry.triangulation import Triangulation
from ..numerics import exact
from ..scheme.jets import column, columns, exponents, times_direction

JET_NAMES = tuple("x" * i + "y" * j for i, j in exponents(3))
JET_ORDERS = tuple(len(name) for name in JET_NAMES)


def derivative_letters(derivative: str | None, allowed: str = "xy") -> str:
    """The directions in a name such as "xxy", "fxxy" or "f^mmm"; none for the value."""
    if derivative is not None and not isinstance(derivative, str):
        raise TypeError(f'a derivative is named by text such as "xy", not {derivative!r}')
    letters = (derivative or "").removeprefix("f").lstrip("_^")
    if unknown := set(letters) - set(allowed):
        hint = "; t, m and n belong to an edge" if unknown <= set("tmn") else ""
        raise ValueError(
            f"unknown derivative {derivative!r}: use the letters {', '.join(allowed)}{hint}"
        )
    if len(letters) > 3:
        raise ValueError(f"derivative {derivative!r} has order {len(letters)}; the highest is 3")
    return letters


def jet_column(derivative: str | None) -> int:
    letters = derivative_letters(derivative)
    return column(letters.count("x"), letters.count("y"))


def largest_by_order(jets: np.ndarray) -> np.ndarray:
    """The largest size among jets (..., 10) of a derivative of order 0, 1, 2 and 3."""
    largest = np.abs(jets).reshape(-1, len(JET_ORDERS)).max(axis=0, initial=0)
    return np.maximum.reduceat(largest, [JET_ORDERS.index(order) for order in range(4)])


def edge_directions(
    mesh: Triangulation, edge: Any, is_exact: bool = False
) -> dict[str, np.ndarray]:
    """The vectors t, m and n of an edge, with the axes x and y."""
    row = mesh.edge_index(edge)
    points, ends = mesh.coordinates(is_exact), mesh.edges[row]
    apex = mesh.triangles[mesh.edge_triangles[row, 0]].sum() - ends.sum()
    t = points[ends[1]] - points[ends[0]]
    x, y = exact.like(np.eye(2), points)
    m = points[ends[0]] - points[apex] + t / 2
    return {"t": t, "m": m, "n": unit_normals(t[None])[0], "x": x, "y": y}


def unit_normals(tangents: np.ndarray) -> np.ndarray:
    squared = dot(tangents, tangents)
    return exact.tidy(left(tangents) * (exact.sqrt(squared) * exact.inverse(squared))[..., None])


def directional_weights(vectors: Any, model: np.ndarray) -> np.ndarray:
    """The weights (..., order + 1) of the derivative along ``vectors`` on its order's partials."""
    weights = [exact.like([1], model).reshape(())]
    for vector in vectors:
        weights = times_direction(weights, exact.like(vector, model))
    return np.stack([np.asarray(weight, dtype=model.dtype) for weight in weights], axis=-1)


def directional(jets: np.ndarray, *vectors: Any) -> np.ndarray:
    """The derivative along each vector in turn, from jets (..., 10)."""
    partials = jets[..., columns(range(len(vectors), len(vectors) + 1))]
    weights = directional_weights(vectors, jets)
    first, *others = (partials[..., k] * weights[..., k] for k in range(len(vectors) + 1))
    return exact.tidy(sum(others, first))


def gaussian_curvature(jets: np.ndarray) -> np.ndarray:
    fx, fy, fxx, fxy, fyy = np.moveaxis(np.asarray(jets[..., 1:6], dtype=float), -1, 0)
    return (fxx * fyy - fxy**2) / (1 + fx**2 + fy**2) ** 2


def mean_curvature(jets: np.ndarray) -> np.ndarray:
    """Positive in a bowl, which curves towards the upward normal."""
    fx, fy, fxx, fxy, fyy = np.moveaxis(np.asarray(jets[..., 1:6], dtype=float), -1, 0)
    bending = (1 + fy**2) * fxx - 2 * fx * fy * fxy + (1 + fx**2) * fyy
    return bending / (2 * (1 + fx**2 + fy**2) ** 1.5)
