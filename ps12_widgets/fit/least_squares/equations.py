"""The equations of a penalised fit on one mesh.

The fit minimizes Σ w (s − z)² + λ J(s), where J integrates the squared derivatives of order 2 or 3.
With G and K the matrices of the two terms, its coefficients c solve (G + λK) c = load.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy import sparse

from ...geometry.plane import doubled_areas
from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...spline.size import check_size
from ...spline.space.basis import energy_weights, twelve_split_basis
from ...spline.space.local import assemble, data_numbers, transfer_matrices
from ...spline.space.space import Space
from ...spline.spline import Spline
from ..correct.energy import fattened
from ..factor import Factors
from ..progress import Progress
from ..shape.program import nearest_with_shape
from ..shape.wishes import Wishes
from ..stretch import plane_data
from .model import LeastSquaresModel
from .samples import Samples, some_rows

# A thinner or a smaller triangle would be so stiff that rounding hid its neighbours.
_THINNEST, _SMALLEST = 10, 30
_BYTES_PER_TRIANGLE, _POINTS_AT_ONCE = 200_000, 2**14


class NormalEquations:
    """The equations for the heights of some samples, on a mesh that holds them all.

    The penalty takes its derivatives as if the mesh's vertices were at `places`.
    """

    def __init__(
        self, mesh: Triangulation, places: np.ndarray, samples: Samples, progress: Progress
    ) -> None:
        count = len(mesh.triangles)
        advice = "Use a coarser mesh or a simpler domain, or ps.interpolate. "
        check_size(count * _BYTES_PER_TRIANGLE, f"least squares on {count:,} triangles", advice)
        self.mesh, self.samples, self._places, self._space = mesh, samples, places, Space(mesh)
        self._basis = twelve_split_basis(self._space.element)
        where = self._space.element, mesh, np.arange(count)
        self._numbers, index = np.unique(data_numbers(*where), return_inverse=True)
        self._index, self._transfer = index.reshape(count, -1), transfer_matrices(*where)
        triangle, barycentric = mesh.locate(*samples.points.T)
        self._typical = triangle[some_rows(samples.points)]
        forms, loads = self._sums(triangle, barycentric, progress)
        self.gram = self._assembled(forms)
        self.load = np.bincount(index.ravel(), (self._transfer @ loads[..., None]).ravel())
        self.square = float(samples.weights @ samples.heights**2)
        self._penalties: dict[int, sparse.csr_array] = {}

    def matrix(self, model: LeastSquaresModel) -> sparse.csr_array:
        if model.order not in self._penalties:
            shapes = _shapes(self._places[self.mesh.triangles], self._typical)
            forms = self._basis.forms(shapes, energy_weights(model.order))
            forms *= np.abs(doubled_areas(shapes))[:, None, None]
            # Entry (0, 0) is that of the value at a corner, whose square has a mean of about 0.1.
            unit = 0.1 / len(forms) / np.median(forms[self._typical, 0, 0])
            self._penalties[model.order] = self._assembled(unit * forms)
        return self.gram + 4.0**model.strength * self._penalties[model.order]

    def collocation(self, points: np.ndarray) -> sparse.csr_array:
        """The matrix that takes coefficients to the heights at some points."""
        return self._space.collocation(*points.T)[:, self._numbers]

    def square_misfit(self, coefficients: np.ndarray) -> float:
        return max(self.square + coefficients @ (self.gram @ coefficients - 2 * self.load), 0)

    def kriging_variance(self, factors: Factors, solution: np.ndarray, probes: np.ndarray) -> float:
        """The median variance of the heights at some probes, which are rows of `collocation`.

        The penalty is read as a Gaussian prior on the coefficients. Their covariance is then the
        inverse of the equations, times the least value of the objective over the number of samples.
        """
        scale = max(self.square - self.load @ solution, 0) / len(self.samples)
        variances = np.sum(probes.T * factors.solve(probes.T), axis=0)
        return scale * float(np.median(variances)) if len(probes) else 0.0

    def spline(self, coefficients: np.ndarray, wishes: Wishes, model: LeastSquaresModel) -> Spline:
        """The surface in the user's units: the best one that has the shape that is wished for."""
        flat = plane_data(self.mesh, *self.samples.plane)
        flat[self._numbers] += self.samples.unit * coefficients
        if wishes:
            span, matrix = 2 * self.samples.unit, self.matrix(model) / self.samples.weights.sum()
            flat = nearest_with_shape(wishes, self.mesh, matrix, flat, span)
        return self._space.spline(flat)

    def coefficients(self, spline: Spline) -> np.ndarray:
        flat = self._space.coefficients(spline) - plane_data(self.mesh, *self.samples.plane)
        return flat[self._numbers] / self.samples.unit

    def _assembled(self, forms: np.ndarray) -> sparse.csr_array:
        blocks = self._transfer @ forms @ self._transfer.swapaxes(1, 2)
        return assemble(blocks, self._index, len(self._numbers)).sorted_indices()

    def _sums(
        self, triangle: np.ndarray, barycentric: np.ndarray, progress: Progress
    ) -> tuple[np.ndarray, np.ndarray]:
        """For each triangle, the sums of w B Bᵀ and w z B, where B is the reference basis."""
        samples, count = self.samples, len(self.mesh.triangles)
        by_triangle = np.argsort(triangle.astype(np.min_scalar_type(count)), kind="stable")
        forms, loads = np.zeros(self._transfer.shape), np.zeros(self._index.shape)
        parts = list(chunks(len(samples), _POINTS_AT_ONCE))
        for part in progress(parts, f"Fitting on {count:,} triangles"):
            rows = by_triangle[part]
            roots = np.sqrt(samples.weights[rows])
            values = self._basis.values(barycentric[rows]).T * roots[:, None]
            heights = samples.heights[rows] * roots
            owners, starts = np.unique(triangle[rows], return_index=True)
            for owner, (start, stop) in zip(owners, pairwise([*starts, len(rows)]), strict=True):
                forms[owner] += values[start:stop].T @ values[start:stop]
                loads[owner] += heights[start:stop] @ values[start:stop]
        return forms, loads


def _shapes(corners: np.ndarray, typical: np.ndarray) -> np.ndarray:
    """The triangles as the penalty measures them.

    The axes are scaled so that the edges run as far along x as along y, on average. So their units
    do not reach the result. Slivers are widened, and specks enlarged towards the `typical` ones.
    """
    centred = corners - corners.mean(axis=1, keepdims=True)
    centred /= np.abs(corners - np.roll(corners, 1, axis=1)).mean(axis=(0, 1))
    usual = np.median(np.linalg.norm(centred[typical], 2, axis=(1, 2)))
    return fattened(centred, _THINNEST, usual / _SMALLEST)
