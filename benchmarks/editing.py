"""One step of a drag in the kernel: from the browser's message to the arrays that answer it.

Messages are serialised as for a browser but go nowhere. Each subject draws about 25,000 triangles.
"""

import asyncio
import time
from collections.abc import Callable, Iterator
from statistics import median
from typing import Any

import ps12_widgets as ps

from .harness import Row

FRAME = 0.016
STEPS = 30
FORMULA = "a sin(k x) y"
Step = Callable[[int], None]


def _page(explorer: Any, name: str) -> Any:
    explorer._tabs.bar.value = name
    return explorer._tabs.children[-1]


def _slide(sliders: Any, row: int) -> Step:
    def step(n: int) -> None:
        values = {str(row): 1 + n / 100}
        sliders.set_state({"_input": {"serial": n, "subject": sliders._subject, "values": values}})

    return step


def _move_vertex(explorer: Any) -> Step:
    """The vertex at the centre of the map goes to and fro by less than any triangle's width."""
    editor = _page(explorer, "Edit mesh").map
    vertex = int(((explorer.mesh.points - editor._centre) ** 2).sum(axis=1).argmin())
    x, y = 140 + (explorer.mesh.points[vertex] - editor._centre) * editor._scale
    drag = {"action": "move", "item": [vertex], "gesture": 1, "edition": editor._edition}
    return lambda n: editor.set_state({"_drag": drag | {"place": [x + (n % 5) / 5, y]}})


def _move_control_point(explorer: Any) -> Step:
    return lambda n: explorer._scene.set_state(
        {"_dragged": {"handle": 36, "height": n / 100, "held": True, "serial": n}}
    )


def step_time(explorer: Any, gesture: Callable[[Any], Step], result: str = "spline") -> float:
    """The median seconds of a step, each of which must change the explorer's ``result``."""

    async def drag() -> float:
        # With an event loop, as in a kernel, slow work waits until the drag has ended.
        step, times = gesture(explorer), []
        for n in range(1, STEPS + 1):
            before, start = getattr(explorer, result), time.perf_counter()
            step(n)
            times.append(time.perf_counter() - start)
            if explorer.error or getattr(explorer, result) is before:
                raise RuntimeError(f"A step changed nothing. {explorer.error}")
        return median(times)

    try:
        return asyncio.run(drag())
    finally:
        explorer.close()


def rows() -> Iterator[Row]:
    meshes = ((ps.meshes.hexagon(), 6), (ps.meshes.square(14), 3), (ps.meshes.square(56), 1))
    gestures: dict[str, tuple[str, Callable[[Any], Step]]] = {
        "a letter's slider": (FORMULA, lambda e: _slide(_page(e, "Formula").sliders, 1)),
        "a vertex, with a formula": (FORMULA, _move_vertex),
        "a vertex, without a formula": ("", _move_vertex),
        "a datum's slider": ("", lambda e: _slide(_page(e, "Edit data").sliders, 0)),
    }
    for mesh, level in meshes:
        times = {
            name: step_time(ps.RefinementExplorer(mesh, formula=formula, level=level), gesture)
            for name, (formula, gesture) in gestures.items()
        }
        controlled = ps.ElementExplorer(mesh, mode="control", level=level)
        times["a control point"] = step_time(controlled, _move_control_point)
        for name, taken in times.items():
            work = f"kernel, dragging {name}, {len(mesh.triangles):,} triangles at level {level}"
            yield Row(work, "one frame at 60 Hz", taken, FRAME, limit=1)
