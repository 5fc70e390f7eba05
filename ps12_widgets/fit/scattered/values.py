"""Values and gradients, matched to the points by their shapes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...geometry.plane import cross
from .numbers import is_pair, read_numbers, refuse_infinite
from .points import Sites

# The share of the cells' corners that turn the same way is about a half for scattered points.
# Above this, the points are taken for a grid.
_GRID_LIKE = 0.9


@dataclass(frozen=True)
class Values:
    """The values as real `columns` (N, C), and the `shape` of the value at one point.

    A complex number takes two columns: its real part, then its imaginary part.
    """

    columns: np.ndarray
    shape: tuple[int, ...]
    is_complex: bool


def read_values(values: Any, sites: Sites, name: str = "values") -> np.ndarray:
    """One real number for each point."""
    table = _by_point(read_numbers(values, name), sites, name)
    if table.ndim > 1:
        raise ValueError(
            f"{name} must hold one number for each point here, not {table[0].size}: "
            "take one component at a time"
        )
    return table


def read_components(values: Any, sites: Sites) -> Values:
    """A real or complex number for each point, or an array of them."""
    table = _by_point(read_numbers(values, "values", may_be_complex=True), sites, "values")
    return Values(_real_columns(table), table.shape[1:], np.iscomplexobj(table))


def read_gradients(gradients: Any, sites: Sites, values: Values) -> np.ndarray:
    """The gradients (N, 2, C) of the columns of the values, with NaN for what is not known."""
    count, width = values.columns.shape
    if gradients is None:
        return np.broadcast_to(np.nan, (count, 2, width))
    if is_pair(gradients):
        parts = [read_numbers(g, "gradients", may_be_complex=values.is_complex) for g in gradients]
    elif values.shape:
        raise ValueError(
            "with several values at each point, gradients must be a pair (fx, fy) of arrays that "
            "are shaped as the values are"
        )
    else:
        table = read_numbers(gradients, "gradients", may_be_complex=values.is_complex)
        if table.ndim < 2 or table.shape[-1] != 2:
            raise ValueError(
                f"gradients must have shape (n, 2) or be a pair (fx, fy), not {table.shape}"
            )
        parts = [table[..., 0], table[..., 1]]
    columns = []
    for name, given in zip(("fx", "fy"), parts, strict=True):
        part = _by_point(given, sites, f"the {name} of gradients")
        if part.shape[1:] != values.shape:
            raise ValueError(
                f"the {name} of gradients has shape {given.shape}, but the values need "
                f"{(count, *values.shape)}"
            )
        if values.is_complex:
            part = np.where(np.isnan(part), complex(np.nan, np.nan), part)
        columns.append(_real_columns(part))
    return np.stack(columns, axis=1)


def _real_columns(table: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(table).reshape(len(table), -1).view(float)


def _by_point(array: np.ndarray, sites: Sites, name: str) -> np.ndarray:
    """The array with one first axis that runs over the points, if its shape fits theirs."""
    count = len(sites.points)
    grid = _long_axes(sites.grid or ())
    if array.size == count:
        shape = _long_axes(array.shape)
        if len(shape) > 1 and shape != (expected := grid if len(grid) > 1 else _grid(sites, shape)):
            given = "x and y have" if len(grid) > 1 else "the points are listed as a grid of"
            advice = "transpose it" if shape == expected[::-1] else "give it that shape"
            raise ValueError(
                f"{given} shape {expected}, but {name} has shape {array.shape}: {advice}, so "
                "that each number stands where its point does"
            )
        return refuse_infinite(array.reshape(count), name)
    layouts = [(count,)] if sites.grid is None else [sites.grid, (count,)]
    for layout in layouts:
        if array.size and array.shape[: len(layout)] == layout:
            return refuse_infinite(array.reshape(count, *array.shape[len(layout) :]), name)
    where = "" if sites.grid is None else f" in x and y of shape {sites.grid}"
    wanted = ", ".join(map(str, layouts[0]))
    advice = ". Put the components last: np.stack(…, axis=-1)" if array.shape[1:] in layouts else ""
    raise ValueError(
        f"there are {count} points{where}, so {name} must have shape {layouts[0]}, or "
        f"({wanted}, k) for k components, but it has shape {array.shape}{advice}"
    )


def _long_axes(shape: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(length for length in shape if length != 1)


def _grid(sites: Sites, shape: tuple[int, ...]) -> tuple[int, ...]:
    """The shape of the grid that a flat list of points runs through; by default `shape`."""
    count = len(sites.points)
    if len(shape) != 2 or (given := _grid_likeness(sites.points, shape)) == 1:
        return shape
    shapes = [(n, count // n) for n in range(2, count // 2 + 1) if count % n == 0]
    likeness, best = max((_grid_likeness(sites.points, other), other) for other in shapes)
    return best if likeness > max(given, _GRID_LIKE) else shape


def _grid_likeness(points: np.ndarray, shape: tuple[int, ...]) -> float:
    """The share of the cells' corners that turn as most do: 1 for a grid, even a curved one."""
    grid = points.reshape(*shape, 2)
    down, along = np.diff(grid, axis=0), np.diff(grid, axis=1)
    turns = np.array(
        [cross(a, b) for a in (down[:, 1:], down[:, :-1]) for b in (along[1:], along[:-1])]
    )
    return float(max((turns > 0).sum(), (turns < 0).sum()) / max(np.isfinite(turns).sum(), 1))
