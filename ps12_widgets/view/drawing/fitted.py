"""Panels for a spline fitted to data: its points on it, and Clough-Tocher beside it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from ...fit.interpolate import Interpolant
from ...geometry.lattice import lattice_points
from ...geometry.triangulation import Triangulation
from ...io.dataset import Dataset
from ...spline.derivatives import gaussian_curvature, mean_curvature
from ...spline.measures import rounding_noise
from .panels import Panel, Range, SampledSurface, points, span
from .surfaces import SYMBOLS, SurfaceCache, jet_readout, quantity_span

Function = Callable[[np.ndarray, np.ndarray], np.ndarray]

MAX_DOTS = 20_000
_STENCIL = np.array([(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, -1), (-1, 1)])


def sampled_jets(function: Function, mesh: Triangulation, level: int) -> np.ndarray:
    """Jets (T, P, 10) on a lattice, up to order 2, of a function that gives only values.

    The differences are taken a little inside each triangle, so none reaches across an edge.
    """
    corners = mesh.points[mesh.triangles]
    sides = corners[:, 1:] - corners[:, :1]
    lattice, step = lattice_points(level)[:, 1:], min(0.01, 0.1 / 2**level)
    inside = lattice + 6 * step * (1 / 3 - lattice)

    def at(places: np.ndarray) -> np.ndarray:
        return function(*np.moveaxis(corners[:, :1] + places @ sides, -1, 0))

    f, right, left, up, down, falling, rising = (at(inside + step * move) for move in _STENCIL)
    first = np.stack([right - left, up - down], axis=-1) / (2 * step)
    uu, vv, across = right + left - 2 * f, up + down - 2 * f, falling + rising - 2 * f
    uv = (uu + vv - across) / 2
    second = np.stack([uu, uv, uv, vv], axis=-1).reshape(*f.shape, 2, 2) / step**2
    inverse = np.linalg.inv(sides)[:, None]

    jets = np.zeros((*f.shape, 10))
    # Rounding can put a point of the hull outside the function's domain.
    values, nearby = at(lattice), f + (first * (lattice - inside)).sum(axis=-1)
    jets[..., 0] = np.where(np.isnan(values), nearby, values)
    jets[..., 1:3] = (inverse @ first[..., None])[..., 0]
    jets[..., 3:6] = (inverse @ second @ inverse.swapaxes(2, 3))[..., [0, 0, 1], [0, 1, 1]]
    return jets


class Fitted:
    """The pictures of one fit. ``make_peer`` builds Clough-Tocher when it is first shown."""

    def __init__(
        self, data: Dataset, spline: Interpolant, make_peer: Callable[[], Function]
    ) -> None:
        self.data, self.spline = data, spline
        self._peer = cache(make_peer)
        self._surfaces = SurfaceCache()
        self._peer_surfaces: dict[tuple[int, str], SampledSurface] = {}
        dots = np.column_stack([data.points, data.values])
        dots = dots if data.triangles is None else dots[np.unique(data.triangles)]
        dots = dots[np.isfinite(dots).all(axis=1)]
        dots = dots[np.random.default_rng(0).permutation(len(dots))[:MAX_DOTS]]
        self._dots = points(dots, "black", size=float(np.clip(60 / len(dots) ** 0.4 - 0.5, 2, 7)))

    def panels(self, level: int, finest: int, colour: str, compare: bool) -> list[Panel]:
        """Both panels have the same ranges, which are those of the level ``finest``."""
        kinds = [self._surface, self._peer_surface] if compare else [self._surface]
        widest = [surface(finest, colour) for surface in kinds]
        heights = span(self._dots.segments[..., 2], *(surface.heights for surface in widest))
        colours: Range = heights
        if colour != "value" and widest[0].colours is not None:
            # Triangles count by their area, or the spikes on slivers would wash out all else.
            areas = self.spline.mesh.areas.cumsum()
            typical = np.searchsorted(areas, areas[-1] * (np.arange(500) + 0.5) / 500)
            bulk = np.percentile(widest[0].colours[typical], [3, 97])
            colours = quantity_span(self.spline, colour, bulk)
        ours = Panel(
            self._surface(level, colour),
            labels=self.data.labels,
            colour_label="" if colour == "value" else SYMBOLS[colour],
            z_range=heights,
            colour_range=colours,
            diverging=colour != "value",
            marks=[self._dots],
        )
        if not compare:
            return [ours]
        peer = self._peer_surface(level, colour)
        return [
            replace(ours, title="C² quintic", note="curvature is continuous"),
            replace(ours, surface=peer, title="Clough-Tocher", note="C¹ cubic: curvature jumps"),
        ]

    def drop_arrays(self) -> None:
        """Forget the sampled surfaces, which are computed again when they are next needed."""
        self._surfaces, self._peer_surfaces = SurfaceCache(), {}

    def readout(self, triangle: int, barycentric: np.ndarray) -> list[list[tuple[str, str]]]:
        """The spline's first and second derivatives at a point."""
        return jet_readout(self.spline.jet_in(triangle, barycentric), self._noise)[1:3]

    @cached_property
    def _noise(self) -> tuple[float, ...]:
        return rounding_noise(self.spline)

    def _surface(self, level: int, colour: str) -> SampledSurface:
        return self._surfaces.get(self.spline, level, "value", colour)

    def _peer_surface(self, level: int, colour: str) -> SampledSurface:
        if (level, colour) not in self._peer_surfaces:
            self._peer_surfaces = {k: s for k, s in self._peer_surfaces.items() if k[1] == colour}
            jets = sampled_jets(self._peer(), self.spline.mesh, level)
            curvature = {"gaussian": gaussian_curvature, "mean": mean_curvature}.get(colour)
            self._peer_surfaces[level, colour] = SampledSurface(
                self.spline.mesh,
                level,
                jets[..., 0],
                slopes=jets[..., 1:3],
                colours=curvature(jets) if curvature else jets[..., 0],
            )
        return self._peer_surfaces[level, colour]
