"""The few calls that a lower layer makes to a higher one, all in one table.

The public API puts ``from_function``, ``save`` and a display on ``Spline``, though sympy, files
and widgets live above it. The lower layers ask for these by name when they need them, so they
import nothing from above and load nothing heavy.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any

PROVIDERS = {
    "square_root": "theory.numbers",
    "reciprocal": "theory.numbers",
    "add_terms": "theory.numbers",
    "function_jets": "theory.sampling",
    "polynomial_pieces": "theory.pieces",
    "callable_jets": "fit.sampling",
    "save": "io.store",
    "export": "io.surface",
    "as_tri_interpolator": "view.tri_interpolator",
    "display_spline": "widgets.refinement",
}


def late(name: str) -> Callable[..., Any]:
    return getattr(import_module(f"{__package__}.{PROVIDERS[name]}"), name)
