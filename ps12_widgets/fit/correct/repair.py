"""Bringing a spline back to its local fits where Hermite data alone let it stray.

Derivatives taken at a vertex are carried along all its edges. That goes wrong over long edges, in
slivers and beside close pairs of points. There the data are chosen anew, by least squares against
the local fits.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...spline import elements
from ...spline.space.basis import twelve_split_basis
from ...spline.space.local import data_numbers, to_reference
from ..local.hermite import LocalFits
from ..local.neighbourhoods import partition
from ..progress import Progress
from ..stretch import edge_vectors
from .energy import bending, fattened
from .sweep import BLOCK, sweep

# Barycentric points: three at which to check a triangle, and 36 at which to fit it.
_CHECKS = (1 + 3 * np.eye(3)) / 6
NODES = np.array([(i, j, 7 - i - j) for i in range(8) for j in range(8 - i)]) / 7.6 + 0.2 / 7.6
# A spline may stray by this share of the fit's own error, which adds 4% to that error.
_OF_ERROR = 0.3
# It may also stray by a share of the fit's distance from the flat triangle: hardly at all from a
# smooth kernel, and by a quarter from a singular one or noise, which no quintic can follow.
_OF_SHAPE = np.array([0.003, 0.25])
# Least squares also counts a little bending, as 36 nodes do not fix 39 data, and more of it for a
# singular kernel or noise, which would cause ripples. Triangles are measured as if equilateral.
_STIFFNESS = np.array([1e-7, 3e-5])
_EQUILATERAL = np.array([[[0, 0], [1, 0], [0.5, 0.75**0.5]]])
# Mending a triangle takes as long as fitting ten points, so only the worst so many are mended.
_BUDGET = 2000
# A triangle whose longest side is this many times its shortest is a needle.
_NEEDLE = 200
# Only a triangle that is this many times as long as wide can bend far more than the function that
# it follows, while it hardly strays from it.
_THIN = 5
# So mending also counts bending in the true shape of each triangle, up to this thinness. To bend as
# much as the function ever does costs this share of its squared error, which tells only in slivers.
_THINNEST, _TRUE_STIFFNESS = 1000, 3e-4


@dataclass(frozen=True)
class Repair:
    """The flat `data` of a spline, which are changed in place, and the fits that it should follow.

    `pinned` marks the data that must stay, and `covered` the triangles in which the fits hold.
    """

    mesh: Triangulation
    fits: LocalFits
    data: np.ndarray
    pinned: np.ndarray
    covered: np.ndarray
    progress: Progress

    def mend_strays(self, slack: np.ndarray) -> None:
        """Mend the triangles that stray from the fits by much, for the fits' own errors.

        `slack` is how far the pinned data themselves take each triangle from its fits.
        """
        errors = np.nan_to_num(self.fits.errors, posinf=0)[self._owners].mean(axis=1)
        if self.fits.has_gradients:
            # The spline knows more than a fit to the values does, so it may well be the better one.
            errors *= 10
        triangles = np.arange(len(errors))
        wanted = self.fitted(triangles, _CHECKS)
        shapes = np.abs(wanted - self.data[10 * self.mesh.triangles] @ _CHECKS.T).max(axis=1)
        allowed = _OF_ERROR * errors + _OF_SHAPE[self._is_rough] * shapes + slack + 1e-9
        excess = self.covered * np.abs(self.survey(triangles)[0] - wanted).max(axis=1) / allowed
        if self.fits.are_one_smooth_function:
            thin = np.flatnonzero(self._lengths.max(axis=1) ** 2 > 2 * _THIN * self.mesh.areas)
            data, corners = self.reference(thin), self.mesh.points[self.mesh.triangles[thin]]
            squares = np.einsum("ti,tij,tj->t", data, bending(corners), data)
            excess[thin] = np.maximum(excess[thin], self.covered[thin] * squares / self._most_bent)
        self.mend(worst(excess), self.weights)

    def mend(
        self, strays: np.ndarray, weights: np.ndarray, limits: np.ndarray | None = None
    ) -> np.ndarray:
        """Choose the data of some triangles anew, by least squares with a weight on each one.

        In each triangle, the fits are cut off at the heights ±`limits`. Returns the triangles that
        have changed.
        """
        if not len(strays):
            return strays
        basis = twelve_split_basis(elements.quintic()).values(NODES)
        forms = basis @ basis.T / len(NODES) + _STIFFNESS[:, None, None] * bending(_EQUILATERAL)

        def objective(triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            most = np.inf if limits is None else limits[triangles, None]
            loads = self.fitted(triangles, NODES).clip(-most, most) @ basis.T / len(NODES)
            weight = weights[triangles, None]
            own = forms[self._is_rough[triangles]]
            if self.fits.are_one_smooth_function:
                shapes = fattened(self.mesh.points[self.mesh.triangles[triangles]], _THINNEST)
                square = np.nan_to_num(self.fits.errors[0]) ** 2
                own += _TRUE_STIFFNESS * square / self._most_bent * bending(shapes)
            return weight[..., None] * own, weight * loads

        corners = self.mesh.triangles[strays]
        groups = partition(self.mesh.points[corners].mean(axis=1), np.arange(len(strays)), BLOCK)
        blocks = [np.unique(corners[rows]) for rows in groups]
        sweep(
            self.mesh, self.data, self.pinned, blocks, objective, self.progress, "Mending slivers"
        )
        return np.flatnonzero(np.isin(self.mesh.triangles, corners).any(axis=1))

    def survey(self, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The spline's values (T, 3) at the checks, and its largest size (T,) at the nodes."""
        found, peaks = np.empty((len(triangles), 3)), np.empty(len(triangles))
        basis = twelve_split_basis(elements.quintic()).values(np.vstack([_CHECKS, NODES]))
        for part in chunks(len(triangles), 1024):
            values = self.reference(triangles[part]) @ basis
            found[part], peaks[part] = values[:, :3], np.abs(values[:, 3:]).max(axis=1)
        return found, peaks

    def reference(self, triangles: np.ndarray) -> np.ndarray:
        """The spline's reference data (T, 39) in some triangles."""
        element = elements.quintic()
        data = self.data[data_numbers(element, self.mesh, triangles)]
        return to_reference(element, self.mesh, triangles, data)

    def fitted(self, triangles: np.ndarray, barycentric: np.ndarray) -> np.ndarray:
        """The local fits' values (T, P) at barycentric points of some triangles."""
        return self.fits.values(barycentric @ self.mesh.points[self.mesh.triangles[triangles]])

    @cached_property
    def _most_bent(self) -> float:
        """The largest fxx² + 2 fxy² + fyy² at a vertex. At this size, 1e-6 shows nowhere."""
        second = self.data[: 10 * len(self.mesh.points)].reshape(-1, 10)[:, 3:6]
        return np.max(second**2 @ [1, 2, 1]) + 1e-6

    @cached_property
    def _lengths(self) -> np.ndarray:
        return np.hypot(*edge_vectors(self.mesh).T)[self.mesh.triangle_edges]

    @cached_property
    def weights(self) -> np.ndarray:
        """Triangles count alike, except the needles beside a very close pair of points.

        If the pair's values differ, no data keep those flat, and trying would spoil their
        neighbours.
        """
        stoutness = _NEEDLE * self._lengths.min(axis=1) / self._lengths.max(axis=1)
        return self.covered * np.minimum(1, stoutness) ** 2

    @cached_property
    def _is_rough(self) -> np.ndarray:
        """1 for each triangle with a singular kernel or with noisy values at a corner, else 0."""
        marks = np.array([fit.kernel.is_singular or fit.nugget > 0 for fit in self.fits.fits])
        marks &= not self.fits.are_one_smooth_function
        return marks.astype(np.int8)[self._owners].max(axis=1)

    @property
    def _owners(self) -> np.ndarray:
        return self.fits.owners(self.mesh)[self.mesh.triangles]


def worst(excess: np.ndarray) -> np.ndarray:
    """The triangles whose excess is over 1, or the worst of them if there are too many to mend."""
    over = np.flatnonzero(excess > 1)
    return np.sort(over[np.argsort(-excess[over], kind="stable")[:_BUDGET]])
