"""``ps.design_scheme``: elements that are made from subdivision rules. Blends are among them."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property, partial
from hashlib import sha256
from typing import Any

import numpy as np

from ...geometry.triangulation import Triangulation
from ...numerics import exact
from ...scheme.descent import descend
from ...scheme.design import BASES, designed_rules, nonzero
from ...scheme.factors import Factors, measure_factors, shrinks, verdict
from ...scheme.jets import along, columns, frame_of, inverse_frame
from ...scheme.reading import weights_text
from ...scheme.report import ORDER_NAMES, TRIAL_LEVEL, scheme_report
from ...scheme.reproduction import Failure, first_failure
from ...scheme.rules import Rules
from ...scheme.steps import Scheme
from ..reference import Conversion
from .element import Patch, RuledElement
from .limit import LimitPatch
from .twelve_split import TwelveSplitPatch

# Two triangles that are unlike, with no symmetry to hide a jump, and whose sides are whole numbers.
_TRIAL_POINTS, _TRIAL_TRIANGLES = [(0, 0), (21, 0), (5, 12), (15, -8)], [(0, 1, 2), (1, 0, 3)]


def design_scheme(rules: Any, base: str | None = None, *, first: Any = None) -> DesignedScheme:
    """Make a subdivision scheme of your own rules, and find out what it does.

    A rule gives the value or a derivative at the midpoint of the edge AB of a triangle ABC, as a
    weighted sum of known data. Derivatives are along t = B − A and m = (A + B)/2 − C. Where two
    small triangles disagree on the midpoint that they share, it gets the mean of their results.

    Parameters
    ----------
    rules : mapping
        The rules for every step, by the derivative that each gives: "f", "t", "m", "tt", "tm" and
        so on, up to order 1, 2 or 3. A rule is text such as ``"1/2 f_A+B + 1/8 f^t_A-B"``, a
        ``Rule``, or its ``weights``. Text is parsed, and never run. In place of a mapping, give
        what ``derive_rules`` returns, or whole equations as a ``Rule`` prints them.
    base : {"quintic", "quadratic"}, optional
        The scheme that has the rules which you do not give. Without one, give them all.
    first : mapping, optional
        The rules that differ in the first step, in the same forms. Only that step has data on the
        edges, such as ``f^m_AB``. So a rule that reads them counts as one of these wherever it is
        given, and the later steps take the base's, by default that of the same order.

    Returns
    -------
    DesignedScheme
        Print it for its report, or pass it as ``element=``.

    Raises
    ------
    ValueError
        If a rule is missing or cannot be read. The message quotes the term at fault.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> rule = "1/2 f_A+B + 9/50 f^t_A-B + 1/40 f^tt_A+B + 1/640 f^ttt_A-B"
    >>> scheme = ps.design_scheme({"f": rule}, base="quintic")
    >>> scheme.reproduces, scheme.verdicts[2], scheme.smoothness
    (1, 'does not converge', 0)
    """
    if (base := getattr(base, "name", base)) not in [None, *BASES]:
        raise ValueError(f'base must be "quintic", "quadratic" or None, not {base!r}')
    return DesignedScheme(*designed_rules(rules, BASES[base] if base else None, first))


class DesignedScheme(RuledElement):
    """An element from ``design_scheme``, or a blend. Print it for its report.

    Attributes
    ----------
    reproduces : int
        The highest degree of the polynomials that it reproduces, found exactly; -1 if it does not
        even reproduce constants.
    factors : tuple of float
        For each order of its data, by how much a level multiplies their largest change inside a
        triangle, as measured on the worst data. They converge if this is below 1.
    verdicts : tuple of str
        The same in words: "no change", "converges", "converges slowly", "too close to call",
        "does not converge" or "diverges".
    smoothness : int
        Up to this order, its data converge to derivatives that are continuous across any mesh; -1
        if the values do not converge, or jump.
    name, title, degree, vertex_size, edge_dofs
        As for any ``Element``.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> cubics = ps.design_scheme({"t": "-3/2 f_A-B - 1/4 f^t_A+B"}, base="quadratic")
    >>> cubics.reproduces, cubics.verdicts, cubics.smoothness
    (2, ('converges', 'converges'), 0)
    """

    def __init__(self, first: Rules, later: Rules, name: str = "", title: str = "") -> None:
        """Nothing is measured yet. Only a blend has a ``name`` to be stored by."""
        self._scheme, self._is_stock = Scheme(first, later, averages=True), bool(name)
        # The arguments from which `design_scheme` makes it again. Files and pickles hold them.
        self._arguments = {
            key: {derivative or "f": weights_text(weights) for derivative, weights in rules.items()}
            for key, rules in (("rules", later), ("first", first))
        }
        self.name = name or f"scheme-{sha256(repr(self._arguments).encode()).hexdigest()[:12]}"
        self.title = title or f"designed scheme, order {self._scheme.order}"
        # With the very rules of a base, it has that base's polynomial pieces.
        own = self._scheme.edge_size, nonzero(first), nonzero(later)
        self._base = next(
            (k for k, s in BASES.items() if (s.edge_size, s.first, s.later) == own), ""
        )
        self._scheme, self._has_pieces = BASES.get(self._base, self._scheme), bool(self._base)

    @cached_property
    def _failures(self) -> tuple[Failure, Failure]:
        return first_failure(self._scheme.first), first_failure(self._scheme.later)

    @cached_property
    def _factors(self) -> Factors:
        return measure_factors(self._scheme)

    @property
    def reproduces(self) -> int:
        """A spline made from a polynomial up to this degree is that polynomial."""
        return min(self._failures).degree - 1

    @property
    def degree(self) -> int:  # type: ignore[override]
        """The degree that it reproduces, or else 0."""
        return max(self.reproduces, 0)

    @property
    def factors(self) -> tuple[float, ...]:
        """For each order, by how much a level multiplies the largest change of the data."""
        return self._factors.changes

    @property
    def verdicts(self) -> tuple[str, ...]:
        """For each order, whether the data converge inside a triangle, in words."""
        return tuple(map(verdict, self.factors))

    @property
    def smoothness(self) -> int:  # type: ignore[override]
        """The highest order of the derivatives that are continuous on any mesh."""
        return min(self._factors.smoothness, self._lowest_jump - 1)

    @cached_property
    def _lowest_jump(self) -> int:
        """The lowest order in which two triangles differ on their edge, for random exact data."""
        mesh, both = Triangulation(_TRIAL_POINTS, _TRIAL_TRIANGLES), np.arange(2)
        random, scheme = np.random.default_rng(0), self._scheme
        jets, edge = (
            exact.to_exact(random.integers(-999, 999, (5, size)))[rows]
            for size, rows in (
                (scheme.size, mesh.triangles),
                (scheme.edge_size, mesh.triangle_edges),
            )
        )
        data, share = self._conversion.data(mesh, both, jets, edge), Fraction(21, 2**TRIAL_LEVEL)
        sides = descend(scheme, -1, data, *exact.to_exact([[share, 1 - share], [0, 0]]))
        to_xy = inverse_frame(frame_of(mesh.exact_points[mesh.triangles]))
        differ = np.not_equal(*along(sides[:, None], to_xy, range(4))[:, 0])
        return next((k for k in range(scheme.order + 1) if differ[columns(range(k + 1))].any()), 4)

    @cached_property
    def _conversion(self) -> Conversion:
        return _QuickConversion(self._scheme, self.edge_dofs)

    def _patch(self, mesh: Triangulation, triangles: np.ndarray, data: np.ndarray) -> Patch:
        if self._has_pieces:
            return TwelveSplitPatch(self._scheme, self.degree, data)
        return LimitPatch(self._scheme, data, self._require_limit)

    @property
    def _has_limit(self) -> bool:
        return self._is_stock or shrinks(self.factors[0])

    def _require_limit(self, order: int) -> None:
        """A blend is let off: it is documented to give the data of the last level in any order."""
        if not self._is_stock and (order >= len(self.factors) or not shrinks(self.factors[order])):
            cause = "it has no rules for them"
            if order < len(self.factors):
                cause = f"each level multiplies their largest change by {self.factors[order]:.2f}"
            raise ValueError(
                f"the {ORDER_NAMES[order]} of this scheme do not converge to a limit that can be "
                f"computed: {cause}. Use refine(level) for the data of one level"
            )

    def __str__(self) -> str:
        return scheme_report(
            self.title, self._scheme, self._base, self._failures, self._factors, self._lowest_jump
        )

    def __repr__(self) -> str:
        return super().__repr__() if self._is_stock else str(self)


class _QuickConversion(Conversion):
    """Runs the rules in floats, so that a slider need not wait for exact arithmetic."""

    def __init__(self, scheme: Scheme, edge_dofs: Any) -> None:
        self._arguments = scheme.order, edge_dofs, scheme.unit_derivatives
        super().__init__(*self._arguments[:2], partial(scheme.unit_derivatives, is_exact=False))

    @cached_property
    def _exact(self) -> Conversion:
        return Conversion(*self._arguments)

    def data(
        self, mesh: Triangulation, triangles: np.ndarray, jets: np.ndarray, edge: np.ndarray
    ) -> np.ndarray:
        convert = self._exact.data if exact.is_exact(jets) else super().data
        return convert(mesh, triangles, jets, edge)
