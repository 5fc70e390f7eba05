"""The page of ``ps12-widgets app``. Voilà runs this file as a notebook of one cell."""

from IPython.display import display

import ps12_widgets as ps
from ps12_widgets.widgets.gallery import Gallery

TABS = {
    "Refinement": ("The surface, level by level", lambda: ps.RefinementExplorer()),
    "Element": ("Each datum and its basis function", lambda: ps.ElementExplorer()),
    "Rules": ("How a new point is computed", lambda: ps.RuleExplorer()),
    "Jumps": ("Third derivatives along an edge", lambda: ps.JumpExplorer()),
    "Schemes": ("C¹ beside C², and their blends", lambda: ps.SchemeExplorer()),
    "Reproduction": ("Which polynomials come back exactly", lambda: ps.ReproductionExplorer()),
    "Convergence": ("The error on finer and finer meshes", lambda: ps.ConvergenceExplorer()),
    "Data": ("A surface through your own points", lambda: ps.DataExplorer()),
}

if __name__ == "__main__":
    display(Gallery(TABS))
