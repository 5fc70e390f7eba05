"""Choosing a kernel for each patch by cross-validation."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .domain import Domain
from .kernels import LADDER, THIN_PLATE, Kernel
from .local import LocalFit, LocalSystem
from .progress import Progress

# Each method's kernels, with a factor on their mean squared errors.
CANDIDATES: dict[str, Mapping[Kernel, float]] = {
    # Of two kernels that predict alike, the smoother gives the better derivatives.
    "auto": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER)},
    "rough": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER) if kernel.is_singular},
    "smooth": {kernel: 1 if kernel.degree == 5 else 1e3 for kernel in LADDER[3:]},
    "energy": {THIN_PLATE: 1},
}
_SAMPLE = 24
# A patch leaves the common kernel only for one that is this much better on it.
_DISSENT = 2.0
# Squared errors below this, for values of size 1, are rounding.
_FLOOR = 1e-28


@dataclass(frozen=True)
class Selection:
    """A fit for each patch with its leave-one-out RMS error, and the evidence for the choice."""

    fits: list[LocalFit]
    errors: np.ndarray
    common: Kernel
    expected: dict[Kernel, float]


@dataclass(frozen=True)
class _Trial:
    fit: LocalFit
    left_out: float
    score: float


def select(domain: Domain, values: np.ndarray, method: str, progress: Progress) -> Selection:
    """Fit every patch to values of shape (V, columns), judging by the first column.

    All kernels compete on a sample of the patches. The rest get the winner, and hold a contest of
    their own only where it does worse than it did anywhere in the sample.
    """
    handicaps = CANDIDATES[method]
    count = len(domain.patches)

    def contest(index: int) -> dict[Kernel, _Trial]:
        return {kernel: _try(domain, index, kernel, values) for kernel in handicaps}

    def scores(trials: dict[Kernel, _Trial]) -> np.ndarray:
        found = np.array([trials[kernel].score * factor for kernel, factor in handicaps.items()])
        # Too few points to judge by: "smooth" takes the polynomial through them, others abstain.
        return np.nan_to_num(found, posinf=_FLOOR if method == "smooth" else 1e300, nan=1e300)

    sample = np.linspace(0, count - 1, min(count, _SAMPLE)).astype(int).tolist()
    contests = {index: contest(index) for index in progress(sample, "Comparing kernels")}
    kernels = list(handicaps)
    totals = sum(np.log(scores(trials)) for trials in contests.values())
    rung = (
        len(kernels) - 1 - int(np.argmin(totals[::-1]))
        if method == "smooth"
        else int(np.argmin(totals))
    )
    common = kernels[rung]

    def winner(trials: dict[Kernel, _Trial]) -> _Trial:
        found = scores(trials)
        found[rung] /= _DISSENT
        return trials[kernels[found.argmin()]]

    winners = {index: winner(trials) for index, trials in contests.items()}
    usual = max((t.score for t in winners.values() if t.fit.kernel == common), default=0)
    for index in progress([i for i in range(count) if i not in winners], "Fitting patches"):
        trial = _try(domain, index, common, values)
        winners[index] = trial if trial.score <= usual else winner(contest(index))
    chosen = [winners[index] for index in range(count)]
    expected = {
        kernel: float(np.exp(np.mean([np.log(c[kernel].score) for c in contests.values()]) / 2))
        for kernel in kernels
    }
    errors = np.sqrt([trial.left_out for trial in chosen])
    return Selection([trial.fit for trial in chosen], errors, common, expected)


def _try(domain: Domain, index: int, kernel: Kernel, values: np.ndarray) -> _Trial:
    """Score a kernel half at the data points and half between them.

    Leaving a point out of a ship track tests the fit along the track only, so the error to expect
    in the middle of the triangles counts as well.
    """
    patch, triangles, mesh = domain.patches[index], domain.patch_triangles[index], domain.mesh
    system = LocalSystem(domain.frames[index], kernel)
    fit = system.fit(values[patch.members])
    centres = mesh.points[mesh.triangles[triangles]].mean(axis=1)
    at_sites, between = system.errors(fit, np.count_nonzero(patch.rings <= 1), centres)
    areas = mesh.areas[triangles]
    return _Trial(
        fit, at_sites.mean(), (at_sites.mean() + between @ areas / areas.sum()) / 2 + _FLOOR
    )
