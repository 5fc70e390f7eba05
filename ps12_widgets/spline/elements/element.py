"""What every element provides: its degrees of freedom, and a way to evaluate a patch."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from ...geometry.lattice import barycentric_of, lattice_indices, point_count
from ...geometry.splits import FACES_12, SPLIT_POINTS
from ...geometry.topology import label
from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...numerics.immutable import Immutable
from ...numerics.ranges import chunks
from ...scheme.jets import columns, jet_size
from ...scheme.steps import Scheme
from ..reference import Conversion

# A part of a refinement: some triangles of a patch, some lattice points, and the jets there.
Tile = tuple[slice, slice, np.ndarray]
# A polynomial's power coefficients in coordinates s and t, the s and t of a point, and the
# derivatives s_u, t_u, s_v, t_v of those coordinates.
Piece = tuple[list[float], float, float, Sequence[float]]
POINTS_AT_ONCE = 2**14

_EDGE_DOFS = ((1, Fraction(1, 2)), (2, Fraction(1, 4)), (2, Fraction(3, 4)))


class Element(Immutable, ABC):
    """A kind of spline: how each triangle is split into pieces, and which data fix them.

    Get one from the functions of ``ps.elements``, or make one with ``ps.design_element`` or
    ``ps.design_scheme``.

    Attributes
    ----------
    name : str
        What ``element=`` accepts for it.
    title : str
        Its name in words.
    degree : int
        The degree of its polynomial pieces. A blend or a designed scheme has no pieces, and counts
        as the degree that it reproduces.
    smoothness : int
        The derivatives up to this order are continuous across the edges of any mesh.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> element = ps.elements.quintic()
    >>> element.degree, element.smoothness, element.vertex_size, len(element.edge_dofs)
    (5, 2, 10, 3)
    """

    name: str
    title: str
    degree: int
    smoothness: int
    # Whether rules refine it, it is piecewise polynomial, and every mesh can have it.
    _has_rules = _has_pieces = _suits_any_mesh = True
    # False for a user's design, which is stored whole and not by its name.
    _is_stock = True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Element) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def reproduces(self) -> int:
        """A spline made from a polynomial up to this degree is that polynomial."""
        return self.degree

    @property
    def vertex_size(self) -> int:
        """The number of data at a vertex: the first so many of f, fx, fy, fxx, fxy, and so on."""
        return jet_size(self._vertex_order)

    @property
    @abstractmethod
    def edge_dofs(self) -> tuple[tuple[int, Fraction], ...]:
        """The data on an edge ("degrees of freedom"), each as a pair (order, position).

        A datum is the derivative of that order along the edge's normal, at that position.
        Positions run from 0 at the edge's lower-numbered vertex to 1 at the other.
        """

    @property
    @abstractmethod
    def _vertex_order(self) -> int:
        """The highest order of a derivative among a vertex's data."""

    @property
    def _data_size(self) -> int:
        """The number of data on one triangle."""
        return 3 * (self.vertex_size + len(self.edge_dofs))

    @property
    @abstractmethod
    def _conversion(self) -> Conversion:
        """What turns its data into reference data."""

    def split(self, mesh: Triangulation) -> np.ndarray:
        """Give the small triangles, or faces, into which each triangle of a mesh is split.

        Parameters
        ----------
        mesh : Triangulation
            The mesh.

        Returns
        -------
        (triangles, faces, 3, 3) array
            The three corners of each face, as weights of the corners of its mesh triangle.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.elements.quintic().split(ps.meshes.hexagon()).shape
        (6, 12, 3, 3)
        """
        faces = np.array(SPLIT_POINTS, float)[np.array(FACES_12)]
        return np.broadcast_to(faces, (len(mesh.triangles), *faces.shape))

    @property
    def _has_limit(self) -> bool:
        """Whether its splines have values between the points of the lattices."""
        return True

    @property
    def _refusal(self) -> str:
        """Why no spline can be made of it, or nothing if one can."""
        return ""

    def _check_mesh(self, mesh: Triangulation) -> None:
        """Raise if the element cannot live on this mesh."""
        if len(singular := self._conversion.singular_triangles(mesh)):
            raise ValueError(
                f"this design's data do not determine a spline on triangle {singular[0]}, with "
                f"the vertices {label(mesh.triangles[singular[0]])}: the design works on most "
                "shapes of triangle, but not on this one"
            )

    @abstractmethod
    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch: ...

    @property
    def _in_messages(self) -> str:
        """What an error calls it."""
        # The name of a user's design is a checksum, which would tell them nothing.
        return f"the element {self.name!r}" if self._is_stock else "your designed element"

    def __repr__(self) -> str:
        return f"<Element {self.name!r}: {self.title}>"


class RuledElement(Element):
    """An element whose data are those that a scheme's first step reads."""

    _scheme: Scheme

    def __init__(self, name: str, title: str, degree: int, smoothness: int, scheme: Scheme) -> None:
        self.name, self.title, self.degree, self.smoothness = name, title, degree, smoothness
        self._scheme = scheme

    @property
    def edge_dofs(self) -> tuple[tuple[int, Fraction], ...]:
        return _EDGE_DOFS[: self._scheme.edge_size]

    @property
    def _vertex_order(self) -> int:
        return self._scheme.order

    @cached_property
    def _conversion(self) -> Conversion:
        return Conversion(self._vertex_order, self.edge_dofs, self._scheme.unit_derivatives)


class Patch(ABC):
    """A spline on some macro-triangles, each mapped to the reference triangle.

    ``data`` has one row of reference data for each triangle, as ``scheme/steps.py`` describes them.
    Jets are along u and v, and hold only the derivatives of the given ``orders``.
    """

    def __init__(self, scheme: Scheme, data: np.ndarray) -> None:
        self.scheme, self.data = scheme, data

    @abstractmethod
    def at(self, which: np.ndarray, u: np.ndarray, v: np.ndarray, orders: range) -> np.ndarray:
        """Jets (n, ·) at the points (u, v), where ``which`` gives each point's row of ``data``."""

    @abstractmethod
    def b_coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        """The faces' barycentric corners (T, F, 3, 3) and B-coefficients (T, F, ·)."""

    def piece_at(self, which: int, u: float, v: float) -> Piece | None:
        """The polynomial that ``at`` would use at one point of a float patch, or None.

        This is optional, and makes calls at single points quick.
        """
        return None

    def sample(self, level: int, indices: np.ndarray, rows: slice, orders: range) -> np.ndarray:
        """Jets (T, n, ·) at some lattice points of some of the triangles."""
        which = np.arange(len(self.data))[rows]
        if exact.is_exact(self.data):
            u, v = exact.to_exact(indices.astype(int)).T / 2**level
        else:
            _, u, v = barycentric_of(indices, level).T
        jets = self.at(which.repeat(len(u)), np.tile(u, len(which)), np.tile(v, len(which)), orders)
        return jets.reshape(len(which), len(u), -1)

    def fill(
        self, out: np.ndarray, level: int, orders: range, method: str, mix: np.ndarray
    ) -> None:
        """Write the jets on a level's lattice, times a matrix for each triangle, into (T, ·, P)."""
        tiles = self._by_rules if method == "rules" else self._by_points
        for rows, points, tile in tiles(level, orders):
            out[rows, :, points] = exact.matmul(np.ascontiguousarray(mix[rows]), tile.mT)

    def _by_points(self, level: int, orders: range) -> Iterator[Tile]:
        indices = lattice_indices(level)
        for points in chunks(len(indices), POINTS_AT_ONCE):
            for rows in chunks(len(self.data), POINTS_AT_ONCE // len(indices)):
                yield rows, points, self.sample(level, indices[points], rows, orders)

    def _by_rules(self, level: int, orders: range) -> Iterator[Tile]:
        for rows in chunks(len(self.data), POINTS_AT_ONCE // point_count(level)):
            jets = self.scheme.run(self.data[rows], level)
            if orders[-1] > self.scheme.order:
                jets = np.concatenate([jets, self._higher_orders(jets, level, rows)], axis=-1)
            yield rows, slice(None), jets[..., columns(orders)]

    def _higher_orders(self, jets: np.ndarray, level: int, rows: slice) -> np.ndarray:
        """The derivatives on a lattice for which there are no rules, given those that have some."""
        return self.sample(level, lattice_indices(level), rows, range(self.scheme.order + 1, 4))
