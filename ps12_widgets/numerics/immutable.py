"""A base for objects whose attributes are set once."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .. import pickles


class Immutable:
    """Refuses to rebind a public attribute, and is pickled as plain data."""

    def _is_cached(self, name: str) -> bool:
        return isinstance(getattr(type(self), name, None), cached_property)

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and (name in vars(self) or self._is_cached(name)):
            raise AttributeError(f"a {type(self).__name__} is immutable: {name} cannot be set")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a {type(self).__name__} is immutable: {name} cannot be deleted")

    def __reduce__(self) -> tuple[Any, ...]:
        return pickles.reduce(self)

    def __setstate__(self, state: dict[str, Any]) -> None:
        pickles.restore(self, state)
