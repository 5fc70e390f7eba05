"""Other ways to measure distance: the likeliest, and one that moves lines of points together."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.spatial import KDTree

from ..holes import gap_radii
from ..local.kernels import LADDER, Kernel
from ..local.metric import NOTICEABLE, Metric, bend, has_like_extents
from ..local.neighbourhoods import Cover
from .spectrum import Spectrum

# The points in each sample. They fix a stretch to some 20%, and a trial takes milliseconds.
_POINTS = 128
# Another metric must make the values this many times as likely as the plain one does.
_ODDS = 1000
# The most that the square around the data is stretched. Values that depend on one direction alone
# would ask for no end of it, and lay distant points on top of each other.
MOST_STRETCH = 32
# Stretching changes the gaps among scattered points by less than this factor, and those between
# lines of points by more.
_GAP_GROWTH = 1.3
# Lines are moved together until the data are this many times as long as wide. With less, a kernel
# sags between them. With more, it overshoots as a spline in one variable would.
_NARROWEST = 2.5
# The least and the greatest bend of an axis. They leave its coordinates half their digits.
_BENDS = -18, 18


@dataclass(frozen=True, order=True)
class _Trial:
    likelihood: float
    metric: Metric = field(compare=False)
    kernel: Kernel = field(compare=False)


def likeliest_metric(points: np.ndarray, values: np.ndarray, plain: Metric) -> Metric:
    """The metric that suits values of size 1, which may be the `plain` one.

    The candidates stretch the plane in any direction, and put unevenly stepped axes on a
    logarithmic scale. One is taken only if it is both far likelier and clearly different.
    """
    square = replace(plain, matrix=np.eye(2))
    search = _Search(points, values, square)
    if not search.kernels:
        return plain
    first = search.trial(plain)
    starts = [first]
    is_narrow = not has_like_extents(plain.matrix.diagonal())
    if is_narrow and search.gaps(square) <= search.most_gaps(plain):
        starts = [max(first, search.trial(square))]
    for bends in list(product(*map(_bends, square(points).T)))[1:]:
        starts.append(search.trial(replace(square, bends=np.array(bends))))
    best = max(map(search.climb, starts))
    stretch = np.linalg.cond(np.linalg.solve(plain.matrix, best.metric.matrix))
    is_different = stretch > NOTICEABLE or best.metric.bends.any()
    is_likelier = best.likelihood - first.likelihood > np.log(_ODDS)
    return best.metric if is_different and is_likelier else plain


def lines_moved_together(
    cover: Cover, points: np.ndarray, likeliest: Metric, plain: Metric
) -> Metric | None:
    """A metric that narrows the gaps between parallel lines of points, or None if there are none.

    A gap of k steps along a line becomes one of at least √k. The less the steps from each point to
    its nearest neighbour agree in direction, the less is changed. The `likeliest` metric may have
    closed the gaps already. If not, its slant across them is a guess, so we start from `plain`.
    """
    rows = np.concatenate([cover.neighbourhoods[index].core for index in cover.sample])
    triangles = cover.mesh.triangles[np.isin(cover.mesh.triangles, rows).any(axis=1)]
    near, moved = np.unique(triangles), None
    for metric in (likeliest, plain):
        sites = metric(points)
        steps, nearest = KDTree(sites[near]).query(sites[rows], [2])
        directions = (sites[near[nearest[:, 0]]] - sites[rows]) / steps
        (least, most), axes = np.linalg.eigh(directions.T @ directions / len(rows))
        gap = 2 * np.median(gap_radii(sites, triangles)[rows]) / np.median(steps)
        across, along = np.ptp(sites @ axes, axis=0)
        factor = min(gap**0.5, _NARROWEST * max(1, across / along)) ** (most - least)
        if factor <= NOTICEABLE:
            break
        matrix = metric.matrix @ axes @ np.diag([1 / factor, 1]) @ axes.T
        moved = replace(metric, matrix=matrix / np.abs(matrix).max())
    return moved


def _bends(unit: np.ndarray) -> list[float]:
    """No bend, and the one that evens out an axis's steps if they are clearly uneven."""
    steps = np.unique(unit)
    steps = steps[np.linspace(0, len(steps) - 1, min(len(steps), _POINTS)).astype(int)]
    even = np.linspace(0, 1, len(steps))
    if len(steps) < 4:  # Some bend makes any three steps even.
        return [0]
    amount = minimize_scalar(lambda b: np.sum((bend(steps, b) - even) ** 2), bounds=_BENDS).x
    return [0, amount] if abs(amount) > 2 * np.log(NOTICEABLE) else [0]


class _Search:
    """The likelihood of metrics on samples of the data, each with its own variance and nugget."""

    def __init__(self, points: np.ndarray, values: np.ndarray, square: Metric) -> None:
        self.samples = [(points[rows], values[rows]) for rows in samples(square(points), _POINTS)]
        # Likelihoods can be compared only if all kernels leave out the same polynomials.
        degree = 2 if len(points) >= 12 else 1
        kernels = [k for k in LADDER if k.power % 2 == 1 and k.degree <= degree]
        self.kernels = [replace(k, degree=degree) for k in kernels if len(points) > 3]

    def trial(self, metric: Metric, kernel: Kernel | None = None) -> _Trial:
        """The likelihood of a metric, with the given kernel or else with the best one."""
        if kernel is None:
            return max(self.trial(metric, kernel) for kernel in self.kernels)
        spectra = [Spectrum(kernel, [(metric(points), values)]) for points, values in self.samples]
        return _Trial(sum(s.likeliest()[1] for s in spectra if len(s)), metric, kernel)

    def gaps(self, metric: Metric) -> float:
        """The distance from places among the points to the nearest, over that between neighbours.

        It is about 1 for random points, and large for close points on lines that lie far apart.
        """
        points = self.samples[0][0]
        shares = np.random.default_rng(0).random((4, len(points), 1))
        places = points + shares * ([np.roll(points, k, axis=0) for k in range(1, 5)] - points)
        tree = KDTree(metric(points))
        to_nearest = tree.query(metric(places.reshape(-1, 2)))[0]
        return float(to_nearest.mean() / tree.query(tree.data, [2])[0].mean())

    def most_gaps(self, start: Metric) -> float:
        """The widest gaps that a search may reach.

        Likelihood sees only the points. It gains by moving lines of points apart until they have
        nothing to do with each other, and then nothing holds the surface between them.
        """
        return _GAP_GROWTH * max(1, self.gaps(start))

    def climb(self, start: _Trial) -> _Trial:
        """A compass search from a start, in ever smaller steps."""
        best, most = start, self.most_gaps(start.metric)
        for factor in NOTICEABLE ** np.array([2, 1, 0.5]):
            before = best
            while True:
                around = [m for m in _around(best.metric, factor) if self.gaps(m) <= most]
                trials = [self.trial(metric, best.kernel) for metric in around]
                found = max(trials, default=best)
                # A gain of less than 1 is what chance gives.
                if found.likelihood < best.likelihood + 1:
                    break
                best = found
            if best is not before:
                best = self.trial(best.metric)
            elif best is start and not best.metric.bends.any():
                break  # The top is less than half a step away, which is no clear difference.
        return best


def _around(metric: Metric, factor: float) -> list[Metric]:
    """The metric stretched by a factor along each axis and diagonal, and bent more and less."""
    around = []
    for direction in np.array([[1, 0], [0, 1], [0.5**0.5, 0.5**0.5], [0.5**0.5, -(0.5**0.5)]]):
        matrix = metric.matrix @ (np.eye(2) + (factor - 1) * np.outer(direction, direction))
        if np.linalg.cond(matrix) <= max(MOST_STRETCH, np.linalg.cond(metric.matrix)):
            around.append(replace(metric, matrix=matrix / np.abs(matrix).max()))
    for change in np.log(factor) * np.eye(2)[metric.bends != 0]:
        around += [
            replace(metric, bends=(metric.bends + sign * change).clip(*_BENDS)) for sign in (1, -1)
        ]
    return around


def samples(unit: np.ndarray, count: int) -> list[np.ndarray]:
    """Random rows from the whole square, and from ever smaller windows around one point of it.

    So the structure of the data is seen at every scale, down to that of neighbouring points.
    """
    random = np.random.default_rng(0)
    rows = np.lexsort(unit.T)  # The order of the rows must not matter.
    centre = unit[rows[np.sum((unit[rows] - np.median(unit, axis=0)) ** 2, axis=1).argmin()]]
    # Rounding breaks the ties on a grid in the same way, whatever the units.
    rows = rows[np.argsort(np.abs(unit[rows] - centre).max(axis=1).round(9), kind="stable")]
    scales = 1 + round(np.log10(max(1, len(rows) / count)))
    sizes = np.geomspace(len(rows), count, scales).round().astype(int)
    return [random.permutation(rows[:size])[:count] for size in sizes]
