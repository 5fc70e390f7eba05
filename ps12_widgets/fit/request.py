"""The fit that a user asks for in the data explorer or on the command line."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..geometry.triangulation import Triangulation
from ..notices import collecting
from .interpolation import METHODS, Interpolant, interpolate
from .least_squares.surface import LeastSquaresFit, fit_least_squares
from .scattered import missing_rows, read_sites, settle
from .scattered.numbers import RowNamer, naming_rows
from .shape.wishes import Wishes
from .validation import LEAST_SQUARES, PEER, Errors, clough_tocher, cross_validate

ALL_METHODS = (*METHODS, LEAST_SQUARES)

Fit = Interpolant | LeastSquaresFit
# "box" for the points' bounding box, the bounds (xmin, xmax, ymin, ymax), or a polygon's corners.
Domain = str | tuple[float, ...] | tuple[tuple[float, float], ...] | None


@dataclass(frozen=True)
class FitRequest:
    """The options of `interpolate`, with least squares as one more method.

    Each method takes points (N, 2), values (N,), and triangles or None.
    """

    method: str = "auto"
    smoothing: float | str = 0
    rescale: bool = False
    duplicates: str = "error"
    domain: Domain = None
    wishes: Wishes = field(default_factory=Wishes)
    robust: bool = False
    progress: bool | None = False

    @property
    def keeps_the_hull(self) -> bool:
        """Whether the fit's vertices are sure to be the points themselves, and no others."""
        return self.domain is None and self.method != LEAST_SQUARES and not self.wishes

    def fit(
        self,
        points: np.ndarray,
        values: np.ndarray,
        triangles: np.ndarray | None,
        name_rows: RowNamer | None = None,
    ) -> Fit:
        """Make the surface. A domain takes the place of the triangles.

        Errors and warnings name rows of these arrays through `name_rows`, if it is given.
        """
        with naming_rows(name_rows and (lambda rows: name_rows(self.data_rows(rows, triangles)))):
            return self._fit(points, values, triangles)

    def _fit(self, points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None) -> Fit:
        options = self._options(points, triangles)
        if self.method == LEAST_SQUARES:
            has_mesh = triangles is not None and self.domain is None
            return fit_least_squares(
                *_in_use(points, values, triangles),
                self.wishes,
                Triangulation(points, triangles) if has_mesh else None,
                smoothing=self.smoothing or "auto",
                robust=self.robust,
                domain=options["domain"],
                shows_progress=self.progress,
            )
        if options.pop("convex"):
            raise ValueError("only the method least squares can make a surface convex")
        if self.robust and not self.smoothing:
            raise ValueError(
                "a surface through every value cannot set outliers aside: set the smoothing to "
                "auto, or choose the method least squares"
            )
        if self.domain is not None:
            points, values, triangles = *_in_use(points, values, triangles), None
        return interpolate(points, values, triangles, self.method, **options)

    def data_rows(self, rows: np.ndarray, triangles: np.ndarray | None) -> np.ndarray:
        """Turn the fit's row numbers into the data's. It may not have been given unused points."""
        if triangles is None or (self.method != LEAST_SQUARES and self.domain is None):
            return rows
        return np.unique(triangles)[rows]

    def cross_validate(
        self, points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None
    ) -> dict[str, Errors]:
        """Return each method's errors; those of least squares only if it is the one chosen."""
        methods = (*(ALL_METHODS if self.method == LEAST_SQUARES else METHODS), PEER)
        with collecting():  # The fit has given the same warnings.
            options = self._options(points, triangles)
            return dict(cross_validate(points, values, triangles, methods=methods, **options))

    def peer(
        self, points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None
    ) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
        """Return SciPy's Clough-Tocher surface through the same points."""
        with collecting():
            return clough_tocher(
                *_in_use(points, values, triangles), rescale=self.rescale, duplicates="mean"
            )

    def hull_mesh(
        self, points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None
    ) -> Triangulation:
        """Return triangles between the points that have values."""
        sites = read_sites(points, triangles, values)
        with collecting():
            sites = settle(sites, missing_rows(sites, values[:, None])).sites
        scale = np.ptp(sites.points, axis=0) if self.rescale else 1
        return Triangulation(
            sites.points, Triangulation(sites.points / scale, sites.triangles).triangles
        )

    def _options(self, points: np.ndarray, triangles: np.ndarray | None) -> dict[str, Any]:
        domain: Any = self.domain
        if domain == "box" and self.method == LEAST_SQUARES and triangles is None:
            domain = None  # It covers the box as it is.
        elif domain == "box":
            domain = np.column_stack([np.nanmin(points, axis=0), np.nanmax(points, axis=0)]).ravel()
        return {
            "smoothing": self.smoothing,
            "rescale": self.rescale,
            "duplicates": "mean" if self.method == LEAST_SQUARES else self.duplicates,
            "domain": domain,
            "progress": self.progress,
            "robust": self.robust,
            **vars(self.wishes),
        }


def bound_from_text(text: str) -> float | None:
    """Return a bound that a user typed. Nothing, or "none", is no bound."""
    word = text.strip().lower().replace("−", "-")
    try:
        return None if word in ("", "none") else float(word)
    except ValueError:
        raise ValueError(f"a bound is a number such as 0, or none; not {text!r}") from None


def describe_suspects(points: np.ndarray, values: np.ndarray) -> str:
    """Name the values of an `OutlierWarning` by place, as a file may number its rows otherwise."""
    heading = "1 value is" if len(values) == 1 else f"{len(values):,} values are"
    return f"{heading} far from those nearby: {_placed(points, values)}"


def describe_outliers(points: np.ndarray, values: np.ndarray) -> str:
    """Say which values were set aside, by their places, as a file may number its rows otherwise."""
    if not (count := len(values)):
        return "No value was set aside as an outlier."
    heading = "1 outlier was" if count == 1 else f"{count:,} outliers were"
    return f"{heading} set aside: {_placed(points, values)}."


def _placed(points: np.ndarray, values: np.ndarray) -> str:
    named = [
        f"{z:.6g} at ({x:.8g}, {y:.8g})" for (x, y), z in zip(points, values[:3], strict=False)
    ]
    return ", ".join(named) + ", and others" * (len(values) > 3)


def _in_use(
    points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    used = slice(None) if triangles is None else np.unique(triangles)
    return points[used], values[used]
