"""Panels for a spline fitted to data: its points on it, and Clough-Tocher beside it."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...fit.request import Fit, FitRequest
from ...functions.differences import Function, sampled_jets
from ...geometry.triangulation import Triangulation
from ...io.dataset import Dataset
from ...spline.derivatives import gaussian_curvature, mean_curvature
from ...spline.measures import rounding_noise
from .panels import Panel, Range, SampledSurface, footprint, points, span
from .surfaces import SYMBOLS, SurfaceCache, bulk, jet_readout, quantity_span

MAX_DOTS = 20_000
# Clough-Tocher on a mesh of its own is drawn with at most this many triangles above level 0.
_PEER_TRIANGLES = 100_000


class Fitted:
    """The pictures of one fit. Clough-Tocher is built when it is first shown.

    ``outliers`` are rows of the data, which are marked in red.
    """

    def __init__(
        self, data: Dataset, request: FitRequest, spline: Fit, outliers: np.ndarray
    ) -> None:
        self._outliers = np.column_stack([data.points[outliers], data.values[outliers]])
        self.data, self.request, self.spline = data, request, spline
        if request.robust:  # A wild value would stretch the axis until the surface looked flat.
            is_outlier = np.isin(np.arange(len(data.values)), outliers)
            self.data = data = replace(data, values=np.where(is_outlier, np.nan, data.values))
        self.drop_arrays()
        dots = np.column_stack([data.points, data.values])
        dots = dots if data.triangles is None else dots[np.unique(data.triangles)]
        dots = dots[np.isfinite(dots).all(axis=1)]
        dots = dots[np.random.default_rng(0).permutation(len(dots))[:MAX_DOTS]]
        if request.domain is not None:
            inside = np.isfinite(spline(*dots[:, :2].T))
            dots = dots[inside] if inside.any() else dots
        self._dots = points(dots, "black", size=float(np.clip(60 / len(dots) ** 0.4 - 0.5, 2, 7)))

    def panels(self, level: int, finest: int, colour: str, compare: bool) -> list[Panel]:
        """Both panels have the same ranges, which are those of the level ``finest``."""
        kinds = [self._surface, self._peer_surface] if compare else [self._surface]
        widest = [surface(finest, colour) for surface in kinds]
        heights = span(self._dots.segments[..., 2], *(surface.heights for surface in widest))
        colours: Range = heights
        if colour != "value" and widest[0].colours is not None:
            typical = np.array(bulk(self.spline.mesh, widest[0].colours, 3))
            colours = quantity_span(self.spline, colour, typical)
        ends = np.array([footprint(surface.mesh) for surface in widest])
        outliers = self._outliers.clip([-np.inf, -np.inf, heights[0]], [np.inf, np.inf, heights[1]])
        marked = [points(outliers, "red", size=10, on_top=True)] if len(outliers) else []
        ours = Panel(
            self._surface(level, colour),
            labels=self.data.labels,
            colour_label="" if colour == "value" else SYMBOLS[colour],
            z_range=heights,
            colour_range=colours,
            diverging=colour != "value",
            marks=[self._dots, *marked],
            plane=list(zip(ends.min(axis=(0, 2)), ends.max(axis=(0, 2)), strict=True)),
        )
        if not compare:
            return [ours]
        peer = replace(ours, surface=self._peer_surface(level, colour), marks=[self._dots])
        return [
            replace(ours, title="C² quintic", note="curvature is continuous"),
            replace(peer, title="Clough-Tocher", note="C¹ cubic: curvature jumps"),
        ]

    def drop_arrays(self) -> None:
        """Forget the sampled surfaces, which are computed again when they are next needed."""
        self._surfaces = SurfaceCache()
        self._peer_surfaces: dict[tuple[int, str], SampledSurface] = {}

    def readout(self, triangle: int, barycentric: np.ndarray) -> list[list[tuple[str, str]]]:
        """The spline's first and second derivatives at a point."""
        return jet_readout(self.spline.jet_in(triangle, barycentric), self._noise)[1:3]

    @cached_property
    def _noise(self) -> tuple[float, ...]:
        return rounding_noise(self.spline)

    @cached_property
    def peer_mesh(self) -> Triangulation:
        """The triangles that Clough-Tocher is drawn on, as it does not leave the points' hull."""
        if self.request.keeps_the_hull:
            return self.spline.mesh
        return self.request.hull_mesh(self.data.points, self.data.values, self.data.triangles)

    @cached_property
    def _peer(self) -> Function:
        return self.request.peer(self.data.points, self.data.values, self.data.triangles)

    def _surface(self, level: int, colour: str) -> SampledSurface:
        return self._surfaces.get(self.spline, level, "value", colour)

    def _peer_surface(self, level: int, colour: str) -> SampledSurface:
        mesh = self.peer_mesh
        while (
            level
            and mesh is not self.spline.mesh
            and len(mesh.triangles) * 4**level > _PEER_TRIANGLES
        ):
            level -= 1
        if (level, colour) not in self._peer_surfaces:
            self._peer_surfaces = {k: s for k, s in self._peer_surfaces.items() if k[1] == colour}
            jets = sampled_jets(self._peer, mesh, level)
            curvature = {"gaussian": gaussian_curvature, "mean": mean_curvature}.get(colour)
            self._peer_surfaces[level, colour] = SampledSurface(
                mesh,
                level,
                jets[..., 0],
                slopes=jets[..., 1:3],
                colours=curvature(jets) if curvature else jets[..., 0],
                height_at=lambda t, b: float(self._peer(*b @ mesh.points[mesh.triangles[t]])),
            )
        return self._peer_surfaces[level, colour]
