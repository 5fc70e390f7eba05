"""A small z-buffer renderer for still pictures. It shades as js/stage/shaders.js does."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...geometry.plane import cross
from ..drawing.arrays import ROW
from ..drawing.colours import PLAIN, ramp

_KEY = np.array([[-0.48], [0.64], [0.6]], np.float32)
_DARK_STRIPE, _LIGHT_STRIPE = np.array([[0.13, 0.16, 0.24], [0.8, 0.84, 0.91]])[..., None]
_INK = (0.06, 0.07, 0.11)
# A pixel this near to a facet is on it, so that rounding leaves no crack between two facets.
_SLACK = 1e-7
# Steps of the colour scale: more than a channel of a pixel can tell apart.
_SHADES = 1024


def _runs(starts: np.ndarray, ends: np.ndarray, limit: int) -> tuple[np.ndarray, np.ndarray]:
    """The whole numbers from 0 to below ``limit`` in each interval, and which interval that is."""
    first = np.clip(np.ceil(starts - _SLACK), 0, limit).astype(np.intp)
    counts = np.maximum(np.clip(np.floor(ends + _SLACK) + 1, 0, limit).astype(np.intp) - first, 0)
    interval = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(interval)) + (first - counts.cumsum() + counts)[interval], interval


class Raster:
    """The nearest facet at each pixel, for vertices (V, 3) given as column, row and nearness."""

    def __init__(self, seen: np.ndarray, facets: np.ndarray, shape: tuple[int, int]) -> None:
        # Each facet's corners, from its lowest row to its highest.
        facets = np.take_along_axis(facets, seen[facets, 1].argsort(axis=1), axis=1)
        corners = seen[facets]
        sides = corners[:, 1:, :2] - corners[:, :1, :2]
        area = cross(sides[:, 0], sides[:, 1])
        keep = np.isfinite(corners).all(axis=(1, 2)) & (np.abs(area) > 1e-9)
        corners, self._facets = corners[keep], facets[keep]
        (a, b), (c, d) = sides[keep].transpose(1, 2, 0)
        self._inverses = np.array([[d, -b], [-c, a]]) / area[keep]

        row, facet = _runs(corners[:, 0, 1], corners[:, 2, 1], shape[0])
        (x0, x1, x2), (y0, y1, y2) = corners[facet, :, :2].T

        def crossing(xa: np.ndarray, ya: np.ndarray, xb: np.ndarray, yb: np.ndarray) -> np.ndarray:
            return xa + (xb - xa) * np.clip((row - ya) / np.maximum(yb - ya, _SLACK), 0, 1)

        long = crossing(x0, y0, x2, y2)
        short = np.where(row < y1, crossing(x0, y0, x1, y1), crossing(x1, y1, x2, y2))
        column, span = _runs(np.minimum(long, short), np.maximum(long, short), shape[1])
        row, facet = row[span], facet[span]

        self._origins = corners[:, 0, :2].T.astype(np.float32, order="C")
        self._look_at(facet, column, row)
        pixel, nearness = row * shape[1] + column, self.values(seen[:, 2])
        depth = np.full(np.prod(shape), -np.inf, np.float32)
        owner = np.full(np.prod(shape), -1, np.int32)
        np.maximum.at(depth, pixel, nearness)
        wins = nearness == depth[pixel]
        owner[pixel[wins]] = facet[wins]
        self.depth, self.covered = depth.reshape(shape), (owner >= 0).reshape(shape)
        pixel = np.flatnonzero(self.covered)
        self.rows = pixel // shape[1]
        self.columns = pixel - self.rows * shape[1]
        self._look_at(owner.take(pixel).astype(np.intp), self.columns, self.rows)

    def _look_at(self, facet: np.ndarray, column: np.ndarray, row: np.ndarray) -> None:
        self._owner = facet
        self._offsets = np.array([column, row], np.float32) - self._origins.take(facet, axis=1)

    def values(self, at_vertices: np.ndarray) -> np.ndarray:
        """Values (V,) interpolated to the covered pixels."""
        first = at_vertices[self._facets[:, 0]].astype(np.float32).take(self._owner)
        across, up = self.gradients(at_vertices) * self._offsets
        return first + across + up

    def gradients(self, at_vertices: np.ndarray) -> np.ndarray:
        """Their change for a step of one pixel, as (2, pixels)."""
        steps = at_vertices[self._facets[:, 1:]] - at_vertices[self._facets[:, :1]]
        by_facet = (self._inverses * steps.T).sum(axis=1)
        return by_facet.astype(np.float32).take(self._owner, axis=1)

    def from_whole(self, at_vertices: np.ndarray) -> np.ndarray:
        """The distance in pixels to where the values are a whole number."""
        rate = np.hypot(*self.gradients(at_vertices))
        away = np.abs((self.values(at_vertices) + 0.5) % 1 - 0.5)
        return np.where(rate > 1e-4, away / np.maximum(rate, 1e-4), np.inf)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.sqrt((vectors * vectors).sum(axis=0))


def shade(
    raster: Raster,
    arrays: dict[str, np.ndarray],
    normals: np.ndarray,
    eyes: np.ndarray,
    spec: dict[str, Any],
    options: dict[str, Any],
    cells: int,
    zoom: float,
) -> np.ndarray:
    """An RGBA image, with ``zoom`` of its pixels to a pixel of the screen.

    ``normals`` and ``eyes``, the directions to the camera, are (3, pixels) in the camera's axes.
    """
    normals, eyes = _unit(normals.astype(np.float32)), _unit(eyes.astype(np.float32))
    facing = (normals * eyes).sum(axis=0)
    normals *= np.where(facing < -0.3, np.float32(-1), np.float32(1))
    low, high = options["colour_range"]
    place = (raster.values(arrays["field"][:, 3]) - low) / max(high - low, 1e-4)
    shades = ramp(spec["colours"]["stops"] if spec["colours"] else [PLAIN] * 9, _SHADES + 1)
    shade_numbers = (_SHADES * np.fmin(np.fmax(place, 0), 1) + 0.5).astype(np.intp)
    colour = shades.take(shade_numbers, axis=1)
    if options["show_reflections"]:
        mirrored = 2 * (normals * eyes).sum(axis=0) * normals - eyes
        wave = np.abs(4.5 * (0.8 * mirrored[0] + 0.6 * mirrored[1]) % 1 - 0.5)
        colour = _DARK_STRIPE + (_LIGHT_STRIPE - _DARK_STRIPE) * np.clip(32 * wave - 7.5, 0, 1)
    colour *= 0.44 + 0.46 * np.maximum((_KEY * normals).sum(axis=0), 0) + 0.2 * np.abs(facing)
    gloss = np.maximum((_unit(_KEY + eyes) * normals).sum(axis=0), 0.5) ** 48
    colour += 0.4 * (1.05 - colour) * gloss

    def stroke(away: np.ndarray, width: float, ink: tuple[float, ...], opacity: float) -> None:
        cover = np.clip(0.5 * width * zoom + 0.5 - away, 0, 1)
        colour[:] += opacity * cover * (np.array(ink)[:, None] - colour)

    v, u = np.array(np.divmod(arrays["position"][:, 2], ROW)) / cells
    if options["show_contours"]:
        first, step = spec["contours"]
        stroke(raster.from_whole((arrays["field"][:, 0] - first) / step), 1, _INK, 0.6)
    for name, n, width in (("show_wireframe", cells, 0.7), ("show_mesh", 1, 1.5)):
        if options[name]:
            away = np.min([raster.from_whole(n * b) for b in (u, v, 1 - u - v)], axis=0)
            spacing = np.sqrt(len(place) * cells**2 / (len(arrays["index"]) / 3)) / (n * zoom)
            stroke(away, width * min(1, spacing / 30 + 0.3), _INK, 0.65)
    covered = np.full((len(place), 4), 255, np.uint8)
    for channel, light in enumerate(colour):
        covered[:, channel] = 255 * np.fmin(np.fmax(light, 0), 1) + 0.5
    image = np.zeros(raster.covered.shape, np.uint32)
    image[raster.covered] = covered.view(np.uint32)[:, 0]
    return image[..., None].view(np.uint8)
