"""Relaxing a spline block by block, on several threads, with the result that one would give."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from ...geometry.triangulation import Triangulation
from ...numerics.ranges import chunks
from ...numerics.threads import in_parallel
from ..progress import Progress
from .relax import Objective, relax

# The vertices in a block. Sparse factorization costs more for each vertex in a larger one.
BLOCK = 400
# Blocks between two steps of the progress bar. It has no effect on the result.
_BATCH = 12


def sweep(
    mesh: Triangulation,
    data: np.ndarray,
    pinned: np.ndarray,
    blocks: list[np.ndarray],
    objective: Objective,
    progress: Progress,
    stage: str,
) -> None:
    """`relax` each block of vertices once. Blocks that share a triangle never run together."""
    corners = mesh.triangles.ravel()
    entries = np.ones(len(corners), bool), (corners, np.arange(len(corners)) // 3)
    incidence = sparse.csr_array(entries, (len(mesh.points), len(mesh.triangles)))
    stars = [np.unique(incidence[block].indices) for block in blocks]

    def work(number: int) -> None:
        relax(mesh, data, pinned, blocks[number], stars[number], objective)

    for batch in progress(list(_apart(stars, len(mesh.triangles))), stage):
        in_parallel(work, batch)


def _apart(stars: list[np.ndarray], triangle_count: int) -> Iterator[list[int]]:
    """The numbers of some sets of triangles, in batches within which no two sets meet."""
    waiting = list(range(len(stars)))
    while waiting:
        taken, chosen, put_off = np.zeros(triangle_count, bool), [], []
        for number in waiting:
            if taken[stars[number]].any():
                put_off.append(number)
            else:
                taken[stars[number]] = True
                chosen.append(number)
        yield from (chosen[part] for part in chunks(len(chosen), _BATCH))
        waiting = put_off
