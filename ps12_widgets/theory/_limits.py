"""The check on whole-number arguments that keeps exact computations small."""

from __future__ import annotations

from typing import Any

from ..numerics.arrays import whole_number


def bounded(value: Any, name: str, *, most: int, least: int = 0) -> int:
    """Return `value` as an int, or raise an error that names it and its limit."""
    if (number := whole_number(value, name, least)) > most:
        raise ValueError(f"{name} {number} is too large: the limit is {most}")
    return number
