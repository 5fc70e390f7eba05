"""The penalised fit on one mesh, and how strong its penalty should be.

The fit minimizes Σ w (s − z)² + λ J(s), where J integrates the squared derivatives of order 2 or 3.
With G and K the matrices of the two terms, it has trace((G + λK)⁻¹ G) degrees of freedom. That is
the number of coefficients less the derivative of log det(G + λK) by log λ, and the determinant
comes free with each solution, so cross-validation needs no dense matrix.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import splu

from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...spline import elements
from ...spline.space.basis import energy_weights, twelve_split_basis
from ...spline.space.local import assemble, data_numbers, transfer_matrices
from ..progress import Progress
from .samples import Samples

# A strength k stands for λ = 4^k, in the unit that gives both terms the same size on a triangle.
# Past these bounds, one term would be lost in the rounding of the other.
WEAKEST, STRONGEST = -17, 17
_STEP = np.log(4)
# What neither term fixes, such as a piece of the mesh without data, stays at the samples' plane.
_DAMPING = 1e-14
# Charging more than 1 for a degree of freedom keeps cross-validation from chasing the noise.
_FREEDOM_COST = 1.2
# A smaller mean square misfit, as a share of the heights', is lost in rounding.
_RESOLVED = 1e-12
_NO_GAIN = 0.05
# A calm surface has at most so many times the root mean square of the heights, over its mesh.
_CALM = 1.5
# A thinner or a smaller triangle would be so stiff that rounding hid its neighbours.
_THINNEST, _SMALLEST = 10, 30
_POINTS_AT_ONCE = 2**14


@dataclass(frozen=True)
class Solution:
    """A fit to the heights of some samples.

    Attributes
    ----------
    problem : Problem
    order, strength
        Those of the penalty.
    coefficients : array
        Those of ``problem.numbers``.
    misfit : float
        The weighted root mean square of the residuals.
    freedom : float
        The effective number of parameters.
    """

    problem: Problem
    order: int
    strength: float
    coefficients: np.ndarray
    misfit: float
    freedom: float

    @property
    def expected_error(self) -> float:
        """The error at a new sample by generalized cross-validation; NaN with none to spare."""
        spare = self.problem.count - self.freedom
        return self.misfit * self.problem.count / spare if spare > 0.5 else np.nan

    @property
    def score(self) -> float:
        """Cross-validation on the scale of Akaike's criterion: lower is better, and 2 is little."""
        count = self.problem.count
        spare = 1 - _FREEDOM_COST * self.freedom / count
        square = self.misfit**2 + self.problem.resolution
        return count * float(np.log(square / spare**2)) if spare > 0 else np.inf


class Problem:
    """The equations of the fit to some samples on one mesh, which holds them all."""

    def __init__(self, mesh: Triangulation, samples: Samples, progress: Progress) -> None:
        self.mesh, self.count, self._progress = mesh, len(samples), progress
        where = elements.quintic(), mesh, np.arange(len(mesh.triangles))
        self.numbers, index = np.unique(data_numbers(*where), return_inverse=True)
        self._index = index.reshape(len(mesh.triangles), -1)
        self._transfer = transfer_matrices(*where)
        forms, loads = _sums(mesh, samples, progress)
        self._gram = self._assembled(forms)
        self._load = np.bincount(index.ravel(), (self._transfer @ loads[..., None]).ravel())
        self._square = float(samples.weights @ samples.heights**2)
        self.resolution = _RESOLVED * self._square + np.finfo(float).eps ** 2
        self._penalties: dict[int, sparse.csr_array] = {}
        self._solved: dict[tuple[int, float], tuple[np.ndarray, float]] = {}

    def solution(self, order: int, strength: float) -> Solution:
        below, above = (self._solve(order, strength + step)[1] for step in (-1, 1))
        freedom = np.clip(len(self.numbers) - (above - below) / (2 * _STEP), 3, self.count)
        coefficients = self._solve(order, strength)[0]
        return Solution(self, order, strength, coefficients, self._misfit(coefficients), freedom)

    def cross_validated(self, order: int, start: int = 0) -> Solution:
        """The solution with the best score, found by walking downhill from a strength."""
        best = self.solution(order, start)
        for strengths in (range(start + 1, STRONGEST + 1), range(start - 1, WEAKEST - 1, -1)):
            for strength in self._progress(strengths, "Choosing the smoothing"):
                trial = self.solution(order, strength)
                if best.score < np.inf and trial.score > best.score - _NO_GAIN:
                    break
                best = trial
            if best.strength != start:
                break
        return best

    def with_misfit(self, order: int, misfit: float) -> Solution:
        """The solution that misses the heights by so much, or by the nearest amount it can."""

        def excess(strength: float) -> float:
            return self._misfit(self._solve(order, strength)[0]) / misfit - 1

        if not misfit or excess(WEAKEST) >= 0:
            return self.solution(order, WEAKEST)
        if excess(STRONGEST) <= 0:
            return self.solution(order, STRONGEST)
        return self.solution(order, brentq(excess, WEAKEST, STRONGEST, xtol=0.01))

    def calmed(self, fit: Solution, allowed: float) -> Solution:
        """The fit, drawn towards the samples' plane for as long as it swings wildly in the gaps.

        Cross-validation sees the surface only at the samples, so it will pay any swing between
        tight clusters for a slight gain there. The pull may raise the misfit up to `allowed`.
        """
        basis, count = twelve_split_basis(elements.quintic()), len(self.mesh.triangles)
        mass = self._assembled(basis.forms(np.eye(3)[:, 1:], energy_weights(0)) / count)
        matrix = self._matrix(fit.order, fit.strength)
        for pull in 10.0 ** np.arange(-9, 0):
            if fit.coefficients @ mass @ fit.coefficients <= _CALM**2 * self._square:
                break
            coefficients = self._factored(matrix + pull * mass)[0]
            if not (misfit := self._misfit(coefficients)) <= allowed:
                break
            fit = replace(fit, coefficients=coefficients, misfit=misfit)
        return fit

    def _misfit(self, coefficients: np.ndarray) -> float:
        square = self._square + coefficients @ (self._gram @ coefficients - 2 * self._load)
        return float(np.sqrt(max(square, 0)))

    def _matrix(self, order: int, strength: float) -> sparse.csr_array:
        return self._gram + np.exp(_STEP * strength) * self._penalty(order)

    def _solve(self, order: int, strength: float) -> tuple[np.ndarray, float]:
        if (order, strength) not in self._solved:
            self._solved[order, strength] = self._factored(self._matrix(order, strength))
        return self._solved[order, strength]

    def _factored(self, matrix: sparse.csr_array) -> tuple[np.ndarray, float]:
        """The coefficients that a matrix gives, and the logarithm of its determinant."""
        scaled, scale = matrix.tocsc(), matrix.diagonal() ** -0.5
        scaled.data *= scale[scaled.indices] * scale.repeat(np.diff(scaled.indptr))
        scaled.setdiag(1 + _DAMPING)
        factors = splu(scaled, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        logarithm = np.log(np.abs(factors.U.diagonal()) / scale**2).sum()
        return scale * factors.solve(scale * self._load), logarithm

    def _penalty(self, order: int) -> sparse.csr_array:
        if order not in self._penalties:
            shapes, areas = _shapes(self.mesh)
            forms = twelve_split_basis(elements.quintic()).forms(shapes, energy_weights(order))
            forms *= areas[:, None, None]
            # Entry (0, 0) is that of the value at a corner, whose square has a mean of about 0.1.
            unit = 0.1 / len(forms) / np.median(forms[:, 0, 0])
            self._penalties[order] = self._assembled(unit * forms)
        return self._penalties[order]

    def _assembled(self, forms: np.ndarray) -> sparse.csr_array:
        blocks = self._transfer @ forms @ self._transfer.swapaxes(1, 2)
        matrix = assemble(blocks, self._index, len(self.numbers))
        matrix.sort_indices()
        return matrix


def _sums(
    mesh: Triangulation, samples: Samples, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """For each triangle, the sums of w B Bᵀ and of w z B, with B the reference basis at a point."""
    basis, count = twelve_split_basis(elements.quintic()), len(mesh.triangles)
    triangle, barycentric = mesh.locate(*samples.points.T)
    by_triangle = np.argsort(triangle.astype(np.min_scalar_type(count)), kind="stable")
    forms, loads = np.zeros((count, basis.size, basis.size)), np.zeros((count, basis.size))
    parts = list(chunks(len(samples), _POINTS_AT_ONCE))
    for part in progress(parts, f"Fitting on {count:,} triangles"):
        rows = by_triangle[part]
        roots = np.sqrt(samples.weights[rows])
        values = basis.values(barycentric[rows]).T * roots[:, None]
        heights = samples.heights[rows] * roots
        owners, starts = np.unique(triangle[rows], return_index=True)
        for owner, (start, stop) in zip(owners, pairwise([*starts, len(rows)]), strict=True):
            forms[owner] += values[start:stop].T @ values[start:stop]
            loads[owner] += heights[start:stop] @ values[start:stop]
    return forms, loads


def _shapes(mesh: Triangulation) -> tuple[np.ndarray, np.ndarray]:
    """The triangles as the penalty measures them, and their areas.

    The axes are scaled so that the edges run as far along x as along y, on average. So their units
    do not reach the result. Slivers are widened, and specks enlarged.
    """
    corners = mesh.points[mesh.triangles] - mesh.points[mesh.triangles[:, :1]]
    corners /= np.abs(corners - np.roll(corners, 1, axis=1)).mean(axis=(0, 1))
    shapes, spreads, _ = np.linalg.svd(corners - corners.mean(axis=1, keepdims=True), False)
    least = np.maximum(spreads[:, :1] / _THINNEST, np.median(spreads[:, 0]) / _SMALLEST)
    spreads = np.maximum(spreads, least)
    return shapes * spreads[:, None], spreads.prod(axis=1)
