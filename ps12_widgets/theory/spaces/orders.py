"""The extra smoothness at a space's vertices, or across its edges."""

from __future__ import annotations

from typing import Any, NoReturn


class Orders(dict[Any, int]):
    """A dict that refuses to change, as the dimension would not follow it. `|=` makes a new one."""

    def _refuse(self, *arguments: Any, **keywords: Any) -> NoReturn:
        raise TypeError(
            "the extra smoothness cannot be changed in place. Make a new BezierSpace, or give an "
            "explorer a new dict, as in explorer.at_vertices = {3: 2}"
        )

    __setitem__ = __delitem__ = clear = pop = popitem = setdefault = update = _refuse

    def __ior__(self, other: Any) -> Any:  # type: ignore[misc]
        return self | other

    def __reduce__(self) -> tuple[Any, ...]:
        return Orders, (dict(self),)
