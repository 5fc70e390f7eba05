"""Midpoint rules and smoothness conditions, worked out on the numbers of a given spline."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from ..geometry.lattice import lattice_points, lattice_triangles, point_count
from ..numerics import exact
from ..spline import elements
from ..spline.derivatives import directional
from ..spline.spline import Spline
from .derive import DerivedRules, degrees_of_freedom, derive_rules
from .nodal import bezier_form
from .notation import Datum, Rule
from .spaces.elimination import fraction
from .spaces.net import BezierNet, Condition
from .systems import edge_vectors, site_edge, site_point, split_triangle

_derived = cache(derive_rules)
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Worked:
    """A weighted sum of some of a spline's data, beside the actual value that it should equal."""

    weights: dict[Any, Fraction]
    values: dict[Any, Any]
    actual: Any
    scale: float

    @property
    def total(self) -> Any:
        total = sum(weight * self.values[key] for key, weight in self.weights.items())
        return float(total) if isinstance(total, float) else exact.exact_number(total)

    @property
    def noise(self) -> float:
        """The size below which a float is rounding error."""
        return _ROUNDING * self.scale

    @property
    def gap(self) -> Any:
        return self.total - self.actual

    @property
    def holds(self) -> bool:
        return abs(self.gap) <= self.noise if isinstance(self.gap, float) else self.gap == 0


@dataclass(frozen=True)
class WorkedRule(Worked):
    """A rule at one new point; its keys are (derivative, site).

    Attributes
    ----------
    parent : (3, 3) array
        The barycentric corners A, B, C of the triangle that is being split.
    data : list
        All that the step could read.
    """

    rule: Rule
    split: int
    parent: np.ndarray
    data: list[Datum]


@dataclass(frozen=True)
class WorkedCondition(Worked):
    """A condition across an edge of the 12-split; its keys are the indices (i, j, k).

    Attributes
    ----------
    faces : pair of triples
        The split points, counted from 0, of ⟨v₁, v₂, v₃⟩ and ⟨ṽ₁, v₂, v₃⟩.
    target : (i, j, k)
        The coefficient of the second face that the sum should give.
    """

    faces: tuple[tuple[int, ...], ...]
    target: tuple[int, ...]


def step_rules(spline: Spline, level: int) -> DerivedRules:
    """Derive the rules that take a spline to a level: initialization for 1, then subdivision."""
    if spline.element not in (elements.quintic(), elements.quadratic()):
        raise ValueError(
            f"rules are derived for the quintic and the quadratic on the 12-split, "
            f"not for the {spline.element.title}"
        )
    return _derived(12 if level == 1 else 6, spline.element.degree)


def new_points(level: int) -> range:
    """Number the lattice points that a level adds."""
    return range(point_count(level - 1), point_count(level))


def parents(level: int, point: int) -> np.ndarray:
    """Find the one or two triangles (n, 3, 3) whose edge AB has a new point as its midpoint."""
    triangles = lattice_triangles(level - 1)
    turned = np.concatenate([np.roll(triangles, -turn, axis=1) for turn in range(3)])
    corners = lattice_points(level)[turned]
    return corners[(corners[:, :2].mean(axis=1) == lattice_points(level)[point]).all(axis=1)]


def work_rule(
    spline: Spline, triangle: int, level: int, parent: np.ndarray, derivative: str
) -> WorkedRule:
    """Apply a level's rule for one derivative to the spline's data on a parent triangle."""
    rules = step_rules(spline, level)
    data = degrees_of_freedom(rules.split, rules.degree)
    sites = list(dict.fromkeys(["AB", *(site for _, site in data)]))
    places = np.array([site_point(site) for site in sites], float) @ parent
    jets = dict(zip(sites, spline.jet_in(triangle, places), strict=True))
    macro = spline.mesh.coordinates(spline.exact)[spline.mesh.triangles[triangle]]
    corners = exact.matmul(exact.like(parent, macro), macro - macro[0])

    def value(name: str, site: str) -> Any:
        vectors = edge_vectors(site_edge(site))
        along = [exact.matmul(exact.like([vectors[v]], corners), corners)[0] for v in name]
        return directional(jets[site][None], *along).tolist()[0]

    rule, values = rules[derivative], {datum: value(*datum) for datum in data}
    scale = max(abs(float(number)) for number in values.values())
    actual = value(rule.derivative, "AB")
    return WorkedRule(dict(rule.weights), values, actual, scale, rule, rules.split, parent, data)


@cache
def _twelve_split(degree: int) -> BezierNet:
    return BezierNet(split_triangle(12), degree, shared=False)


def interior_edges() -> list[tuple[int, int]]:
    """List the 15 interior edges of the 12-split, by the paper's numbers 1 to 10."""
    return sorted((low + 1, high + 1) for low, high in _twelve_split(1).sides)


def work_conditions(
    spline: Spline, triangle: int, edge: tuple[int, int], order: int
) -> list[WorkedCondition]:
    """Apply one order's conditions to the B-coefficients, along one of `interior_edges`."""
    net, (v3, v2) = _twelve_split(spline.element.degree), (edge[0] - 1, edge[1] - 1)
    coefficients = bezier_form(spline, triangle)[1].ravel().tolist()
    scale = max(abs(float(number)) for number in coefficients)
    faces = {f: (sum(net.triangles[f]) - v2 - v3, v2, v3) for f in net.sides[v3, v2]}

    def index(unknown: int) -> tuple[int, ...]:
        face, place = divmod(unknown, len(net.indices))
        powers = dict(zip(net.triangles[face], net.indices[place], strict=True))
        return tuple(powers[vertex] for vertex in faces[face])

    def work(position: int) -> WorkedCondition:
        *near, (far, _) = net.equation(Condition(v3, v2, order, position)).items()
        near.sort(key=lambda term: index(term[0]), reverse=True)
        weights = {index(unknown): fraction(weight) for unknown, weight in near}
        values = {index(unknown): coefficients[unknown] for unknown, _ in near}
        return WorkedCondition(
            weights, values, coefficients[far], scale, tuple(faces.values()), index(far)
        )

    return [work(position) for position in range(net.degree - order + 1)]
