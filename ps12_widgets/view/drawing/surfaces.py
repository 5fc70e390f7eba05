"""Sampled surfaces that show a spline: its value, a derivative or a curvature."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...geometry.triangulation import Triangulation
from ...spline.derivatives import JET_NAMES, JET_ORDERS, gaussian_curvature, mean_curvature
from ...spline.measures import rounding_noise
from ...spline.refinement import Refinement, values_and_gradients
from ...spline.spline import Spline
from .labels import derivative_label, number
from .panels import Range, SampledSurface, span

_SAMPLES = 20_000
_CURVATURES = {"gaussian": gaussian_curvature, "mean": mean_curvature}
DERIVATIVES: Mapping[str, str] = {name or "value": derivative_label(name) for name in JET_NAMES}
# What can be a height or a colour, with its name in a menu.
QUANTITIES: Mapping[str, str] = {
    **DERIVATIVES,
    "gaussian": "Gaussian curvature",
    "mean": "Mean curvature",
}
# The same, short enough for an axis.
SYMBOLS: Mapping[str, str] = {**DERIVATIVES, "gaussian": "K", "mean": "H"}


def _order(quantity: str) -> int:
    return 0 if quantity == "value" else 2 if quantity in _CURVATURES else len(quantity)


def _values(refined: Refinement, quantity: str) -> np.ndarray:
    if quantity in _CURVATURES:
        return _CURVATURES[quantity](refined.jets)
    return refined.values if quantity == "value" else refined.derivative(quantity)


def _value_at(spline: Spline, quantity: str, triangle: int, barycentric: np.ndarray) -> float:
    if not spline.element._has_pieces and _order(quantity) > spline.element.smoothness:
        raise ValueError("subdivision need not converge to this derivative")
    jet = spline.to_float().jet_in(triangle, barycentric)
    if quantity in _CURVATURES:
        return float(_CURVATURES[quantity](jet))
    return float(jet[list(DERIVATIVES).index(quantity)])


def _with_slopes(refined: Refinement, quantity: str) -> tuple[np.ndarray, np.ndarray | None]:
    """Give a quantity and its gradient, or None if that needs derivatives past the third order."""
    if quantity == "value":
        return values_and_gradients(refined)
    if quantity in _CURVATURES or len(quantity) == 3:
        return _values(refined, quantity), None
    slopes = np.stack([refined.derivative(quantity + axis) for axis in "xy"], axis=-1)
    return _values(refined, quantity), slopes


def _arrays(refined: Refinement, height: str, colour: str | None) -> dict[str, Any]:
    # First, as a curvature leaves the jets behind, from which the heights are then cut.
    colours = None if colour in (None, height) else _values(refined, colour or "")
    heights, slopes = _with_slopes(refined, height)
    return {
        "heights": heights,
        "slopes": slopes,
        "colours": heights if colour == height else colours,
    }


def spline_surface(
    spline: Spline, level: int, height: str = "value", colour: str | None = "value"
) -> SampledSurface:
    """Sample a level, with height and colour from ``QUANTITIES``; None is a plain colour."""
    arrays = _arrays(spline.to_float().refine(level), height, colour)
    split, height_at = spline.element.split(spline.mesh), partial(_value_at, spline, height)
    return SampledSurface(spline.mesh, level, split=split, height_at=height_at, **arrays)


def quantity_span(spline: Spline, quantity: str, values: np.ndarray, trim: bool = False) -> Range:
    """Give a range that is too wide to show rounding. ``trim`` ignores a curvature's spikes."""
    noise, trim = rounding_noise(spline)[_order(quantity)], trim and quantity in _CURVATURES
    if quantity == "gaussian":
        noise *= noise + 4 * np.abs(spline.to_float().refine(1).jets[..., 3:6]).max()
    return span(bulk(spline.mesh, values, 2) if trim else values, noise=noise)


def bulk(mesh: Triangulation, values: np.ndarray, percent: float) -> Range:
    """The range of values (T, P) but for so many percent of the area at each end.

    Triangles count by their area, or the spikes on slivers would wash out all else. Where hardly
    anything but the extremes varies, this is the whole range.
    """
    random, areas = np.random.default_rng(0), mesh.areas
    rows = random.choice(len(areas), _SAMPLES, p=areas / areas.sum())
    sample = np.nan_to_num(values[rows, random.integers(values.shape[1], size=_SAMPLES)])
    shares = np.array([percent / 10, percent, 100 - percent, 100 - percent / 10])
    lowest, low, high, highest = np.percentile(sample, shares, method="nearest").tolist()
    return (low, high) if high - low > 1e-3 * (highest - lowest) else span(values)


def jet_readout(jet: np.ndarray, noise: tuple[float, ...]) -> list[list[tuple[str, str]]]:
    """A jet for a scene's read-out, one row for each order from 0."""
    pairs = [
        (derivative_label(name), number(value, 4, noise=noise[len(name)]))
        for name, value in zip(JET_NAMES, jet, strict=True)
    ]
    return [pairs[JET_ORDERS.index(order) :][: order + 1] for order in range(4)]


def changed_triangles(before: Spline, after: Spline) -> np.ndarray:
    """Find the triangles on which two splines with the same triangles and element can differ."""
    mesh = after.mesh
    vertices = (before.vertex_data != after.vertex_data).any(axis=1)
    edges = (before.edge_data != after.edge_data).any(axis=1)
    if mesh is not before.mesh:
        # A moved vertex also shifts the points where a 6-split cuts the edges opposite to it.
        moved = (before.mesh.points != mesh.points).any(axis=1)
        edges[mesh.triangle_edges[moved[mesh.triangles]]] = True
    return np.flatnonzero((vertices[mesh.triangles] | edges[mesh.triangle_edges]).any(axis=1))


class SurfaceCache:
    """Keeps what ``spline_surface`` gives, and computes again only where the spline changes."""

    def __init__(self) -> None:
        self._subject: tuple[object, ...] = ()
        self._levels: dict[int, tuple[Spline, SampledSurface]] = {}

    def get(self, spline: Spline, level: int, height: str, colour: str | None) -> SampledSurface:
        """Give the surface, cut from a finer level or patched from an earlier spline if it can."""
        spline = spline.to_float()
        mesh = spline.mesh
        subject = (mesh.triangles.tobytes(), len(mesh.points), spline.element, height, colour)
        if subject != self._subject:
            self._subject, self._levels = subject, {}
        # A scheme with no rules for its higher derivatives estimates them anew at each level.
        is_nested = spline.element._has_pieces or spline.element.vertex_size == len(JET_NAMES)
        finest = max(self._levels, default=0) if is_nested else 0
        if level < finest and level not in self._levels:
            before, surface = self._levels[finest]
            self._levels[level] = before, surface.coarser(level)
        elif level not in self._levels:
            self._levels[level] = spline, spline_surface(spline, level, height, colour)
        before, surface = self._levels[level]
        rows = changed_triangles(before, spline) if before is not spline else ()
        if len(rows) == len(mesh.triangles):
            surface = spline_surface(spline, level, height, colour)
        elif len(rows):
            patched = {}
            for name, part in _arrays(spline.refine(level, triangles=rows), height, colour).items():
                if part is not None:
                    patched[name] = getattr(surface, name).copy()
                    patched[name][rows] = part
            surface = replace(surface, **patched)
        if surface.mesh is not mesh:
            surface = replace(surface, mesh=mesh, split=spline.element.split(mesh))
        if before is not spline:
            surface = replace(surface, height_at=partial(_value_at, spline, height))
        self._levels[level] = spline, surface
        return surface
