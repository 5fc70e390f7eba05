"""C² quintic splines on the Powell-Sabin 12-split, with live explorers for Jupyter."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Public name -> the module that defines it. Each loads on first use.
_HOMES = {
    "Triangulation": "geometry.triangulation",
    "meshes": "geometry.meshes",
    "Spline": "spline.spline",
    "Refinement": "spline.refinement",
    "elements": "spline.elements",
    "settings": "spline.size",
    "check_reproduction": "theory.reproduction",
    "bernstein": "theory.bernstein",
    "derive_rules": "theory.derive",
    "spline_dimension": "theory.dimension",
    "nodal_family": "theory.dimension",
    "interpolate": "fit.interpolate",
    "read_points": "io.tables.points",
    "read_mesh": "io.meshes.read",
    "load": "io.saved.store",
    "RefinementExplorer": "widgets.refinement.explorer",
    "JumpExplorer": "widgets.jump",
    "ReproductionExplorer": "widgets.reproduction",
    "ElementExplorer": "widgets.element",
    "RuleExplorer": "widgets.rule",
    "SchemeExplorer": "widgets.scheme",
    "ConvergenceExplorer": "widgets.convergence",
    "DataExplorer": "widgets.data.explorer",
}
_MODULES = {"meshes", "elements", "bernstein"}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f"{__name__}.{_HOMES[name]}")
    globals()[name] = module if name in _MODULES else getattr(module, name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
