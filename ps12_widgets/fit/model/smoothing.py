"""Taking noise out of values, by polyharmonic smoothing splines on overlapping discs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ..local.kernels import LADDER, Kernel
from ..local.neighbourhoods import Cover
from ..local.polyharmonic import Frame, LocalFit, LocalSystem
from ..progress import Progress
from .evidence import sample
from .spectrum import LEAST_RIDGE, Spectrum
from .trials import inner_mean

# The points in a disc. Noise averages out over many more points than interpolation needs.
_DISC = 300
# Every point lies within this share of some disc's radius, where the rim is not felt.
_WELL_INSIDE = 0.6
# Up to this many points, one disc is quicker than the seven or so that would cover them.
_ONE_DISC = 800
# Charging more than 1 for a degree of freedom keeps cross-validation from chasing the noise.
_FREEDOM_COST = 1.2


@dataclass(frozen=True)
class Smoothed:
    """Smoothed values, their kernel, and their RMS error at points that are left out, or NaN."""

    values: np.ndarray
    kernel: Kernel
    left_out: float


@dataclass(frozen=True)
class _Disc:
    members: np.ndarray
    weights: np.ndarray


def denoise(
    cover: Cover, points: np.ndarray, values: np.ndarray, misfit: float | None, progress: Progress
) -> Smoothed:
    """Smooth values that differ from the given ones by about `misfit`, root mean square.

    `points` are the vertices of the cover, where distances are measured.
    With no `misfit`, the amount is the likeliest one. Cross-validation decides the kernel.
    """
    discs = _discs(points)
    tested = [discs[index] for index in sample(len(discs))]
    # Discs overlap and are large, so a third of the usual sample tells as much.
    tried = tested[::3]
    sets = [(points[disc.members], values[disc.members]) for disc in tried]
    kernels = LADDER[:5] if misfit is None else LADDER[2:5]
    spectra = [s for s in (Spectrum(kernel, sets) for kernel in kernels) if len(s)]
    if not spectra:
        return Smoothed(values, LADDER[0], np.nan)

    def smooth(disc: _Disc, kernel: Kernel, nugget: float) -> tuple[LocalSystem, LocalFit]:
        frame = Frame(points[disc.members], len(disc.members))
        system = LocalSystem(frame, kernel, max(nugget, LEAST_RIDGE * frame.radius**kernel.power))
        return system, system.fit(values[disc.members, None])

    def left_out(some: list[_Disc], kernel: Kernel, nugget: float) -> float:
        fits = (smooth(disc, kernel, nugget) for disc in some)
        squares = [system.errors(fit, len(fit.weights), points[:0])[0] for system, fit in fits]
        return inner_mean(cover, _blended(some, squares, len(points))) ** 0.5

    if misfit is None:
        trials = [(spectrum, spectrum.likeliest()[0]) for spectrum in spectra]
        spectrum, nugget = min(trials, key=lambda t: left_out(tried, t[0].kernel, t[1]))
    else:
        trials = [(spectrum, spectrum.nugget_for(misfit)) for spectrum in spectra]
        # A kernel whose polynomials alone come nearer to the values cannot smooth that much.
        reach = min(misfit, max(spectrum.misfit(nugget) for spectrum, nugget in trials))
        trials = [trial for trial in trials if trial[0].misfit(trial[1]) >= 0.99 * reach]
        spectrum, nugget = min(trials, key=lambda trial: _generalized_error(*trial))

    removed = []
    for disc in progress(discs, "Smoothing"):
        system, fit = smooth(disc, spectrum.kernel, nugget)
        removed.append(system.ridge * fit.weights[:, 0])
    smoothed = values - _blended(discs, removed, len(points))
    return Smoothed(smoothed, spectrum.kernel, left_out(tested, spectrum.kernel, nugget))


def _generalized_error(spectrum: Spectrum, nugget: float) -> float:
    """The square root of the generalized cross-validation score."""
    spare = 1 - _FREEDOM_COST * spectrum.freedom(nugget)
    return spectrum.misfit(nugget) / spare if spare > 0 else np.inf


def _blended(discs: list[_Disc], parts: list[np.ndarray], count: int) -> np.ndarray:
    """The weighted mean of the discs' numbers at each point, or NaN if it is well inside none."""
    members = np.concatenate([disc.members for disc in discs])
    weights = np.concatenate([disc.weights for disc in discs])
    total = np.bincount(members, weights, count)
    total[total < _weight(_WELL_INSIDE)] = np.nan
    return np.bincount(members, weights * np.concatenate(parts), count) / total


def _weight(radius: np.ndarray | float) -> np.ndarray:
    return (1 - np.square(radius)) ** 3


def _discs(points: np.ndarray) -> list[_Disc]:
    """Discs of equally many points, such that every point is well inside one."""
    if len(points) <= _ONE_DISC:
        return [_Disc(np.arange(len(points)), np.ones(len(points)))]
    tree, discs = KDTree(points), []
    covered = np.zeros(len(points), bool)
    for centre in np.lexsort(points.T).tolist():
        if not covered[centre]:
            distances, members = tree.query(points[centre], _DISC)
            radii = distances / distances[-1]
            covered[members[radii < _WELL_INSIDE]] = True
            discs.append(_Disc(members, _weight(radii)))
    return discs
