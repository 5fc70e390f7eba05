"""What a fit was asked to do, and the steps from the user's rows to splines."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Complex, Real
from typing import Any

import numpy as np

from ..spline.spline import Spline
from .blas import one_blas_thread
from .column import ColumnFit, Component
from .extension.mesh import Extension
from .extension.polygon import warn_of_points_outside
from .inputs import Rows, Sites, settle
from .local.meshes import Meshes
from .local.working import WorkingMesh
from .model.choice import KERNELS
from .outliers import fit_robustly, gross_outliers, warn_of_outliers
from .progress import Progress
from .shape.interpolant import keep_shape
from .shape.wishes import Wishes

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
        amount = self.smoothing
        is_size = isinstance(amount, Real) and not isinstance(amount, bool) and 0 <= amount < np.inf
        if not is_size and not (isinstance(amount, str) and amount == "auto"):
            raise ValueError(
                f'smoothing must be "auto" or the size of the noise, 0 or more, not {amount!r}'
            )
        if not isinstance(self.robust, (bool, np.bool_)):
            raise ValueError(f"robust must be True or False, not {self.robust!r}")
        if self.robust and not amount:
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
        self._extension: tuple[WorkingMesh, Extension] | None = None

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
            exact = np.full_like(values, np.nan) if options.smoothing else values
            known = np.concatenate([exact[:, None], gradients], axis=1)
            is_own_mesh = self.sites.triangles is None
            splines = keep_shape(wishes, splines, known, self.rows.vertex, is_own_mesh, progress)
            parts = list(map(_rechecked, parts, splines, np.ptp(values[used], axis=0)))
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
            extension = self._extended(working, options.domain)
            working = WorkingMesh(extension.whole, working.offset, working.scale)
            mesh, edges = extension.inside, extension.edges
        done = [
            fit.finish(working, cover, gradients[..., k], options.smoothing)
            for k, fit in enumerate(fits)
        ]
        splines = [Spline(mesh, at[: len(mesh.points)], on[edges]) for at, on, _ in done]
        return splines, [part for _, _, part in done]

    def _extended(self, working: WorkingMesh, polygon: np.ndarray) -> Extension:
        """The mesh for a domain. The last one is kept, as other values will often need it too."""
        if not self._extension or self._extension[0] is not working:
            metric = np.diag(working.scale)
            self._extension = working, Extension(self.meshes.points, polygon, metric)
        extension = self._extension[1]
        beyond = np.setdiff1d(self.meshes.used, extension.inside.triangles)
        warn_of_points_outside(self._rows_at(beyond), len(self.missing))
        return extension

    def _rows_at(self, vertices: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(self.rows.vertex, vertices))


def _rechecked(part: Component, shaped: Spline, span: float) -> Component:
    """Forget a spike if keeping a shape has removed it. `span` is the range of the values."""
    is_gone = part.spike and abs(shaped(part.spike.point) - part.spike.height) > span / 8
    return replace(part, spike=None) if is_gone else part
