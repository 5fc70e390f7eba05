"""What a worksheet says to the student: a box that needs no kernel, in either theme."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

# Okabe and Ito's colours. A thin wash of one suits light and dark pages alike.
_COLOURS = {
    "right": "0,158,115",
    "wrong": "213,94,0",
    "unanswered": "138,143,152",
    "note": "0,114,178",
}


@dataclass(frozen=True)
class WorksheetCard:
    """A title, a message, lines in a fixed font, and hints that unfold one at a time."""

    tone: str
    title: str
    message: str = ""
    lines: Sequence[str] = ()
    hints: Sequence[str] = ()

    def __repr__(self) -> str:
        return "\n".join([f"{self.title} {self.message}".strip(), *self.lines])

    def _repr_html_(self) -> str:
        hints = ""
        for number, hint in reversed(list(enumerate(self.hints, 1))):
            hints = (
                '<details style="margin-top:4px"><summary style="cursor:pointer">'
                f"Hint {number} of {len(self.hints)}</summary>"
                f'<div style="margin-left:16px">{escape(hint)}</div>{hints}</details>'
            )
        lines = "".join(
            f'<div style="font-family:monospace;white-space:pre-wrap">{escape(line)}</div>'
            for line in self.lines
        )
        colour = _COLOURS[self.tone]
        # The classes keep MathJax away from an answer that holds dollar signs.
        return (
            f'<div class="ps12-card ps12-card-{self.tone} tex2jax_ignore mathjax_ignore" '
            'style="max-width:800px;padding:8px 14px;line-height:1.5;border-radius:4px;'
            f'border-left:4px solid rgb({colour});background-color:rgba({colour},0.13)">'
            f"<strong>{escape(self.title)}</strong> {escape(self.message)}{lines}{hints}</div>"
        )
