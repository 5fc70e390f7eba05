"""From local fits to a spline: their Hermite data, then corrections."""

import numpy as np

from ..geometry.triangulation import Triangulation
from ..spline import elements
from ..spline.space.local import data_numbers
from ..spline.spline import Spline
from .correct.energy import minimize_energy, relax_bending
from .correct.repair import Repair
from .correct.spikes import Spike, Spikes
from .local.hermite import LocalFits, hermite_data
from .local.neighbourhoods import Cover
from .model.choice import Choice
from .progress import Progress

# Beyond the data, a fit is followed while it is good to about 1% of the range of the values.
_GOOD_ENOUGH = 0.02


def build_spline(
    mesh: Triangulation,
    choice: Choice,
    is_known: np.ndarray,
    method: str,
    progress: Progress,
) -> tuple[Spline, Spike | None]:
    """The spline that follows the chosen fits, and its worst spike.

    `is_known` (V, 2) marks the slopes that must be met. The mesh may have further vertices.
    """
    fits, columns, count = choice.fits, choice.columns, len(is_known)
    data = np.concatenate([table.ravel() for table in hermite_data(mesh, fits, progress)])
    at_vertices = data[: 10 * len(mesh.points)].reshape(-1, 10)
    at_vertices[:count, : columns.shape[1]] = columns
    at_vertices[count:, 0] = fits.values(mesh.points[count:])
    noise = np.zeros(len(mesh.points))
    if choice.is_noisy:
        noise[:count] = columns[:, 0] - fits.values(mesh.points[:count])
        at_vertices[count:, 0] += _carried(noise[:count], mesh.points[count:], fits.cover)

    given = np.zeros(len(data), bool)
    given[: 10 * count].reshape(-1, 10)[:, :3] = np.column_stack([np.ones(count, bool), is_known])
    covered = _is_covered(mesh, fits)[mesh.triangles].all(axis=1)
    beyond = np.zeros(len(data), bool)
    if not covered.all():
        beyond = ~given
        beyond[data_numbers(elements.quintic(), mesh, np.flatnonzero(covered))] = False
        data[beyond] = 0

    repair = Repair(mesh, fits, data, given | beyond, covered, progress)
    if method == "energy":
        pinned = given | beyond
        pinned[: at_vertices.size : 10] = True
        minimize_energy(mesh, data, pinned, progress)
    else:
        repair.mend_strays(np.abs(noise))
    spikes = Spikes(repair, choice.is_shapely)
    if method in ("auto", "rough"):  # The other two methods are defined by their shape.
        spikes.flatten()
    if beyond.any():
        relax_bending(mesh, data, ~beyond, [np.unique(mesh.triangles[~covered])], progress)
    return Spline(mesh, at_vertices, data[at_vertices.size :].reshape(-1, 3)), spikes.highest()


def _carried(noise: np.ndarray, added: np.ndarray, cover: Cover) -> np.ndarray:
    """The noise at the data points, fading out at added points so that it makes no step."""
    distances, nearest = cover.tree.query(added, 2)
    return noise[nearest[:, 0]] * (1 - distances[:, 0] / distances[:, 1])


def _is_covered(mesh: Triangulation, fits: LocalFits) -> np.ndarray:
    """Mark the data points, and the added vertices at which the fits can still be trusted."""
    count = len(fits.cover.owner)
    is_covered = np.arange(len(mesh.points)) < count
    for index, rows in enumerate(fits.cover.grouped(fits.owners(mesh)[count:])):
        if len(rows) and np.isfinite(fits.errors[index]):
            errors = fits.errors_at(index, mesh.points[count + rows])
            is_covered[count + rows] = errors <= max(_GOOD_ENOUGH, fits.errors[index])
    return is_covered
