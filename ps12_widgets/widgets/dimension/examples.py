"""The spaces in the menu, and what there is to see in each."""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ... import meshes
from ...geometry.triangulation import Triangulation
from ...theory.proof import ProofStep, proof_steps
from ...theory.spaces.space import BezierSpace

PAPER = "12-split"
# The traits that describe a space.
SPACE = ("mesh", "degree", "smoothness", "at_vertices", "across_edges", "conditions")
# The heading and the note for a mesh that is known for nothing in particular.
ANY_MESH = (
    "Build a determining set",
    "A spline has one coefficient at each point. Choose points until smoothness determines all "
    "the others. The number that you have chosen is then the dimension.",
)


class Example(NamedTuple):
    """The traits that describe a space, the dimensions that its note speaks of, and that note."""

    traits: dict[str, Any]
    dimensions: tuple[int, ...]
    heading: str
    note: str


def space_traits(mesh: Triangulation, degree: int, smoothness: int, **extra: Any) -> dict[str, Any]:
    """Give a value to every trait that describes a space."""
    plain: dict[str, Any] = {"at_vertices": {}, "across_edges": {}, "conditions": ()}
    return {"mesh": mesh, "degree": degree, "smoothness": smoothness, **plain, **extra}


@cache
def examples() -> dict[str, Example]:
    """Give the examples by name. Each has the degree and smoothness that its mesh is known for."""
    # As nearly equilateral as the eye can tell, but rational.
    triangle = Triangulation([(0, 0), (1, 0), (Fraction(1, 2), Fraction(7, 8))], [(0, 1, 2)])
    twelve = triangle.split(12)
    medians = [(0, 6), (1, 7), (2, 8), *((vertex, 9) for vertex in range(3, 9))]
    extra = {"at_vertices": dict.fromkeys(range(6), 3), "across_edges": dict.fromkeys(medians, 3)}
    square = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 1)]
    return {
        PAPER: Example(
            space_traits(twelve, 5, 3),
            (39,),
            "The paper's proof",
            "By Theorem 4, 39 values and derivatives fix a C³ quintic on the 12-split. Watch its "
            "proof find the coefficients, step by step.",
        ),
        "12-split, dimension 42": Example(
            space_traits(twelve, 5, 2, **extra),
            (42,),
            "The 42-dimensional element",
            "Its C² quintics are C³ at the corners, at the midpoints and across the medians. "
            "That leaves three more dimensions than the paper's C³ quintics have.",
        ),
        "6-split": Example(
            space_traits(triangle.split(6), 2, 1),
            (9,),
            "Powell and Sabin's 6-split",
            "A value and a gradient at each corner fix a C¹ quadratic. To see it, take the Disc "
            "tool and choose the disc of radius 1 at each corner.",
        ),
        "Clough-Tocher split": Example(
            space_traits(triangle.split(3), 3, 1),
            (12,),
            "Clough and Tocher's split",
            "Twelve coefficients fix a C¹ cubic. Choose the disc of radius 1 at each corner, and "
            "the point in the middle of each triangle.",
        ),
        "Morgan-Scott": Example(
            space_traits(meshes.morgan_scott(), 2, 1),
            (6, 7),
            "Morgan and Scott's mesh",
            "Its C¹ quadratics have dimension 7 if the three dashed lines meet in one point, and "
            "6 if they do not. Take the Move tool, and drag a vertex away and back.",
        ),
        "Singular vertex": Example(
            space_traits(Triangulation(square, [(k, (k + 1) % 4, 4) for k in range(4)]), 2, 1),
            (7, 8),
            "A singular vertex",
            "If the four inner edges lie on two lines, the C¹ quadratics have dimension 8 and not "
            "7. Take the Move tool, and drag the middle vertex away and back.",
        ),
        "Hexagon": Example(space_traits(meshes.hexagon(), 3, 1), (21,), *ANY_MESH),
    }


def traits_of(space: BezierSpace) -> dict[str, Any]:
    """Give the traits that describe a space."""
    return {name: getattr(space, name) for name in SPACE}


def example_like(space: BezierSpace) -> Example | None:
    """Find the example whose note is true of a space, though its vertices may have moved."""
    for example in examples().values():
        mesh = example.traits["mesh"]
        if (
            traits_of(space) | {"mesh": mesh} == example.traits
            and np.array_equal(mesh.triangles, space.mesh.triangles)
            and space.dimension in example.dimensions
        ):
            return example
    return None


@cache
def proof() -> list[ProofStep]:
    """List the steps of the proof of Theorem 4, on the first example."""
    return proof_steps(BezierSpace(**examples()[PAPER].traits))
