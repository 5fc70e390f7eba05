"""Choosing the kernel of the local fits by cross-validation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..local.hermite import LocalFits
from ..local.kernels import LADDER, QUINTIC, THIN_PLATE, Kernel
from ..local.metric import Metric
from ..local.neighbourhoods import Cover
from ..local.polyharmonic import Frame, LocalFit, LocalSystem
from ..progress import Progress
from .evidence import CLEAR, sample
from .spectrum import LEAST_RIDGE, LEAST_SQUARE, Spectrum

# Each method's kernels, with a factor on their mean squared errors. The first wins a tie.
CANDIDATES: dict[str, Mapping[Kernel, float]] = {
    # Of two kernels that predict alike, the smoother gives the better derivatives.
    "auto": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER)},
    "rough": {kernel: 0.9**rung for rung, kernel in enumerate(LADDER) if kernel.is_singular},
    # Only the last kernel reproduces quintics, so it is given up only where it fails outright.
    "smooth": {LADDER[-1]: 1} | dict.fromkeys(LADDER[3:-1], 1e3),
    "energy": {THIN_PLATE: 1},
}
# The fewest places between the points at which a fit is judged.
_PROBES = 32
# The kernel for noisy lines of points. Rougher ones sag between the lines, and smoother ones swing.
_BRIDGING = QUINTIC


@dataclass(frozen=True)
class Choice:
    """Local fits to some columns, the kernel of most of them, and their RMS error at a new point.

    If `is_noisy`, the fits pass near the values and not through them. If `is_shapely`, they
    predict so much better than the roughest kernel that their peaks and pits can be believed.
    """

    fits: LocalFits
    columns: np.ndarray
    kernel: Kernel
    expected_error: float
    is_noisy: bool
    is_shapely: bool


@dataclass(frozen=True)
class _Trial:
    """A fit, its mean squared error, and its squared errors at core points that are left out."""

    fit: LocalFit
    score: float
    left_out: np.ndarray


class Contest:
    """The kernels of a method, compared on a sample of the neighbourhoods.

    `values` has shape (V, columns), and the first column is judged. Only those of the method's
    kernels take part that are among `kernels`.
    """

    def __init__(
        self,
        cover: Cover,
        metric: Metric | None,
        values: np.ndarray,
        method: str,
        progress: Progress,
        kernels: Sequence[Kernel] = LADDER,
    ) -> None:
        self.cover, self.metric, self.values = cover, metric, values
        self.method, self.progress = method, progress
        self.points = metric(cover.mesh.points) if metric else cover.mesh.points
        self.handicaps = {k: f for k, f in CANDIDATES[method].items() if k in kernels}
        self.sample = sample(len(cover))
        self.trials = {i: self._try_all(i) for i in progress(self.sample, "Comparing kernels")}
        # The geometric mean picks the best kernel for a typical region, whatever a few others need.
        self.typical = np.exp(np.log([self._scores(t) for t in self.trials.values()]).mean(axis=0))
        self.kernel = list(self.handicaps)[self.typical.argmin()]

    def clearly_beats(self, other: "Contest") -> bool:
        """Whether the winner predicts clearly better than that of a contest in another metric."""
        if self.nugget:
            return CLEAR * self.error_in_gaps < other.error_in_gaps
        return CLEAR * self.typical.min() < other.typical.min()

    def choose(self) -> Choice:
        """Fit every neighbourhood with the winning kernel."""
        kernel, nugget = self.chosen_kernel, self.nugget
        stage = self.progress(range(len(self.cover)), "Fitting neighbourhoods")
        trials = [self._final_trial(index, kernel, nugget) for index in stage]
        errors = np.sqrt([trial.score for trial in trials])
        fits = LocalFits(self.cover, self.metric, [trial.fit for trial in trials], errors)
        left_out = np.empty(len(self.points))
        for neighbourhood, trial in zip(self.cover.neighbourhoods, trials, strict=True):
            left_out[neighbourhood.core] = trial.left_out
        expected = inner_mean(self.cover, left_out)
        if self.has_gaps:
            expected = max(expected, self.error_in_gaps)
            if not kernel.is_singular:
                # It may bridge a hole in a line far better than the gap beside it.
                expected = max(expected, np.nan_to_num(errors**2, posinf=0).mean())
        is_shapely = nugget > 0 or CLEAR**2 * self.typical.min() < self.typical[0]
        is_shapely |= self.method in ("smooth", "energy")
        error = float(np.sqrt(expected))
        return Choice(fits, self.values, kernel, error, nugget > 0, bool(is_shapely))

    def _final_trial(self, index: int, kernel: Kernel, nugget: float) -> _Trial:
        """The winner's fit, unless it is a smooth kernel that rings here, as it does at a cliff.

        The sign of that is an error larger than the worst kernel makes in a typical region.
        """
        known = self.trials.get(index)
        trial = known[kernel] if known and not nugget else self._try(index, kernel, nugget)
        if kernel.is_singular or trial.score <= CLEAR * self._worst_typical:
            return trial
        trials = known or self._try_all(index)
        best = list(trials.values())[self._scores(trials).argmin()]
        return best if CLEAR * best.score < trial.score else trial

    @cached_property
    def _worst_typical(self) -> float:
        return float((self.typical / list(self.handicaps.values())).max())

    @property
    def chosen_kernel(self) -> Kernel:
        """The winner, or the bridging kernel if that does better with a nugget."""
        return _BRIDGING if self._bridging else self.kernel

    @property
    def nugget(self) -> float:
        """The nugget with which to use the bridging kernel, or 0 to use the winner as it is."""
        return self._bridging[0] if self._bridging else 0.0

    @property
    def error_in_gaps(self) -> float:
        """The mean squared error of the chosen fits, as far from the data as the gaps are wide."""
        return self._bridging[1] if self._bridging else self._winner_in_gaps

    @cached_property
    def _winner_in_gaps(self) -> float:
        return self._error_in_gaps(self.kernel, 0)

    @cached_property
    def _bridging(self) -> tuple[float, float] | None:
        """The nugget and the error of the bridging kernel, if it does better than the winner.

        Along a line of close points, even the rounding of the values makes a rough kernel win,
        though it sags between the lines. A smooth kernel with a nugget bridges the gaps. The spline
        must still meet the values, so what that fit misses them by counts as error too.
        """
        is_open = self.method == "auto" and _BRIDGING in self.handicaps
        if not is_open or self.kernel.power > _BRIDGING.power:
            return None
        if not (self.metric or self.has_gaps):
            return None
        members = [self._members(index, is_wide=True) for index in self.sample[::4]]
        spectrum = Spectrum(_BRIDGING, [(self.points[m], self.values[m, 0]) for m in members])
        if not len(spectrum):
            return None
        nugget = spectrum.likeliest()[0]
        if (missed := spectrum.misfit(nugget) ** 2) < LEAST_RIDGE:
            return None
        error = self._error_in_gaps(_BRIDGING, nugget) + missed
        # In a metric of its own, the model is no longer the plain one that needs clear evidence.
        margin = 1 if self.metric else CLEAR
        return (nugget, error) if margin * error < self._winner_in_gaps else None

    def _error_in_gaps(self, kernel: Kernel, nugget: float) -> float:
        """The mean squared error at points that are as far from all others as the gaps are wide."""
        errors = []
        for index, (radii, centres) in self._holes.items():
            system, members = self._system(index, kernel, nugget)
            holes = _around(self.points[members], centres, radii)
            errors += [e[0] for e in system.errors_in_holes(self.values[members, 0], holes)]
        return float(np.mean(np.square(errors)))

    @cached_property
    def _holes(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        """In some neighbourhoods, each probe's distance to the nearest member, and that member."""
        holes = {}
        for index in self.sample[::2]:
            probes = self._probes(index)
            tree = KDTree(self.points[self._members(index)])
            holes[index] = tree.query(probes[:: len(probes) // _PROBES])
        return holes

    @cached_property
    def has_gaps(self) -> bool:
        """Whether the points lie so unevenly that leaving one out tests only a small distance."""
        sizes = [
            len(hole)
            for index, (radii, centres) in self._holes.items()
            for hole in _around(self.points[self._members(index)], centres, radii)
        ]
        return bool(np.median(sizes) > CLEAR)

    @property
    def gap_radius(self) -> float:
        """The typical distance from a place between the points to the nearest of them."""
        return float(np.median(np.concatenate([radii for radii, _ in self._holes.values()])))

    def _scores(self, trials: dict[Kernel, _Trial]) -> np.ndarray:
        found = np.array([trials[k].score * factor for k, factor in self.handicaps.items()])
        # With too few points to judge a kernel, "smooth" takes it and other methods pass it over.
        unjudged = LEAST_SQUARE if self.method == "smooth" else 1e200
        return np.nan_to_num(found, posinf=unjudged, nan=1e200)

    def _try_all(self, index: int) -> dict[Kernel, _Trial]:
        return {kernel: self._try(index, kernel) for kernel in self.handicaps}

    def _try(self, index: int, kernel: Kernel, nugget: float = 0) -> _Trial:
        """Score a kernel half at the data points and half between them.

        Leaving a point out of a ship track tests the fit along the track only, so the error to
        expect in the middle of the triangles counts as well.
        """
        neighbourhood = self.cover.neighbourhoods[index]
        system, members = self._system(index, kernel, nugget)
        fit = system.fit(self.values[members])
        inner = int(np.sum(neighbourhood.rings <= 1))
        at_sites, between = system.errors(fit, inner, self._probes(index))
        score = np.inf if np.isinf(between[0]) else (np.nanmean(at_sites) + between.mean()) / 2
        return _Trial(fit, score + LEAST_SQUARE, at_sites[: neighbourhood.size])

    def _system(self, index: int, kernel: Kernel, nugget: float) -> tuple[LocalSystem, np.ndarray]:
        """A neighbourhood's equations, and the points that they are for."""
        members = self._members(index, is_wide=nugget > 0)
        frame = Frame(self.points[members], self.cover.neighbourhoods[index].size)
        return LocalSystem(frame, kernel, nugget), members

    def _members(self, index: int, is_wide: bool = False) -> np.ndarray:
        return self.cover.widened(index) if is_wide else self.cover.neighbourhoods[index].members

    def _probes(self, index: int) -> np.ndarray:
        """Centres of a neighbourhood's triangles, drawn by area so that a wide gap gets several."""
        mesh, triangles = self.cover.mesh, self.cover.triangles[index]
        triangles = triangles[np.argsort(mesh.areas[triangles], kind="stable")]
        covered = np.cumsum(mesh.areas[triangles])
        count = max(_PROBES, self.cover.neighbourhoods[index].size // 2)
        probed = triangles[np.searchsorted(covered, (np.arange(count) + 0.5) / count * covered[-1])]
        return self.points[mesh.triangles[probed]].mean(axis=1)


def _around(sites: np.ndarray, centres: np.ndarray, radii: np.ndarray) -> list[np.ndarray]:
    """The sites within a radius of each centre, which is one of them and comes first."""
    distances = cdist(sites[centres], sites)
    counts = np.sum(distances <= radii[:, None], axis=1)
    return [row[:count] for row, count in zip(distances.argsort(), counts, strict=True)]


def inner_mean(cover: Cover, squares: np.ndarray) -> float:
    """The mean of the known squared errors at the vertices, or NaN if none is known.

    Leaving out a corner of the hull tests extrapolation, so those count only for want of others.
    """
    known = ~np.isnan(squares)
    inner = known.copy()
    inner[cover.corners] = False
    return float(squares[inner if inner.any() else known].mean()) if known.any() else np.nan
