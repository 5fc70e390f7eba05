"""Taking noise out of values, by polyharmonic smoothing splines on overlapping discs."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import brentq
from scipy.spatial import KDTree

from .kernels import LADDER, Kernel
from .local import Frame, LocalSystem
from .progress import Progress

_ONE_DISC = 800
_DISC = 300
_SAMPLE = 16
_KERNELS = LADDER[2:5]
# Charging more than 1 for a degree of freedom keeps cross-validation from chasing the noise.
_FREEDOM_COST = 1.2
_LEAST_RIDGE = 1e-12


@dataclass(frozen=True)
class _Disc:
    members: np.ndarray
    weights: np.ndarray


def denoise(
    points: np.ndarray, values: np.ndarray, misfit: float | None, progress: Progress
) -> np.ndarray:
    """Smooth values that differ from the given ones by about `misfit`, root mean square.

    With None, generalized cross-validation decides how much to take away. It always decides the
    kernel.
    """
    discs = _discs(points)
    sample = [discs[k] for k in np.linspace(0, len(discs) - 1, min(len(discs), _SAMPLE), dtype=int)]
    spectra = [_Spectrum(kernel, sample, points, values) for kernel in _KERNELS]
    trials = [(s, s.penalty(misfit)) for s in spectra if len(s.stiffness)]
    if not trials:
        return values
    if misfit is not None:
        reach = min(misfit, max(spectrum.misfit(penalty) for spectrum, penalty in trials))
        trials = [trial for trial in trials if trial[0].misfit(trial[1]) >= 0.99 * reach]
    spectrum, penalty = min(trials, key=lambda trial: trial[0].score(trial[1]))
    removed, total = np.zeros(len(points)), np.zeros(len(points))
    for disc in progress(discs, "Smoothing"):
        matrix, basis, unit = _system(spectrum.kernel, points[disc.members])
        rest = values[disc.members] - basis @ (basis.T @ values[disc.members])
        ridge = max(penalty / unit, _LEAST_RIDGE)
        matrix[np.diag_indices_from(matrix)] += ridge
        removed[disc.members] += disc.weights * ridge * cho_solve(cho_factor(matrix), rest)
        total[disc.members] += disc.weights
    return values - removed / total


def _discs(points: np.ndarray) -> list[_Disc]:
    """Discs of equally many points, such that every point is well inside one."""
    if len(points) <= _ONE_DISC:
        return [_Disc(np.arange(len(points)), np.ones(len(points)))]
    tree, discs = KDTree(points), []
    covered = np.zeros(len(points), bool)
    for centre in np.lexsort(points.T).tolist():
        if not covered[centre]:
            distances, members = tree.query(points[centre], _DISC)
            r = distances / distances[-1]
            covered[members[r < 0.6]] = True
            discs.append(_Disc(members, (1 - r * r) ** 3))
    return discs


def _system(kernel: Kernel, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The kernel's matrix beyond the polynomials, their basis, and the matrix's unit."""
    system = LocalSystem(Frame(points, len(points)), kernel)
    return system.matrix, system.basis, system.frame.radius**kernel.power


class _Spectrum:
    """The values on some discs in a kernel's eigenvectors, where any penalty is quick to try."""

    def __init__(
        self, kernel: Kernel, discs: list[_Disc], points: np.ndarray, values: np.ndarray
    ) -> None:
        stiffness, amplitudes = [], []
        for disc in discs:
            matrix, basis, unit = _system(kernel, points[disc.members])
            # The polynomials, which cost nothing, are moved to the eigenvalue -1 and left out.
            sizes, vectors = np.linalg.eigh(matrix - 2 * basis @ basis.T)
            beyond = slice(basis.shape[1], None)
            stiffness.append(unit * sizes[beyond].clip(_LEAST_RIDGE))
            amplitudes.append(values[disc.members] @ vectors[:, beyond])
        self.kernel = kernel
        self.stiffness, self.amplitudes = np.concatenate(stiffness), np.concatenate(amplitudes)
        self.count = sum(len(disc.members) for disc in discs)

    def misfit(self, penalty: float) -> float:
        removed = self.amplitudes * penalty / (self.stiffness + penalty)
        return float(np.sqrt(removed @ removed / self.count))

    def score(self, penalty: float) -> float:
        """The square root of the generalized cross-validation score."""
        freedom = 1 - np.sum(penalty / (self.stiffness + penalty)) / self.count
        spare = 1 - _FREEDOM_COST * freedom
        return self.misfit(penalty) / spare if spare > 0 else np.inf

    def penalty(self, misfit: float | None) -> float:
        low, high = np.log([1e-9 * self.stiffness.min(), 1e6 * self.stiffness.max()])
        if misfit is None:
            return min(np.exp(np.arange(low, high, 0.25)), key=self.score)
        if self.misfit(np.exp(low)) >= misfit:
            return np.exp(low)
        if self.misfit(np.exp(high)) <= misfit:
            return np.exp(high)
        return np.exp(brentq(lambda t: self.misfit(np.exp(t)) - misfit, low, high))
