"""The fit of one column of values, from the choice of its model to the data of its spline."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..spline.spline import Spline
from .build import build_spline
from .correct.spikes import Spike
from .local.blend import Blend
from .local.hermite import LocalFits
from .local.meshes import Meshes
from .local.neighbourhoods import Cover
from .local.working import WorkingMesh
from .model.choice import first_choice
from .model.fits import fit_locally
from .model.model import Model
from .model.score import Ranking
from .model.smoothing import Smoother
from .progress import Progress

# Peaks above all the values are believed of a model that has half the error of the roughest kernel.
_CONVINCING = 1 / 4


@dataclass(frozen=True)
class Component:
    """How the spline for one column was made, and its worst spike, in the user's units."""

    model: Model
    method: str
    expected_error: float
    spike: Spike | None


class ColumnFit:
    """A fit in two steps, as columns share a mesh that depends on the metrics of them all.

    Making it chooses the `metric`, and `finish` does the rest once the mesh is known. `is_kept`
    marks the points in use whose values count. Only a fit that smooths can do without the others.
    """

    def __init__(
        self,
        meshes: Meshes,
        values: np.ndarray,
        is_kept: np.ndarray,
        method: str,
        progress: Progress,
    ) -> None:
        self.meshes, self.values, self.is_kept = meshes, values, is_kept
        self.method, self.progress = method, progress
        # The work is done on heights between -1 and 1.
        self.points, given = meshes.points[meshes.used], values[meshes.used][is_kept]
        self.middle = given.max() / 2 + given.min() / 2
        self.size = np.abs(given - self.middle).max() or 1.0
        self.heights = (given - self.middle) / self.size
        self.test, self.ranking = first_choice(meshes.of(is_kept), self.heights, method, progress)
        self.metric = self.ranking.model.metric

    @property
    def residuals(self) -> np.ndarray:
        """How far each value in use is from what the other kept ones predict.

        The noise is estimated for this. To keep to a stated one, a fit bends to any outlier.
        """
        _, function, left_out = self._estimated
        misses = self.values[self.meshes.used] - self.middle
        misses -= self.size * function(self.metric(self.points))[:, 0]
        misses[self.is_kept] += self.size * left_out
        return misses

    def finish(
        self, working: WorkingMesh, cover: Cover, gradients: np.ndarray, smoothing: float | str
    ) -> tuple[np.ndarray, np.ndarray, Component]:
        """The vertex and edge data on a mesh. `gradients` (V, 2) are NaN where they are unknown."""
        size, used, values = self.size, self.meshes.used, np.nan_to_num(self.values)
        chosen, heights, noise = self.ranking, self.heights, self.ranking.model.noise
        slopes = np.where(self.is_kept[:, None], gradients[used] / working.scale / size, np.nan)
        is_known = ~np.isnan(slopes)
        if smoothing:
            chosen, function, _ = (
                self._estimated if isinstance(smoothing, str) else self._smooth(smoothing / size)
            )
            metric = self.metric.moved(working.offset, working.scale)
            errors = np.full(len(cover), chosen.error)
            fits = LocalFits(cover, metric, [function] * len(cover), errors)
            heights = fits.values(cover.mesh.points)
            values[used] = self.middle + size * heights
            noise = np.sqrt(np.mean((heights[self.is_kept] - self.heights) ** 2))
        elif not is_known.all():
            fits = self._fit_locally(working, cover, chosen, heights[:, None])

        # Where only some slopes are known, a fit to the heights alone supplies the others.
        if not is_known.all():
            spline, spike = self._build(working, fits, chosen, heights[:, None], is_known & False)
            slopes = np.where(is_known, slopes, spline.vertex_data[: len(slopes), 1:3])
        if is_known.any():
            # Slopes are exact, so a model that passes through them supplies the derivatives.
            columns, exact = np.column_stack([heights, slopes]), self.ranking
            if smoothing:
                exact = self.test.rank(exact.rivals, heights[self.is_kept], self.progress)
            fits = self._fit_locally(working, cover, exact, columns)
            spline, spike = self._build(working, fits, exact, columns, is_known)

        vertex_data, edge_data = (size * table for table in working.to_user(spline))
        vertex_data[:, 0] += self.middle
        vertex_data[: len(values), 0] = values
        if spike:
            point = spike.point / working.scale + working.offset
            span = np.nanmin(values[used]), np.nanmax(values[used])
            spike = Spike(point, self.middle + size * spike.height, spike.count, span)
        method = self.method
        if method == "auto":
            method = "rough" if chosen.model.kernel.is_singular else "smooth"
        model = replace(chosen.model, noise=float(size * noise))
        return vertex_data, edge_data, Component(model, method, float(size * chosen.error), spike)

    def rechecked(self, part: Component, shaped: Spline) -> Component:
        """How the spline was made, now that it has been changed to keep a shape."""
        given = self.values[self.meshes.used][self.is_kept]
        misses = (shaped(self.points[self.is_kept]) - given) / self.size
        before, after = part.model.noise / self.size, np.sqrt(np.nanmean(misses**2))
        # A new value is missed by as much more as the given ones are.
        added = self.size * np.sqrt(max(after**2 - before**2, 0))
        is_gone = part.spike and abs(shaped(part.spike.point) - part.spike.height) > self.size / 4
        model = replace(part.model, noise=float(np.hypot(part.model.noise, added)))
        error = float(np.hypot(part.expected_error, added))
        return Component(model, part.method, error, None if is_gone else part.spike)

    @cached_property
    def _smoother(self) -> Smoother:
        return Smoother(self.test, self.heights, self.ranking)

    @cached_property
    def _estimated(self) -> tuple[Ranking, Blend, np.ndarray]:
        return self._smooth(None)

    def _smooth(self, noise: float | None) -> tuple[Ranking, Blend, np.ndarray]:
        """Choose a model with noise of a size, or the likeliest, and `Smoother.fit` it."""
        chosen = self.test.rank(self._smoother.candidates(noise), self.heights, self.progress)
        return chosen, *self._smoother.fit(chosen.model, self.progress)

    def _fit_locally(
        self, working: WorkingMesh, cover: Cover, ranking: Ranking, columns: np.ndarray
    ) -> LocalFits:
        metric = self.meshes.on(working, self.metric)
        return fit_locally(cover, metric, self.points, columns, ranking, self.progress)

    def _build(
        self,
        working: WorkingMesh,
        fits: LocalFits,
        ranking: Ranking,
        columns: np.ndarray,
        is_known: np.ndarray,
    ) -> tuple[Spline, Spike | None]:
        method, progress = self.method, self.progress
        may_overshoot = method in ("smooth", "energy") or ranking.model.nugget > 0
        may_overshoot |= ranking.score < _CONVINCING * ranking.scores[0]
        return build_spline(working.mesh, fits, columns, is_known, may_overshoot, method, progress)
