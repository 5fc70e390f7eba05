"""Subdividing a curve or a surface by a student's midpoint rule."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import redirect_stdout
from io import StringIO
from typing import Any, NamedTuple

import numpy as np

from ..geometry.lattice import grid_triangles, lattice_indices, lattice_numbers, point_count
from ..scheme.jets import chain, inverse_frame
from ..scheme.rules import Rules
from ..scheme.steps import edge_column
from ..spline.spline import Spline
from .answers import Unreadable
from .calls import call, call_text, require_function

_TOO_LARGE = 1e30


class Data(NamedTuple):
    """What the quadratic scheme keeps at a point: the value, and derivatives along t and m."""

    f: float
    t: float
    m: float


class Along(NamedTuple):
    """The value at a point, and its first three derivatives along t."""

    f: float
    t: float
    tt: float
    ttt: float


class Step(NamedTuple):
    """A scheme's rules, the record that a student's rule gets, and the entries that it returns."""

    rules: Rules
    record: Any
    returns: tuple[str, ...]

    def __call__(self, a: Any, b: Any) -> tuple[float, ...]:
        """The right rule."""
        ends = {"A": a, "B": b}
        return tuple(
            sum(float(w) * getattr(ends[site], d or "f") for (d, site), w in weights.items())
            for weights in (self.rules[name] for name in self.returns)
        )


def _applied(rule: Callable[..., Any], cases: list[tuple[Any, ...]], count: int) -> np.ndarray:
    require_function(rule, len(cases[0]))
    with redirect_stdout(StringIO()):  # A print left in the rule would run thousands of times.
        results = np.array([call(rule, case, count) for case in cases])
    if not (usable := (np.abs(results) < _TOO_LARGE).all(axis=1)).all():
        case = call_text(rule, cases[usable.argmin()])
        raise Unreadable(f"{case} returned a value too large to draw, or not a number.")
    return results


def halve_curve(rule: Callable[..., Any], rows: np.ndarray) -> np.ndarray:
    """One step on rows of (x, value, slope), by ``rule(f0, d0, f1, d1, h)``."""
    cases = np.column_stack([rows[:-1, 1:], rows[1:, 1:], np.diff(rows[:, 0])])
    finer = np.empty((2 * len(rows) - 1, 3))
    finer[::2] = rows
    finer[1::2, 0] = (rows[:-1, 0] + rows[1:, 0]) / 2
    finer[1::2, 1:] = _applied(rule, list(map(tuple, cases.tolist())), 2)
    return finer


def halve_surface(
    rule: Callable[..., Any], step: Step, spline: Spline, jets: np.ndarray, level: int
) -> np.ndarray:
    """The jets (T, P, size) of the level after `level`. The scheme does what `rule` does not."""
    # Each edge of the lattice is a side of exactly one upright triangle.
    upright, _ = grid_triangles(lattice_numbers(level))
    corners = np.concatenate([np.roll(upright, turn, axis=1) for turn in range(3)])
    a, b, c = np.moveaxis(spline.refine(level).points[:, corners], 2, 0)
    frames = np.stack([b - a, (a + b) / 2 - c], axis=-2)
    orders = range(max(map(len, step.rules)) + 1)
    known = np.einsum("teij,tecj->ctei", chain(frames, orders), jets[:, corners])
    middle = np.zeros_like(known[0])
    for name, weights in step.rules.items():
        for (derivative, site), weight in weights.items():
            term = known["ABC".index(site), ..., edge_column(derivative)]
            middle[..., edge_column(name)] += float(weight) * term
    fields = [edge_column(name) for name in step.record._fields]
    ends = known[:2, ..., fields].reshape(2, -1, len(fields)).tolist()
    cases = [(step.record(*p), step.record(*q)) for p, q in zip(*ends, strict=True)]
    own = _applied(rule, cases, len(step.returns))
    middle[..., [edge_column(name) for name in step.returns]] = own.reshape(*a.shape[:2], -1)
    finer = np.empty((len(jets), point_count(level + 1), jets.shape[-1]))
    finer[:, : jets.shape[1]] = jets
    i, j = lattice_indices(level)[corners[:, :2]].sum(axis=1).T
    back = chain(inverse_frame(frames), orders)
    finer[:, lattice_numbers(level + 1)[i, j]] = np.einsum("teij,tej->tei", back, middle)
    return finer
