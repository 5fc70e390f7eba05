"""The fit of one column of values, from the choice of its model to the data of its spline."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..spline.spline import Spline
from .build import build_spline
from .correct.spikes import Spike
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
# Smoothing that moves the values by less than this share of the error leaves their character alone.
_SLIGHT = 1 / 4
# A residual of this many times the stated noise is no chance.
_SUSPECT = 8


@dataclass(frozen=True)
class Component:
    """How the spline for one column was made, and its worst spike, in the user's units.

    `residuals` say how far each value is from what the others predict. Only smoothing finds them.
    """

    model: Model
    method: str
    expected_error: float
    spike: Spike | None
    residuals: np.ndarray


class ColumnFit:
    """A fit in two steps, as columns share a mesh that depends on the metrics of them all.

    Making it chooses the `metric`, and `finish` does the rest once the mesh is known.
    """

    def __init__(self, meshes: Meshes, values: np.ndarray, method: str, progress: Progress) -> None:
        self.meshes, self.values, self.method, self.progress = meshes, values, method, progress
        # The work is done on heights between -1 and 1.
        self.points, given = meshes.points[meshes.used], values[meshes.used]
        self.middle = given.max() / 2 + given.min() / 2
        self.size = np.abs(given - self.middle).max() or 1.0
        self.heights = (given - self.middle) / self.size
        self.test, self.ranking = first_choice(meshes, self.heights, method, progress)
        self.metric = self.ranking.model.metric

    def finish(
        self, working: WorkingMesh, cover: Cover, gradients: np.ndarray, smoothing: float | str
    ) -> tuple[np.ndarray, np.ndarray, Component]:
        """The vertex and edge data on a mesh. `gradients` (V, 2) are NaN where they are unknown."""
        size, used, values = self.size, self.meshes.used, np.nan_to_num(self.values)
        heights, residuals = self.heights, np.zeros(len(values))
        chosen = ranking = self.ranking
        if smoothing:
            chosen, heights, residuals[used] = self._smooth(smoothing)
            largest = size * np.abs(residuals).max()
            if not isinstance(smoothing, str) and largest > _SUSPECT * smoothing:
                # To keep to the stated noise, the fit has bent to any outlier, and hidden it.
                residuals[used] = self._smooth("auto")[2]
            ranking = self._rank_smoothed(heights, chosen)
            values[used] = self.middle + size * heights

        # Where only some slopes are known, a fit to the heights alone supplies the others.
        slopes = gradients[used] / working.scale / size
        is_known = ~np.isnan(slopes)
        if not is_known.all():
            spline, spike = self._build(working, cover, ranking, heights[:, None], is_known & False)
            slopes = np.where(is_known, slopes, spline.vertex_data[: len(slopes), 1:3])
        if is_known.any():
            columns = np.column_stack([heights, slopes])
            spline, spike = self._build(working, cover, ranking, columns, is_known)

        vertex_data, edge_data = (size * table for table in working.to_user(spline))
        vertex_data[:, 0] += self.middle
        vertex_data[: len(values), 0] = values
        if spike:
            point = spike.point / working.scale + working.offset
            spike = Spike(point, self.middle + size * spike.height, spike.count)
        noise = np.std(heights - self.heights) if smoothing else chosen.model.noise
        method = self.method
        if method == "auto":
            method = "rough" if ranking.model.kernel.is_singular else "smooth"
        # Slight smoothing cannot add more to the error of interpolation than it moves the values.
        error = float(size * np.fmin(chosen.error, self.ranking.error + noise))
        model = replace(chosen.model, noise=float(size * noise))
        return vertex_data, edge_data, Component(model, method, error, spike, size * residuals)

    def predictions(self, points: np.ndarray, is_given: np.ndarray) -> np.ndarray:
        """What smoothing predicts at points. Those that are given are each left out in turn."""
        working, cover = self.meshes.mesh_for([self.metric])
        chosen, _, residuals = self._smooth("auto")
        predicted = np.empty(len(points))
        predicted[is_given] = self.heights - residuals
        if not is_given.all():
            fits = self._fit_locally(working, cover, chosen, self.heights[:, None])
            predicted[~is_given] = fits.values((points[~is_given] - working.offset) * working.scale)
        return self.middle + self.size * predicted

    def _smooth(self, smoothing: float | str) -> tuple[Ranking, np.ndarray, np.ndarray]:
        """Choose a model with noise. Returns it, the smoothed heights, and the residuals."""
        smoother = Smoother(self.points, self.heights, self.metric)
        listed = smoother.candidates(None if isinstance(smoothing, str) else smoothing / self.size)
        chosen = self.test.rank(listed, self.heights, self.progress)
        return chosen, *smoother.smooth(chosen.model, self.progress)

    def _rank_smoothed(self, heights: np.ndarray, smoothing: Ranking) -> Ranking:
        """Choose the model that passes through smoothed heights."""
        listed, kernel = self.ranking.rivals, smoothing.model.kernel
        is_slight = smoothing.model.noise < _SLIGHT * smoothing.error
        # Smoothed values look smoother than the rough field that they stand for.
        if kernel.is_singular and not is_slight and self.method in ("auto", "rough"):
            listed = [c for c in listed if c.model.kernel.power <= kernel.power] or listed[:1]
        return self.test.rank(listed, heights, self.progress)

    def _fit_locally(
        self, working: WorkingMesh, cover: Cover, ranking: Ranking, columns: np.ndarray
    ) -> LocalFits:
        metric = self.meshes.on(working, self.metric)
        return fit_locally(cover, metric, self.points, columns, ranking, self.progress)

    def _build(
        self,
        working: WorkingMesh,
        cover: Cover,
        ranking: Ranking,
        columns: np.ndarray,
        is_known: np.ndarray,
    ) -> tuple[Spline, Spike | None]:
        method, progress = self.method, self.progress
        fits = self._fit_locally(working, cover, ranking, columns)
        may_overshoot = method in ("smooth", "energy") or ranking.model.nugget > 0
        may_overshoot |= ranking.score < _CONVINCING * ranking.scores[0]
        return build_spline(working.mesh, fits, columns, is_known, may_overshoot, method, progress)
