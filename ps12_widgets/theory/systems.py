"""The sites and directions that the rules name, and their data in terms of B-coefficients.

Points and directions are triples against the corners A, B, C, so nothing depends on the
triangle's shape.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from .. import meshes
from ..geometry.triangulation import Triangulation
from ..numerics.arrays import whole_number
from .spaces.elimination import Row
from .spaces.net import BezierNet

Triple = tuple[Fraction, ...]


def site_point(site: str) -> Triple:
    """Locate a corner "A", a midpoint "AB", or the quarterpoint "AAB" beside A."""
    share = (Fraction(0), Fraction(1, 4), Fraction(3, 4))
    counts = [site.count(corner) for corner in "ABC"]
    return tuple(share[n] if len(site) == 3 else Fraction(n, len(site)) for n in counts)


def site_edge(site: str) -> str:
    """Name the edge, "AB", "BC" or "CA", whose t and m a rule uses at a site: AB at a corner."""
    return next(e for e in ("AB", "BC", "CA") if len(site) == 1 or set(site) == set(e))


def edge_vectors(edge: str) -> dict[str, Triple]:
    """Give the tangential vector t and the medial vector m of an edge such as "AB"."""
    start, end = (site_point(corner) for corner in edge)
    return {
        "t": tuple(q - p for p, q in zip(start, end, strict=True)),
        "m": tuple(p or Fraction(-1) for p in site_point(edge)),
    }


def derivative_names(order: int) -> list[str]:
    """List the derivatives along t and m up to an order: "", "t", "m", "tt", "tm", …"""
    return ["t" * (n - j) + "m" * j for n in range(order + 1) for j in range(n + 1)]


def split_triangle(split: Any) -> Triangulation:
    """Give the 12-split or the 6-split of the triangle with A, B, C at (0, 0), (1, 0), (0, 1)."""
    if whole_number(split, "split") not in (6, 12):
        raise ValueError(f"split must be 12 or 6, or a mesh, not {split}")
    return meshes.triangle().split(split)


def functional(net: BezierNet, point: Triple, directions: Sequence[Triple]) -> Row:
    """Give a derivative at a point of `split_triangle`, in the first face that holds the point."""
    return net.derivative(net.triangles_at(point[1:])[0], point[1:], [u[1:] for u in directions])


def datum(net: BezierNet, derivative: str, site: str) -> Row:
    """Give the functional that a rule writes as f with this derivative and site."""
    vectors = edge_vectors(site_edge(site))
    return functional(net, site_point(site), [vectors[letter] for letter in derivative])
