"""The candidate models of each method, and the choice among them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..local.kernels import CUBIC, LADDER, QUINTIC, THIN_PLATE, Kernel
from ..local.meshes import Meshes
from ..local.metric import Metric
from ..progress import Progress
from .distance import likeliest_metric, lines_moved_together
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


def choose(meshes: Meshes, heights: np.ndarray, method: str, progress: Progress) -> Ranking:
    """The best model for heights between -1 and 1, which belong to the points in use."""
    points, plain = meshes.points[meshes.used], meshes.plain
    likeliest = plain if method == "energy" else likeliest_metric(points, heights, plain)
    cover = meshes.mesh_for([likeliest])[1]
    test = CrossValidation(cover, points, heights, likeliest)
    metrics = [plain] if likeliest is plain else [plain, likeliest]
    listed = [found for metric in metrics for found in candidates(test, metric, method)]
    if method == "auto" and (moved := lines_moved_together(points, cover.mesh.triangles, plain)):
        listed += [Candidate(Model(moved, k), _SAFE * _SMOOTHER[k]) for k in (THIN_PLATE, CUBIC)]
    return test.rank(listed, progress)


def candidates(
    test: CrossValidation, metric: Metric, method: str, kernels: Sequence[Kernel] = LADDER
) -> list[Candidate]:
    """The method's models in one metric, with those of its kernels that are among `kernels`.

    Along a line of close points, even the rounding of the values makes them look rough. So "auto"
    also tries a smooth kernel that allows for noise.
    """
    factors = KERNELS[method]
    found = [Candidate(Model(metric, k), factors[k]) for k in factors if k in kernels]
    if method == "auto" and QUINTIC in kernels:
        some = list(test.members.values())[::3]
        spectrum = Spectrum(QUINTIC, [(metric(test.points[k]), test.heights[k]) for k in some])
        if len(spectrum):
            nugget = spectrum.likeliest()[0]
            if (noise := spectrum.misfit(nugget)) ** 2 > LEAST_RIDGE:
                found.append(Candidate(Model(metric, QUINTIC, nugget, noise)))
    return found
