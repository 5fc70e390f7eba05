"""The spaces in the menu, each as the traits that describe it."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import Any

from ...geometry import meshes
from ...geometry.triangulation import Triangulation

PAPER = "12-split"


def space_traits(mesh: Triangulation, degree: int, smoothness: int, **extra: Any) -> dict[str, Any]:
    """Give a value to every trait that describes a space."""
    plain = {"at_vertices": {}, "across_edges": {}, "conditions": ()}
    return {"mesh": mesh, "degree": degree, "smoothness": smoothness, **plain, **extra}


@cache
def examples() -> dict[str, dict[str, Any]]:
    """Give the examples by name. Each has a degree and smoothness for which its mesh is known."""
    # As nearly equilateral as the eye can tell, but rational.
    triangle = Triangulation([(0, 0), (1, 0), (Fraction(1, 2), Fraction(7, 8))], [(0, 1, 2)])
    twelve = triangle.split(12)
    medians = [(0, 6), (1, 7), (2, 8), *((vertex, 9) for vertex in range(3, 9))]
    square = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)]
    return {
        PAPER: space_traits(twelve, 5, 3),
        "12-split, dimension 42": space_traits(
            twelve,
            5,
            2,
            at_vertices=dict.fromkeys(range(6), 3),
            across_edges=dict.fromkeys(medians, 3),
        ),
        "6-split": space_traits(triangle.split(6), 2, 1),
        "Clough-Tocher split": space_traits(triangle.split(3), 3, 1),
        "Morgan-Scott": space_traits(meshes.morgan_scott(), 2, 1),
        "Singular vertex": space_traits(
            Triangulation(square, [(k, (k + 1) % 4, 4) for k in range(4)]), 2, 1
        ),
        "Hexagon": space_traits(meshes.hexagon(), 3, 1),
    }
