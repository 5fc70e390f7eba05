"""Carrying a spline on over added vertices, beyond where its local fits can be trusted."""

from __future__ import annotations

import numpy as np

from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...spline import elements
from ...spline.space.local import data_numbers
from ..local.hermite import LocalFits
from ..progress import Progress
from ..stretch import plane_data
from .energy import relax_bending

# A fit is followed beyond the data while it is good to 1% of the range of the values, which is 2.
_GOOD_ENOUGH = 0.02
# Further out, a slope dies away over this many spacings of the data: about as far as a point's
# influence reaches among the data.
_SPACINGS = 3


class Extrapolation:
    """The part of a mesh that the fits do not reach. The mesh starts with the data points.

    `covered` marks the triangles that they do reach, and `unknown` the flat data that belong to no
    such triangle and are not `given`.
    """

    def __init__(self, mesh: Triangulation, fits: LocalFits, given: np.ndarray) -> None:
        self.mesh, self.fits, self.given = mesh, fits, given
        count = len(fits.cover.owner)
        is_reached = np.arange(len(mesh.points)) < count
        for index, rows in enumerate(fits.cover.grouped(fits.owners(mesh)[count:])):
            if len(rows) and np.isfinite(fits.errors[index]):
                errors = fits.fits[index].errors_at(fits.measured(mesh.points[count + rows]))
                is_reached[count + rows] = errors <= max(_GOOD_ENOUGH, fits.errors[index])
        self.covered = is_reached[mesh.triangles].all(axis=1)
        self.unknown = ~given
        for part in chunks(len(covered := np.flatnonzero(self.covered)), 2**14):
            self.unknown[data_numbers(elements.quintic(), mesh, covered[part])] = False

    def fill(self, data: np.ndarray, progress: Progress) -> None:
        """Set the unknown data to those of a plate under tension, about the data's own plane.

        So a plane goes on as a plane, and nothing else grows faster than one.
        """
        if self.covered.all():
            return
        mesh, fits, count = self.mesh, self.fits, len(self.fits.cover.owner)
        block = np.unique(mesh.triangles[~self.covered])
        # The plate may bend the derivatives at its border, except those of a good, smooth fit at a
        # data point. The others hold only over a short distance.
        is_rough = np.array([fit.kernel.is_singular for fit in fits.fits])
        is_rough |= fits.errors > _GOOD_ENOUGH
        loose = block[is_rough[fits.owners(mesh)[block]] | (block >= count)]
        free = self.unknown.copy()
        at_vertices, at_edges = np.split(free, [10 * len(mesh.points)])
        at_vertices.reshape(-1, 10)[loose, 1:] = True
        at_edges.reshape(-1, 3)[np.isin(mesh.edges, loose).any(axis=1)] = True
        free &= ~self.given

        design = np.column_stack([np.ones(count), mesh.points[:count] - mesh.points[0]])
        level, *slope = np.linalg.lstsq(design, data[: 10 * count : 10])[0]
        plane = plane_data(mesh, mesh.points[0], level, np.array(slope))
        rest = np.where(free, 0, data - plane)
        tension = count / fits.cover.mesh.areas.sum() / _SPACINGS**2
        relax_bending(mesh, rest, ~free, [block], progress, tension)
        data[free] = (rest + plane)[free]
