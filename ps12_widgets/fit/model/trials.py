"""Fitting one kernel to one neighbourhood, and scoring it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..local.kernels import Kernel
from ..local.neighbourhoods import Cover
from ..local.polyharmonic import Frame, LocalFit, LocalSystem
from .spectrum import LEAST_SQUARE

# The fewest places between the points at which a fit is judged: one for two points of a full core.
PROBES = 32


@dataclass(frozen=True)
class Trial:
    """A fit, its mean squared error, and its squared errors at core points that are left out."""

    fit: LocalFit
    score: float
    left_out: np.ndarray


@dataclass(frozen=True)
class Measured:
    """Values (V, columns) on a cover, with its vertices at `points`, where distances are measured.

    Fits are judged by the first column.
    """

    cover: Cover
    points: np.ndarray
    values: np.ndarray

    def trial(self, index: int, kernel: Kernel, nugget: float = 0) -> Trial:
        """Score a kernel half at the data points and half between them.

        Leaving a point out of a ship track tests the fit along the track only, so the error to
        expect in the middle of the triangles counts as well.
        """
        neighbourhood = self.cover.neighbourhoods[index]
        system, members = self.system(index, kernel, nugget)
        fit = system.fit(self.values[members])
        inner = int(np.sum(neighbourhood.rings <= 1))
        at_sites, between = system.errors(fit, inner, self.probes(index))
        score = np.inf if np.isinf(between[0]) else (np.nanmean(at_sites) + between.mean()) / 2
        return Trial(fit, score + LEAST_SQUARE, at_sites[: neighbourhood.size])

    def system(self, index: int, kernel: Kernel, nugget: float) -> tuple[LocalSystem, np.ndarray]:
        """A neighbourhood's equations and their vertices, of which a nugget needs more."""
        neighbourhood = self.cover.neighbourhoods[index]
        members = self.cover.widened(index) if nugget else neighbourhood.members
        return LocalSystem(Frame(self.points[members], neighbourhood.size), kernel, nugget), members

    def probes(self, index: int) -> np.ndarray:
        """Centres of a neighbourhood's triangles, drawn by area so that a wide gap gets several."""
        mesh, triangles = self.cover.mesh, self.cover.triangles[index]
        triangles = triangles[np.argsort(mesh.areas[triangles], kind="stable")]
        covered = np.cumsum(mesh.areas[triangles])
        count = max(PROBES, self.cover.neighbourhoods[index].size // 2)
        probed = triangles[np.searchsorted(covered, (np.arange(count) + 0.5) / count * covered[-1])]
        return self.points[mesh.triangles[probed]].mean(axis=1)


def inner_mean(cover: Cover, squares: np.ndarray) -> float:
    """The mean of the known squared errors at the vertices, or NaN if none is known.

    Leaving out a corner of the hull tests extrapolation, so those count only for want of others.
    """
    known = ~np.isnan(squares)
    inner = known.copy()
    inner[cover.corners] = False
    return float(squares[inner if inner.any() else known].mean()) if known.any() else np.nan
