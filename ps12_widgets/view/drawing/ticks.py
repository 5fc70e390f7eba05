"""The ticks of every axis and colour bar, live or still.

How many ticks fit depends on the size of the picture and on how it is turned. So a *ruler* holds a
few sets of them, from sparse to dense, and whoever draws it takes the densest that fits.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from math import ceil, floor, inf, isfinite, log10
from typing import Any

from .labels import raised

Tick = tuple[float, str]
_MOST_TICKS = 12
_SLACK = 1e-9


def _exponent(value: float) -> int:
    return floor(log10(abs(value)) + _SLACK)


def round_steps(length: float) -> Iterator[float]:
    """1, 2 and 5 times the powers of ten, falling from about a length to a hundredth of it."""
    for power in range(_exponent(length), _exponent(length) - 3, -1):
        yield from (factor * 10.0**power for factor in (5, 2, 1))


def to_step(value: float, step: float, largest: float = 0.0) -> str:
    """A number with the digits that tell it from one a step away.

    It gets a power of ten if ``largest`` would, so that the ticks of an axis share one notation.
    """
    last = _exponent(step)
    if not 10.0**last / 2 <= abs(value) < inf:
        return "0" if isfinite(value) else "undefined"
    top = _exponent(largest or value)
    if top >= -3 and (top < 5 or (last < 4 and top < 15)):
        return f"{value:.{max(-last, 0)}f}".replace("-", "−")
    return _scientific(value, max(_exponent(value) - last, 0))


def _scientific(value: float, decimals: int) -> str:
    mantissa, power = f"{abs(value):.{decimals}e}".split("e")
    text = f"{float(mantissa):.15g}×10{raised(int(power))}".removeprefix("1×")
    return f"−{text}" if value < 0 else text


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [k * step for k in range(ceil(low / step - _SLACK), floor(high / step + _SLACK) + 1)]


def _even_sets(low: float, high: float, least_step: float) -> list[list[Tick]]:
    sets = []
    for step in round_steps(high - low):
        if least_step <= step <= high - low <= _MOST_TICKS * step:
            values = _multiples(low, high, step)
            largest = max(map(abs, values))
            sets.append([(value, to_step(value, step, largest)) for value in values])
    return sets


def _log_sets(low: float, high: float) -> list[list[Tick]]:
    """Powers of ten, and over a few decades their doubles and halves too."""
    ends = log10(low), log10(high)
    sets = [[10.0**power for power, _ in ticks] for ticks in _even_sets(*ends, 1)]
    if high / low < 1e3:
        decades = range(floor(ends[0]), ceil(ends[1]) + 1)
        values = [factor * 10.0**power for power in decades for factor in (1, 2, 5)]
        sets.append([value for value in values if low <= value <= high])
    # Over many decades all are written as powers, but for 1 and 10.
    plain = (low, high) if high / low < 1e3 and 1e-3 <= low < high < 1e5 else (1, 10)
    return [
        [(v, to_step(v, v) if plain[0] <= v <= plain[1] else _scientific(v, 0)) for v in values]
        for values in sets
    ]


@lru_cache(maxsize=256)
def tick_sets(
    low: float, high: float, *, log: bool = False, whole: bool = False
) -> list[list[Tick]]:
    """Sets of two or more round values in a range, with their texts, from sparse to dense."""
    if not high - low > 0:
        return []
    sets = _log_sets(low, high) if log and high > 5 * low else _even_sets(low, high, int(whole))
    return [ticks for ticks in sets if len(ticks) > 1]


def fitting(sets: list[list[Tick]], most: float) -> list[Tick]:
    """The densest set with at most so many intervals, or else the sparsest."""
    return next((ticks for ticks in sets[::-1] if len(ticks) <= most + 1), sets[0] if sets else [])


@lru_cache(maxsize=256)
def ruler(label: str, low: float, high: float) -> dict[str, Any]:
    """A Ruler of js/shared/types.js. A large or small power of ten goes to the label."""
    power = _exponent(max(abs(low), abs(high)) or 1)
    power = power if power < -3 or high - low > 1e5 else 0
    unit = 10.0**power
    sets = [[(v * unit, text) for v, text in s] for s in tick_sets(low / unit, high / unit)]
    return {"label": f"{label} (×10{raised(power)})".strip() if power else label, "ticks": sets}
