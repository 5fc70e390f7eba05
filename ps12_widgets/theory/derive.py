"""The midpoint rules, derived from the smoothness conditions alone.

Nothing here reads the stored rules; a test compares the two. See examples/paper.ipynb.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from flint import fmpq

from ..numerics.arrays import whole_number
from .notation import Datum, Rule, aligned
from .spaces.elimination import Elimination, fraction
from .spaces.net import BezierNet, Condition
from .systems import datum, derivative_names, split_triangle

_SMOOTHNESS = {2: 1, 5: 3}
_MIDPOINT_DATA = [("m", site) for site in ("AB", "BC", "CA")]
_QUARTERPOINT_DATA = [("mm", site) for site in ("AAB", "ABB", "BBC", "BCC", "CCA", "CAA")]


class DerivedRules(Mapping[str, Rule]):
    """The rules that `derive_rules` found. Look one up by its derivative, as in a dict.

    ``rules["ttm"]`` is the `Rule` for the derivative twice along t and once along m, at the
    midpoint of the edge AB. ``rules[""]`` is that for the value. A notebook typesets the rules.

    Attributes
    ----------
    split, degree : int
        As given to `derive_rules`.
    shape : (int, int)
        The numbers of equations and of unknown B-coefficients in the system that was solved.
    weights : dict
        The ``weights`` of every `Rule`, by its derivative.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> rules = ps.derive_rules(6, 2)
    >>> list(rules), rules.shape
    (['', 't', 'm'], (39, 36))
    >>> rules.weights[""]["t", "A"]
    Fraction(1, 8)
    """

    def __init__(
        self,
        split: int,
        degree: int,
        shape: tuple[int, int],
        weights: dict[str, dict[Datum, Fraction]],
    ) -> None:
        self.split, self.degree, self.shape, self.weights = split, degree, shape, weights

    def __getitem__(self, derivative: str) -> Rule:
        name = "".join(sorted(derivative, reverse=True)) if isinstance(derivative, str) else None
        if name is None or name not in self.weights:
            raise KeyError(f"no rule for {derivative!r}: choose from {list(self.weights)}")
        return Rule(name, self.weights[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self.weights)

    def __len__(self) -> int:
        return len(self.weights)

    def __repr__(self) -> str:
        heading = (
            f"Rules of degree {self.degree} on the {self.split}-split, "
            f"from {self.shape[0]} equations in {self.shape[1]} unknowns"
        )
        return "\n".join([heading, *map(repr, self.values())])

    def _repr_latex_(self) -> str:
        return aligned(list(self.values()))


def degrees_of_freedom(split: int, degree: int) -> list[Datum]:
    """List an element's data as (derivative, site): the corners first, then the edges."""
    data = [(name, corner) for corner in "ABC" for name in derivative_names(_SMOOTHNESS[degree])]
    if split == 12:
        data += _MIDPOINT_DATA + (_QUARTERPOINT_DATA if degree == 5 else [])
    return data


def derive_rules(split: int = 12, degree: int = 5) -> DerivedRules:
    """Derive the subdivision rules from the smoothness conditions, in exact arithmetic.

    A rule gives the value or a derivative at the midpoint of the edge AB of a triangle ABC. It is
    a weighted sum of the data at the corners and on the edges. The weights come from solving for
    the spline that has those data, and that is C³ (or C¹, for quadratics) inside the triangle.

    Derivatives are taken along t = B − A and m = (A + B)/2 − C, at all three corners. On the edges
    BC and CA, m runs from the opposite corner to that edge's own midpoint.

    Parameters
    ----------
    split : {12, 6}
        12 for the rules of the first step (initialization), 6 for those of all later steps.
    degree : {5, 2}
        5 for the quintic scheme, 2 for the quadratic.

    Returns
    -------
    DerivedRules
        The rule for each derivative at the midpoint of AB.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.derive_rules(6, 2)["t"]
    f^t(AB) = -2 f(A-B) - 1/2 f^t(A+B)
    """
    if whole_number(degree, "degree") not in _SMOOTHNESS:
        raise ValueError(f"degree must be 5 or 2, the two that have rules, not {degree}")
    # As in the paper, each face has its own coefficients, and conditions of order 0 join them.
    net, order = BezierNet(split_triangle(split), degree, shared=False), _SMOOTHNESS[degree]
    joins = [
        net.equation(Condition(a, b, n, steps))
        for a, b in net.sides
        for n in range(order + 1)
        for steps in range(degree - n + 1)
    ]
    # Each datum's value is one more unknown, and these are the ones that stay free.
    data = dict(enumerate(degrees_of_freedom(split, degree), net.size))
    system = Elimination(joins)
    are_independent = all(
        system.add(datum(net, name, site) | {value: fmpq(-1)}, keep_free=data)
        for value, (name, site) in data.items()
    )
    if not are_independent or system.free(net.size):
        raise ArithmeticError("the degrees of freedom do not determine exactly one spline")

    rules = {name: system.reduce(datum(net, name, "AB")) for name in derivative_names(order)}
    weights = {
        name: {data[value]: fraction(row[value]) for value in sorted(row)}
        for name, row in rules.items()
    }
    return DerivedRules(split, degree, (len(joins) + len(data), net.size), weights)
