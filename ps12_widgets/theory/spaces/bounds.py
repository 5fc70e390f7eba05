"""Lower bounds on the dimension of a spline space, from the geometry of its mesh alone."""

from __future__ import annotations

from math import comb

from ...geometry.topology import neighbours
from .net import BezierNet
from .vertices import doubled_area, fan_counts


def schumaker_bound(net: BezierNet, smoothness: int) -> int:
    """Count the coefficients less the conditions, and add back those that repeat round a vertex.

    This is Schumaker's bound. Counting from the triangles keeps it true on a mesh with holes or
    with several parts.
    """
    d, r, points = net.degree, min(smoothness, net.degree), net.points
    piece, jet, fans = comb(d + 2, 2), comb(r + 2, 2), fan_counts(net.mesh)
    bound = len(net.triangles) * piece - len(net.sides) * (piece - comb(d - r + 1, 2))
    for vertex, ends in enumerate(neighbours(net.mesh.edges[net.mesh.interior_edges], len(points))):
        if vertex in fans:
            bound -= (fans[vertex] - 1) * jet
        elif ends:
            slopes = sum(
                all(doubled_area(points[vertex], points[end], points[other]) for other in ends[:k])
                for k, end in enumerate(ends)
            )
            bound += jet + sum(max(r + j + 1 - j * slopes, 0) for j in range(1, d - r + 1))
    return bound


def cross_cut_bound(net: BezierNet, smoothness: int) -> int:
    """Count the polynomials, and the splines that are zero on one side of a line.

    A line counts if the mesh has interior edges along it, and it runs through no triangle.
    """
    d, r, points = net.degree, min(smoothness, net.degree), net.points
    lines = set()
    for a, b in net.sides:
        (x, y), (dx, dy) = points[a], (q - p for p, q in zip(points[a], points[b], strict=True))
        lines.add((1, -dx / dy, y * dx / dy - x) if dy else (0, 1, -y))
    cuts = 0
    for p, q, offset in lines:
        sides = ([p * points[v][0] + q * points[v][1] + offset for v in t] for t in net.triangles)
        cuts += not any(min(side) < 0 < max(side) for side in sides)
    return comb(d + 2, 2) + cuts * comb(d - r + 1, 2)
