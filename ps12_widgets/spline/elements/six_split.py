"""The quintic elements on 6-splits, which take vertex data alone."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from ...geometry.plane import cross
from ...geometry.splits import FACES_6, SPLIT_POINTS, incentre_split
from ...geometry.topology import label
from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...scheme.jets import frame_of, inverse_frame
from ...scheme.polynomials import bezier_to_taylor, factorials
from ...scheme.six_split import six_split_coefficients
from ...scheme.steps import Scheme
from .element import Patch, Piece, RuledElement
from .pieces import Located, PiecewisePatch

_FACES = np.array(FACES_6)


class IncentreSplit(RuledElement):
    _has_rules = False  # they hold for splits at barycentres and midpoints

    def _points(self, mesh: Triangulation, triangles: np.ndarray, is_exact: bool) -> np.ndarray:
        return incentre_split(mesh, triangles, is_exact)

    def split(self, mesh: Triangulation) -> np.ndarray:
        return self._points(mesh, np.arange(len(mesh.triangles)), False)[:, _FACES]

    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        return _SixSplitPatch(
            self._scheme, data, self._points(mesh, triangles, exact.is_exact(data))
        )


class BarycentreSplit(IncentreSplit):
    _has_rules = True
    _suits_any_mesh = False

    def _points(self, mesh: Triangulation, triangles: np.ndarray, is_exact: bool) -> np.ndarray:
        points = np.array(SPLIT_POINTS, object if is_exact else float)
        return np.broadcast_to(points, (len(triangles), *points.shape))

    def _check_mesh(self, mesh: Triangulation) -> None:
        edges = mesh.edges[mesh.interior_edges]
        apexes = mesh.triangles.sum(axis=1)[mesh.edge_triangles[mesh.interior_edges]]
        apexes -= edges.sum(axis=1, keepdims=True)
        first, second = (mesh.points[a] - mesh.points[edges].mean(axis=1) for a in apexes.T)
        area = mesh.areas[mesh.edge_triangles[mesh.interior_edges, 0]]
        if (bent := np.abs(cross(first, second)) > 1e-9 * area).any():
            raise ValueError(
                f"a 6-split at barycentres is not C² across edge {label(edges[bent.argmax()])}, "
                'whose midpoint is not in line with them; use element="quintic6" (incentres)'
            )


class _SixSplitPatch(PiecewisePatch):
    degree = 5

    def __init__(self, scheme: Scheme, data: np.ndarray, points: np.ndarray) -> None:
        super().__init__(scheme, data)
        self._points = points
        self._corners = points[:, _FACES, 1:]

    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        jets = self.data.reshape(-1, 3, 10)
        return self._points[:, _FACES], six_split_coefficients(jets, self._points)

    @cached_property
    def _powers(self) -> np.ndarray:
        """Power coefficients (T, 6, 21), each piece in the coordinates of its own face."""
        coefficients = self.b_coefficients()[1]
        # Taking the first coefficient out keeps a large constant from spoiling the differences.
        taylor = exact.matmul(coefficients - coefficients[..., :1], bezier_to_taylor(5))
        taylor[..., 0] = coefficients[..., 0]
        return np.ascontiguousarray(taylor / factorials(5))

    @cached_property
    def _frames(self) -> np.ndarray:
        """For each face (6, T, 6): its first corner, then the matrix to its own coordinates."""
        to_face = inverse_frame(frame_of(self._corners)).reshape(-1, 6, 4)
        return np.moveaxis(np.concatenate([self._corners[:, :, 0], to_face], axis=2), 2, 0).copy()

    @cached_property
    def _float_frames(self) -> np.ndarray:
        """The same in floats, face by face."""
        return np.moveaxis(self._frames, 2, 0).astype(float, order="C")

    def _locate(self, which: np.ndarray, u: np.ndarray, v: np.ndarray) -> Located:
        place, depths = np.array([u, v], float), np.empty((6, len(u)))
        for frames, depth in zip(self._float_frames, depths, strict=True):
            s, t = _in_face(frames.take(which, axis=1), *place)
            np.minimum(np.minimum(s, t), 1 - s - t, out=depth)
        face = depths.argmax(axis=0)
        frames = self._frames.reshape(6, -1).take(6 * which + face, axis=1)
        s, t = (exact.tidy(z) for z in _in_face(frames, u, v))
        return face, s, t, frames[2:].T.reshape(-1, 2, 2)

    def piece_at(self, which: int, u: float, v: float) -> Piece:
        frames = self._frames[:, which].T.tolist()
        places = [_in_face(frame, u, v) for frame in frames]
        depths = [min(s, t, 1 - s - t) for s, t in places]
        face = depths.index(max(depths))
        s, t = places[face]
        return self._powers[which, face].tolist(), s, t, frames[face][2:]


def _in_face(frames: Any, u: Any, v: Any) -> tuple[Any, Any]:
    """The coordinates in a face of the point (u, v), for arrays or for single floats."""
    u0, v0, su, tu, sv, tv = frames
    u, v = u - u0, v - v0
    return u * su + v * sv, u * tu + v * tv
