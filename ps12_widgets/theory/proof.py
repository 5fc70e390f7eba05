"""The order in which the proof of the paper's Theorem 4 determines the B-coefficients."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .spaces.space import BezierSpace


class ProofStep(NamedTuple):
    """One step of the proof.

    Attributes
    ----------
    kind : str
        What the step learns of its points: the order of the derivatives across the boundary that
        give them ("order 0" to "order 2"); that smoothness does ("smoothness"); that they are set
        aside as unknowns ("unknown"), or written in terms of those ("expressed"); or that the
        unknowns are found ("solved").
    points : list of int
        The domain points that the step deals with.
    chosen : list of int
        Those of them that stand for the data which the step uses, one point for each datum.
    """

    kind: str
    points: list[int]
    chosen: list[int]
    text: str


def proof_steps(space: BezierSpace) -> list[ProofStep]:
    """List the steps for the C³ quintics on one triangle's ``split(12)``."""
    net, edge_counts = space._net, np.bincount(space.mesh.edges.ravel())
    corners, midpoints, crossings, centre = (
        np.flatnonzero(edge_counts == count).tolist() for count in (3, 5, 4, 6)
    )

    def around(part: Callable[[int, int], list[int]], vertices: list[int], radius: int) -> set[int]:
        return {point for vertex in vertices for point in part(vertex, radius)}

    def row(k: int) -> set[int]:
        """Give the points k steps in from the boundary, in the six faces along it."""
        return around(net.ring, crossings, 5 - k) - around(net.disc, centre, 4)

    steps: list[ProofStep] = []
    reached: set[int] = set()

    def step(kind: str, points: set[int], text: str, chosen: Iterable[int] = ()) -> None:
        steps.append(ProofStep(kind, sorted(points - reached), list(chosen), text))
        reached.update(points)

    discs = [point for corner in corners for point in net.disc(corner, 3)]
    step(
        "order 0",
        {*discs, *row(0)},
        "The derivatives up to order 3 at each corner give the disc of radius 3 round it. Along "
        "the boundary the spline is C³, so those discs give the boundary too.",
        space._selection(discs).chosen,
    )
    step(
        "order 1",
        row(1) | around(net.disc, midpoints, 1),
        "One derivative across each edge, at its midpoint, gives the first row inside it.",
        sorted(around(net.ring, midpoints, 1) & around(net.ring, centre, 4)),
    )
    step(
        "order 2",
        row(2) | around(net.disc, midpoints, 2),
        "Two second derivatives across each edge give the second row. All 39 data are now used, "
        "and it remains to show that they fix the rest.",
        sorted(row(2) & around(net.ring, corners, 4)),
    )
    middle = around(net.disc, centre, 5)
    step(
        "smoothness",
        set(range(net.size)) - middle,
        "Smoothness across the edge from each corner gives the rest of the corner triangles. "
        "That leaves 64 coefficients, all in the middle triangle.",
    )
    unknown = middle - reached
    step(
        "unknown",
        around(net.ring, midpoints, 3) & around(net.ring, centre, 2),
        "Set three of them aside as unknowns: c₁, c₂ and c₃. Each is as good as a third "
        "derivative across an edge, at its midpoint.",
    )
    step(
        "expressed",
        around(net.ring, centre, 5),
        "Smoothness at the midpoints, and along the sides of the middle triangle, expresses the "
        "coefficients on those sides in c₁, c₂ and c₃.",
    )
    step(
        "expressed",
        middle - around(net.disc, centre, 1),
        "Smoothness across those sides carries this three rings inwards.",
    )
    step(
        "expressed",
        middle,
        "C¹ smoothness round the barycentre gives the last seven. All 64 are now expressed in "
        "c₁, c₂ and c₃.",
    )
    reached -= unknown
    step(
        "solved",
        unknown,
        "The remaining C³ conditions along and across the medians fix c₁, c₂ and c₃. So the 39 "
        "data determine every coefficient.",
    )
    return steps
