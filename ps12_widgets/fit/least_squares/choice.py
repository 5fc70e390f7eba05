"""Choosing a fit by cross-validation: its grid, the order of its penalty, and the strength."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import takewhile

import numpy as np

from ...geometry.triangulation import Triangulation
from ..progress import Progress
from .problem import Problem, Solution
from .samples import Samples

# The numbers of cells that a grid may have, roughly. Each brings about 19 coefficients.
_SIZES = (1, 4, 9, 16, 36, 81, 196, 441, 1024)
_COEFFICIENTS_PER_CELL = 19
_ALWAYS_ALLOWED, _FIRST = 16, 36
# The cells' proportions are chosen on the first grid, with at most so many of the samples.
_ENOUGH_FOR_PROPORTIONS = 20_000
_RATIOS = (2, 4, 9, 36)


class Grids:
    """Grids of cells over the box that holds the samples, and the fits on them."""

    def __init__(self, samples: Samples, progress: Progress) -> None:
        self._samples, self._progress = samples, progress
        self._box = samples.points.min(axis=0), samples.points.max(axis=0)
        self._sizes = list(takewhile(self._is_supported, _SIZES))
        self._first = min(self._sizes[-1], _FIRST)
        self._ratio = self._best_ratio()

    def best(self) -> Solution:
        """The fit on the coarsest grid that no finer one clearly beats."""
        finer = [size for size in self._sizes if size >= self._first]
        best = _last_to_gain(self._fits(finer), patience=2)
        if len(best.problem.mesh.triangles) == len(self._mesh(self._first, self._ratio).triangles):
            for coarser in self._fits([size for size in self._sizes[::-1] if size < self._first]):
                if _clearly_beats(best, coarser):
                    break
                best = coarser
        return with_best_order(best, self._samples)

    def finer_than(self, mesh: Triangulation) -> Iterator[Problem]:
        for size in self._sizes:
            if len((grid := self._mesh(size, self._ratio)).triangles) > len(mesh.triangles):
                yield Problem(grid, self._samples, self._progress)

    def _is_supported(self, size: int) -> bool:
        """Whether the cells that hold samples have no more coefficients than there are samples."""
        if size <= max(len(self._samples) / _COEFFICIENTS_PER_CELL, _ALWAYS_ALLOWED):
            return True
        occupied = np.count_nonzero(np.histogramdd(self._samples.points, round(size**0.5))[0])
        return int(occupied) * _COEFFICIENTS_PER_CELL <= len(self._samples)

    def _fits(self, sizes: list[int]) -> Iterator[Solution]:
        start = 0
        for size in sizes:
            problem = Problem(self._mesh(size, self._ratio), self._samples, self._progress)
            yield (fit := problem.cross_validated(self._samples.orders[0], start))
            start = _start_near(fit)

    def _best_ratio(self) -> float:
        """How many times as many columns as rows suit the data, whatever the axes' units."""
        samples = self._samples.thinned(_ENOUGH_FOR_PROPORTIONS)

        def fit(ratio: float) -> Solution:
            problem = Problem(self._mesh(self._first, ratio), samples, self._progress)
            return problem.cross_validated(samples.orders[0])

        best, chosen = fit(1), 1.0
        for direction in (1, -1):
            for ratio in (float(ratio) ** direction for ratio in _RATIOS):
                if not _clearly_beats(trial := fit(ratio), best):
                    break
                best, chosen = trial, ratio
        return chosen

    def _mesh(self, size: int, ratio: float) -> Triangulation:
        fewer = max(round((size / max(ratio, 1 / ratio)) ** 0.5), 1)
        more = round(size / fewer)
        return grid(*self._box, *((more, fewer) if ratio >= 1 else (fewer, more)))


def grid(low: np.ndarray, high: np.ndarray, columns: int, rows: int) -> Triangulation:
    """A box as columns × rows cells, each cut along its rising diagonal."""
    x, y = np.linspace(low[0], high[0], columns + 1), np.linspace(low[1], high[1], rows + 1)
    first = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).reshape(-1, 1, 1)
    triangles = first + np.array([[0, 1, columns + 2], [0, columns + 2, columns + 1]])
    return Triangulation(np.stack(np.meshgrid(x, y), -1).reshape(-1, 2), triangles.reshape(-1, 3))


def with_best_order(fit: Solution, samples: Samples) -> Solution:
    """The fit, or that with the second-order penalty if it is as good: it is calmer in gaps."""
    if fit.order == samples.orders[-1]:
        return fit
    calmer = fit.problem.cross_validated(samples.orders[-1], _start_near(fit))
    return fit if _clearly_beats(fit, calmer) else calmer


def _start_near(fit: Solution) -> int:
    """A strength near the fit's, but not so far out that the score would have no slope there."""
    return int(np.clip(fit.strength, -8, 6))


def _last_to_gain(fits: Iterable[Solution], patience: int) -> Solution:
    """The last fit that clearly beats those before it, giving up after so many that do not."""
    best, failures = next(fits := iter(fits)), 0
    for fit in fits:
        best, failures = (fit, 0) if _clearly_beats(fit, best) else (best, failures + 1)
        if failures == patience:
            break
    return best


def _clearly_beats(fit: Solution, other: Solution) -> bool:
    """Whether the gain is more than chance, and more than a tenth of the squared error.

    The noise that a fit takes up adds about 1 to its score for each degree of freedom.
    """
    return fit.score < other.score - 4 - 0.1 * min(fit.freedom, other.freedom)
