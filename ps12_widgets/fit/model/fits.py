"""Fitting the chosen model to every neighbourhood."""

from __future__ import annotations

import numpy as np

from ..local.hermite import LocalFits
from ..local.metric import Metric
from ..local.neighbourhoods import Cover
from ..local.polyharmonic import Frame, LocalFit, LocalSystem
from ..progress import Progress
from .model import Model
from .score import CrossValidation, Ranking

# A kernel is said to ring where its squared error is this many times the worst kernel's score.
_RINGING = 2


def fit_locally(
    cover: Cover,
    metric: Metric | None,
    points: np.ndarray,
    columns: np.ndarray,
    ranking: Ranking,
    progress: Progress,
) -> LocalFits:
    """Fit columns (V, ·) at the cover's vertices, which are the user's `points`.

    `metric` is the model's, for the coordinates of the cover. Where a smooth kernel rings, as it
    does at a cliff, the kernel is chosen again for that neighbourhood alone.
    """
    model, sites = ranking.model, metric(cover.mesh.points) if metric else cover.mesh.points

    def fitted(index: int, model: Model) -> tuple[LocalFit, float]:
        """A fit, and its mean squared error: half at points left out, and half between them."""
        near = cover.neighbourhoods[index]
        members = cover.widened(index) if model.nugget else near.members
        system = LocalSystem(Frame(sites[members], near.size), model.kernel, model.nugget)
        fit, probes = system.fit(columns[members]), sites[cover.probes(index)].mean(axis=1)
        at_sites, between, _ = system.errors(fit, near.inner, probes)
        return fit, np.inf if np.isinf(between[0]) else (np.nanmean(at_sites) + between.mean()) / 2

    def best(index: int) -> tuple[LocalFit, float]:
        fit, square = fitted(index, model)
        if model.kernel.is_singular or not _RINGING * max(ranking.scores) < square < np.inf:
            return fit, square
        test = CrossValidation(cover, points, model.metric, [index])
        return fitted(index, test.rank(ranking.rivals, columns[:, 0], Progress(False)).model)

    # Threads would gain nothing here: the solves are small, and SciPy holds the GIL during them.
    fits, squares = zip(*map(best, progress(range(len(cover)), "Fitting locally")), strict=True)
    return LocalFits(cover, metric, list(fits), np.sqrt(squares), columns.shape[1] == 3)
