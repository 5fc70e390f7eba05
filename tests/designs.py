"""Designs of elements that several test files use."""

from fractions import Fraction

import ps12_widgets as ps

TRIANGLE = ps.meshes.triangle()
MIDPOINT = [(1, Fraction(1, 2))]
QUINTIC_DATA = [*MIDPOINT, (2, Fraction(1, 4)), (2, Fraction(3, 4))]


def design(split, degree, smoothness, vertex_order, edge_data=(), **extra):
    mesh = TRIANGLE.split(split) if split > 1 else TRIANGLE
    space = ps.BezierSpace(mesh, degree, smoothness, **extra)
    return ps.design_element(space, vertex_order, edge_data)


def lopsided():
    """Clough-Tocher with no symmetry at all, and with each kind of extra smoothness implied."""
    mesh = ps.Triangulation([(1, 1), (0, 0), (5, 0), (0, 4)], [(0, 1, 2), (2, 3, 0), (1, 3, 0)])
    extra = {"at_vertices": {0: 2}, "across_edges": {(0, 3): 1}, "conditions": [(2, 0, 1, 1)]}
    return ps.design_element(ps.BezierSpace(mesh, 3, 1, **extra), 1, [(1, 1 / 3)])
