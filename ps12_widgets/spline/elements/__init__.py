"""The elements that a spline can be made of. Pass one, or its name, as ``element=``."""

from fractions import Fraction
from functools import cache, lru_cache
from numbers import Real

from ...numerics.exact import exact_number
from ...scheme import rules
from ...scheme.steps import Scheme
from .blended import Blend
from .element import Element
from .six_split import BarycentreSplit, IncentreSplit
from .twelve_split import TwelveSplit

__all__ = ["Element", "blend", "get", "quadratic", "quintic", "quintic6"]


@cache
def quintic() -> Element:
    """Lyche and Muntingh's C² quintic on the 12-split: 10 data a vertex and 3 an edge."""
    scheme = Scheme(rules.INITIALIZATION, rules.SUBDIVISION)
    return TwelveSplit("quintic", "C² quintic, 12-split", 5, 2, scheme)


@cache
def quadratic() -> Element:
    """Powell and Sabin's C¹ quadratic on the 12-split: 3 data a vertex and 1 an edge."""
    scheme = Scheme(rules.QUADRATIC_INITIALIZATION, rules.QUADRATIC_SUBDIVISION)
    return TwelveSplit("quadratic", "C¹ quadratic, 12-split", 2, 1, scheme)


@cache
def quintic6(centre: str = "incentre") -> Element:
    """The C² quintic on the 6-split: 10 data a vertex and none on the edges.

    ``centre="incentre"`` serves any mesh. ``"barycentre"`` splits the edges at their midpoints,
    and serves one triangle, or a mesh in which these are in line with the barycentres.
    """
    scheme = Scheme(rules.SUBDIVISION, rules.SUBDIVISION)
    if centre in ("incentre", "incenter"):
        return IncentreSplit("quintic6", "C² quintic, 6-split", 5, 2, scheme)
    if centre in ("barycentre", "barycenter"):
        title = "C² quintic, 6-split at the barycentre"
        return BarycentreSplit("quintic6:barycentre", title, 5, 2, scheme)
    raise ValueError(f'centre must be "incentre" or "barycentre", not {centre!r}')


def blend(weight: float | Fraction) -> Element:
    """The rules weight × quintic + (1 − weight) × quadratic, on the quintic's data.

    Weight 0 gives the quadratic's values and gradients, and weight 1 the quintic. In between, the
    limit is not piecewise polynomial, and its gradient can jump across the edges of the mesh.
    """
    if not isinstance(weight, Real) or not 0 <= weight <= 1:
        raise ValueError(f"the weight of a blend is a number from 0 to 1, not {weight!r}")
    return _blend(exact_number(weight))


@lru_cache(maxsize=128)
def _blend(weight: Fraction) -> Element:
    scheme = Scheme(*rules.blended_rules(weight), averages=True)
    name, title = f"blend:{weight}", f"blend of weight {float(weight):.3g}"
    if weight == 1:
        return TwelveSplit(name, title, 5, 2, scheme)
    return Blend(name, title, 2, 0 if weight else 1, scheme)


def get(element: "str | Element") -> Element:
    """The element with a name: "quintic", "quadratic", "quintic6" or, say, "blend:0.25"."""
    if isinstance(element, Element):
        return element
    kind, _, option = str(element).partition(":")
    if element in ("quintic", "quadratic"):
        return quintic() if element == "quintic" else quadratic()
    if kind == "quintic6":
        return quintic6(option or "incentre")
    if kind == "blend" and option.replace(".", "", 1).replace("/", "", 1).isdecimal():
        try:
            return blend(Fraction(option))
        except ZeroDivisionError:
            pass
    raise ValueError(
        f'unknown element {element!r}: use "quintic", "quadratic", "quintic6", '
        '"quintic6:barycentre" or "blend:WEIGHT"'
    )
