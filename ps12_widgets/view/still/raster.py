"""A small z-buffer renderer for still pictures. It shades as js/stage/shaders.js does."""

from typing import Any

import numpy as np

from ...geometry.plane import cross
from ..drawing.arrays import ROW
from ..drawing.colours import PLAIN

_KEY = np.array([-0.48, 0.64, 0.6])
_INK = (0.06, 0.07, 0.11)
_BLOCK = 2**20


class Raster:
    """The nearest facet at each pixel, for vertices (V, 3) given as column, row and nearness."""

    def __init__(self, seen: np.ndarray, facets: np.ndarray, shape: tuple[int, int]) -> None:
        corners = seen[facets]
        sides = corners[:, 1:, :2] - corners[:, :1, :2]
        area = cross(sides[:, 0], sides[:, 1])
        keep = np.isfinite(corners).all(axis=(1, 2)) & (np.abs(area) > 1e-9)
        corners, self._facets = corners[keep], facets[keep]
        self._origins, self._inverses = corners[:, 0, :2], np.linalg.inv(sides[keep])
        limit = np.array(shape[::-1])
        low = np.clip(np.ceil(corners[..., :2].min(axis=1)), 0, limit).astype(np.intp)
        size = np.clip(np.floor(corners[..., :2].max(axis=1)) + 1, 0, limit).astype(np.intp) - low
        counts = size.prod(axis=1)
        depth, owner = np.full(shape[0] * shape[1], -np.inf), np.full(shape[0] * shape[1], -1)
        cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _BLOCK)) + 1
        for block in np.split(np.arange(len(counts)), cuts):
            facet = np.repeat(block, counts[block])
            starts = np.repeat(np.cumsum(counts[block]) - counts[block], counts[block])
            row, column = np.divmod(np.arange(len(facet)) - starts, size[facet, 0])
            row, column = row + low[facet, 1], column + low[facet, 0]
            weights = self._weights_at(facet, column, row)
            inside = (weights >= -1e-9).all(axis=0)
            facet, pixel = facet[inside], (row * shape[1] + column)[inside]
            nearness = (weights[:, inside] * corners[facet, :, 2].T).sum(axis=0)
            np.maximum.at(depth, pixel, nearness)
            wins = nearness == depth[pixel]
            owner[pixel[wins]] = facet[wins]
        self.depth, self.covered = depth.reshape(shape), (owner >= 0).reshape(shape)
        self._owner = owner[owner >= 0]
        self._weights = self._weights_at(self._owner, *np.nonzero(self.covered)[::-1])

    def _weights_at(self, facet: np.ndarray, column: np.ndarray, row: np.ndarray) -> np.ndarray:
        x, y = column - self._origins[facet, 0], row - self._origins[facet, 1]
        u, v = (x * self._inverses[facet, 0, k] + y * self._inverses[facet, 1, k] for k in (0, 1))
        return np.array([1 - u - v, u, v])

    def values(self, at_vertices: np.ndarray) -> np.ndarray:
        """Values (V,) interpolated to the covered pixels."""
        return (at_vertices[self._facets].T[:, self._owner] * self._weights).sum(axis=0)

    def gradients(self, at_vertices: np.ndarray) -> np.ndarray:
        """Their change for a step of one pixel, as (2, pixels)."""
        steps = at_vertices[self._facets[:, 1:]] - at_vertices[self._facets[:, :1]]
        return np.einsum("fij,fj->if", self._inverses, steps)[:, self._owner]

    def from_whole(self, at_vertices: np.ndarray) -> np.ndarray:
        """The distance in pixels to where the values are a whole number."""
        rate = np.hypot(*self.gradients(at_vertices))
        away = np.abs((self.values(at_vertices) + 0.5) % 1 - 0.5)
        return np.where(rate > 1e-4, away / np.maximum(rate, 1e-4), np.inf)


def shade(
    raster: Raster,
    arrays: dict[str, np.ndarray],
    normals: np.ndarray,
    spec: dict[str, Any],
    options: dict[str, Any],
    cells: int,
    zoom: float,
) -> np.ndarray:
    """An RGBA image, from view-space normals (3, pixels) and ``zoom`` pixels to a screen pixel."""
    normals = normals / np.linalg.norm(normals, axis=0) * np.where(normals[2] < -0.3, -1, 1)
    low, high = options["colour_range"]
    place = (raster.values(arrays["field"][:, 3]) - low) / max(high - low, 1e-4)
    stops = np.array(spec["colours"]["stops"] if spec["colours"] else [PLAIN] * 9)
    colour = np.array([np.interp(place, np.linspace(0, 1, 9), channel) for channel in stops.T])
    if options["show_reflections"]:
        phase = 9 * normals[2] * (0.8 * normals[0] + 0.6 * normals[1])
        bright = np.abs(phase % 1 - 0.5) > 0.25
        colour = np.where(bright, [[0.93], [0.95], [0.98]], [[0.13], [0.16], [0.24]])
    halfway = (_KEY + np.array([0, 0, 1])) / np.linalg.norm(_KEY + np.array([0, 0, 1]))
    colour *= 0.44 + 0.46 * np.maximum(_KEY @ normals, 0) + 0.2 * np.abs(normals[2])
    colour += 0.4 * (1.05 - colour) * np.maximum(halfway @ normals, 0) ** 48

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
    image = np.zeros((*raster.covered.shape, 4), np.uint8)
    image[raster.covered, :3] = 255 * np.clip(np.nan_to_num(colour.T), 0, 1)
    image[raster.covered, 3] = 255
    return image
