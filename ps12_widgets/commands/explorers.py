"""The page of ``ps12-widgets app``. Voilà runs this file as a notebook of one cell."""

from collections.abc import Callable
from typing import Any

from IPython.display import display

import ps12_widgets.widgets.gallery

TABS = {
    "Refinement": ("The surface, level by level", "RefinementExplorer"),
    "Element": ("Each datum and its basis function", "ElementExplorer"),
    "Rules": ("How a new point is computed", "RuleExplorer"),
    "Jumps": ("Third derivatives along an edge", "JumpExplorer"),
    "Schemes": ("C¹ beside C², and their blends", "SchemeExplorer"),
    "Reproduction": ("Which polynomials come back exactly", "ReproductionExplorer"),
    "Convergence": ("The error on finer and finer meshes", "ConvergenceExplorer"),
    "Data": ("A surface through your own points", "DataExplorer"),
}


def _maker(name: str) -> Callable[[], Any]:
    """An explorer's libraries are loaded only when its tab is chosen."""
    return lambda: getattr(ps12_widgets, name)()


if __name__ == "__main__":
    tabs = {tab: (caption, _maker(name)) for tab, (caption, name) in TABS.items()}
    display(ps12_widgets.widgets.gallery.Gallery(tabs))
