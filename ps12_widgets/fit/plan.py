"""What a fit was asked to do, and the steps from the user's rows to splines."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from numbers import Complex
from typing import Any

import numpy as np

from ..spline.spline import Spline
from .blas import one_blas_thread
from .column import ColumnFit, Component
from .extension.mesh import Extension
from .extension.polygon import warn_of_points_outside
from .local.meshes import Meshes
from .local.neighbourhoods import Cover
from .local.working import WorkingMesh
from .model.choice import KERNELS
from .outliers import fit_robustly, gross_outliers, warn_of_outliers
from .progress import Progress
from .scattered import Rows, Sites, settle
from .scattered.numbers import check_smoothing
from .shape.interpolant import keep_shape
from .shape.wishes import ShapeError, Wishes
from .trend import grid_for, nearest_on

METHODS = tuple(KERNELS)


@dataclass(frozen=True)
class Options:
    """The checked options of `interpolate`.

    `domain` holds the corners of a polygon, and `shape` the fields of `Wishes`.
    """

    method: str
    smoothing: float | str
    rescale: bool
    duplicates: str
    progress: bool | None
    fill_value: complex = np.nan
    domain: np.ndarray | None = None
    robust: bool = False
    shape: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name, allowed in (("method", METHODS), ("duplicates", ("error", "mean"))):
            if not isinstance(given := getattr(self, name), str) or given not in allowed:
                raise ValueError(f"{name} must be one of {', '.join(allowed)}, not {given!r}")
        check_smoothing(self.smoothing, self.robust)
        if self.robust and not self.smoothing:
            raise ValueError(
                "robust=True needs smoothing, as the surface must otherwise pass through every "
                'value: add smoothing="auto"'
            )
        if not isinstance(self.fill_value, Complex):
            raise ValueError(
                f"fill_value must be one number, not {self.fill_value!r}. To carry the surface "
                "on beyond the points, pass domain=(xmin, xmax, ymin, ymax)"
            )


class Plan:
    """The points, the options and the rows that are `missing`; all else is worked out from them."""

    def __init__(self, sites: Sites, options: Options, missing: np.ndarray) -> None:
        if options.domain is not None and sites.triangles is not None:
            raise ValueError(
                "domain makes its own triangles, so it cannot be used with given ones: pass the "
                "points alone, or leave domain out"
            )
        self.sites, self.options, self.missing = sites, options, missing

    @cached_property
    def rows(self) -> Rows:
        return settle(self.sites, self.missing)

    @cached_property
    def meshes(self) -> Meshes:
        return Meshes(self.rows.sites.points, self.rows.sites.triangles, self.options.rescale)

    def solve(
        self, values: np.ndarray, gradients: np.ndarray
    ) -> list[tuple[Spline, Component, np.ndarray]]:
        """Fit values (N, C) and gradients (N, 2, C), which have a row for each row of the input.

        For each column, this gives the spline, how it was made, and the rows that were set aside.
        """
        options, progress = self.options, Progress(self.options.progress)
        values = self.rows.merged(values, "values", options.duplicates)
        gradients = self.rows.merged(
            gradients.reshape(len(gradients), -1), "gradients", options.duplicates
        ).reshape(len(values), 2, -1)
        used = self.meshes.used
        with one_blas_thread():
            fits = [self._chosen(column, progress) for column in values.T]
            splines, parts = self._finish(fits, gradients)
            if options.smoothing and not options.robust:
                is_gross = [gross_outliers(f.points, f.values[used], f.residuals) for f in fits]
                warn_of_outliers(self._rows_at(used[np.any(is_gross, axis=0)]))
        if wishes := Wishes(**options.shape):
            splines = self._shaped(wishes, fits, splines, gradients, progress)
            parts = list(map(ColumnFit.rechecked, fits, parts, splines))
        outliers = [self._rows_at(used[~fit.is_kept]) for fit in fits]
        return list(zip(splines, parts, outliers, strict=True))

    def _chosen(self, values: np.ndarray, progress: Progress) -> ColumnFit:
        """The first step of one column's fit, without its outliers if the fit is robust."""
        meshes, used = self.meshes, self.meshes.used

        def fit_to(is_kept: np.ndarray) -> ColumnFit:
            return ColumnFit(meshes, values, is_kept, self.options.method, progress)

        if not self.options.robust:
            return fit_to(np.ones(len(used), bool))
        return fit_robustly(meshes.points[used], values[used], fit_to)[0]

    def _finish(
        self, fits: list[ColumnFit], gradients: np.ndarray
    ) -> tuple[list[Spline], list[Component]]:
        """Finish the fits on one mesh, with no regard to shape."""
        options, meshes = self.options, self.meshes
        working, cover = meshes.mesh_for([fit.metric for fit in fits])
        mesh, edges = working.user_mesh, np.arange(len(working.mesh.edges))
        if options.domain is not None:
            extension = Extension(meshes.points, options.domain, working.scale)
            beyond = np.setdiff1d(meshes.used, extension.inside.triangles)
            warn_of_points_outside(self._rows_at(beyond), len(self.missing))
            working = WorkingMesh(extension.whole, working.offset, working.scale)
            mesh, edges = extension.inside, extension.edges
        done = [
            fit.finish(working, cover, gradients[..., k], options.smoothing)
            for k, fit in enumerate(fits)
        ]
        splines = [Spline(mesh, at[: len(mesh.points)], on[edges]) for at, on, _ in done]
        return splines, [part for _, _, part in done]

    def _shaped(
        self,
        wishes: Wishes,
        fits: list[ColumnFit],
        splines: list[Spline],
        gradients: np.ndarray,
        progress: Progress,
    ) -> list[Spline]:
        """Mend the splines where they lack a shape. If nothing must be met, this cannot fail."""
        options, used, mesh = self.options, self.meshes.used, splines[0].mesh
        exact = np.column_stack([fit.values for fit in fits]) * (np.nan if options.smoothing else 1)
        known = np.concatenate([exact[:, None], gradients], axis=1)
        is_own_mesh = self.sites.triangles is None
        try:
            return keep_shape(wishes, splines, known, self.rows.vertex, is_own_mesh, progress)
        except ShapeError:
            if not np.isnan(known).all():
                raise
        if is_own_mesh:
            hull = mesh.points[Cover(mesh).corners] if options.domain is None else options.domain
            columns = [(fit.points[fit.is_kept], fit.values[used][fit.is_kept]) for fit in fits]
            mesh = grid_for(wishes, columns, hull, options.progress)
        return [nearest_on(mesh, wishes, spline, options.progress) for spline in splines]

    def _rows_at(self, vertices: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(self.rows.vertex, vertices))
