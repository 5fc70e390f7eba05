"""Taking noise out of values: the models that allow for it, and the function that each makes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..holes import gap_radii, loose_triangles, triangle_sides
from ..local.blend import Blend, divide
from ..local.kernels import CUBIC, LADDER, QUINTIC, Kernel
from ..local.neighbourhoods import evenly, surround
from ..local.polyharmonic import Frame, LocalSystem
from ..progress import Progress
from .distance import samples
from .model import Model
from .score import Candidate, CrossValidation, Ranking
from .spectrum import LEAST_RIDGE, Spectrum

# Up to this many points, one fit is quicker than the parts that would cover them.
_ONE_PART = 800
# Past that, the most points in a part, and the spacings by which parts overlap.
_PART, _BAND = 260, 5
# The likelihood sees so many neighbourhoods, and samples of so many points at larger scales.
_PATCHES, _SAMPLE = 5, 256
# Widths double from the spacing of the points, which a spline can just follow, to this many extents
# of the data, where a kernel is all but a polynomial.
_WIDEST = 16
# Noise of less than this share of the error leaves the choice of a kernel as it is.
_SLIGHT = 1 / 4
# What the logarithm of the likelihood must gain for half the width, and for a sharp tip.
_HALF_WIDTH, _TIP = 1, 2
# Of two kernels that predict alike, the smoother gives the better derivatives. Here the noise makes
# up most of every score, so the preference is slight: this factor for each step in smoothness.
_SMOOTHER = 0.98
# Along tracks the likelihood misleads, so a tip that it rejects may still win, by a clear margin.
_UNLIKELY = 1.15
# The noise in a sample differs from its standard deviation by chance, so it may be this far off.
_SLACK = 0.03
# Points are pooled in a cell if the model bends across it by this share of their mean's variance.
_FLAT = 0.3
# The largest cells, as a share of the data's width. One part can hold them all.
_LARGEST_CELL = 1 / 24


class Smoother:
    """Heights at the points of a test, and their likeliest model with each kernel."""

    def __init__(self, test: CrossValidation, heights: np.ndarray, exact: Ranking) -> None:
        """The metric is that of the `exact` model, and the kernels are its rivals."""
        self.metric, self.heights = exact.model.metric, heights
        self.sites = self.metric(test.points)
        # Noise hides what the kernels beyond r⁵ gain, unless one of those has won.
        kernels = [c.model.kernel for c in exact.rivals if c.model.kernel.power <= QUINTIC.power]
        kernels = list(dict.fromkeys([*kernels, exact.model.kernel]))
        self._patches = list(test.members.values())
        sets = evenly(self._patches, _PATCHES)
        sets += samples(self.sites, _SAMPLE) if len(self._patches) > 1 else []
        gap = np.median(gap_radii(self.sites, loose_triangles(self.sites)))
        widths = gap * 2 ** np.arange(1, np.log2(_WIDEST * np.ptp(self.sites, axis=0).max() / gap))
        pilot = self._spectrum(CUBIC, sets)
        if (
            test.has_chains
            and len(pilot)
            and pilot.misfit(pilot.likeliest()[0]) < _SLIGHT * exact.error
        ):
            # The error lies between lines of points, where they cannot show a wide kernel to swing.
            kernels, widths = [exact.model.kernel], np.array([gap])
        self._candidates = [c for kernel in kernels for c in self._tried(kernel, widths, sets)]

    def candidates(self, noise: float | None) -> list[Candidate]:
        """The likeliest models, or those that come nearest to moving the heights by `noise`."""
        listed = self._candidates
        if noise and listed:
            listed = [replace(c, model=self._matched(c.model, noise)) for c in listed]
            ratios = np.array([c.model.noise / noise for c in listed]).clip(1e-300)
            misses = np.abs(np.log(ratios))
            listed = [listed[k] for k in np.flatnonzero(misses <= misses.min() + _SLACK)]
        return listed or [Candidate(Model(self.metric, LADDER[0]))]

    def fit(self, model: Model, progress: Progress) -> tuple[Blend, np.ndarray]:
        """A model's function, and how much more it would miss each height if that were left out."""
        pool = self._pools(model)
        counts = np.bincount(pool)
        x, y, means = (np.bincount(pool, part) / counts for part in (*self.sites.T, self.heights))
        sites, fits, shifts = np.column_stack([x, y]), [], np.zeros(len(counts))
        parts, root = divide(sites, _PART if len(sites) > _ONE_PART else _ONE_PART, _BAND)
        edges = triangle_sides(loose_triangles(sites))
        for near in progress(surround(parts, sites, edges), "Smoothing"):
            frame = Frame(sites[near.members], near.size)
            system = LocalSystem(frame, model.kernel, model.nugget, counts[near.members])
            fits.append(fit := system.fit(means[near.members, None]))
            weights = fit.weights[: near.size, 0]
            left_out = np.nan_to_num(system.errors(fit, near.size, sites[:0])[0]) ** 0.5
            misses = system.ridge * weights / counts[near.core]
            shifts[near.core] = np.copysign(left_out, weights) - misses
        return Blend(fits, root, model.kernel, model.nugget), (shifts / counts)[pool]

    def _spectrum(self, kernel: Kernel, sets: list[np.ndarray]) -> Spectrum:
        return Spectrum(kernel, [(self.sites[rows], self.heights[rows]) for rows in sets])

    def _tried(self, kernel: Kernel, widths: np.ndarray, sets: list[np.ndarray]) -> list[Candidate]:
        """A kernel rounded as widely as the values allow, and as it is, with their nuggets."""
        if not len(spectrum := self._spectrum(kernel, sets)):
            return []
        nugget, likelihood = spectrum.likeliest()
        plain = rounded = Model(self.metric, kernel, nugget)
        for width in widths if kernel.is_singular else []:
            wider = replace(kernel, width=float(width))
            nugget, found = self._spectrum(wider, sets).likeliest()
            if found < likelihood - (_TIP if rounded is plain else _HALF_WIDTH):
                break
            rounded, likelihood = Model(self.metric, wider, nugget), found
        factor = _SMOOTHER ** (min(kernel.power, 3) - rounded.kernel.is_singular)
        return [Candidate(rounded, factor)] + [Candidate(plain, _UNLIKELY)] * (rounded is not plain)

    def _matched(self, model: Model, noise: float) -> Model:
        """The model with the nugget nearest to its own that moves the heights by about `noise`."""
        spectrum = self._spectrum(model.kernel, self._patches)
        least, most = spectrum.nuggets_for(noise * np.array([1 - _SLACK, 1 + _SLACK]))
        rounding = LEAST_RIDGE * model.kernel.width**model.kernel.power
        nugget = float(max(np.clip(model.nugget, least, most), rounding))
        return replace(model, nugget=nugget, noise=spectrum.misfit(nugget))

    def _pools(self, model: Model) -> np.ndarray:
        """A number for each point, the same for those that are fitted through their mean.

        Among many noisy points a model averages over more of them than one part holds. Pooling
        lets each part reach that far.
        """
        count = len(self.sites)
        pools, largest = np.arange(count), _LARGEST_CELL * np.ptp(self.sites, axis=0).min()
        if count > _ONE_PART:
            if model.kernel.degree > 1:  # Its variance says nothing of how its quadratics bend.
                model = next(c.model for c in self._candidates if c.model.kernel.name == CUBIC.name)
            for level, size in enumerate(largest / 2.0 ** np.arange(8, -1, -1), start=1):
                _, cell, counts = np.unique(self.sites // size @ [1, 1j], False, True, True)
                # The variance of a second difference with steps of this size.
                bending = model.kernel(np.array([0, 1.0, 4]) * size**2) @ [6, -8, 2]
                is_flat = counts[cell] * bending <= _FLAT * model.nugget
                pools[is_flat] = level * count + cell[is_flat]
        return np.unique(pools, return_inverse=True)[1]
