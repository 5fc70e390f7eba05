"""Designed schemes: a step of a weight's drag in the kernel, and the whole report."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import ps12_widgets as ps

from .editing import FRAME, Step, step_time
from .harness import Row, median_times

REPORT_SECONDS = 0.3
RULE = "1/2 f_A+B + {} f^t_A-B + 1/40 f^tt_A+B + 1/640 f^ttt_A-B"


def _move_weight(explorer: Any) -> Step:
    editor = explorer._editor
    drag = {"rule": editor._spec["rule"], "knob": 1}
    return lambda n: editor.set_state({"_input": drag | {"serial": n, "value": f"{35 + n}/201"}})


def _report(rules: dict[str, str], base: str) -> str:
    return str(ps.design_scheme(rules, base))


def rows() -> Iterator[Row]:
    for mesh, level in ((ps.meshes.hexagon(), 6), (ps.meshes.square(14), 3)):
        spline = ps.Spline.from_function(mesh, "sin(3x) y")
        for element in ("quintic", "quadratic"):
            explorer = ps.SchemeExplorer(spline, element=element, level=level, tab="Rules")
            taken = step_time(explorer, _move_weight, "blend")
            size = f"{len(mesh.triangles):,} triangles at level {level}"
            work = f"kernel, dragging a weight of the {element}, {size}"
            yield Row(work, "one frame at 60 Hz", taken, FRAME, limit=1)
    for base, rules in (("quintic", {"f": RULE.format("9/50")}), ("quadratic", {"m": "f^m_C"})):
        (taken,) = median_times(partial(_report, rules, base))
        yield Row(f"the report on a changed {base}", "the target", taken, REPORT_SECONDS, limit=1)
