"""A spline that is being given a shape, by the least change near the places where it lacks it."""

from __future__ import annotations

import numpy as np

from ...geometry.plane import dot
from ...geometry.topology import HEAD, TAIL
from ...geometry.triangulation import Triangulation
from ...spline import simplex
from ...spline.spline import Spline
from ..local.neighbourhoods import partition
from ..progress import Progress
from .conditions import TOLERANCE, Conditions, corner_controls, even_scale, misses
from .program import around, nearest_heights
from .wishes import Wishes

# Pressing a surface up in one place can throw it far up in another. So control points that are
# moved may pass the highest and the lowest value by only this share of the values' range.
_OVERSHOOT = 0.05


class Draft:
    """One component's flat `coefficients`, and how far each triangle `misses` its conditions.

    `known` (V, 3) has the value and the slopes to be met at the first vertices, or NaN. At the
    vertices listed in `flat`, all derivatives are held at 0.
    """

    def __init__(self, wishes: Wishes, free: Spline, known: np.ndarray) -> None:
        self.wishes, self.free, self.known = wishes, free, known
        self.coefficients = np.concatenate([free.vertex_data.ravel(), free.edge_data.ravel()])
        self.conditions = self._free_conditions = Conditions(wishes, free.mesh)
        self._free_coefficients = self.coefficients.copy()
        ends = _extremes(free, known)
        values = free.vertex_data[free.mesh._used, 0]
        self.span = np.ptp(values) or np.ptp(ends) or abs(ends[0]) or 1.0
        self._caps = ends.clip(*wishes.limits) + _OVERSHOOT * self.span * np.array([-1, 1])
        # Each triangle's number in the free spline's mesh, or -1 for one that was added.
        self._origin = np.arange(len(free.mesh.triangles))
        self.misses = np.zeros(len(self._origin))
        self.misses[self.conditions.broken(self._origin, self.coefficients, self.span)] = np.inf
        self.effort = 0  # How many conditions the solver has been given.
        self._was_broken, self.flat = self.is_broken, np.arange(0)

    @property
    def is_broken(self) -> np.ndarray:
        return self.misses > 0

    def culprits(self) -> np.ndarray:
        """The broken triangles, less those that a far worse neighbour has only dragged along."""
        broken = np.flatnonzero(self.is_broken)
        corners, missed = self.mesh.triangles[broken], self.misses[broken]
        worst = np.zeros(len(self.mesh.points))
        np.maximum.at(worst, corners, missed[:, None])
        is_culprit = missed >= worst[corners].max(axis=1) / 2
        return broken[is_culprit][np.argsort(-missed[is_culprit])]

    @property
    def mesh(self) -> Triangulation:
        return self.conditions.mesh

    def spline(self) -> Spline:
        return Spline(self.mesh, *self._tables(self.coefficients))

    def flatten(self) -> None:
        """Make the broken surface flat at the data that lie on a bound, and hold it so.

        It must be level there in any case. The solver would find much the same, but slowly, as
        such conditions leave it no room. At the boundary, a surface may leave its bound at a slope.
        """
        mesh, values = self.mesh, np.full(len(self.mesh.points), np.nan)
        values[: len(self.known)] = self.known[:, 0]
        is_on_bound, corners = np.isin(values, self.wishes.limits), mesh.triangles[self.is_broken]
        is_flat = is_on_bound & np.isin(np.arange(len(values)), corners)
        is_flat[mesh.edges[mesh.edge_triangles[:, 1] < 0]] = False
        is_level = is_on_bound[corners[:, 0]] & (np.ptp(values[corners], axis=1) == 0)
        is_flat[corners[is_level]] = True
        at_vertices, at_edges = self._tables(self.coefficients)
        at_vertices[is_flat[:, None] & ~self._tables(self._is_fixed())[0]] = 0
        at_edges[is_flat[mesh.edges].all(axis=1)] = 0
        self.flat = np.flatnonzero(is_flat)
        if len(moved := np.flatnonzero(is_flat[mesh.triangles].any(axis=1))):
            self._check(moved, *self._aims(moved)[1:])

    def mend(self, rings: int, size: int, progress: Progress, sparing: bool = False) -> None:
        """Solve for the broken triangles and some rings around them, `size` triangles at a time.

        The unknowns are the data at their vertices, and on all edges from those. A `sparing` pass,
        which is for bounds alone, leaves out the vertices that are not at fault.
        """
        mesh, region = self.mesh, np.flatnonzero(self.is_broken)
        if not len(region):
            return
        for _ in range(rings):
            region = around(mesh, region)
        blocks = partition(
            mesh.points[mesh.triangles].mean(axis=1) * even_scale(mesh), region, size
        )
        is_fixed, is_waiting = self._is_fixed(), self.is_broken
        for block in progress(blocks, "Keeping the shape"):
            is_waiting[block] = False
            touched = around(mesh, block)
            touched = touched[~is_waiting[touched]]
            vertices = self._at_fault(block) if sparing else mesh.triangles[block]
            corners = np.isin(mesh.triangles[touched], vertices)
            sides = np.isin(mesh.triangle_edges[touched], mesh.triangle_edges[block])
            sides |= corners[:, TAIL] | corners[:, HEAD]
            is_free = np.hstack([corners.repeat(10, axis=1), sides.repeat(3, axis=1)])
            unknowns = np.unique(self.conditions.numbers(touched)[is_free])
            self._solve(touched[sides.any(axis=1)], unknowns[~is_fixed[unknowns]])

    def move_to(self, mesh: Triangulation, kept: np.ndarray) -> None:
        """Go on with a finer mesh, whose first triangles are those `kept` of the present one."""
        old_mesh, (old_vertices, old_edges) = self.mesh, self._tables(self.coefficients)
        self.conditions = Conditions(self.wishes, mesh)
        self.coefficients = np.zeros(10 * len(mesh.points) + 3 * len(mesh.edges))
        (at_vertices, at_edges), count = self._tables(self.coefficients), len(old_vertices)
        at_vertices[:count] = old_vertices
        at_vertices[count:, 0] = self._free_values(mesh.points[count:])
        at_edges[mesh.triangle_edges[: len(kept)]] = old_edges[old_mesh.triangle_edges[kept]]
        added = len(mesh.triangles) - len(kept)
        self._origin = np.append(self._origin[kept], np.full(added, -1))
        self.misses = np.append(self.misses[kept], np.full(added, np.inf))

    def _at_fault(self, triangles: np.ndarray) -> np.ndarray:
        """The vertices whose own control points are out of limits in some triangles."""
        heights = self.conditions.measures(triangles, self.coefficients)
        low, high = self._aims(triangles)[1:]
        is_out = np.maximum(low - heights, heights - high) > TOLERANCE * self.span
        return self.mesh.triangles[triangles][is_out @ corner_controls()]

    def _solve(self, touched: np.ndarray, unknowns: np.ndarray) -> None:
        """Choose some coefficients again, for the sake of the triangles that they reach."""
        conditions, span = self.conditions, self.span
        aim, low, high = self._aims(touched)
        if len(unknowns):
            # Starting from a level surface keeps the program's numbers as small as the values.
            is_value = (unknowns % 10 == 0) & (unknowns < 10 * len(self.mesh.points))
            values = self.coefficients[unknowns].clip(*self._caps).clip(*self.wishes.limits)
            self.coefficients[unknowns] = is_value * values
            now = conditions.measures(touched, self.coefficients)
            self.effort += now.size
            self.coefficients[unknowns] += span * nearest_heights(
                conditions.matrix(touched, unknowns),
                (aim - now[:, conditions.is_height]) / span,
                (low - now) / span,
                (high - now) / span,
            )
        self._check(touched, low, high)

    def _check(self, triangles: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
        measures = self.conditions.measures(triangles, self.coefficients)
        self.misses[triangles] = misses(measures, low, high, self.span)

    def _aims(self, triangles: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The control heights to stay near, and the least and the greatest that measures may be."""
        conditions, origin = self.conditions, self._origin[triangles]
        is_new, is_height = origin < 0, conditions.is_height
        aim = self._free_conditions.measures(origin, self._free_coefficients)[:, is_height]
        if is_new.any():
            corners = self.mesh.points[self.mesh.triangles[triangles[is_new]]]
            aim[is_new] = self._free_values(simplex._tables(5, False)[0] @ corners)
        # Where the free spline had the shape, it may stay as it is, even beyond the caps.
        is_mended = is_new | self._was_broken[origin]
        aim[is_mended] = aim[is_mended].clip(*self._caps).clip(*self.wishes.limits)
        low, high = (np.tile(end, (len(aim), 1)) for end in (conditions.low, conditions.high))
        low[:, is_height] = np.minimum(aim, self._caps[0]).clip(*self.wishes.limits)
        high[:, is_height] = np.maximum(aim, self._caps[1]).clip(*self.wishes.limits)
        return aim, low, high

    def _free_values(self, points: np.ndarray) -> np.ndarray:
        """The free spline's values. Rounding can put a point on the boundary just outside it."""
        return np.nan_to_num(self.free(points[..., 0], points[..., 1]), nan=self._caps.mean())

    def _is_fixed(self) -> np.ndarray:
        is_fixed = np.zeros(len(self.coefficients), bool)
        at_vertices = self._tables(is_fixed)[0]
        at_vertices[: len(self.known), :3] = ~np.isnan(self.known)
        at_vertices[self.flat] = True
        return is_fixed

    def _tables(self, flat: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Views of flat coefficients as vertex data and edge data."""
        at_vertices, at_edges = np.split(flat, [10 * len(self.mesh.points)])
        return at_vertices.reshape(-1, 10), at_edges.reshape(-1, 3)


def _extremes(spline: Spline, known: np.ndarray) -> np.ndarray:
    """The lowest and highest value at a vertex, or half way along an edge at a known slope."""
    mesh = spline.mesh
    start, end = np.r_[mesh.edges, mesh.edges[:, ::-1]].T
    slopes = np.zeros(mesh.points.shape)
    slopes[: len(known)] = np.nan_to_num(known[:, 1:])
    rises = dot(slopes[start], mesh.points[end] - mesh.points[start]) / 2
    values = spline.vertex_data[start, 0] + np.array([[0], [1]]) * rises
    return np.array([values.min(), values.max()])
