"""One choice of how to fit, among all that the data explorer and the command offer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry.triangulation import Triangulation
from ..numerics.notices import collecting
from .inputs import missing_rows, read_sites, settle
from .interpolate import METHODS, Interpolant, interpolate
from .least_squares import LeastSquaresFit, least_squares
from .validation import LEAST_SQUARES, PEER, Errors, clough_tocher, cross_validate

ALL_METHODS = (*METHODS, LEAST_SQUARES)

Fit = Interpolant | LeastSquaresFit
# "box" for the points' bounding box, the bounds (xmin, xmax, ymin, ymax), or a polygon's corners.
Domain = str | tuple[float, ...] | tuple[tuple[float, float], ...] | None


@dataclass(frozen=True)
class Recipe:
    """The options of `interpolate`, with least squares as one more method.

    Each method takes points (N, 2), values (N,), and triangles or None.
    """

    method: str = "auto"
    smoothing: float | str = 0
    rescale: bool = False
    duplicates: str = "error"
    domain: Domain = None
    progress: bool | None = False

    @property
    def keeps_the_hull(self) -> bool:
        """Whether the fit's vertices are the points themselves, and no others."""
        return self.domain is None and self.method != LEAST_SQUARES

    def fit(self, points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None) -> Fit:
        """Make the surface. A domain takes the place of the triangles."""
        if self.method != LEAST_SQUARES:
            if self.domain is not None:
                points, values, triangles = *_in_use(points, values, triangles), None
            return interpolate(points, values, triangles, self.method, **self._options(points))
        if self.domain is not None and (self.domain != "box" or triangles is not None):
            raise ValueError(
                "least squares covers the points' bounding box, or a mesh's own triangles, and "
                "takes no domain: leave the domain out, or choose another method"
            )
        mesh = None if triangles is None else Triangulation(points, triangles)
        return least_squares(
            *_in_use(points, values, triangles), mesh, smoothing=self.smoothing or "auto"
        )

    def cross_validate(
        self, points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None
    ) -> dict[str, Errors]:
        """Return each method's errors; those of least squares only if it is the one chosen."""
        methods = (*(ALL_METHODS if self.method == LEAST_SQUARES else METHODS), PEER)
        with collecting():  # The fit has given the same warnings.
            errors = cross_validate(
                points, values, triangles, methods=methods, **self._options(points)
            )
        return dict(errors)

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
        if sites.triangles is not None or not self.rescale:
            return Triangulation(sites.points, sites.triangles)
        rescaled = Triangulation(sites.points / np.ptp(sites.points, axis=0))
        return Triangulation(sites.points, rescaled.triangles)

    def _options(self, points: np.ndarray) -> dict[str, Any]:
        domain: Any = self.domain
        if domain == "box":
            domain = np.column_stack([np.nanmin(points, axis=0), np.nanmax(points, axis=0)]).ravel()
        return {
            "smoothing": self.smoothing,
            "rescale": self.rescale,
            "duplicates": "mean" if self.method == LEAST_SQUARES else self.duplicates,
            "domain": domain,
            "progress": self.progress,
        }


def explanation(fit: Fit) -> str:
    """Say how a surface was made and how large an error to expect, which some reasons leave out."""
    if isinstance(fit, Interpolant) or not np.isfinite(fit.expected_error):
        return fit.reason
    return (
        f"{fit.reason} Expect a new measurement to differ from it by about "
        f"{fit.expected_error:.3g} RMS."
    )


def _in_use(
    points: np.ndarray, values: np.ndarray, triangles: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray]:
    used = slice(None) if triangles is None else np.unique(triangles)
    return points[used], values[used]
