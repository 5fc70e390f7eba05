"""A click in DimensionExplorer, in the kernel: from the browser's message to those that answer it.

Messages are serialised as for a browser but go nowhere. Free points are clicked in a random order
until the set is complete, which makes the exact numbers longer than a tidy choice does.
"""

import gc
import time
from collections.abc import Iterator
from statistics import median

import numpy as np

import ps12_widgets as ps

from .editing import FRAME
from .harness import Row

DEGREES = (2, 5, 8)


def _click_times(degree: int, smoothness: int) -> list[float]:
    explorer = ps.DimensionExplorer(degree=degree, smoothness=smoothness)
    order = np.random.default_rng(0).permutation(len(explorer.space.domain_points)).tolist()
    editor, times = explorer._map, []
    gc.collect()
    try:
        for point in order:
            if point not in explorer.determined:
                editor.set_state({"_hovered": point})
                click = {"action": "point", "item": [point], "edition": editor._edition}
                start = time.process_time()
                editor._handle_custom_msg(click, [])
                times.append(time.process_time() - start)
        if len(explorer.chosen) != explorer.dimension or explorer._scene.comm is None:
            raise RuntimeError(f"The clicks were not all answered. {explorer.error}")
        return times
    finally:
        explorer.close()


def rows() -> Iterator[Row]:
    for degree in DEGREES:
        for smoothness in range(degree + 1):
            times = _click_times(degree, smoothness)
            for name, taken in {"median": median(times), "slowest": max(times)}.items():
                work = f"kernel, {name} of {len(times)} clicks, degree {degree}, C^{smoothness}"
                yield Row(work, "one frame at 60 Hz", taken, FRAME, limit=1)
