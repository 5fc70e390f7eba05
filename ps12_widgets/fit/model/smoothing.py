"""Taking noise out of values, by smoothing splines on overlapping discs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..local.kernels import LADDER
from ..local.metric import Metric
from ..local.neighbourhoods import evenly
from ..local.polyharmonic import Frame, LocalSystem
from ..progress import Progress
from .model import Model
from .score import Candidate
from .spectrum import LEAST_RIDGE, Spectrum

# The points in a disc. Noise averages out over many more points than interpolation needs.
_DISC = 300
# Every point lies within this share of some disc's radius, where the rim is not felt.
_WELL_INSIDE = 0.6
# Up to this many points, one disc is quicker than the seven or so that would cover them.
_ONE_DISC = 800
# So many discs settle the likeliest nugget. One that moves the values by a given amount needs more.
_SAMPLE, _LARGE_SAMPLE = 8, 24
# Of two kernels that predict alike, the smoother gives the better derivatives. Here the noise makes
# up most of every score, so the preference is slight: this factor for each power of r.
_SMOOTHER = 0.98


@dataclass(frozen=True)
class _Disc:
    members: np.ndarray
    weights: np.ndarray


class Smoother:
    """Heights at points, on discs that are round in a metric."""

    def __init__(self, points: np.ndarray, heights: np.ndarray, metric: Metric) -> None:
        self.sites, self.heights, self.metric = metric(points), heights, metric
        self._discs = _discs(self.sites)

    def candidates(self, noise: float | None) -> list[Candidate]:
        """Each kernel, with the nugget that moves the heights by `noise`, or else the likeliest."""
        tried = evenly(self._discs, _SAMPLE if noise is None else _LARGE_SAMPLE)
        sets = [(self.sites[disc.members], self.heights[disc.members]) for disc in tried]
        models = []
        for kernel in LADDER[:5] if noise is None else LADDER[2:5]:
            if len(spectrum := Spectrum(kernel, sets)):
                nugget = spectrum.likeliest()[0] if noise is None else spectrum.nugget_for(noise)
                models.append(Model(self.metric, kernel, nugget, spectrum.misfit(nugget)))
        # A kernel whose polynomials alone come nearer to the values cannot smooth that much.
        least = 0.99 * min(noise or 0, max((model.noise for model in models), default=0))
        found = [Candidate(m, _SMOOTHER**m.kernel.power) for m in models if m.noise >= least]
        return found or [Candidate(Model(self.metric, LADDER[0]))]

    def smooth(self, model: Model, progress: Progress) -> tuple[np.ndarray, np.ndarray]:
        """The smoothed heights, and how far each given one is from what the others predict."""

        def misses(disc: _Disc) -> np.ndarray:
            frame = Frame(self.sites[disc.members], len(disc.members))
            least = LEAST_RIDGE * frame.radius**model.kernel.power
            system = LocalSystem(frame, model.kernel, max(model.nugget, least))
            fit = system.fit(self.heights[disc.members, None])
            squares = system.errors(fit, len(disc.members), self.sites[:0])[0]
            left_out = np.copysign(np.nan_to_num(squares) ** 0.5, fit.weights[:, 0])
            return disc.weights * np.array([system.ridge * fit.weights[:, 0], left_out])

        parts = np.hstack([misses(disc) for disc in progress(self._discs, "Smoothing")])
        members = np.concatenate([disc.members for disc in self._discs])
        total = np.bincount(members, np.concatenate([disc.weights for disc in self._discs]))
        removed, left_out = (np.bincount(members, part) / total for part in parts)
        return self.heights - removed, left_out


def _discs(points: np.ndarray) -> list[_Disc]:
    """Discs of equally many points, such that every point is well inside one."""
    if len(points) <= _ONE_DISC:
        return [_Disc(np.arange(len(points)), np.ones(len(points)))]
    tree, discs = KDTree(points), []
    covered = np.zeros(len(points), bool)
    for centre in np.lexsort(points.T).tolist():
        if not covered[centre]:
            distances, members = tree.query(points[centre], _DISC)
            radii = distances / distances[-1]
            covered[members[radii < _WELL_INSIDE]] = True
            discs.append(_Disc(members, (1 - radii**2) ** 3))
    return discs
