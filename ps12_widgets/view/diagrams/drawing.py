"""The shapes and labels of a flat diagram.

Lengths are in pixels at the diagram's natural size, with y running down.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike


class Shape(NamedTuple):
    """A line through points, or a polygon if it has a fill. One point alone makes a dot."""

    points: list[list[float]]
    stroke: str
    width: float
    fill: str


class Label(NamedTuple):
    """Text centred on a place. A symbol is set in italics, and may have a superscript."""

    x: float
    y: float
    text: str
    colour: str = "ink"
    size: float = 13
    symbol: bool = False
    raised: str = ""


class Target(NamedTuple):
    """What can be picked: the value that it sets, its name, and the line that takes the click."""

    value: Any
    name: str
    shape: Shape


def line(points: ArrayLike, colour: str = "ink", width: float = 1, *, fill: str = "") -> Shape:
    return Shape(np.round(np.reshape(points, (-1, 2)), 1).tolist(), colour, width, fill)


def arrow(
    start: ArrayLike, end: ArrayLike, colour: str = "ink", width: float = 1.5, *, heads: int = 1
) -> list[Shape]:
    tip = np.asarray(end, float)
    back = (start - tip) / np.linalg.norm(start - tip)
    head = 8 * back + np.outer([4.5, 0, -4.5], [-back[1], back[0]])
    head[1] = 0
    tips = [line(tip + head + 9 * n * back, colour, width) for n in range(heads)]
    return [line(np.array([start, tip]), colour, width), *tips]


def chip(centre: ArrayLike, size: tuple[float, float], colour: str, fill: str) -> Shape:
    """A box with rounded corners, to hold a label."""
    angles = np.linspace(0, np.pi / 2, 4) + np.pi / 2 * np.arange(4)[:, None]
    corners = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)]) * (np.array(size) / 2 - 5)
    outline = corners[:, None] + 5 * np.dstack([np.cos(angles), np.sin(angles)])
    return line(outline + centre, colour, fill=fill)


def equilateral(left: float, bottom: float, side: float) -> np.ndarray:
    """The corners of a triangle: lower left, lower right, top."""
    return np.array([(0, 0), (1, 0), (0.5, -np.sqrt(0.75))]) * side + (left, bottom)


class Drawing(NamedTuple):
    """Shapes and labels, from back to front, with a sentence for those who cannot see them."""

    size: tuple[float, float]
    description: str
    parts: Iterable[Shape | Label]
    targets: Iterable[Target] = ()
