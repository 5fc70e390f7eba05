"""Trait types that several explorers use."""

from typing import Any

from traitlets import Int, TraitType

from ...spline import elements


class WholeNumber(Int):
    """An integer trait that takes NumPy's integers too."""

    def validate(self, obj: Any, value: Any) -> int | None:
        return super().validate(obj, value.__index__() if hasattr(value, "__index__") else value)


class AnyElement(TraitType[elements.Element, "str | elements.Element"]):
    """An element trait that takes a name too."""

    def validate(self, obj: Any, value: Any) -> elements.Element:
        return elements.get(value)
