"""Numbers and names as people read them, and the text views: notes and tables."""

import re
from collections.abc import Iterable, Sequence
from html import escape

import numpy as np
from ipywidgets import HTML

_RAISED = str.maketrans("-0123456789xytmn", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹ˣʸᵗᵐⁿ")


def number(value: float, digits: int = 3, *, noise: float = 0.0) -> str:
    """A value to some significant digits, such as ``−0.125`` or ``2.5×10⁻⁷``; noise is ``0``."""
    if abs(value) <= noise:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    if 1e-3 <= abs(rounded) < 1e8 or not np.isfinite(rounded):
        return f"{rounded:.15g}".replace("-", "−")
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{float(mantissa):.15g}×10".replace("-", "−") + str(int(exponent)).translate(_RAISED)


def tick_labels(ticks: Sequence[float]) -> list[str]:
    """Evenly spaced values, with the digits that tell them apart."""
    step = abs(ticks[1] - ticks[0])
    digits = 2 + int(np.log10(np.abs(ticks).max() / step))
    return [number(tick, digits, noise=step / 100) for tick in ticks]


def derivative_label(derivative: str) -> str:
    """``f``, ``fˣʸ`` or ``fᵗᵗᵐ``: directions are raised, as in the paper."""
    return "f" + derivative.translate(_RAISED)


def polynomial_text(polynomial: str, limit: int = 420) -> str:
    """A polynomial as sympy prints it, with raised powers, cut short if it is long."""
    text = re.sub(r"\*\*(\d+)", lambda power: power[1].translate(_RAISED), polynomial)
    text = re.sub(r"\*(?=[xy(])", "", text).replace("*", "·").replace("-", "−")
    return text if len(text) <= limit else text[:limit].rpartition(" ")[0] + " …"


class Note(HTML):
    """A line of plain text. Its tone is "note", "heading", "good" or "bad"."""

    def __init__(self, text: str = "", tone: str = "note") -> None:
        super().__init__()
        self.show(text, tone)

    def show(self, text: str, tone: str = "note") -> None:
        self.text = text
        # The class keeps MathJax away from text that holds dollar signs.
        classes = f"ps12-{tone} tex2jax_ignore mathjax_ignore"
        self.value = f'<div class="{classes}">{escape(text)}</div>' if text else ""


class Table(HTML):
    """A table of plain text, whose ``text`` suits an explorer's text form."""

    def __init__(self) -> None:
        super().__init__(_dom_classes=["ps12-table"])
        self.rows: list[list[str]] = []

    def show(
        self, header: Sequence[str], rows: Iterable[Sequence[object]], current: int | None = None
    ) -> None:
        """Replace the content, and light up the row numbered ``current``."""
        self.rows = [[str(cell) for cell in row] for row in (header, *rows)]
        markup = []
        for index, row in enumerate(self.rows, -1):
            tag = "th" if index < 0 else "td"
            cells = "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
            lit = ' class="ps12-current" aria-current="true"' if index == current else ""
            markup.append(f"<tr{lit}>{cells}</tr>")
        self.value = f"<table>{''.join(markup)}</table>"

    @property
    def text(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        return "\n".join("  ".join(map(str.rjust, row, widths)) for row in self.rows)
