"""Domain points that a user has chosen, and the spline that belongs to each of them."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from .elimination import to_float
from .selection import Selection
from .space import BezierSpace

# What the coefficients' squares weigh against those of the smoothness conditions' errors. It is
# far enough above rounding for a factorization, and each further pass removes more of its bias.
_SIZE_WEIGHT = 1e-12
_PASSES = 3
# A positive definite matrix needs no pivoting. Small panels halve the time at these sizes.
_CHOLESKY = {
    "diag_pivot_thresh": 0,
    "relax": 1,
    "panel_size": 4,
    "options": {"SymmetricMode": True},
}


class ChosenPoints(Selection):
    """A selection that follows a user's list of points, with splines in floats to draw."""

    def __init__(self, space: BezierSpace) -> None:
        super().__init__(space)
        self.space = space
        equations = space._all_equations
        weights = np.array([to_float(weight) for row in equations for weight in row.values()])
        points = np.array([point for row in equations for point in row], int)
        rows = np.repeat(np.arange(len(equations)), [len(row) for row in equations])
        weights /= np.sqrt(np.bincount(rows, weights**2))[rows]
        shape = len(equations), space._net.size
        self._conditions = sparse.csc_matrix((weights, (rows, points)), shape)
        normal = self._conditions.T @ self._conditions + _SIZE_WEIGHT * sparse.identity(shape[1])
        normal = sparse.csc_matrix(normal)
        # An order that keeps the factors sparse does so for a part of the points too.
        self._order = np.argsort(splu(normal, "MMD_AT_PLUS_A", **_CHOLESKY).perm_c)
        self._normal = normal[:, self._order][self._order].sorted_indices()

    def choose(self, points: Iterable[int]) -> None:
        """Make these the chosen points. One is left out if those before it determine it."""
        super().choose(self.space._points(points))

    def completed(self, first: int) -> list[int]:
        """Extend the chosen points to a minimal determining set, with one point to try first."""
        wanted = dict.fromkeys([*self.chosen, first, *_from_the_outside_in(self.space)])
        return self.thinned(list(wanted))

    def sources(self, point: int) -> list[int]:
        """List the chosen points that a determined point's coefficient is computed from."""
        return sorted(self.row(point))

    def spline(self, point: int) -> np.ndarray:
        """Give the B-coefficients of a spline that is 1 at a point, and 0 at the other chosen ones.

        The point is chosen or free. Until the set is complete there are many such splines, and
        this is the one whose coefficients have the least sum of squares. The determined
        coefficients are exact to rounding, and the others are accurate enough to draw.
        """
        chosen = self.chosen
        if is_on_trial := point not in chosen:
            super().choose([*chosen, point])
        known, exact = self.determined, self.determined_values(point)
        if is_on_trial:
            super().choose(chosen)
        coefficients, is_open = np.zeros(self.space._net.size), np.ones(self.space._net.size, bool)
        coefficients[list(exact)] = [to_float(value) for value in exact.values()]
        is_open[list(known)] = False
        if len(places := np.flatnonzero(is_open[self._order])):
            factors = splu(self._normal[:, places][places], "NATURAL", **_CHOLESKY)
            rest, transposed = self._order[places], self._conditions.T
            for _ in range(_PASSES):
                errors = self._conditions @ coefficients
                coefficients[rest] -= factors.solve((transposed @ errors)[rest])
        return coefficients


def _from_the_outside_in(space: BezierSpace) -> list[int]:
    """List the domain points in a good order for completing a determining set.

    The inner coefficients are then interpolated from the outer ones. In the other direction they
    would be extrapolated, and the paper's space would get splines of height 2,000 in place of 2.
    """
    distances = np.hypot(*(space.domain_points - space.domain_points.mean(axis=0)).T)
    # Rounded, so that every machine breaks a tie in the same way.
    return np.argsort(-(distances / distances.max()).round(6), kind="stable").tolist()
