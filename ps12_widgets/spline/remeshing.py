"""Carrying a spline's data over to an edited mesh."""

from __future__ import annotations

import numpy as np

from ..geometry.editing import Edit
from ..geometry.plane import dot
from .construct import sampled_data
from .spline import Spline


def carried_over(spline: Spline, edit: Edit) -> Spline:
    """Give the spline on the edited mesh, in floats.

    A vertex or an edge that was there before keeps its data, also if it has moved. A new one takes
    its data from the old surface, which is continued outside its mesh by tangent planes.
    """
    spline, (mesh, origins) = spline.to_float(), edit
    old, element = spline.mesh, spline.element
    if mesh.triangles is old.triangles:
        return Spline(mesh, spline.vertex_data, spline.edge_data, element=element)
    vertex_data, edge_data = sampled_data(mesh, element, lambda at: _jets(spline, at), False)
    vertex_data[origins >= 0] = spline.vertex_data[origins[origins >= 0]]
    to_key = np.array([len(old.points) + 1, 1])
    keys = origins[mesh.edges] @ to_key, old.edges @ to_key
    _, rows, old_rows = np.intersect1d(*keys, return_indices=True)
    edge_data[rows] = spline.edge_data[old_rows]
    return Spline(mesh, vertex_data, edge_data, element=element)


def _jets(spline: Spline, places: np.ndarray) -> np.ndarray:
    """Give the spline's jets, or outside its mesh those of the nearest vertex's tangent plane."""
    jets, used = spline.jet(*places.T), spline.mesh._used
    for row in np.flatnonzero(np.isnan(jets[:, 0])):
        offsets = places[row] - spline.mesh.points[used]
        nearest = dot(offsets, offsets).argmin()
        # An element that takes only values at the vertices is continued level.
        value, *gradient = [*spline.vertex_data[used[nearest]], 0, 0][:3]
        jets[row] = [value + offsets[nearest] @ gradient, *gradient, *[0] * 7]
    return jets
