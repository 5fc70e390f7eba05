"""A user's element or scheme as JSON, as docs/saving.md specifies it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ...geometry.triangulation import Triangulation
from ...spline.elements.description import Description
from ...spline.elements.element import Element
from ...spline.elements.schemes import design_scheme
from ..files import shorten
from .exact import from_tree


def design_to_json(design: Description) -> dict[str, Any]:
    """Give the value of the key "design"."""
    return {
        "points": [[str(u), str(v)] for u, v in design.points],
        "triangles": design.faces,
        "degree": design.degree,
        "smoothness": design.smoothness,
        "at_vertices": design.at_vertices,
        "across_edges": [[*edge, order] for edge, order in design.across_edges],
        "conditions": design.conditions,
        "vertex_order": design.vertex_order,
        "edge_data": [[order, str(position)] for order, position in design.edge_data],
    }


def design_from_json(design: Any) -> Element:
    """Make the element again, with all the checks and limits that ``design_element`` has."""
    from ...theory.design.element import check_design_size, design_element  # these load flint
    from ...theory.spaces.space import BezierSpace

    try:
        check_design_size(len(design["triangles"]), design["degree"])
        points = [(_fraction(u), _fraction(v)) for u, v in design["points"]]
        space = BezierSpace(
            Triangulation(points, design["triangles"]),
            design["degree"],
            design["smoothness"],
            at_vertices=dict(design["at_vertices"]),
            across_edges={(a, b): order for a, b, order in design["across_edges"]},
            conditions=design["conditions"],
        )
        edge_data = [(order, _fraction(position)) for order, position in design["edge_data"]]
        return design_element(space, design["vertex_order"], edge_data)
    except KeyError as error:
        raise ValueError(f"the file is damaged: its design lacks {error}") from None
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"the file is damaged: its design cannot be read ({error})") from None


def scheme_from_json(scheme: Any) -> Element:
    """Make the scheme again, with all the checks and limits that ``design_scheme`` has."""
    try:
        return design_scheme(scheme["rules"], first=scheme["first"])
    except (KeyError, TypeError, ValueError) as error:
        raise ValueError(f"the file is damaged: its scheme cannot be read ({error})") from None


def _fraction(text: object) -> Fraction:
    if not isinstance(text, str):
        raise TypeError(f'a fraction is written as text such as "1/2", not as {shorten(text)}')
    return from_tree(text)
