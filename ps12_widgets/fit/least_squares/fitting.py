"""The steps of a least-squares fit: the choice of a model, and then what each option asks for."""

from __future__ import annotations

from itertools import chain, islice

import numpy as np

from ... import notices
from ...geometry.triangulation import Triangulation
from ...spline.spline import Spline
from ..cautions import FitWarning
from ..column import ColumnFit
from ..local.meshes import Meshes
from ..progress import Progress
from ..scattered import Sites, settle
from ..shape.wishes import Wishes
from .model import CellGrid
from .samples import Samples
from .score import HoleTest
from .search import GridSearch

# To come as near the values as `smoothing` asks may multiply the score by this much. More is a sign
# that the surface swings between the points.
_MOST_LOSS = 2
# `interpolate` is recommended where least squares expects an error so many times as large, unless
# that error is a negligible share of the values' range.
_CLEARLY_WORSE, _NEGLIGIBLE = 1.2, 5e-4


class Fitting:
    """The best fit to some samples, the values less that surface, and the steps that remain."""

    def __init__(self, samples: Samples, mesh: Triangulation | None, progress: Progress) -> None:
        self._samples, self._test = samples, HoleTest(samples)
        self._search = GridSearch(samples, self._test, progress)
        self.fit = self._search.best(mesh)
        self._measure(Wishes())

    @property
    def residuals(self) -> np.ndarray:
        """The misses, with those of the kept values raised to about their size if left out."""
        growth = self.fit.score / max(self.fit.square_misfit, self.fit.score / 4)
        return self._misses * np.where(self._samples.weights > 0, growth**0.5, 1)

    def finish(
        self, wishes: Wishes, polygon: np.ndarray | None, noise: float | None, is_gross: np.ndarray
    ) -> Spline:
        """The surface with a shape, over a domain, and as far from the values as their noise."""
        if wishes:
            self.fit = self._search.with_shape(self.fit, wishes)
        if polygon is not None:
            self.fit = self._search.cut_to(polygon, self.fit.model)
        if wishes or polygon is not None:
            self._measure(wishes)
        if noise is not None:
            self._match(noise / self._samples.unit, self._samples.given_weights * ~is_gross)
            self._measure(wishes)
        if polygon is None:
            return self._spline
        mesh, inside = CellGrid(self._samples.points, self.fit.model).cut_to(polygon)
        edges = np.unique(mesh.triangle_edges[: len(inside.triangles)])
        vertex_data = self._spline.vertex_data[: len(inside.points)]
        return Spline(inside, vertex_data, self._spline.edge_data[edges])

    def expected_error(self, is_kept: np.ndarray) -> float:
        """The root of the score without weights, as a new value may be like any kept one."""
        misses, rows, shifts = (
            self._misses * is_kept / self._samples.unit,
            self._test.rows,
            self.fit.shifts,
        )
        excess = np.mean(is_kept[rows] * shifts * (shifts + 2 * misses[rows]))
        square = np.mean(misses[is_kept] ** 2) + max(excess, self.fit.variance)
        return float(self._samples.unit * square**0.5) if len(misses) > 3 else np.nan

    def compare_with_interpolate(self, expected: float) -> None:
        """Warn if what the surface misses is no noise, and ``interpolate`` would predict it."""
        unit = self._samples.unit
        noise = unit * np.sqrt(self.fit.square_misfit * abs(1 - self._test.shared_part(self.fit)))
        if expected > max(_CLEARLY_WORSE * noise, _NEGLIGIBLE * 2 * unit):
            some = self._samples.subset(np.unique(self._test.neighbours))
            rows = settle(Sites(some.points, None), np.zeros(len(some), bool))
            means = rows.merged(some.values[:, None], "values", "mean")[:, 0]
            meshes, everyone = Meshes(rows.sites.points, None, False), np.ones(len(means), bool)
            peer = ColumnFit(meshes, means, everyone, "auto", Progress(False))
            # It takes the mean at a repeated point, so its error leaves out the noise there.
            scatter = unit * np.std((some.values - means[rows.vertex]) / unit)
            theirs = np.hypot(peer.size * peer.ranking.error, scatter)
            if expected > _CLEARLY_WORSE * theirs:
                text = (
                    "these values hold little noise, so use ps.interpolate: it expects an error of "
                    f"{theirs:.3g}, where least squares expects {expected:.3g}"
                )
                notices.warn(FitWarning(text))

    def _measure(self, wishes: Wishes) -> None:
        self._spline = self.fit.equations.spline(self.fit.coefficients, wishes, self.fit.model)
        self._misses = self._samples.values - self._spline(*self._samples.points.T)

    def _match(self, noise: float, weights: np.ndarray) -> None:
        """Miss the heights by `noise`, as a root mean square with these weights."""
        best, unit = self.fit, self._samples.unit
        now = np.average(np.where(weights > 0, self._misses / unit, 0) ** 2, weights=weights) ** 0.5
        # The noise in N values differs from its standard deviation by chance. To match that exactly
        # would bend the surface far more than the noise does.
        slack = min(3 / len(weights) ** 0.5, 0.05) * noise
        if (wanted := np.clip(now, noise - slack, noise + slack)) == now:
            return
        # The fit's own misfit has other weights and no shape, but changes by about as much.
        total = self._samples.weights.sum()
        square = best.square_misfit + total * (wanted**2 - now**2)
        for fit in chain([best], islice(self._search.resized(best.model), 2)):
            fit = self._search.with_misfit(fit, max(square, 0) if noise else 0)
            is_near = fit.square_misfit <= square + 0.1 * total * wanted**2
            if not noise or wanted > now or (is_near and fit.score <= _MOST_LOSS * best.score):
                self.fit = fit
                return
        text = (
            f"the surface misses the values by {unit * now:.3g} RMS, and cannot come within "
            f"smoothing={unit * noise:.3g} of them. Give a larger smoothing or a finer mesh, or "
            "use ps.interpolate"
        )
        notices.warn(FitWarning(text))
