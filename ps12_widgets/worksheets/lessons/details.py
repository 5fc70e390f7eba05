"""The key to worksheet 10: levels of detail."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

import ps12_widgets as ps
from ps12_widgets.functions.formula import X
from ps12_widgets.worksheets import Draw, Exact, Function, Numbers
from ps12_widgets.worksheets.lessons._counting import Grid


def groups_of_a_level(draw: Draw) -> Numbers:
    grid, level = Grid.drawn(draw), draw.randint(2, 4)
    old, new = (Grid(grid.rows * 2**k, grid.columns * 2**k) for k in (level - 1, level))
    return Numbers(
        (new.vertices - old.vertices, new.edges),
        tolerance=0,
        given={**grid._asdict(), "level": level},
        mistakes={
            "The old vertices have no details.": (new.vertices, new.edges),
            "Half an old edge is a new edge too, with a midpoint of its own.": (
                (new.vertices - old.vertices, 3 * old.triangles)
            ),
        },
        hints=[
            "Level k is the same sort of grid, with 2^k times as many rows and columns.",
            "Each edge of the level before gets one new vertex.",
        ],
        moral="If all were kept, the finest level would hold three quarters of the numbers.",
    )


def details_of_a_sextic(draw: Draw) -> Exact:
    c, s = draw.randint(2, 19), draw.numbers(1)[0]
    first = c * X**6 / 320
    return Exact(
        (first, first / 64),
        given={"c": c, "s": s},
        mistakes={
            "A detail is the function's value minus the spline's.": (-first, -first / 64),
            "The first is right. The second edge is half as long, and the power is 6.": (
                (first, first / 32)
            ),
        },
        hints=[
            "Quintics have no details. So only the term c u⁶ counts, wherever the edge lies.",
            "For u⁶ all the data at 0 are 0. At x they are x⁶, 6x⁶, 30x⁶ and 120x⁶.",
            "Level 2 makes the same step, on an edge of length x/2.",
        ],
        moral="Halving the edge divides the detail by 2⁶ = 64.",
    )


def largest_details(draw: Draw) -> Numbers:
    a, b = draw.numbers(2, 4, 9)
    f = f"sin({a}x) cos({b}y)"

    def largest(level: int) -> float:
        finer = ps.Spline.from_function(ps.meshes.square().refine(level - 1), f).refine(1)
        x, y = np.moveaxis(finer.points, -1, 0)
        return np.abs(np.sin(a * x) * np.cos(b * y) - finer.values).max()

    sizes = [largest(level) for level in (2, 3, 4)]
    return Numbers(
        sizes[1:],
        given={"f": f},
        mistakes={
            "Those are the details of levels 2 and 3.": sizes[:2],
            "The first is right. Measure the second: the fall is not 64-fold yet.": (
                (sizes[1], sizes[1] / 64)
            ),
        },
        hints=[
            "A surface takes an array of points, as in h(mesh.refine(3).points).",
            "Evaluate the difference of the two surfaces, and take abs(…).max().",
        ],
        moral=f"That is a fall by {sizes[1] / sizes[2]:.0f}. It tends to 64 as the edges shrink.",
    )


def dropping_details(draw: Draw) -> Function:
    def rule(in_a_level: Callable[..., Any], of_levels: Callable[..., Any]) -> Any:
        return lambda levels, threshold: (
            sum(size >= threshold for sizes in levels for size in sizes),
            of_levels([in_a_level([0, *(s for s in sizes if s < threshold)]) for sizes in levels]),
        )

    sizes = [list(draw.numbers(count, 1, top)) for count, top in ((3, 90), (4, 30), (5, 9))]
    return Function(
        rule(max, sum),
        trials=[([[9, 2], [3, 1, 1]], 4), (sizes, 20), (sizes, sizes[1][0]), (sizes, 1)],
        mistakes={
            "The groups of one level do not overlap, so only its largest counts.": rule(sum, sum),
            "Groups of different levels may overlap, so their errors add up.": rule(max, max),
        },
        hints=[
            "In each level, find the largest size that is below the threshold. There may be none.",
            "max(sizes, default=0) works on an empty list too.",
        ],
        moral="As details fall so fast, the first level that is dropped makes most of the error.",
    )


def cost_of_a_tolerance(draw: Draw) -> Numbers:
    size, gain = 100 * draw.randint(5, 40), draw.randint(2, 9) * 10 ** draw.randint(2, 3)
    return Numbers(
        (size * gain ** (1 / 3), size * gain ** (2 / 3)),
        given={"size": size, "gain": gain},
        mistakes={
            "A level has four times as many numbers as the one before, and not twice.": (
                (size * gain ** (1 / 6), size * gain ** (1 / 3))
            ),
            "Those are the factors. Multiply by the size.": (gain ** (1 / 3), gain ** (2 / 3)),
        },
        hints=[
            "How many more levels, n, does it take until 64^n is the gain?",
            "Each of them multiplies the size by 4.",
        ],
        moral="Three more digits cost the quintic a factor 10, and the quadratic a factor 100.",
    )


EXERCISES = (
    groups_of_a_level,
    details_of_a_sextic,
    largest_details,
    dropping_details,
    cost_of_a_tolerance,
)
