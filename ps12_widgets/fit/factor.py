"""Solving the sparse, symmetric equations of a fit, whose unknowns differ widely in size."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

# Slivers, and triangles without data, leave the equations singular to rounding. This much more on
# the diagonal keeps such directions at zero.
_DAMPING = 1e-14


class Factors:
    """A positive semidefinite matrix, scaled to a unit diagonal and factored without pivoting."""

    def __init__(self, matrix: sparse.sparray) -> None:
        scaled, self.scale = matrix.tocsc(copy=True), matrix.diagonal() ** -0.5
        scaled.data *= self.scale[scaled.indices] * self.scale.repeat(np.diff(scaled.indptr))
        scaled.setdiag(1 + _DAMPING)
        self.lu = splu(scaled, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})

    def solve(self, right: np.ndarray) -> np.ndarray:
        """The solution for a right-hand side (N,), or for several (N, k)."""
        return (self.scale * self.lu.solve((self.scale * right.T).T).T).T
