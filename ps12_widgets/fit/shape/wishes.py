"""What the user knows of the surface's shape, checked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np


class ShapeError(ValueError):
    """No surface was found that has the shape that was asked for."""


@dataclass(frozen=True)
class Wishes:
    """The options that ask for a shape. The record is false if none does.

    Making it checks and tidies the user's arguments. ``Wishes(**vars(wishes))`` makes it again, so
    a pickle need hold only those plain data.
    """

    bounds: tuple[float | None, float | None] | None = None
    increasing: str | None = None
    decreasing: str | None = None
    convex: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.convex, (bool, np.bool_)):
            raise ValueError(f"convex must be True or False, not {self.convex!r}")
        rising, falling = _axes(self.increasing, "increasing"), _axes(self.decreasing, "decreasing")
        if both := sorted(set(rising or "") & set(falling or "")):
            raise ValueError(f"a surface cannot be both increasing and decreasing in {both[0]}")
        tidy = _bounds(self.bounds), rising, falling, bool(self.convex)
        vars(self).update(zip(vars(self), tidy, strict=True))

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def __str__(self) -> str:
        """The shape in words, such as "at least 0 and increasing in x"."""
        low, high = self.limits
        words = [f"at least {low:.12g}"] * (low > -np.inf)
        words += [f"at most {high:.12g}"] * (high < np.inf)
        for name, axes in (("increasing", self.increasing), ("decreasing", self.decreasing)):
            words += [f"{name} in {axis}" for axis in axes or ""]
        words += ["convex"] * self.convex
        return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))

    @property
    def limits(self) -> tuple[float, float]:
        """The bounds, with an infinity for one that is not given."""
        low, high = self.bounds or (None, None)
        return -np.inf if low is None else low, np.inf if high is None else high

    @property
    def signs(self) -> np.ndarray:
        """For x and y: 1 if the surface is to rise that way, -1 if it is to fall, and else 0."""
        rising, falling = self.increasing or "", self.decreasing or ""
        return np.array([(axis in rising) - (axis in falling) for axis in "xy"])


def _bounds(bounds: Any) -> tuple[float | None, float | None] | None:
    try:
        low, high = (-np.inf, np.inf) if bounds is None else bounds
        if any(isinstance(given, (str, bytes)) or np.iscomplexobj(given) for given in (low, high)):
            raise TypeError
        low, high = float(-np.inf if low is None else low), float(np.inf if high is None else high)
    except (TypeError, ValueError):
        raise ValueError(
            f"bounds must be a pair (low, high) of numbers or None, such as (0, None), "
            f"not {bounds!r}"
        ) from None
    if not low < high:
        raise ValueError(f"bounds must be (low, high) with low less than high, not {bounds!r}")
    pair = (low if low > -np.inf else None, high if high < np.inf else None)
    return None if pair == (None, None) else pair


def _axes(axes: Any, name: str) -> str | None:
    if axes is not None and (not isinstance(axes, str) or axes not in ("", "x", "y", "xy", "yx")):
        raise ValueError(f'{name} must be "x", "y" or "xy", not {axes!r}')
    return "".join(sorted(axes or "")) or None
