"""Lets a spline pass for one of matplotlib's triangle interpolators."""

from __future__ import annotations

from functools import cache

from matplotlib.tri import TriInterpolator


@cache
def as_tri_interpolator(spline_class: type) -> type:
    if issubclass(spline_class, TriInterpolator):
        return spline_class
    names = {"__module__": spline_class.__module__, "__doc__": spline_class.__doc__}
    return type(spline_class.__name__, (spline_class, TriInterpolator), names)
