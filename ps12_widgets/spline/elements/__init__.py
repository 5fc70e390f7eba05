"""The kinds of spline, called elements. Pass one, or its name, as ``element=``.

An element says how each triangle is split into polynomial pieces, and which values and derivatives
fix them. ``get`` finds any element by its name, while ``ps.design_element`` and
``ps.design_scheme`` make new ones.
"""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from numbers import Real
from typing import TypeGuard

from ...numerics.exact import exact_number
from ...scheme import rules
from ...scheme.design import BASES
from ...scheme.steps import Scheme
from .description import ARGYRIS, CLOUGH_TOCHER, QUINTIC_42
from .designed import DesignedElement
from .element import Element
from .schemes import DesignedScheme
from .six_split import BarycentreSplit, IncentreSplit
from .twelve_split import TwelveSplit

__all__ = ["Element", "blend", "get", "quadratic", "quintic", "quintic6"]

# The one registry: the elements by name, in the order of the explorers' menus.
_REGISTRY: dict[str, Element] = {}


@cache
def quintic() -> Element:
    """The default element, Lyche and Muntingh's: 12 pieces of degree 5 in each triangle.

    Its splines are C², which means that their second derivatives are continuous.

    Returns
    -------
    Element
        It takes 10 data at a vertex and 3 on an edge.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.elements.quintic()
    <Element 'quintic': C² quintic, 12-split>
    """
    return TwelveSplit("quintic", "C² quintic, 12-split", 5, 2, BASES["quintic"])


@cache
def quadratic() -> Element:
    """Powell and Sabin's element: 12 pieces of degree 2 in each triangle.

    Its splines are C¹, which means that their gradient is continuous.

    Returns
    -------
    Element
        It takes 3 data at a vertex and 1 on an edge.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.Spline.basis(ps.meshes.triangle(), 0, element=ps.elements.quadratic()).vertex_data.shape
    (3, 3)
    """
    return TwelveSplit("quadratic", "C¹ quadratic, 12-split", 2, 1, BASES["quadratic"])


def quintic6(centre: str = "incentre") -> Element:
    """A C² element with 6 pieces of degree 5 in each triangle, and no data on the edges.

    Parameters
    ----------
    centre : {"incentre", "barycentre"}
        The point where a triangle's pieces meet. "incentre" works on any mesh. "barycentre" works
        only if the midpoint of each edge between two triangles is in line with their barycentres.

    Returns
    -------
    Element
        It takes 10 data at a vertex and none on the edges.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.elements.quintic6("barycentre")
    <Element 'quintic6:barycentre': C² quintic, 6-split at the barycentre>
    """
    if centre in ("incentre", "incenter"):
        return _REGISTRY["quintic6"]
    if centre in ("barycentre", "barycenter"):
        return _REGISTRY["quintic6:barycentre"]
    raise ValueError(f'centre must be "incentre" or "barycentre", not {centre!r}')


def blend(weight: float | Fraction) -> Element:
    """A mixture of the quintic and the quadratic element, for experiments with subdivision.

    Its subdivision rules are weight × the quintic's + (1 − weight) × the quadratic's.

    Parameters
    ----------
    weight : float or Fraction
        From 0 to 1. Weight 0 gives the quadratic's values and gradients, and weight 1 the quintic.
        In between, the surface is not made of polynomials, and its gradient can jump across the
        edges of the mesh.

    Returns
    -------
    Element
        It takes the quintic's data. It is a ``DesignedScheme``, so ``print`` gives its report.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.elements.blend(0.25)
    <Element 'blend:1/4': blend of weight 0.25>
    """
    if not isinstance(weight, Real) or not 0 <= weight <= 1:
        raise ValueError(f"the weight of a blend is a number from 0 to 1, not {weight!r}")
    return _blend(exact_number(weight))


@lru_cache(maxsize=128)
def _blend(weight: Fraction) -> Element:
    name, title = f"blend:{weight}", f"blend of weight {float(weight):.3g}"
    return DesignedScheme(*rules.blended_rules(weight), name, title)


def get(element: str | Element) -> Element:
    """Find an element by its name.

    Parameters
    ----------
    element : str or Element
        "quintic", "quadratic", "quintic6", "quintic6:barycentre", "quintic42", "clough-tocher",
        "argyris", or a blend such as "blend:0.25". An ``Element`` is returned as it is.

        "quintic42" is a reconstruction of Schumaker and Sorokina's element, from Lyche and
        Muntingh's description of it. The manual's page on elements says what was chosen.

    Returns
    -------
    Element

    Raises
    ------
    ValueError
        If the name is unknown, or the element is a design that cannot make splines.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> ps.elements.get("quadratic")
    <Element 'quadratic': C¹ quadratic, 12-split>
    """
    if isinstance(element, Element):
        if element._refusal:
            raise ValueError(element._refusal)
        return element
    if str(element) in _REGISTRY:
        return _REGISTRY[str(element)]
    kind, _, option = str(element).partition(":")
    if kind == "quintic6":
        return quintic6(option or "incentre")
    if kind == "blend" and option.replace(".", "", 1).replace("/", "", 1).isdecimal():
        with suppress(ZeroDivisionError):
            return blend(Fraction(option))
    names = ", ".join(f'"{name}"' for name in _REGISTRY if not name.startswith("blend:"))
    raise ValueError(f'unknown element {element!r}: use {names} or "blend:WEIGHT"')


def register(element: Element) -> None:
    """Make an element known by its name to ``get``, saved files, pickles and the explorers."""
    if element.name in _REGISTRY:
        raise ValueError(f"there is an element named {element.name!r} already")
    _REGISTRY[element.name] = element


def registered(*, with_pieces: bool = False, for_any_mesh: bool = False) -> list[Element]:
    """The elements for a menu: all, or those that are piecewise polynomial or serve any mesh."""
    return [
        element
        for element in _REGISTRY.values()
        if (element._has_pieces or not with_pieces)
        and (element._suits_any_mesh or not for_any_mesh)
    ]


def is_own_design(element: Element) -> TypeGuard[DesignedElement]:
    """Whether it is a user's design, which is stored as its description and not by its name."""
    return isinstance(element, DesignedElement) and not element._is_stock


def is_own_scheme(element: Element) -> TypeGuard[DesignedScheme]:
    """Whether it is a user's scheme, which is stored as its rules and not by its name."""
    return isinstance(element, DesignedScheme) and not element._is_stock


def require_storable(element: Element) -> None:
    """Refuse to store an element that could not be found again."""
    if not element._is_stock:
        return
    with suppress(ValueError):
        if get(element.name) == element:
            return
    raise ValueError(
        f"the element {element.name!r} is not registered, so it could not be loaded again. "
        "Pass it to ps12_widgets.spline.elements.register first"
    )


# On a 6-split there are no data on the edges, so the first step is a subdivision step too.
_SIX_SPLIT_SCHEME = Scheme(rules.SUBDIVISION, rules.SUBDIVISION)

register(quintic())
register(quadratic())
register(IncentreSplit("quintic6", "C² quintic, 6-split", 5, 2, _SIX_SPLIT_SCHEME))
register(
    BarycentreSplit(
        "quintic6:barycentre", "C² quintic, 6-split at the barycentre", 5, 2, _SIX_SPLIT_SCHEME
    )
)
register(blend(Fraction(1, 2)))
register(DesignedElement(QUINTIC_42, name="quintic42", title="C² quintic, 42 data (reconstructed)"))
register(DesignedElement(CLOUGH_TOCHER, name="clough-tocher", title="C¹ Clough-Tocher cubic"))
register(DesignedElement(ARGYRIS, name="argyris", title="C¹ Argyris quintic"))
