"""From clean values to a spline: local fits, their Hermite data, then a correction."""

from dataclasses import dataclass

import numpy as np

from ..spline.spline import Spline
from .choice import Selection, select
from .domain import Domain
from .energy import minimize_energy
from .hermite import hermite_data
from .progress import Progress
from .repair import repair


@dataclass(frozen=True)
class Surface:
    """A spline on a domain's own mesh, its local fits, and the corners of its worst spike."""

    spline: Spline
    selection: Selection
    spike: np.ndarray | None


def build_surface(
    domain: Domain, heights: np.ndarray, slopes: np.ndarray, method: str, progress: Progress
) -> Surface:
    """The surface with heights (V,) between -1 and 1, and those slopes (V, 2) that are not NaN."""
    is_known = ~np.isnan(slopes)
    if is_known.any() and not is_known.all():
        guess = build_surface(domain, heights, np.full_like(slopes, np.nan), method, progress)
        slopes = np.where(is_known, slopes, guess.spline.vertex_data[:, 1:3])
    columns = np.column_stack([heights, slopes]) if is_known.any() else heights[:, None]
    selection = select(domain, columns, method, progress)
    vertex_data, edge_data = hermite_data(domain, selection.fits, progress)
    vertex_data[:, : columns.shape[1]] = columns

    data = np.concatenate([vertex_data.ravel(), edge_data.ravel()])
    pinned = np.zeros(len(data), bool)
    at_vertices = pinned[: vertex_data.size].reshape(-1, 10)
    at_vertices[:, 0], at_vertices[:, 1:3] = True, is_known
    spike = None
    if method == "energy":
        minimize_energy(domain, data, pinned, progress)
    else:
        spike = repair(domain, selection, data, pinned, progress)
    at_vertices, at_edges = np.split(data, [vertex_data.size])
    spline = Spline(domain.mesh, at_vertices.reshape(-1, 10), at_edges.reshape(-1, 3))
    return Surface(spline, selection, spike)
