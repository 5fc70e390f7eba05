"""Reading scattered data as users hold it, and settling its missing and repeated rows."""

from __future__ import annotations

from .numbers import named
from .points import Points, Sites, Triangles, read_sites
from .rows import RepeatedPointsError, Rows, missing_rows, settle
from .values import Values, read_components, read_gradients, read_values

__all__ = [
    "Points",
    "RepeatedPointsError",
    "Rows",
    "Sites",
    "Triangles",
    "Values",
    "missing_rows",
    "named",
    "read_components",
    "read_gradients",
    "read_sites",
    "read_values",
    "settle",
]
