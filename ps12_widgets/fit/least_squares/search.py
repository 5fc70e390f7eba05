"""The candidates for a least-squares fit, and the search for the one with the least score."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.optimize import brentq

from ...geometry.triangulation import Triangulation
from ..factor import Factors
from ..progress import Progress
from ..shape.wishes import Wishes
from .equations import NormalEquations
from .model import CellGrid, LeastSquaresModel
from .samples import Samples, some_rows
from .score import HoleTest, ScoredFit

# The candidates have about so many cells, and so many times as many one way as the other. They are
# graded or not, with either order of penalty, at every whole strength. Past the last strengths, one
# term of the equations would be lost in the rounding of the other.
_SIZES, _RATIOS = (1, 4, 9, 16, 36, 81, 196, 441, 1024), (2, 4, 9, 36)
_WEAKEST, _STRONGEST = -17, 17
# A cell brings about 19 coefficients. More than two for each point would only cost time,
# but grids of up to 16 cells cost little.
_POINTS_PER_CELL = 10
# A grid replaces a simpler one if it gains this share of the excess. Less may be chance.
_MARGIN = 0.1


class GridSearch:
    """Walks from one candidate to the next, changing one part of the model at a time."""

    def __init__(self, samples: Samples, test: HoleTest, progress: Progress) -> None:
        self._samples, self._test, self._progress = samples, test, progress
        # A penalty of order 3 leaves quadratics free, so the points must fix those. Points
        # that do not, as on a circle, cannot tell which way to stretch the cells either.
        self._order = 3 if samples.fix_quadratics() else 2
        self._polygon: np.ndarray | None = None
        most = max(len(samples) / _POINTS_PER_CELL, min(len(samples) / 2, 16))
        self._sizes: tuple[int, ...] = tuple(size for size in _SIZES if size <= most)

    def best(self, mesh: Triangulation | None) -> ScoredFit:
        """The best fit on a mesh, or else on any of the grids."""
        if mesh is not None:
            start = LeastSquaresModel(None, False, self._order, 0)
            return self._best_order(
                self._tuned(
                    NormalEquations(mesh, mesh.points, self._samples, self._progress), start
                )
            )
        if len(rows := some_rows(self._samples.points)) == len(self._samples):
            return self._best_order(self._best_grid())
        # A quick search among some of the points gives a start. More can only need a finer grid.
        some = self._samples.subset(rows)
        quick = GridSearch(some, HoleTest(some, 200), self._progress)
        quick._sizes = tuple(size for size in _SIZES if size <= 196)
        first = self._on_grid(quick._best_grid().model)
        return self._best_order(_descend(first, self.resized(first.model), patience=2))

    def _best_grid(self) -> ScoredFit:
        size = min(self._sizes[-1], 16)
        best = self._on_grid(LeastSquaresModel(_cells(size, 1), False, self._order, 0))
        best = _descend(best, [self._on_grid(replace(best.model, graded=True))])
        best = first = self._best_order(best)
        for power in (1, -1):
            if best is first and self._order == 3:
                models = (replace(first.model, cells=_cells(size, r**power)) for r in _RATIOS)
                best = _descend(first, map(self._on_grid, models))
        best = _descend(first := best, self.resized(best.model, -1), -_MARGIN / 2, patience=2)
        # Fine detail looks like noise on every coarse grid, except that neighbours share it.
        has_detail = self._test.shared_part(best) > 3 / len(self._test.neighbours) ** 0.5
        if best is first or has_detail:
            model = replace(first.model, strength=-3) if has_detail else first.model
            best = _descend(best, self.resized(model), patience=2 + has_detail)
        return best

    def with_shape(self, fit: ScoredFit, wishes: Wishes) -> ScoredFit:
        """The best fit with a shape. Its conditions stiffen a grid, so a finer one may be better.

        Their cost in misfit is added to the free fit's score. That overstates the score of a fine
        grid, which they keep from following the noise, so a small gain is enough.
        """

        def shaped(free: ScoredFit) -> ScoredFit:
            equations = free.equations
            found = equations.coefficients(equations.spline(free.coefficients, wishes, free.model))
            added = max(equations.square_misfit(found) - free.square_misfit, 0)
            return replace(free, coefficients=found, excess=free.excess + added)

        if (first := shaped(fit)).excess <= (1 + _MARGIN) * fit.excess:
            return first
        self._sizes = _SIZES[: len(self._sizes) + 1]
        return _descend(first, map(shaped, self.resized(fit.model)), _MARGIN / 10)

    def cut_to(self, polygon: np.ndarray, model: LeastSquaresModel) -> ScoredFit:
        """The best fit with a model's grid, or a finer one, cut to a polygon from now on."""
        self._polygon = polygon
        return _descend(self._on_grid(model), self.resized(model))

    def with_misfit(self, fit: ScoredFit, square: float) -> ScoredFit:
        """The fit at the strength that gives a mean square misfit, or comes nearest to it."""
        equations = fit.equations

        @cache
        def surplus(strength: float) -> float:
            factors = Factors(equations.matrix(replace(fit.model, strength=strength)))
            return equations.square_misfit(factors.solve(equations.load)) - square

        strength: float = _STRONGEST if square > fit.square_misfit else _WEAKEST
        if square and surplus(strength) * surplus(fit.model.strength) <= 0:
            strength = brentq(surplus, strength, fit.model.strength, xtol=0.01)
        return self._test.scorer(equations)(replace(fit.model, strength=strength))

    def resized(self, model: LeastSquaresModel, step: int = 1) -> Iterator[ScoredFit]:
        """The fits on ever finer grids of the same kind, or on coarser ones for a step of -1."""
        if model.cells:
            columns, rows = model.cells
            place = np.abs(np.log(np.divide(self._sizes, columns * rows))).argmin()
            for size in self._sizes[place::step][1:]:
                cells = _cells(size, columns / rows)
                model = replace(model, cells=cells, strength=model.strength + step)
                yield self._on_grid(model)

    def _on_grid(self, model: LeastSquaresModel) -> ScoredFit:
        grid = CellGrid(self._samples.points, model)
        mesh = grid.mesh() if self._polygon is None else grid.cut_to(self._polygon)[0]
        return self._tuned(
            NormalEquations(mesh, grid.in_cells(mesh.points), self._samples, self._progress), model
        )

    def _best_order(self, fit: ScoredFit) -> ScoredFit:
        if (order := 5 - fit.model.order) > self._order:
            return fit
        return _descend(fit, [self._tuned(fit.equations, replace(fit.model, order=order))], 0)

    def _tuned(self, equations: NormalEquations, model: LeastSquaresModel) -> ScoredFit:
        """The fit with the best strength, found by walking downhill from the model's."""
        scored = self._test.scorer(equations)

        def fits(strengths: range) -> Iterator[ScoredFit]:
            for strength in self._progress(strengths, "Choosing the smoothing"):
                yield scored(replace(model, strength=strength))

        start = int(np.clip(model.strength, -8, 6))  # Further out, the score has no slope.
        first = scored(replace(model, strength=start))
        best = _descend(first, fits(range(start + 1, _STRONGEST + 1)), 0)
        if best is first:
            best = _descend(first, fits(range(start - 1, _WEAKEST - 1, -1)), _MARGIN / 10)
        return best


def _descend(
    best: ScoredFit, fits: Iterable[ScoredFit], margin: float = _MARGIN, patience: int = 1
) -> ScoredFit:
    """The last fit to beat those before it, giving up after so many in a row that do not."""
    failures = 0
    for fit in fits:
        is_better = fit.score < best.score - margin * min(fit.excess, best.excess)
        best, failures = (fit, 0) if is_better else (best, failures + 1)
        if failures == patience:
            break
    return best


def _cells(size: int, ratio: float) -> tuple[int, int]:
    fewer = max(round((size / max(ratio, 1 / ratio)) ** 0.5), 1)
    more = round(size / fewer)
    return (more, fewer) if ratio >= 1 else (fewer, more)
