"""The text views: notes and tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

from .stock import HTML


class Note(HTML):
    """A line of plain text. Its tone is "note", "heading", "good" or "bad"."""

    def __init__(self, text: str = "", tone: str = "note") -> None:
        super().__init__()
        self.show(text, tone)

    def show(self, text: str, tone: str = "note", has_tooltip: bool = False) -> None:
        """Replace the text. One that may be cut short can be read whole as its tooltip."""
        self.text = text
        # The class keeps MathJax away from text that holds dollar signs.
        classes = f"ps12-{tone} tex2jax_ignore mathjax_ignore"
        title = f' title="{escape(text)}"' if has_tooltip else ""
        self.value = f'<div class="{classes}"{title}>{escape(text)}</div>' if text else ""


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
        return aligned(self.rows)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows of cells as lines of text, with each column set flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)
