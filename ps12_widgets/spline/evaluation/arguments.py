"""The forms in which callers give points."""

from __future__ import annotations

from typing import Any

import numpy as np


def split_points(points: Any) -> tuple[Any, Any]:
    """x and y from one argument, read as SciPy reads it: a tuple (X, Y), or an array (..., 2).

    The numbers are not converted, so that exact ones stay exact and masks are kept.
    """
    if isinstance(points, tuple):
        if len(points) != 2:
            raise ValueError(
                f"a tuple of points is read as (x, y), but this one has {len(points)} items. "
                "Give a list of points, or an array of shape (..., 2)"
            )
        return points
    if hasattr(points, "iloc") and points.shape[1:] == (2,):
        return points.iloc[:, 0], points.iloc[:, 1]
    try:
        array = np.asanyarray(points)
    except ValueError as error:
        raise ValueError(f"points must be a regular array of real numbers: {error}") from None
    if array.shape == (0,):
        return array, array
    if array.shape[-1:] != (2,):
        raise ValueError(
            f"points must have shape (..., 2), not {array.shape}. "
            "To give the coordinates apart, write s(x, y)"
        )
    return array[..., 0][()], array[..., 1][()]
