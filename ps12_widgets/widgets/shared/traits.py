"""Trait types that several explorers use."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import traitlets
from traitlets import Int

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


class AnyElement(TraitType[elements.Element, "str | elements.Element"]):
    """An element trait that takes a name too."""

    def validate(self, obj: Any, value: Any) -> elements.Element:
        return elements.get(value)
