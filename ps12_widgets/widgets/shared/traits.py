"""Trait types that several explorers use."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import traitlets
from traitlets import Int, Tuple, Unicode

from ...geometry.triangulation import Triangulation, as_mesh
from ...spline import elements

if TYPE_CHECKING:
    TraitType = traitlets.TraitType
else:

    class TraitType(traitlets.TraitType):
        """traitlets' own class, which takes no type arguments before version 5.10."""

        def __class_getitem__(cls, _types: object) -> type:
            return cls


class WholeNumber(Int):
    """An integer trait that takes NumPy's integers too."""

    def validate(self, obj: Any, value: Any) -> int | None:
        return super().validate(obj, value.__index__() if hasattr(value, "__index__") else value)


class Vertices(Tuple):
    """A vertex ``(i,)`` or an edge ``(i, j)``, with the lower vertex first."""

    def validate(self, obj: Any, value: Any) -> tuple[Any, ...]:
        return tuple(np.sort(super().validate(obj, value) or ()).tolist())


class Formula(Unicode):
    """A formula's text, which may be given as a sympy expression."""

    def validate(self, obj: Any, value: Any) -> str:
        text = super().validate(obj, str(value) if hasattr(value, "free_symbols") else value)
        return text if text.strip() else ""


class AnyMesh(TraitType[Triangulation, Any]):
    """A mesh trait that takes matplotlib's and SciPy's triangulations too."""

    info_text = "a Triangulation"

    def validate(self, obj: Any, value: Any) -> Triangulation:
        is_mesh = hasattr(value, "triangles") or hasattr(value, "simplices")
        return as_mesh(value) if is_mesh else self.error(obj, value)


class AnyElement(TraitType[elements.Element, "str | elements.Element"]):
    """An element trait that takes a name too."""

    def validate(self, obj: Any, value: Any) -> elements.Element:
        return elements.get(value)
