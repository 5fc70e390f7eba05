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
        How the step comes by its points. "corners", "row 1" and "row 2" follow from data, and
        "smoothness" from the points before them. "unknown" points are set aside, others are
        "expressed" in terms of those, and at last all of these are "solved".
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

    discs = around(net.disc, corners, 3)
    # The ten derivatives at a corner stand for the part of its disc in one of its two faces.
    in_one_face = [
        point
        for corner in corners
        for point in net.disc(corner, 3)
        if point in net.numbers[np.nonzero(space.mesh.triangles == corner)[0][0]]
    ]
    step(
        "corners",
        {*discs, *row(0)},
        "The derivatives up to order 3 at each corner give the disc of radius 3 round it. Along "
        "the boundary the spline is C³, so those discs give the boundary too.",
        in_one_face,
    )
    step(
        "row 1",
        row(1) | around(net.disc, midpoints, 1),
        "One derivative across each edge, at its midpoint, gives the first row inside it.",
        sorted(around(net.ring, midpoints, 1) & around(net.ring, centre, 4)),
    )
    step(
        "row 2",
        row(2) | around(net.disc, midpoints, 2),
        "Two second derivatives across each edge give the second row. All 39 data are now used, "
        "and the proof must show that they fix the rest.",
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
        "Smoothness across those sides expresses the next three rings in c₁, c₂ and c₃ too.",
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


def unknown_names(steps: list[ProofStep]) -> dict[int, str]:
    """Name the three unknowns as the paper does: c₁ is near v₆, c₂ near v₄, and c₃ near v₅."""
    points = next(step.points for step in steps if step.kind == "unknown")
    return dict(zip(points, ("c₂", "c₃", "c₁"), strict=True))


def points_after(steps: list[ProofStep], count: int) -> tuple[dict[str, list[int]], int]:
    """Sort the domain points by kind after some of the steps, and count those that are known.

    Beside the kinds of the steps there are "this step", and "free" for those not yet reached.
    """
    kinds = {point: "free" for step in steps for point in step.points}
    kinds |= {point: step.kind for step in steps[:count] for point in step.points}
    groups = {"this step": steps[count - 1].points}
    for point, kind in kinds.items():
        groups.setdefault(kind, []).append(point)
    return groups, sum(kind not in ("free", "unknown", "expressed") for kind in kinds.values())
