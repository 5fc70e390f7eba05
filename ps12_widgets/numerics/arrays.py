"""Turning what users pass into checked arrays and numbers."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from fractions import Fraction
from numbers import Real
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .dates import refuse_dates
from .exact import to_exact

# One number: a float, a Fraction or a sympy number. Type checkers know no narrower name for all.
Number: TypeAlias = float | Fraction | SupportsFloat
# A number or an array of numbers, which may be exact.
Numbers: TypeAlias = ArrayLike | Number | Sequence[Number] | Sequence[Sequence[Number]]


def frozen(array: np.ndarray) -> np.ndarray:
    array.flags.writeable = False
    return array


def whole_number(value: Any, name: str, least: int = 0) -> int:
    if isinstance(value, bool | np.bool_ | np.timedelta64) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if value < least:
        bound = f"must be at least {least}" if least else "cannot be negative"
        raise ValueError(f"{name} {bound}, but is {value}")
    return operator.index(value)


def floats(data: Any, name: str) -> np.ndarray:
    """A float array of any shape; masked entries become NaN. Dates and durations are refused."""
    try:
        array = np.asarray(data)
    except (TypeError, ValueError) as error:
        raise _not_real(name, error) from None
    for part in [array[field] for field in array.dtype.names] if array.dtype.names else [array]:
        refuse_dates(part, name)
    if array.dtype.kind == "c":
        raise _not_real(name, "some are complex")
    try:
        if hasattr(data, "filled"):
            return data.astype(float).filled(np.nan)
        # pandas turns its missing values into NaN only when it is asked for floats itself.
        return np.asarray(array if array.dtype.kind in "fiub" else data, dtype=float)
    except (TypeError, ValueError, OverflowError) as error:
        raise _not_real(name, error) from None


def _not_real(name: str, cause: object) -> ValueError:
    return ValueError(f"{name} must be a regular array of real numbers: {cause}")


def number_table(data: Any, name: str, rows: int | None, columns: int) -> np.ndarray:
    """A finite table, copied: exact if ``data`` holds a Fraction or a sympy number, else float."""
    table = floats(data, name).copy()
    if columns == 0 and table.size == 0:
        return np.zeros((rows or 0, 0))
    if table.ndim != 2 or table.shape[1] != columns or rows not in (None, len(table)):
        wanted = f"({'n' if rows is None else rows}, {columns})"
        raise ValueError(f"{name} must have shape {wanted}, not {table.shape}")
    if not np.isfinite(table).all():
        row, column = np.argwhere(~np.isfinite(table))[0]
        fault = "NaN" if np.isnan(table[row, column]) else "infinite"
        raise ValueError(f"{name}[{row}, {column}] is {fault}")
    return to_exact(data) if holds_exact(data) else table


def holds_exact(data: Any) -> bool:
    array = np.asarray(data)
    return array.dtype == object and any(
        hasattr(x, "is_Float")
        or (isinstance(x, Real) and not isinstance(x, (int, float, np.number)))
        for x in array.flat
    )


def index_table(triangles: Any, vertices: int) -> np.ndarray:
    table = floats(triangles, "triangles")
    if table.size == 0:
        raise ValueError("triangles is empty: a mesh needs at least one triangle")
    if table.ndim != 2 or table.shape[1] != 3:
        raise ValueError(f"triangles must have shape (n, 3), not {table.shape}")
    for bad, fault in (
        (table != np.round(table), "is not a whole number"),
        ((table < 0) | (table >= vertices), f"is out of range: points are 0 to {vertices - 1}"),
    ):
        if bad.any():
            row, column = np.argwhere(bad)[0]
            raise ValueError(f"triangle {row} has vertex {table[row, column]:.15g}, which {fault}")
    return table.astype(np.intp)
