"""Choosing a kernel for each patch by cross-validation."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .domain import Domain
from .kernels import LADDER, THIN_PLATE, Kernel
from .local import LocalFit, LocalSystem
from .progress import Progress

# Each method's kernels, with a factor on their mean squared errors. The first wins a tie.
CANDIDATES: dict[str, Mapping[Kernel, float]] = {
    # Of two kernels that predict alike, the smoother gives the better derivatives.
    "auto": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER)},
    "rough": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER) if kernel.is_singular},
    "smooth": {LADDER[-1]: 1} | dict.fromkeys(LADDER[3:-1], 1e3),
    "energy": {THIN_PLATE: 1},
}
_SAMPLE = 24
_PROBES = 32
# A patch leaves the common kernel only for one that is this much better on it.
_DISSENT = 2.0
# Squared errors below this, for values of size 1, are rounding.
_FLOOR = 1e-28


@dataclass(frozen=True)
class Selection:
    """A fit for each patch with the RMS error to expect, and the evidence for the choice."""

    fits: list[LocalFit]
    errors: np.ndarray
    expected: dict[Kernel, float]


@dataclass(frozen=True)
class _Trial:
    fit: LocalFit
    score: float


def select(domain: Domain, values: np.ndarray, method: str, progress: Progress) -> Selection:
    """Fit every patch to values of shape (V, columns), judging by the first column.

    All kernels compete on a sample of the patches. The rest get the winner, and hold a contest of
    their own only where it does clearly worse than it did anywhere in the sample.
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
    rung = int(np.log([scores(trials) for trials in contests.values()]).sum(axis=0).argmin())
    common = kernels[rung]

    def winner(trials: dict[Kernel, _Trial]) -> _Trial:
        found = scores(trials)
        found[rung] /= _DISSENT
        return trials[kernels[found.argmin()]]

    winners = {index: winner(trials) for index, trials in contests.items()}
    usual = max((t.score for t in winners.values() if t.fit.kernel == common), default=0)
    for index in progress([i for i in range(count) if i not in winners], "Fitting patches"):
        trial = _try(domain, index, common, values)
        winners[index] = trial if trial.score <= 2 * usual else winner(contest(index))
    chosen = [winners[index] for index in range(count)]
    expected = {
        kernel: float(np.exp(np.mean([np.log(c[kernel].score) for c in contests.values()]) / 2))
        for kernel in kernels
    }
    errors = np.sqrt([trial.score for trial in chosen])
    return Selection([trial.fit for trial in chosen], errors, expected)


def explain(asked: str, selection: Selection, unit: float) -> tuple[str, str]:
    """The method that was used, and the reason for it, with errors multiplied by `unit`."""
    if asked == "energy":
        return asked, "Method 'energy', as asked: the spline that bends least over the mesh."
    counts = Counter(fit.kernel for fit in selection.fits).most_common()
    errors = [f"{k.name} {unit * e:.3g}" for k, e in selection.expected.items() if np.isfinite(e)]
    method, why = asked, "as asked"
    if asked == "auto":
        method = "rough" if counts[0][0].is_singular else "smooth"
        why = "chosen by cross-validation" if errors else "as there are too few points to compare"
    used = ", ".join(f"{kernel.name} ({count})" for kernel, count in counts)
    reason = f"Method {method!r}, {why}. Local fits, and how many: {used}."
    return method, reason + (f" Typical errors to expect: {', '.join(errors)}." if errors else "")


def _try(domain: Domain, index: int, kernel: Kernel, values: np.ndarray) -> _Trial:
    """Score a kernel half at the data points and half between them.

    Leaving a point out of a ship track tests the fit along the track only, so the error to expect
    in the middle of the triangles counts as well.
    """
    patch, triangles, mesh = domain.patches[index], domain.patch_triangles[index], domain.mesh
    system = LocalSystem(domain.frames[index], kernel)
    fit = system.fit(values[patch.members])
    # Probes are spread by area, so that a wide gap gets several.
    triangles = triangles[np.argsort(mesh.areas[triangles], kind="stable")]
    covered, count = np.cumsum(mesh.areas[triangles]), max(_PROBES, patch.size // 2)
    probed = triangles[np.searchsorted(covered, (np.arange(count) + 0.5) / count * covered[-1])]
    centres = mesh.points[mesh.triangles[probed]].mean(axis=1)
    at_sites, between = system.errors(fit, int(np.sum(patch.rings <= 1)), centres)
    return _Trial(fit, (at_sites + between) / 2 + _FLOOR)
