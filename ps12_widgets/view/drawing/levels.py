"""A surface in levels of detail, on its adaptive mesh: the levels so far, and the last alone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...spline.multilevel.leaves import Leaves
from ...spline.multilevel.multilevel import Multilevel
from ...spline.smooth_level import finest_level
from ...spline.spline import Spline
from .panels import SampledSurface
from .surfaces import spline_surface

_DRAWN_TRIANGLES = 32_000


def level_surfaces(
    surface: Multilevel, lift: Spline, level: int
) -> tuple[SampledSurface, SampledSurface]:
    """Sample ``(surface + lift).up_to(level)``, and what the last of those levels adds."""
    tree = surface._tree
    levels = -np.log2(np.abs(tree.cells.scales))
    rows = np.union1d(np.flatnonzero(levels == level), tree.leaves[levels[tree.leaves] < level])
    data = tree.accumulated(tree.own, surface.coarse + lift)
    own = tree.own * (levels == level)[:, None] if level else data
    drawn = min(finest_level(len(rows), _DRAWN_TRIANGLES), 6)
    so_far, last = (spline_surface(Leaves(tree, rows, part), drawn) for part in (data, own))
    return so_far, replace(last, mesh=so_far.mesh)
