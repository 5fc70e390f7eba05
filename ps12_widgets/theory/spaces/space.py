"""The splines of any degree and smoothness on a mesh."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from math import comb
from typing import Any

import numpy as np
from flint import fmpq

from ...geometry.triangulation import MeshLike, as_mesh
from ...numerics.arrays import whole_number
from ...numerics.immutable import Immutable
from .._limits import bounded
from .bounds import cross_cut_bound, schumaker_bound
from .elimination import Elimination, Row, forced_to_zero, pivots, rank, rank_at_least
from .net import BezierNet, Condition
from .orders import Orders
from .rounding import rank_within_rounding
from .vertices import Point, fan_counts, is_read_from_floats

MAX_DEGREE = 14
# Counted triangle by triangle. At this size, a C¹ or C² space's dimension takes about a second.
MAX_COEFFICIENTS = 20_000


class BezierSpace(Immutable):
    """The splines of any degree and smoothness on a mesh, with their exact dimension.

    On each triangle a spline is a polynomial, which is stored as B-coefficients: one number for
    each *domain point* of a regular grid on the triangle. Smoothness ties these numbers together.
    This class tells how many stay free, and which others follow from those that you choose.

    Parameters
    ----------
    mesh : Triangulation
        The dimension can depend on whether vertices are exactly in line, so give the coordinates
        as integers or fractions. Floats are read as they print: 0.1 is 1/10.
    degree : int
        The degree of the polynomials, at most 14.
    smoothness : int
        The number of continuous derivatives: 1 for C¹, 0 for continuous, and −1 for not joined.
    at_vertices : dict, optional
        Higher smoothness at single vertices. ``{3: 2}`` asks for C² at vertex 3.
    across_edges : dict, optional
        Higher smoothness across single edges. ``{(0, 6): 2}`` asks for C² across the edge from
        vertex 0 to vertex 6.
    conditions : list of (a, b, order, steps), optional
        Single smoothness conditions. The edge (a, b) has ``degree - order + 1`` conditions of
        each order, and ``steps`` counts them from 0 at vertex a.

    Attributes
    ----------
    mesh, degree, smoothness, at_vertices, across_edges, conditions
        As given, with the lower vertex of each edge in ``across_edges`` first.

    Raises
    ------
    ValueError
        If the space is too large: its triangles may have 20,000 B-coefficients in all. A result is
        also refused if the coordinates are floats, and their rounding decides the dimension.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> space = ps.BezierSpace(ps.meshes.morgan_scott(), degree=2, smoothness=1)
    >>> space.dimension, space.lower_bound
    (7, 6)
    >>> ps.BezierSpace(ps.meshes.triangle().split(12), 5, 3).dimension
    39
    """

    def __init__(
        self,
        mesh: MeshLike,
        degree: int,
        smoothness: int,
        *,
        at_vertices: Mapping[int, int] | None = None,
        across_edges: Mapping[tuple[int, int], int] | None = None,
        conditions: Iterable[tuple[int, int, int, int]] = (),
    ) -> None:
        self.mesh = as_mesh(mesh)
        self.degree = bounded(degree, "degree", most=MAX_DEGREE)
        self.smoothness = whole_number(smoothness, "smoothness", least=-1)
        count = len(self.mesh.triangles) * comb(self.degree + 2, 2)
        if count > MAX_COEFFICIENTS:
            raise ValueError(
                f"the space is too large: {len(self.mesh.triangles):,} triangles of degree "
                f"{self.degree} have {count:,} B-coefficients; the limit is {MAX_COEFFICIENTS:,}"
            )
        vertex_orders = {
            self._vertex(vertex): whole_number(order, f"the smoothness at vertex {vertex}")
            for vertex, order in _items(at_vertices, "at_vertices", "{3: 2}")
        }
        edge_orders = [
            (self._edge(edge), whole_number(order, f"the smoothness across edge {edge}"))
            for edge, order in _items(across_edges, "across_edges", "{(0, 6): 2}")
        ]
        self.at_vertices, self.across_edges = Orders(vertex_orders), Orders(sorted(edge_orders))
        self.conditions = tuple(map(self._condition, conditions))
        _ = self._net  # It refuses a mesh that has no rational image.

    @cached_property
    def dimension(self) -> int:
        """The number of B-coefficients that can be chosen freely."""
        equations, size = self._all_equations, self._net.size
        # The quick count is never too low, so it is certain if a lower bound agrees with it.
        at_most = size - rank_at_least(equations)
        is_certain = not self._has_extra_smoothness and (
            at_most == self.lower_bound or at_most == cross_cut_bound(self._net, self.smoothness)
        )
        return at_most if is_certain else size - rank(equations)

    @cached_property
    def lower_bound(self) -> int | None:
        """Schumaker's lower bound on the dimension, from the counts and slopes of the edges.

        It is None if some vertex, edge or condition asks for more than ``smoothness``.
        """
        return None if self._has_extra_smoothness else schumaker_bound(self._net, self.smoothness)

    @property
    def domain_points(self) -> np.ndarray:
        """The place (x, y) of each B-coefficient, as an (n, 2) array.

        The vertices come first, then the points inside edges, and last those inside triangles.
        With smoothness −1, each triangle has its own points, and they come triangle by triangle.
        """
        return self._net.domain_points

    def determined(self, chosen: Iterable[int]) -> np.ndarray:
        """Find the B-coefficients that are known once those at some domain points are.

        Parameters
        ----------
        chosen : list of int
            Row numbers of ``domain_points``.

        Returns
        -------
        array of int
            The row numbers of all the known coefficients, in rising order, ``chosen`` included.

        Examples
        --------
        Three corners fix a plane, and a linear spline that is C¹ is a plane.

        >>> import ps12_widgets as ps
        >>> space = ps.BezierSpace(ps.meshes.two_triangles(), degree=1, smoothness=1)
        >>> space.determined([0, 1, 2]).tolist()
        [0, 1, 2, 3]
        """
        # A coefficient is determined if it must be 0 when the chosen ones are.
        zeros = [{point: fmpq(1)} for point in self._points(chosen)]
        return np.array(forced_to_zero(zeros + self._all_equations), np.intp)

    def determining_set(self, start: Iterable[int] = ()) -> np.ndarray:
        """Find a minimal determining set: as few domain points as fix the whole spline.

        Parameters
        ----------
        start : list of int, optional
            Row numbers of ``domain_points`` to take first, in this order. A point is left out if
            those before it already determine it. Further points are added as needed.

        Returns
        -------
        (dimension,) array of int
            Row numbers of ``domain_points``, with those from ``start`` first.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> space = ps.BezierSpace(ps.meshes.two_triangles(), degree=1, smoothness=1)
        >>> space.determining_set(start=[3]).tolist()
        [3, 0, 1]
        """
        first = self._points(start)
        turns = {point: turn for turn, point in enumerate(reversed(first), 1)}
        dependent = pivots(self._all_equations, turns)
        ordered = dict.fromkeys([*first, *range(self._net.size)])
        return np.array([point for point in ordered if point not in dependent], np.intp)

    def __repr__(self) -> str:
        extra = " with extra smoothness" if self._has_extra_smoothness else ""
        floats = ", floats read as they print" if is_read_from_floats(self.mesh) else ""
        count = len(self.mesh.triangles)
        return (
            f"BezierSpace(degree {self.degree}, C^{self.smoothness}{extra}, "
            f"{count} triangle{'s' * (count > 1)}{floats})"
        )

    @cached_property
    def _net(self) -> BezierNet:
        return BezierNet(self.mesh, self.degree, shared=self.smoothness >= 0 and self.degree > 0)

    @property
    def _has_extra_smoothness(self) -> bool:
        orders = [*self.at_vertices.values(), *self.across_edges.values()]
        orders += [order for _, _, order, _ in self.conditions]
        return any(order > self.smoothness for order in orders)

    @cached_property
    def _equations(self) -> dict[Condition, Row]:
        """Every condition across an edge, with its lower vertex first."""
        d, wanted = self.degree, set()
        for a, b in self._net.sides:
            across = max(self.smoothness, self.across_edges.get((a, b), -1))
            at_a, at_b = (self.at_vertices.get(vertex, -1) for vertex in (a, b))
            wanted |= {
                Condition(a, b, order, steps)
                for order in range(self._net.shared, min(max(across, at_a, at_b), d) + 1)
                for steps in range(d - order + 1)
                if order <= across or order + steps <= at_a or d - steps <= at_b
            }
        for a, b, order, steps in self.conditions:
            from_lower = steps if a < b else d - order - steps
            wanted.add(Condition(min(a, b), max(a, b), order, from_lower))
        return {condition: self._net.equation(condition) for condition in sorted(wanted)}

    def _equations_between_fans(self, net: BezierNet) -> Iterator[Row]:
        """Join the triangles that touch at a vertex only, which no edge does."""
        for vertex in [vertex for vertex, fans in fan_counts(self.mesh).items() if fans > 1]:
            order = min(max(self.smoothness, self.at_vertices.get(vertex, -1)), self.degree)
            first, *others = np.nonzero(self.mesh.triangles == vertex)[0].tolist()
            for other in others:
                for index in self._net.indices:
                    powers = dict(zip(self._net.triangles[other], index, strict=True))
                    if powers[vertex] >= self.degree - order:
                        yield net.match(first, other, powers)

    @cached_property
    def _all_equations(self) -> list[Row]:
        """All that ties the coefficients. Every result comes from these, so they are checked."""
        equations = [*self._equations.values(), *self._equations_between_fans(self._net)]
        if is_read_from_floats(self.mesh):
            nearby = rank_within_rounding(self.mesh, equations, self._equations_at)
            if nearby < rank_at_least(equations):
                raise ValueError(
                    "rounding decides the dimension: the coordinates are floats, and the vertices "
                    "just miss a special position, such as in line, in which it is higher. Give "
                    "them as integers or Fractions, and make splits with mesh.split"
                )
        return equations

    def _equations_at(self, points: list[Point]) -> list[Row]:
        net = self._net.moved(points)
        return [*map(net.equation, self._equations), *self._equations_between_fans(net)]

    @cached_property
    def _solved(self) -> Elimination:
        return Elimination(self._all_equations)

    def _points(self, points: Iterable[int]) -> list[int]:
        """Check the numbers of some domain points, and drop repeats."""
        listed = list(points) if np.iterable(points) else None
        if listed is None or any(map(np.iterable, listed[:1])):
            raise TypeError("give the domain points as a flat list of row numbers, such as [0, 3]")
        name = "a domain point's number"
        numbers = [p if type(p) is int and p >= 0 else whole_number(p, name) for p in listed]
        if (last := max(numbers, default=0)) >= (size := self._net.size):
            raise ValueError(f"there is no domain point {last}: they are 0 to {size - 1}")
        return list(dict.fromkeys(numbers))

    def _vertex(self, vertex: int) -> int:
        if (number := whole_number(vertex, "a vertex's number")) not in self.mesh._used:
            raise ValueError(f"no triangle of the mesh has a vertex {vertex}")
        return number

    def _edge(self, edge: Any) -> tuple[int, int]:
        a, b = self.mesh.edges[self.mesh.edge_index(edge)].tolist()
        if (a, b) not in self._net.sides:
            raise ValueError(f"edge ({a}, {b}) is on the boundary, so there is nothing to join")
        return a, b

    def _condition(self, condition: Any) -> tuple[int, int, int, int]:
        if np.shape(condition) != (4,):
            raise ValueError(f"each condition is (a, b, order, steps from a), not {condition!r}")
        a, b, order, steps = condition
        self._edge((a, b))
        order = bounded(order, "a condition's order", most=self.degree)
        steps = bounded(steps, f"for order {order}, the step count", most=self.degree - order)
        return int(a), int(b), order, steps


def _items(orders: Mapping[Any, int] | None, name: str, example: str) -> Iterable[tuple[Any, int]]:
    if orders is not None and not isinstance(orders, Mapping):
        raise TypeError(f"{name} must be a dict such as {example}, not {orders!r}")
    return (orders or {}).items()
