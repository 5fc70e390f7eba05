"""Cross-validation of a least-squares fit, in the holes of fit/holes.py.

A sample of holes gives a noisy mean error, but says well how much *larger* the error is there than
the misfit. So the score is the mean square misfit of all the points, plus that excess.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import ConvexHull, Delaunay, KDTree

from ...geometry.plane import EPSILON
from ..factor import Factors
from ..holes import Holes, gap_radii
from .equations import NormalEquations
from .model import LeastSquaresModel
from .samples import some_rows

# Up to this many points, a formula leaves out every hole in turn. With more, it is quicker to fit
# again without many holes at once, which make a fold.
_FEW_POINTS = 600
# No hole or fold takes over a tenth of the points, so that the rest still stand for the data.
_PARTS = 10
# More than these would add time, and hardly change a choice.
_MOST_HOLES, _MOST_LEFT_OUT = 1500, 30_000


@dataclass(frozen=True)
class ScoredFit:
    """A model, fitted and cross-validated. All sizes are in the unit of the samples' heights.

    `shifts` say how the miss at each tested point changes when its hole is left out.
    `square_misfit` and `excess` are weighted mean squares, and their sum is the score.
    """

    model: LeastSquaresModel
    equations: NormalEquations
    coefficients: np.ndarray
    shifts: np.ndarray
    square_misfit: float
    excess: float

    @property
    def score(self) -> float:
        return self.square_misfit + self.excess


class HoleTest:
    """The holes among some points.

    `rows` are the points tested, and `shares` their weights in the mean. `neighbours` (·, 2) pairs
    many of the points with the nearest other one.
    """

    def __init__(self, points: np.ndarray) -> None:
        some = some_rows(len(points))
        low, high = np.transpose([np.quantile(np.unique(x), [0.25, 0.75]) for x in points[some].T])
        # Rounding keeps the units from deciding between the equal distances in a table.
        scaled = ((points - low) / (high - low)).round(9)
        mesh, tree = Delaunay(scaled[some]), KDTree(scaled[some])
        self.neighbours = some[tree.query(tree.data, 2)[1]]
        centres, radii = some[:_MOST_HOLES], gap_radii(tree.data, mesh.simplices)[:_MOST_HOLES]
        # The few widest holes, such as those that face a stray point, must not decide alone.
        sizes = tree.query_ball_point(scaled[centres], radii, return_length=True)
        most = int(min(np.quantile(sizes, 0.95), len(some) / _PARTS)) + 1
        radii = np.minimum(radii, tree.query(scaled[centres], [most])[0][:, 0])
        # To leave out a corner of the hull would test extrapolation, unless most points are there.
        counts = ~np.isin(centres, some[ConvexHull(tree.data).vertices])
        counts |= counts.mean() < 0.5
        self._folds: list[tuple[np.ndarray, np.ndarray]] = []
        if len(points) <= _FEW_POINTS:
            order = np.argsort(centres)
            self.rows, self.shares = centres[order], counts[order] / counts.sum()
            self._holes = Holes(scaled, self.rows, radii[order])
            return
        density = len(points) / len(some)
        taken = np.cumsum((sizes[counts].clip(max=most) * density - 1).clip(1))
        count = np.searchsorted(taken, min(len(points) / 2, _MOST_LEFT_OUT)).clip(1)
        holes = Holes(scaled, centres[counts][:count], radii[counts][:count]).members
        for k in range(folds := int(np.ceil(taken[count - 1] * _PARTS / len(points)))):
            # Where there are more points than `some`, a centre stands for those nearest to it.
            tested = np.concatenate([hole[: round(density)] for hole in holes[k::folds]])
            self._folds.append((np.unique(np.concatenate(holes[k::folds])), tested))
        self.rows = np.concatenate([tested for _, tested in self._folds])
        self.shares = np.full(len(self.rows), 1 / len(self.rows))

    def scorer(self, equations: NormalEquations) -> Callable[[LeastSquaresModel], ScoredFit]:
        """A function that fits and scores any penalty on one mesh."""
        heights, weights = equations.samples.heights, equations.samples.weights
        # A few very precise rows must not decide alone.
        counted = weights[self.rows].clip(max=np.quantile(weights, 0.9)) * len(weights)
        folds = []
        for left_out, tested in self._folds or [(self.rows, self.rows)]:
            basis = equations.collocation(left_out)
            weighted = basis.T.multiply(weights[left_out]).tocsr()
            load = equations.load - weighted @ heights[left_out]
            folds.append((basis[np.searchsorted(left_out, tested)], weighted @ basis, load))
        basis = sparse.vstack([fold[0] for fold in folds], format="csr")

        def scored(model: LeastSquaresModel) -> ScoredFit:
            factors = Factors(matrix := equations.matrix(model))
            coefficients = factors.solve(equations.load)
            misses = heights[self.rows] - basis @ coefficients
            if self._folds:
                refits = [at @ Factors(matrix - gram).solve(load) for at, gram, load in folds]
                errors = heights[self.rows] - np.concatenate(refits)
            else:
                roots = np.sqrt(weights + EPSILON**2)
                hat = roots[:, None] * (basis @ factors.solve(basis.T.toarray())) * roots
                rest = np.eye(len(hat)) - hat
                errors = self._holes.errors(
                    lambda k: rest[k[..., None], k[:, None]], roots * misses
                )
                errors /= roots
            excess = max((self.shares * counted) @ (errors**2 - misses**2), 0)
            # The misfit is a difference of sums, in which anything smaller than this is lost.
            excess += 1e-12 * (equations.square + 1e-12)
            square = equations.square_misfit(coefficients)
            return ScoredFit(model, equations, coefficients, errors - misses, square, excess)

        return scored
