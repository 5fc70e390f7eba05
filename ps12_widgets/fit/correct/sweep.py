"""Relaxing a spline block by block, on several threads, with the result that one would give."""

from __future__ import annotations

from collections import defaultdict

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
    # Each block takes the first round, as a bit, in which none of its triangles is taken.
    taken, rounds = np.zeros(len(mesh.triangles), object), defaultdict(list)
    for number, star in enumerate(stars):
        busy = np.bitwise_or.reduce(taken[star])
        taken[star] |= (bit := ~busy & (busy + 1))
        rounds[bit].append(number)
    batches = [same[part] for same in rounds.values() for part in chunks(len(same), _BATCH)]
    for batch in progress(batches, stage):
        in_parallel(lambda k: relax(mesh, data, pinned, blocks[k], stars[k], objective), batch)
