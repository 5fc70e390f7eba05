"""Designed schemes: a step of a weight's drag in the kernel, and the whole report."""

import asyncio
import time
from collections.abc import Iterator
from functools import partial
from statistics import median
from typing import Any

import ps12_widgets as ps

from .editing import FRAME, STEPS
from .harness import Row, median_times

REPORT_SECONDS = 0.3
RULE = "1/2 f_A+B + {} f^t_A-B + 1/40 f^tt_A+B + 1/640 f^ttt_A-B"


def _step_time(explorer: Any) -> float:
    editor = explorer._editor

    async def drag() -> float:
        # With an event loop, as in a kernel, the measuring waits until the drag has ended.
        times = []
        for n in range(1, STEPS + 1):
            step = {"serial": n, "rule": editor._spec["rule"], "knob": 1, "value": f"{35 + n}/201"}
            before, start = explorer.blend, time.perf_counter()
            editor.set_state({"_input": step})
            times.append(time.perf_counter() - start)
            if explorer.error or explorer.blend is before:
                raise RuntimeError(f"A step changed nothing. {explorer.error}")
        return median(times)

    try:
        return asyncio.run(drag())
    finally:
        explorer.close()


def _report(rules: dict[str, str], base: str) -> str:
    return str(ps.design_scheme(rules, base))


def rows() -> Iterator[Row]:
    for mesh, level in ((ps.meshes.hexagon(), 6), (ps.meshes.square(14), 3)):
        spline = ps.Spline.from_function(mesh, "sin(3x) y")
        for element in ("quintic", "quadratic"):
            taken = _step_time(ps.SchemeExplorer(spline, element=element, level=level, tab="Rules"))
            size = f"{len(mesh.triangles):,} triangles at level {level}"
            work = f"kernel, dragging a weight of the {element}, {size}"
            yield Row(work, "one frame at 60 Hz", taken, FRAME, limit=1)
    for base, rules in (("quintic", {"f": RULE.format("9/50")}), ("quadratic", {"m": "f^m_C"})):
        (taken,) = median_times(partial(_report, rules, base))
        yield Row(f"the report on a changed {base}", "the target", taken, REPORT_SECONDS, limit=1)
