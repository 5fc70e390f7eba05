"""A typeset rule whose weights can be clicked, over the sliders of a weight and of letters."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from traitlets import Dict, Int, observe

from ...theory.draft import Draft, Knob, RuleKey
from ...theory.notation import medial_corner
from .scripted import ScriptedWidget


class RuleEditor(ScriptedWidget):
    """Calls ``on_input`` with a knob, and its new value as text, or None if it is only picked."""

    _script = "widgets/rule-editor.js"
    _spec = Dict().tag(sync=True)
    _input = Dict().tag(sync=True, echo_update=False)
    _answered = Int(0).tag(sync=True)

    def __init__(self, on_input: Callable[[Knob, str | None], None]) -> None:
        super().__init__(_dom_classes=["ps12-rule-editor"])
        self._on_input = on_input

    def show(self, draft: Draft, key: RuleKey, knob: Knob | None) -> None:
        """Show one rule of a draft, and light up a knob. js/ describes the fields."""
        knobs: list[Knob] = [*draft.letters, *([knob] if isinstance(knob, int) else [])]
        self._spec = {
            "rule": " ".join(key),
            "result": key[0],
            "terms": [
                [str(term.weight), term.derivative, medial_corner(term.sites[0]), term.subscript]
                for term in draft.terms(key)
            ],
            "has_letters": key in draft.typed,
            "knob": knob,
            "sliders": [[each, *map(str, draft.span(key, each))] for each in knobs],
        }

    @observe("_input")
    def _receive(self, change: Any) -> None:
        with self.hold_sync():
            if change.new["rule"] == self._spec["rule"]:
                self._on_input(change.new["knob"], change.new["value"])
            self._answered = change.new["serial"]
