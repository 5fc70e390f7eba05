"""Cross-validation of a least-squares fit, in the holes of fit/holes.py.

A sample of holes gives a noisy mean error, but says well how much *larger* the error is there than
the misfit. So the score is the mean square misfit of all the points, plus that excess.

A fit bridges a hole in a line of points by following the line, however it swings between the lines.
So the excess is taken to be at least the kriging variance in a typical triangle of the points.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import ConvexHull, Delaunay, KDTree

from ...geometry.plane import EPSILON, doubled_areas
from ..factor import Factors
from ..holes import Holes, gap_radii
from .equations import NormalEquations
from .model import LeastSquaresModel
from .samples import Samples, some_rows, spread

# More holes, or more points in them, would add time and hardly change a choice.
_MOST_HOLES, _MOST_LEFT_OUT = 500, 100_000
# No hole, and no set of holes left out at once, has over a tenth of the points.
_PARTS = 10
# A formula gives the error in each hole, but needs a solution for each point in one. Past so many
# points or triangles, it is quicker to fit again without many holes at once.
_FEW_POINTS, _FEW_TRIANGLES = 1000, 400
# The kriging variance is the median over so many triangles of all sizes. Each costs one solution.
_PROBES = 32


@dataclass(frozen=True)
class ScoredFit:
    """A model, fitted and cross-validated. All sizes are in the unit of the samples' heights.

    `shifts` say how the miss at each tested point changes when its hole is left out.
    `square_misfit` and `excess` are weighted mean squares, and their sum is the score. `variance`
    is the kriging variance between the points.
    """

    model: LeastSquaresModel
    equations: NormalEquations
    coefficients: np.ndarray
    shifts: np.ndarray
    square_misfit: float
    excess: float
    variance: float

    @property
    def score(self) -> float:
        return self.square_misfit + self.excess


class HoleTest:
    """The holes among the kept samples. `rows` are their centres, where the errors are measured."""

    def __init__(self, samples: Samples, most_holes: int = _MOST_HOLES) -> None:
        points, kept = samples.points, np.flatnonzero(samples.weights)
        some = kept[some_rows(points[kept])]
        origin, spreads = np.median(points[some], axis=0), [spread(x) for x in points[some].T]
        # Rounding keeps the units from deciding between the equal distances in a table.
        scaled = ((points - origin) / spreads).round(9)
        tree = KDTree(scaled[some])
        self.neighbours = some[tree.query(tree.data[: 5 * _MOST_HOLES], 2)[1]]
        # To leave out a corner of the hull would test extrapolation, unless most points are there.
        inner = np.setdiff1d(np.arange(len(some)), ConvexHull(tree.data).vertices)
        chosen = (inner if 2 * len(inner) >= len(some) else np.arange(len(some)))[:most_holes]
        triangles = Delaunay(tree.data).simplices
        radii = gap_radii(tree.data, triangles)[chosen]
        areas = np.abs(doubled_areas(tree.data[triangles]))
        by_area = some[triangles[np.argsort(-areas, kind="stable")]]
        middles = (np.arange(_PROBES) + 0.5) / _PROBES * len(by_area)
        self._probes = points[by_area[middles.astype(int)]].mean(axis=1)
        corners = by_area[: _MOST_HOLES // 5]
        # The way to a stray point is no gap, and must not make the rest of the surface stiff.
        self._gaps = points[corners[np.abs(scaled[corners]).max(axis=(1, 2)) < 10]].mean(axis=1)
        # The few widest holes, such as those that face a stray point, must not decide alone.
        sizes = tree.query_ball_point(tree.data[chosen], radii, return_length=True)
        most = int(min(np.quantile(sizes, 0.95), len(some) / _PARTS)) + 1
        radii = np.minimum(radii, tree.query(tree.data[chosen], [most])[0][:, 0])
        # A gap that only a few of `some` border is there by chance, and the other points fill it.
        is_filled, density = (sizes := sizes.clip(max=most)) <= 5, len(kept) / len(some)
        radii[is_filled] /= density**0.5
        count = (np.where(is_filled, sizes, sizes * density).cumsum() <= _MOST_LEFT_OUT).sum() + 1
        self.rows = some[chosen[:count]]
        # A sample that is not kept belongs to no hole.
        self._holes = Holes(
            np.where(samples.weights[:, None], scaled, 1e30), self.rows, radii[:count]
        )
        members = self._holes.members
        folds = min(int(_PARTS * len(self._holes.rows) / len(points)) + 1, len(members))
        self._folds = [np.unique(np.concatenate(members[k::folds])) for k in range(folds)]

    def scorer(self, equations: NormalEquations) -> Callable[[LeastSquaresModel], ScoredFit]:
        """A function that fits and scores any penalty on one mesh."""
        rows, samples = self._holes.rows, equations.samples
        roots, centres = np.sqrt(samples.weights[rows] + EPSILON**2), rows.searchsorted(self.rows)
        basis = equations.collocation(samples.points[rows]).multiply(roots[:, None]).tocsr()
        heights, folds = roots * samples.heights[rows], []
        is_large = len(equations.mesh.triangles) > _FEW_TRIANGLES and len(samples) > _FEW_POINTS
        if is_large or len(rows) > _FEW_POINTS:
            for fold in map(rows.searchsorted, self._folds):
                part = basis[fold]
                folds.append((part.T.tocsr() @ part, equations.load - heights[fold] @ part))
        # A few very precise rows must not decide alone.
        weights = samples.weights[self.rows]
        weights = len(samples) * weights.clip(max=np.quantile(weights, 0.9))
        gaps, probes = (
            equations.collocation(at[equations.mesh.locate(*at.T)[0] >= 0])
            for at in (self._gaps, self._probes)
        )
        low, high = samples.heights.min(), samples.heights.max()

        def scored(model: LeastSquaresModel) -> ScoredFit:
            factors = Factors(matrix := equations.matrix(model))
            coefficients, misses = factors.solve(equations.load), np.zeros(len(samples))
            misses[rows], errors = heights - basis @ coefficients, heights[centres]
            for k, (gram, load) in enumerate(folds):
                without = Factors(matrix - gram).solve(load)
                errors[k :: len(folds)] -= basis[centres[k :: len(folds)]] @ without
            if not folds:
                rest = np.eye(len(rows)) - basis @ factors.solve(basis.T.toarray())
                errors, _ = self._holes.errors(
                    lambda hole: rest[(k := rows.searchsorted(hole))[..., None], k[:, None]], misses
                )
            errors, misses = errors / roots[centres], misses[self.rows] / roots[centres]
            variance = equations.kriging_variance(factors, coefficients, probes.toarray())
            excess = max(np.mean(weights * (errors**2 - misses**2)), variance)
            # No value tests the middle of a wide gap, but a swing far past them all is an error.
            swings = np.abs(gaps @ coefficients - (low + high) / 2) - 0.75 * (high - low)
            excess += np.sum(swings.clip(0) ** 2) / len(samples)
            # The misfit is a difference of sums, in which anything smaller than this is lost.
            excess += 1e-12 * (equations.square + 1e-12)
            square = equations.square_misfit(coefficients)
            shifts = errors - misses
            return ScoredFit(model, equations, coefficients, shifts, square, excess, variance)

        return scored

    def shared_part(self, fit: ScoredFit) -> float:
        """The correlation of neighbours' misses. Noise has none; detail that the fit lacks has."""
        rows, samples = self.neighbours.ravel(), fit.equations.samples
        misses = (
            samples.heights[rows]
            - fit.equations.collocation(samples.points[rows]) @ fit.coefficients
        )
        misses *= samples.weights[rows] ** 0.5
        return float(misses[::2] @ misses[1::2] / (misses @ misses / 2 + EPSILON**2))
