"""From local fits to a spline: their Hermite data, then corrections."""

from __future__ import annotations

import numpy as np

from ..geometry.plane import dot
from ..geometry.triangulation import Triangulation
from ..spline.spline import Spline
from .correct.energy import minimize_energy
from .correct.extrapolation import Extrapolation
from .correct.repair import Repair
from .correct.spikes import Spike, Spikes
from .local.hermite import LocalFits, hermite_data
from .local.neighbourhoods import Cover
from .progress import Progress


def build_spline(
    mesh: Triangulation,
    fits: LocalFits,
    columns: np.ndarray,
    is_known: np.ndarray,
    may_overshoot: bool,
    method: str,
    progress: Progress,
) -> tuple[Spline, Spike | None]:
    """The spline that follows the fits to some columns, and its worst spike.

    `is_known` (V, 2) marks the slopes that must be met. The mesh may have further vertices.
    If `may_overshoot`, a peak of the fits above all the values is no spike.
    """
    count = len(is_known)
    data = np.concatenate([table.ravel() for table in hermite_data(mesh, fits, progress)])
    at_vertices = data[: 10 * len(mesh.points)].reshape(-1, 10)
    # What given slopes tell that the values do not, the fits to the values cannot be held to.
    slack = _rises(mesh, np.where(is_known, columns[:, -2:] - at_vertices[:count, 1:3], 0))
    at_vertices[:count, : columns.shape[1]] = columns
    at_vertices[count:, 0] = fits.values(mesh.points[count:])
    if any(fit.nugget for fit in fits.fits):
        noise = columns[:, 0] - fits.values(mesh.points[:count])
        at_vertices[count:, 0] += _carried(noise, mesh.points[count:], fits.cover)
        slack += np.pad(np.abs(noise), (0, len(mesh.points) - count))[mesh.triangles].max(axis=1)

    given = np.zeros(len(data), bool)
    given[: 10 * count].reshape(-1, 10)[:, :3] = np.column_stack([np.ones(count, bool), is_known])
    beyond = Extrapolation(mesh, fits, given)
    repair = Repair(mesh, fits, data, given | beyond.unknown, beyond.covered, progress)
    # Beyond the data, nothing says that the surface should stay within the range of the values.
    is_free = may_overshoot | (mesh.triangles.max(axis=1) >= count)
    rises = _rises(mesh, np.where(is_known, at_vertices[:count, 1:3], 0))
    if method == "energy":
        beyond.fill(data, progress)
        minimize_energy(mesh, data, given, progress)
    else:
        repair.mend_strays(slack)
    spikes = Spikes(repair, is_free, rises)
    if method in ("auto", "rough"):  # The others promise to follow their fits, or to bend least.
        spikes.flatten()
    if method != "energy":
        beyond.fill(data, progress)
    return Spline(mesh, at_vertices, data[at_vertices.size :].reshape(-1, 3)), spikes.highest()


def _rises(mesh: Triangulation, slopes: np.ndarray) -> np.ndarray:
    """For each triangle, the most that a slope at one of its corners rises to its centre."""
    at_corners = np.pad(slopes, [(0, len(mesh.points) - len(slopes)), (0, 0)])[mesh.triangles]
    corners = mesh.points[mesh.triangles]
    return np.abs(dot(at_corners, corners.mean(axis=1, keepdims=True) - corners)).max(axis=1)


def _carried(noise: np.ndarray, added: np.ndarray, cover: Cover) -> np.ndarray:
    """The noise at the data points, fading out at added points so that it makes no step."""
    distances, nearest = cover.tree.query(added, 2)
    return noise[nearest[:, 0]] * (1 - distances[:, 0] / distances[:, 1])
