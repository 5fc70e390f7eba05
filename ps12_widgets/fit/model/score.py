"""Scoring candidate models by cross-validation, on a sample of neighbourhoods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..holes import chained_holes
from ..local.metric import Metric
from ..local.neighbourhoods import Cover
from ..local.polyharmonic import Frame, LocalSystem
from ..progress import Progress
from .model import Model

# For values of size 1, squared errors below this are rounding, and count as equal.
_EXACT = 1e-24
# The score of a model that cannot be tested, since its polynomials need every point.
_UNTESTED = 1e200


@dataclass(frozen=True)
class Candidate:
    """A model, and a factor on its score. A factor below 1 favours it."""

    model: Model
    factor: float = 1.0


@dataclass(frozen=True)
class Ranking:
    """The best of some candidates, its `score`, and the RMS `error` to expect, which may be NaN.

    `scores` are those of all the kernels in the winner's metric, from rough to smooth.
    """

    model: Model
    score: float
    error: float
    scores: list[float]


class CrossValidation:
    """Holes in some neighbourhoods of a cover, in which every candidate is tested alike.

    `points` and `heights` belong to the cover's vertices. `metric` says how wide the gaps are.
    """

    def __init__(
        self,
        cover: Cover,
        points: np.ndarray,
        heights: np.ndarray,
        metric: Metric,
        tested: Sequence[int] | None = None,
    ) -> None:
        self.cover, self.points, self.heights = cover, points, heights
        self.members = {index: cover.widened(index) for index in tested or cover.sample}
        self._probes = {index: points[cover.probes(index)] for index in self.members}
        self._holes = {
            index: chained_holes(
                metric(points[rows]),
                cover.neighbourhoods[index].size,
                cover.is_on_rim[rows],
                np.isin(rows, cover.corners),
            )
            for index, rows in self.members.items()
        }

    def rank(self, candidates: Sequence[Candidate], progress: Progress) -> Ranking:
        """Find the candidate with the least score. The first wins a tie."""
        models = [candidate.model for candidate in candidates]

        def test(index: int) -> list[float]:
            return [self._square_error(index, model) for model in models]

        squares = np.array(progress.map(test, list(self.members), "Comparing models"))
        # The geometric mean suits most of the surface, whatever a cliff or a few peaks need.
        scores = np.exp(np.log(np.nan_to_num(squares, nan=_UNTESTED).clip(_EXACT)).mean(axis=0))
        best = int(np.argmin(scores * [candidate.factor for candidate in candidates]))
        known = squares[np.isfinite(squares[:, best]), best]
        error = float(np.sqrt(known.mean())) if len(known) else np.nan
        rivals = [k for k, model in enumerate(models) if model.metric is models[best].metric]
        return Ranking(models[best], float(scores[best]), error, scores[rivals].tolist())

    def _square_error(self, index: int, model: Model) -> float:
        """The mean squared error in one neighbourhood, or NaN if it has too few points to tell.

        Half of it is measured in the holes. A hole cannot show how a fit swings where there never
        were points, so the other half is the kriging error in the middle of the triangles.
        """
        rows, holes = self.members[index], self._holes[index]
        size = self.cover.neighbourhoods[index].size
        frame = Frame(model.metric(self.points[rows]), size)
        system = LocalSystem(frame, model.kernel, model.nugget)
        fit = system.fit(self.heights[rows, None])
        at_sites, between = system.errors(fit, size, model.metric(self._probes[index]).mean(axis=1))
        if np.isinf(between[0]):
            return np.nan
        in_holes = system.errors_in_holes(fit, holes)[~np.isnan(at_sites[holes.centres])]
        return float((in_holes.mean() if len(in_holes) else between.mean()) + between.mean()) / 2
