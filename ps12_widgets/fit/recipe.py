"""The former names of request.py, until the data explorer has moved to the new ones."""

from __future__ import annotations

from typing import Any

from .outliers import OutlierWarning
from .request import (
    ALL_METHODS,
    Domain,
    Fit,
    FitRequest,
    bound_from_text,
    describe_outliers,
    describe_suspects,
    explanation,
)

__all__ = ["ALL_METHODS", "Domain", "Fit", "bound_from_text", "describe_outliers", "explanation"]


class Recipe(FitRequest):
    def by_place(self, notice: Warning, points: Any, values: Any, triangles: Any) -> Warning:
        if not isinstance(notice, OutlierWarning):
            return notice
        rows = self.data_rows(notice.rows, triangles)
        return Warning(
            f"{describe_suspects(points[rows], values[rows])}. Outliers distort the surface: "
            "correct them, or pass robust=True to set them aside"
        )
