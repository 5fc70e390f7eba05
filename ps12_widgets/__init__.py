"""C² quintic splines on the Powell-Sabin 12-split, with live explorers for Jupyter."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "BezierSpace",
    "ConvergenceExplorer",
    "DataExplorer",
    "DimensionExplorer",
    "ElementExplorer",
    "JumpExplorer",
    "Refinement",
    "RefinementExplorer",
    "ReproductionExplorer",
    "RuleExplorer",
    "SchemeExplorer",
    "Space",
    "Spline",
    "Triangulation",
    "bernstein",
    "check_reproduction",
    "cross_validate",
    "derive_rules",
    "design_element",
    "elements",
    "interpolate",
    "least_squares",
    "load",
    "meshes",
    "nodal_family",
    "read_mesh",
    "read_points",
    "settings",
    "spline_dimension",
]

# Editors and type checkers read these imports. A running program loads each name on first use
# instead, so that importing the package costs nothing.
if TYPE_CHECKING:
    from .fit.interpolate import interpolate
    from .fit.least_squares import least_squares
    from .fit.validation import cross_validate
    from .geometry import meshes
    from .geometry.triangulation import Triangulation
    from .io.meshes.read import read_mesh
    from .io.saved.store import load
    from .io.tables.points import read_points
    from .spline import elements
    from .spline.refinement import Refinement
    from .spline.size import settings
    from .spline.space.space import Space
    from .spline.spline import Spline
    from .theory import bernstein
    from .theory.derive import derive_rules
    from .theory.design.element import design_element
    from .theory.dimension import nodal_family, spline_dimension
    from .theory.reproduction import check_reproduction
    from .theory.spaces.space import BezierSpace
    from .widgets.convergence import ConvergenceExplorer
    from .widgets.data.explorer import DataExplorer
    from .widgets.dimension.explorer import DimensionExplorer
    from .widgets.element import ElementExplorer
    from .widgets.jump import JumpExplorer
    from .widgets.refinement.explorer import RefinementExplorer
    from .widgets.reproduction import ReproductionExplorer
    from .widgets.rule import RuleExplorer
    from .widgets.scheme import SchemeExplorer
else:
    _HOMES = {
        "interpolate": "fit.interpolate",
        "least_squares": "fit.least_squares",
        "cross_validate": "fit.validation",
        "meshes": "geometry.meshes",
        "Triangulation": "geometry.triangulation",
        "read_mesh": "io.meshes.read",
        "load": "io.saved.store",
        "read_points": "io.tables.points",
        "elements": "spline.elements",
        "Refinement": "spline.refinement",
        "settings": "spline.size",
        "Space": "spline.space.space",
        "Spline": "spline.spline",
        "bernstein": "theory.bernstein",
        "derive_rules": "theory.derive",
        "design_element": "theory.design.element",
        "nodal_family": "theory.dimension",
        "spline_dimension": "theory.dimension",
        "check_reproduction": "theory.reproduction",
        "BezierSpace": "theory.spaces.space",
        "ConvergenceExplorer": "widgets.convergence",
        "DataExplorer": "widgets.data.explorer",
        "DimensionExplorer": "widgets.dimension.explorer",
        "ElementExplorer": "widgets.element",
        "JumpExplorer": "widgets.jump",
        "RefinementExplorer": "widgets.refinement.explorer",
        "ReproductionExplorer": "widgets.reproduction",
        "RuleExplorer": "widgets.rule",
        "SchemeExplorer": "widgets.scheme",
    }
    _MODULES = {"meshes", "elements", "bernstein"}

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = import_module(f"{__name__}.{_HOMES[name]}")
        import_module(f"{__name__}.numerics.signatures").unquote_annotations()
        globals()[name] = module if name in _MODULES else getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
