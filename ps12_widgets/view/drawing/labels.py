"""Numbers and names as people read them."""

from __future__ import annotations

import re

import numpy as np

_RAISED = str.maketrans("-0123456789xytmn", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹ˣʸᵗᵐⁿ")


def raised(power: int) -> str:
    """A whole number as a superscript, such as the 2 of ``C²``."""
    return str(power).translate(_RAISED)


def number(value: float, digits: int = 3, *, noise: float = 0.0, like: float = 0.0) -> str:
    """A value to some significant digits, such as ``−0.125`` or ``2.5×10⁻⁷``; noise is ``0``.

    If ``like`` is given, the value gets a power of ten only if that number would.
    """
    if abs(value) <= noise:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    if 1e-3 <= abs(like or rounded) < 1e8 or not np.isfinite(rounded):
        return f"{rounded:.15g}".replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.15g}×10".replace("-", "−") + raised(int(exponent))


def round_ticks(low: float, high: float, most: float) -> np.ndarray:
    """Multiples of 1, 2 or 5 times a power of ten that cover a range in about ``most`` steps.

    At least two of them lie within it.
    """
    rough = (high - low) / most
    unit = 10 ** np.floor(np.log10(rough))
    step = unit * next(factor for factor in (1, 2, 5, 10) if factor * unit >= rough * (1 - 1e-9))
    if np.floor(high / step + 1e-9) - np.ceil(low / step - 1e-9) < 1 and most < 6:
        return round_ticks(low, high, most + 1)
    return step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)


def tick_labels(ticks: np.ndarray) -> list[str]:
    """Evenly spaced values, in one notation, with the digits that tell them apart."""
    step, largest = abs(ticks[1] - ticks[0]), np.abs(ticks).max()
    digits = 2 + int(np.log10(largest / step))
    return [number(tick, digits, noise=step / 100, like=largest) for tick in ticks]


def derivative_label(derivative: str) -> str:
    """``f``, ``fˣʸ`` or ``fᵗᵗᵐ``: directions are raised, as in the paper."""
    return "f" + derivative.translate(_RAISED)


def polynomial_text(polynomial: str, limit: int = 420) -> str:
    """A polynomial as sympy prints it, with raised powers, cut short if it is long."""
    text = re.sub(r"\*\*(\d+)", lambda power: power[1].translate(_RAISED), polynomial)
    text = re.sub(r"\*(?=[xy(])", "", text).replace("*", "·").replace("-", "−")
    return text if len(text) <= limit else text[:limit].rpartition(" ")[0] + " …"
