"""The few calls that a lower layer makes to a higher one, all in one table.

``Spline``, ``Space`` and ``Triangulation`` have public methods that take formulas, write files or
draw, though sympy, files and pictures live above them. Those methods ask for the functions here by
name when they are called, so the lower layers import nothing from above and load nothing heavy.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any

PROVIDERS = {
    "function_jets": "functions.formula_jets",
    "polynomial_pieces": "theory.pieces",
    "DesignCheck": "theory.design.check",
    "design_report": "theory.design.report",
    "design_title": "theory.design.report",
    "callable_jets": "functions.callable_jets",
    "formula_jets": "functions.formula_jets",
    "callable_values": "functions.callable_jets",
    "save": "io.saved.store",
    "export": "io.meshes.export",
    "as_tri_interpolator": "view.still.tri_interpolator",
    "plot_mesh": "view.still.plan",
    "plot_spline": "view.still.plan",
    "mesh_picture": "view.still.plan",
    "display_spline": "widgets.display",
}


def late(name: str) -> Callable[..., Any]:
    home = f"{__package__}.{PROVIDERS[name]}"
    is_new, module = home not in sys.modules, import_module(home)
    if is_new:
        import_module(f"{__package__}.numerics.signatures").unquote_annotations()
    return getattr(module, name)
