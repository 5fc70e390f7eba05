"""All that the package puts in a pickle, and takes from one.

A pickle holds a call of `rebuild`, with a kind, a version and plain data: arrays, numbers, text,
and other objects of these kinds. The names in the two tables below are a stored format, so a change
to them needs a new `VERSION`, and a step in `rebuild` from the version before.

Release 0.1.0 pickled classes and their attributes instead. `restore` reads those, and `_GONE` lists
the modules that they name and that no longer exist.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Callable
from types import ModuleType, SimpleNamespace
from typing import Any

import ps12_widgets as ps

VERSION = 1

# The attributes that are stored for each kind, less any leading underscore.
_SPLINE = "mesh element vertex_data edge_data _fill_value"
_FIT = f"{_SPLINE} model reason expected_error outliers"
_KINDS = {
    "Triangulation": "points triangles values _exact",
    "Spline": _SPLINE,
    "Interpolant": f"{_FIT} method _plan",
    "LeastSquaresFit": _FIT,
    "VectorSpline": "components shape is_complex",
    "VectorInterpolant": "components shape is_complex",
    "Multilevel": "coarse _details",
    "Refinement": "spline level method macro_triangles",
    "Space": "mesh element",
    "BezierSpace": "mesh degree smoothness at_vertices across_edges conditions",
}
# The parts of a fit are stored as dicts. These name their constructors' arguments, in order.
_PARTS = {
    "Plan": "sites options missing",
    "Sites": "points triangles grid",
    "Options": "method smoothing rescale duplicates progress fill_value domain robust shape",
    "Model": "metric kernel nugget noise",
    "Metric": "low extent bends matrix",
    "Kernel": "name power degree width",
    "LeastSquaresModel": "cells graded order strength",
}


def reduce(item: Any) -> tuple[Any, ...]:
    """Give the result of ``__reduce__`` for a mesh, a spline, an element or the like."""
    if isinstance(item, ps.elements.Element):
        return rebuild, ("Element", VERSION, _element_data(item))
    if not (kind := _kind(item)):  # a user's subclass, whose attributes only it knows
        return object.__new__, (type(item),), vars(item)
    data = {name.lstrip("_"): _plain(getattr(item, name)) for name in _KINDS[kind].split()}
    return rebuild, (kind, VERSION, data)


def _kind(item: Any) -> str:
    return type(item).__name__ if type(item).__module__.startswith("ps12_widgets.") else ""


def _plain(value: Any) -> Any:
    if names := _PARTS.get(_kind(value)):
        return dict(zip(names.split(), map(_plain, vars(value).values()), strict=False))
    return dict(value) if isinstance(value, dict) else value


def _element_data(element: Any) -> dict[str, Any]:
    if ps.elements.is_own_design(element):
        return {"design": element._description._asdict(), "corners": element._corners}
    if ps.elements.is_own_scheme(element):
        return {"scheme": element._arguments}
    ps.elements.require_storable(element)
    return {"name": element.name}


def rebuild(kind: str, version: int, data: dict[str, Any]) -> Any:
    """Make an object from what a pickle holds. Pickles name this function."""
    if version > VERSION or kind not in _BUILDERS:
        raise ValueError(f"this pickled {kind} is from a later release: upgrade ps12-widgets")
    return _BUILDERS[kind](SimpleNamespace(**data))


def _mesh(data: Any) -> Any:
    from .geometry.triangulation import with_exact_points

    mesh = ps.Triangulation(data.points, data.triangles, values=data.values)
    return mesh if data.exact is None else with_exact_points(mesh, data.exact)


def _element(data: Any) -> Any:
    from .spline.elements.description import Description

    if hasattr(data, "design"):
        return ps.DesignedElement(Description(**data.design), data.corners)
    return (
        ps.design_scheme(**data.scheme) if hasattr(data, "scheme") else ps.elements.get(data.name)
    )


def _spline(data: Any) -> Any:
    spline = ps.Spline(data.mesh, data.vertex_data, data.edge_data, element=data.element)
    spline._fill_value = data.fill_value
    return spline


def _part(make: type, stored: Any, **inner: type) -> Any:
    """Make a part of a fit, with the ``inner`` parts that it holds. Old ones lack later fields."""
    if stored is None:
        return None
    data = stored if isinstance(stored, dict) else vars(stored)
    data = data | {name: _part(kind, data[name]) for name, kind in inner.items()}
    return make(*(data[name] for name in _PARTS[make.__name__].split() if name in data))


def _interpolant(data: Any) -> Any:
    from .fit.local.kernels import Kernel
    from .fit.local.metric import Metric
    from .fit.model.model import Model
    from .fit.plan import Options, Plan
    from .fit.scattered import Sites

    model = _part(Model, data.model, metric=Metric, kernel=Kernel)
    plan = _part(Plan, data.plan, sites=Sites, options=Options)
    report = data.method, model, data.reason, data.expected_error, data.outliers
    return ps.Interpolant(_spline(data), *report, plan, data.fill_value)


def _least_squares_fit(data: Any) -> Any:
    from .fit.least_squares.model import LeastSquaresModel

    model = _part(LeastSquaresModel, data.model)
    return ps.LeastSquaresFit(_spline(data), model, data.reason, data.expected_error, data.outliers)


def _vector_interpolant() -> Any:
    from .fit.interpolation import VectorInterpolant

    return VectorInterpolant


_BUILDERS: dict[str, Callable[[Any], Any]] = {
    "Triangulation": _mesh,
    "Element": _element,
    "Spline": _spline,
    "Interpolant": _interpolant,
    "LeastSquaresFit": _least_squares_fit,
    "VectorSpline": lambda data: ps.VectorSpline(data.components, data.shape, data.is_complex),
    "VectorInterpolant": lambda data: _vector_interpolant()(**vars(data)),
    "Multilevel": lambda data: ps.Multilevel(data.coarse, data.details),
    "Refinement": lambda data: ps.Refinement(
        data.spline, data.level, data.method, data.macro_triangles
    ),
    "Space": lambda data: ps.Space(data.mesh, element=data.element),
    "BezierSpace": lambda data: ps.BezierSpace(**vars(data)),
}


def restore(item: Any, attributes: dict[str, Any]) -> None:
    """Fill an empty object from the attributes that release 0.1.0 pickled."""
    import numpy as np

    if kind := _kind(item):
        later = {"fill_value": math.nan, "expected_error": math.nan, "outliers": np.arange(0)}
        known: dict[str, Any] = (
            later | {"model": None} | {k.lstrip("_"): v for k, v in attributes.items()}
        )
        data = {name: known[name] for name in _KINDS[kind].replace(" _", " ").split()}
        if callable(data.get("exact")):  # a stock mesh held a function that gave its construction
            data["exact"] = data["exact"]()
        attributes = vars(rebuild(kind, 1, data))
    vars(item).update(attributes)


class _Attributes:
    """Stands in for an inner class of release 0.1.0, and only holds what was pickled."""


# Each module, and for each of its names a function that gives what takes its place.
_GONE: dict[str, dict[str, Callable[[], Any]]] = {
    "fit.domain": {"Domain": lambda: _Attributes},
    "fit.inputs": {"Rows": lambda: _Attributes, "Sites": lambda: _Attributes},
    "fit.interpolate": {
        "Interpolant": lambda: ps.Interpolant,
        "VectorInterpolant": _vector_interpolant,
        "Options": lambda: _Attributes,
        "_Plan": lambda: _Attributes,
    },
    "geometry.meshes": {
        "_hexagon_points": lambda: lambda three: ("hexagon",),
        "_grid_points": lambda: lambda n: ("square", int(n)),
    },
}


class _GoneModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        names = _GONE[self.__name__.removeprefix("ps12_widgets.")]
        return names[name]() if name in names else super().__getattribute__(name)


sys.modules.update({f"ps12_widgets.{name}": _GoneModule(f"ps12_widgets.{name}") for name in _GONE})
