"""A small map of a mesh on which to pick a vertex or an edge, by pointer or by keys."""

from collections.abc import Iterable, Sequence

import numpy as np
from traitlets import Dict, Tuple

from ...geometry.triangulation import Triangulation
from ..drawing.panels import footprint
from .scripted import ScriptedWidget

_SIDE = 160


class MeshMap(ScriptedWidget):
    """``value`` is ``(vertex,)`` or ``(lower, higher)``."""

    _script = "widgets/map.js"
    _mesh = Dict().tag(sync=True)
    value = Tuple().tag(sync=True)

    def __init__(self) -> None:
        super().__init__(
            _mesh={"points": [], "triangles": [], "choices": []}, _dom_classes=["ps12-map"]
        )

    def show(self, mesh: Triangulation, choices: Iterable[Sequence[int]]) -> None:
        """Draw a mesh, and offer these vertices ``[i]`` and edges ``[i, j]``."""
        ranges = footprint(mesh)
        centre, size = np.mean(ranges, axis=1), np.ptp(ranges, axis=1).max()
        points = _SIDE * (0.5 + (mesh.points - centre) * [1, -1] / size)
        self._mesh = {
            "points": points.round(2).tolist(),
            "triangles": mesh.triangles.tolist(),
            "choices": list(choices),
        }
