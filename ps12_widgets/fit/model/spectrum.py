"""Values in the eigenvectors of a kernel, where any amount of noise is quick to try.

The values are taken to be a polynomial, plus a random field whose generalized covariance is the
kernel, plus independent noise. The nugget is the variance of the noise in units of the kernel.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..local.kernels import Kernel
from ..local.polyharmonic import Frame, LocalSystem

# Eigenvalues below this, in a frame of unit size, are rounding.
LEAST_RIDGE = 1e-12
# So are squared errors below this, for values of size 1.
_LEAST_SQUARE = 1e-28


class Spectrum:
    """Several sets of points with their values, which share a kernel and a nugget."""

    def __init__(self, kernel: Kernel, sets: Iterable[tuple[np.ndarray, np.ndarray]]) -> None:
        self.kernel, self.count = kernel, 0
        variances, amplitudes = [], []
        for points, values in sets:
            system = LocalSystem(Frame(points, len(points)), kernel)
            # The polynomials are moved to the eigenvalue -1, so that they come first and can go.
            sizes, vectors = np.linalg.eigh(system.matrix - 2 * system.basis @ system.basis.T)
            beyond = slice(system.basis.shape[1], None)
            variances.append(system.unit * sizes[beyond].clip(LEAST_RIDGE))
            amplitudes.append(values @ vectors[:, beyond])
            self.count += len(points)
        self.variances, self.amplitudes = np.concatenate(variances), np.concatenate(amplitudes)

    def __len__(self) -> int:
        """How many values there are beyond those that fix the polynomials."""
        return len(self.variances)

    def likeliest(self) -> tuple[float, float]:
        """The nugget of greatest restricted likelihood, and the logarithm of that likelihood."""
        totals = self.variances + self._nuggets[:, None]
        scale = np.mean((self.amplitudes**2 + _LEAST_SQUARE) / totals, axis=1)
        likelihoods = -(len(self) * np.log(scale) + np.log(totals).sum(axis=1)) / 2
        return float(self._nuggets[likelihoods.argmax()]), float(likelihoods.max())

    def misfit(self, nugget: float) -> float:
        """How far smoothing moves the values, root mean square."""
        removed = self.amplitudes * nugget / (self.variances + nugget)
        return float(np.sqrt(removed @ removed / self.count))

    def nuggets_for(self, misfits: np.ndarray) -> np.ndarray:
        """The nuggets that move the values by so much, or come nearest to it."""
        return np.interp(misfits, list(map(self.misfit, self._nuggets)), self._nuggets)

    @property
    def _nuggets(self) -> np.ndarray:
        """From a nugget that changes nothing to one that leaves only the polynomials."""
        least, most = 1e-9 * self.variances.min(), 1e6 * self.variances.max()
        return np.exp(np.arange(np.log(least), np.log(most), 0.25))
