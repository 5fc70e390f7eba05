"""A click in DimensionExplorer, in the kernel: from the browser's message to those that answer it.

Messages are serialised as for a browser but go nowhere. On the 12-split, free points are clicked in
a random order until the set is complete. That makes the fractions longer than a tidy choice does.
Rings go outwards from the corners and the centre, and small discs are taken at the corners. The
largest disc around each kind of vertex is a first click, followed by Complete.
Each click's time is the median of three such runs.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import ps12_widgets as ps

from .editing import FRAME
from .harness import Row

# A degree, and the smoothnesses that share a row.
SPACES = [(2, range(3)), (5, range(6)), (7, range(8)), (8, range(5))]
SPACES += [(8, range(smoothness, smoothness + 1)) for smoothness in range(5, 9)]
# A corner, the middle of a side, the middle of an inner side, and the centre.
VERTICES = (0, 3, 6, 9)
Clicks = Callable[[Any], Iterator[tuple[str, list[int]]]]


def _scattered_points(explorer: Any) -> Iterator[tuple[str, list[int]]]:
    for point in np.random.default_rng(0).permutation(len(explorer.space.domain_points)).tolist():
        if point not in explorer.determined:
            explorer._map.set_state({"_hovered": point})
            yield "point", [point]


def _discs_then_complete(explorer: Any) -> Iterator[tuple[str, list[int]]]:
    yield from (("disc", [corner, explorer.smoothness]) for corner in range(3))
    yield "complete", []


def _largest_disc(vertex: int, explorer: Any) -> Iterator[tuple[str, list[int]]]:
    yield "disc", [vertex, explorer.degree]
    yield "complete", []


def _rings_outwards(explorer: Any) -> Iterator[tuple[str, list[int]]]:
    for radius in range(explorer.degree + 1):
        yield from (("ring", [vertex, radius]) for vertex in (0, 1, 2, 9))


def _times(degree: int, smoothness: int, clicks: Clicks) -> np.ndarray:
    runs: list[list[float]] = [[], [], []]
    for times in runs:
        explorer = ps.DimensionExplorer(degree=degree, smoothness=smoothness)
        for action, item in clicks(explorer):
            message = {"action": action, "item": item, "edition": explorer._map._edition}
            start = time.process_time()
            explorer._map._handle_custom_msg(message, [])
            times.append(time.process_time() - start)
        if len(explorer.chosen) != explorer.dimension or explorer._scene.comm is None:
            raise RuntimeError(f"The clicks were not all answered. {explorer.error}")
        explorer.close()
    return np.median(runs, axis=0)


def rows() -> Iterator[Row]:
    peer = "one frame at 60 Hz"
    for degree, orders in SPACES:
        space = f"degree {degree}, C^{orders[0]}" + f" to C^{orders[-1]}" * (len(orders) > 1)
        points = [_times(degree, order, _scattered_points) for order in orders]
        groups = np.array([_times(degree, order, _discs_then_complete) for order in orders])
        ring = max(_times(degree, order, _rings_outwards).max() for order in orders)
        largest = [_times(degree, r, partial(_largest_disc, v)) for r in orders for v in VERTICES]
        disc, complete = np.max(largest, axis=0)
        typical, slowest = max(map(np.median, points)), max(map(np.max, points))
        yield Row(f"kernel, median click on a point, {space}", peer, typical, FRAME, limit=1)
        yield Row(f"kernel, slowest click on a point, {space}", peer, slowest, FRAME, limit=1)
        yield Row(f"kernel, slowest click on a ring, {space}", peer, ring, FRAME, limit=1)
        yield Row(f"kernel, slowest small disc, {space}", peer, groups[:, :3].max(), FRAME, limit=1)
        yield Row(f"kernel, slowest of the largest discs, {space}", peer, disc, FRAME, limit=1)
        yield Row(f"kernel, slowest Complete, {space}", peer, max(complete, *groups[:, 3]), FRAME)
