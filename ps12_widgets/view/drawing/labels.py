"""Numbers and names as people read them."""

from __future__ import annotations

import numpy as np

_RAISED = str.maketrans("-0123456789xytmn", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹ˣʸᵗᵐⁿ")


def raised(power: int) -> str:
    """A whole number as a superscript, such as the 2 of ``C²``."""
    return str(power).translate(_RAISED)


def number(value: float, digits: int = 3, *, noise: float = 0.0) -> str:
    """A value to some significant digits, such as ``−0.125`` or ``2.5×10⁻⁷``; noise is ``0``."""
    if abs(value) <= noise:
        return "0"
    value = float(f"{value:.10g}")  # Machines would round a value next to a tie differently.
    rounded = float(f"{value:.{digits}g}")
    if 1e-3 <= abs(rounded) < 1e8 or not np.isfinite(rounded):
        return f"{rounded:.15g}".replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.15g}×10".replace("-", "−") + raised(int(exponent))


def derivative_label(derivative: str) -> str:
    """``f``, ``fˣʸ`` or ``fᵗᵗᵐ``: directions are raised, as in the paper."""
    return "f" + derivative.translate(_RAISED)
