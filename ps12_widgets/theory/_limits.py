"""The check on whole-number arguments that keeps exact computations small."""

from numbers import Integral
from typing import Any


def whole_number(value: Any, name: str, *, least: int = 0, most: int | None = None) -> int:
    """Return `value` as an int, or raise an error that names it and its limit."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    number = int(value)
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if most is not None and number > most:
        raise ValueError(f"{name} {number} is too large: the limit is {most}")
    return number
