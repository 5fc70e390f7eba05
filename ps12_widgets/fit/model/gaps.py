"""Testing fits as far from the data as the gaps between the points are wide."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from ..local.kernels import Kernel
from .evidence import CLEAR, sample
from .spectrum import LEAST_RIDGE, Spectrum
from .trials import PROBES, Measured


class Gaps:
    """Holes to cut in the data, each as wide as the gap at some place between the points.

    A hole is centred on the point nearest to that place. Among evenly spread points it holds that
    point alone, and this is leave-one-out cross-validation. `are_wide` says whether holes usually
    hold several, and `radius` is their median radius.
    """

    def __init__(self, data: Measured) -> None:
        self.data, self._holes = data, {}
        sizes: list[int] = []
        for index in sample(len(data.cover))[::2]:
            sites, probes = (
                data.points[data.cover.neighbourhoods[index].members],
                data.probes(index),
            )
            self._holes[index] = KDTree(sites).query(probes[:: len(probes) // PROBES])
            sizes += map(len, _inside(sites, *self._holes[index]))
        self.are_wide = bool(np.median(sizes) > CLEAR)
        self.radius = float(np.median(np.concatenate([r for r, _ in self._holes.values()])))

    def error(self, kernel: Kernel, nugget: float = 0) -> float:
        """The mean squared error at the centres of the holes, when each is cut out in turn."""
        errors = []
        for index, (radii, centres) in self._holes.items():
            system, members = self.data.system(index, kernel, nugget)
            holes = _inside(self.data.points[members], radii, centres)
            errors += [e[0] for e in system.errors_in_holes(self.data.values[members, 0], holes)]
        return float(np.mean(np.square(errors)))

    def with_noise(self, kernel: Kernel) -> tuple[float, float]:
        """The likeliest nugget and the error with it, which is infinite if there is no noise.

        A spline must still meet the values, so what the fit misses them by counts as error too.
        """
        data = self.data
        sets = [data.cover.widened(index) for index in sample(len(data.cover))[::4]]
        spectrum = Spectrum(kernel, [(data.points[rows], data.values[rows, 0]) for rows in sets])
        if len(spectrum):
            nugget = spectrum.likeliest()[0]
            if (missed := spectrum.misfit(nugget) ** 2) > LEAST_RIDGE:
                return nugget, self.error(kernel, nugget) + missed
        return 0.0, np.inf


def _inside(sites: np.ndarray, radii: np.ndarray, centres: np.ndarray) -> list[np.ndarray]:
    """The sites within a radius of each centre, which is one of them and comes first."""
    distances = cdist(sites[centres], sites)
    counts = np.sum(distances <= radii[:, None], axis=1)
    return [row[:count] for row, count in zip(distances.argsort(), counts, strict=True)]
