"""The candidate models of each method, and the choice among them."""

from __future__ import annotations

import numpy as np

from ..local.kernels import CUBIC, LADDER, QUINTIC, THIN_PLATE, Kernel
from ..local.meshes import Meshes
from ..local.metric import Metric
from ..progress import Progress
from .distance import MOST_STRETCH, likeliest_metric, lines_moved_together
from .model import Model
from .score import Candidate, CrossValidation, Ranking
from .spectrum import LEAST_RIDGE, Spectrum

# Of two kernels that predict alike, the smoother gives the better derivatives.
_SMOOTHER = {kernel: 0.9**rung for rung, kernel in enumerate(LADDER)}
# The kernels of each method, with a factor on their scores.
KERNELS: dict[str, dict[Kernel, float]] = {
    "auto": _SMOOTHER,
    # Only the last kernel reproduces quintics, so it is given up only where it fails outright.
    "smooth": {LADDER[-1]: 1} | dict.fromkeys(LADDER[3:-1], 1e3),
    "rough": {kernel: factor for kernel, factor in _SMOOTHER.items() if kernel.is_singular},
    "energy": {THIN_PLATE: 1},
}
# Between lines of points, the data say little about any model. One that moves the lines together
# neither sags nor swings there, so another must have half its error to be chosen.
_SAFE = 1 / 4
# An interpolant must still meet the values, so it can allow for noise only up to 1% of their range.
_MOST_NOISE = 0.02


def first_choice(
    meshes: Meshes, heights: np.ndarray, method: str, progress: Progress
) -> tuple[CrossValidation, Ranking]:
    """The test for all models of some heights between -1 and 1, and the best to interpolate."""
    points, plain = meshes.points[meshes.used], meshes.plain
    likeliest = plain if method == "energy" else likeliest_metric(points, heights, plain)
    cover = meshes.mesh_for([likeliest])[1]
    test = CrossValidation(cover, points, likeliest)
    metrics = [likeliest]
    if likeliest is not plain and np.linalg.cond(plain.matrix) <= MOST_STRETCH:
        metrics.insert(0, plain)  # Data that are narrower than any map are in unlike units.
    listed = []
    for metric in metrics:
        listed += [
            Candidate(Model(metric, kernel), factor, is_trusted=method == "smooth")
            for kernel, factor in KERNELS[method].items()
        ]
        if method == "auto" and (test.has_chains or metric is not plain):
            listed += _with_noise(test, heights, metric)
    if method == "auto" and (moved := lines_moved_together(cover, points, likeliest, plain)):
        listed += [Candidate(Model(moved, k), _SAFE * _SMOOTHER[k]) for k in (THIN_PLATE, CUBIC)]
    return test, test.rank(listed, heights, progress)


def _with_noise(test: CrossValidation, heights: np.ndarray, metric: Metric) -> list[Candidate]:
    """A smooth kernel that allows for a little noise, if there is any.

    Among very close points, or in a table, even the rounding of the values makes them look rough.
    """
    some = list(test.members.values())[::3]
    spectrum = Spectrum(QUINTIC, [(metric(test.points[rows]), heights[rows]) for rows in some])
    if len(spectrum):
        nugget = spectrum.likeliest()[0]
        if LEAST_RIDGE**0.5 < (noise := spectrum.misfit(nugget)) < _MOST_NOISE:
            return [Candidate(Model(metric, QUINTIC, nugget, noise), _SMOOTHER[QUINTIC])]
    return []
