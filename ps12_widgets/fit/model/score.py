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
# Where a model's polynomials cannot do without a hole, it is charged ten times the error that it
# expects of itself. If they need every single point, it comes last.
_UNTESTED_HOLE, _UNTESTED = 100, 1e200


@dataclass(frozen=True)
class Candidate:
    """A model, and a factor on its score. A factor below 1 favours it.

    If `is_trusted`, the model wins where there are too few points to test it.
    """

    model: Model
    factor: float = 1.0
    is_trusted: bool = False


@dataclass(frozen=True)
class Ranking:
    """The best of some candidates, its `score`, and the RMS `error` to expect, which may be NaN.

    `rivals` are all the candidates in the winner's metric, in their order, and `scores` are theirs.
    """

    model: Model
    score: float
    error: float
    rivals: list[Candidate]
    scores: list[float]


class CrossValidation:
    """Holes in some neighbourhoods of a cover, in which every candidate is tested alike.

    `points` are the user's, for the cover's vertices. `metric` says how wide the gaps are.
    """

    def __init__(
        self, cover: Cover, points: np.ndarray, metric: Metric, tested: Sequence[int] = ()
    ) -> None:
        self.cover, self.points = cover, points
        self.members = {index: cover.widened(index) for index in tested or cover.sample}
        self._probes = {index: points[cover.probes(index)] for index in self.members}
        self._holes = {
            k: chained_holes(
                metric(points[rows]), cover.neighbourhoods[k].size, cover.is_on_rim[rows]
            )
            for k, rows in self.members.items()
        }
        sizes = [len(hole) for holes in self._holes.values() for hole in holes.members]
        # Whether many points lie on lines or in clusters. Few random points do.
        self.has_chains = bool(np.mean(sizes) > 1.5)

    def rank(
        self, candidates: Sequence[Candidate], heights: np.ndarray, progress: Progress
    ) -> Ranking:
        """Find the candidate with the least score on some heights. The first wins a tie.

        Half of a score is the mean squared error in the holes. No hole shows how a fit swings where
        there never were points, so the other half is the kriging error inside the triangles.
        """
        tested = progress(list(self.members), "Comparing models")
        found = np.array([[self._squares(k, c.model, heights) for c in candidates] for k in tested])
        squares, inner = found[..., 0], found[..., 1]
        untested = [_EXACT if c.is_trusted else _UNTESTED for c in candidates]
        local = np.where(np.isnan(squares), untested, squares).clip(_EXACT)
        # The geometric mean suits most of the surface, whatever a cliff or a few peaks need.
        scores = np.exp(np.log(local).mean(axis=0))
        best = int(np.argmin(scores * [c.factor for c in candidates]))
        model, known = candidates[best].model, ~np.isnan(squares[:, best])
        # Half of the score comes from kriging, which expects much in the slivers of the hull, where
        # few will measure. So it may lower the error that the inner holes show, but not raise it.
        means = [part[known, best].mean() for part in (squares, inner)] if known.any() else [np.nan]
        error = np.sqrt(min(means))
        alike = [k for k, c in enumerate(candidates) if c.model.metric is model.metric]
        rivals = [candidates[k] for k in alike]
        return Ranking(model, float(scores[best]), float(error), rivals, scores[alike].tolist())

    def _squares(self, index: int, model: Model, heights: np.ndarray) -> tuple[float, float]:
        """The score in one neighbourhood, and the squared error that its inner holes suggest.

        Those are all but the corners of the hull. Both are NaN if there are too few points to tell.
        """
        rows, size = self.members[index], self.cover.neighbourhoods[index].size
        frame = Frame(model.metric(self.points[rows]), size)
        system = LocalSystem(frame, model.kernel, model.nugget)
        fit = system.fit(heights[rows, None])
        probes = model.metric(self._probes[index]).mean(axis=1)
        _, at_probes, scale = system.errors(fit, size, probes)
        if np.isinf(between := at_probes.mean()):
            return np.nan, np.nan
        holes = self._holes[index]
        in_holes, variances = system.errors_in_holes(fit, holes)
        is_stretch = np.array([len(hole) > 1 for hole in holes.members]) & ~np.isnan(in_holes)
        in_holes = np.nan_to_num(in_holes, nan=_UNTESTED_HOLE * between)
        # The middle of a missing stretch is further from the data than the places between the
        # lines. The kriging variances say how much smaller the error is in those places.
        nearer = between / np.maximum(is_stretch * scale * variances, between)
        is_inner = ~np.isin(rows[holes.centres], self.cover.corners)
        expected = (nearer * in_holes)[is_inner if is_inner.any() else slice(None)].mean()
        return (in_holes[~self.cover.is_stray[rows[holes.centres]]].mean() + between) / 2, expected
