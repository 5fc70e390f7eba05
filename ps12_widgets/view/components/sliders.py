"""A list of numbers, each with a slider and a box, as one widget."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from traitlets import Dict, Int, List, Unicode, observe

from .scripted import ScriptedWidget

# The steps of a slider on each side of its centre; js/widgets/sliders.js has the same number.
STEPS = 100


class Row(NamedTuple):
    """One number. Its slider runs ``STEPS`` steps each way from the centre; its box takes any."""

    label: str
    value: float
    centre: float
    step: float


def round_step(reach: float) -> float:
    """Give the least step of 1, 2 or 5 times a power of ten with which a slider goes so far."""
    rough = reach / STEPS
    unit = 10 ** np.floor(np.log10(rough))
    return float(next(unit * k for k in (1, 2, 5, 10) if unit * k >= rough * (1 - 1e-9)))


class Sliders(ScriptedWidget):
    """Calls ``on_input`` with a row's number and its new value.

    The sliders then go to the values last given to ``show``, so a refused one springs back.
    """

    _script = "widgets/sliders.js"
    _rows: List[dict[str, Any]] = List().tag(sync=True)
    _subject = Unicode().tag(sync=True)
    _input = Dict().tag(sync=True, echo_update=False)
    _answered = Int(0).tag(sync=True)

    def __init__(self, on_input: Callable[[int, float], None]) -> None:
        super().__init__(_dom_classes=["ps12-sliders"])
        self._on_input = on_input

    def show(self, subject: str, rows: Iterable[Row]) -> None:
        """Replace the rows. Input that is still on its way for another subject is then ignored."""
        with self.hold_sync():
            self._subject, self._rows = subject, [row._asdict() for row in rows]

    @observe("_input")
    def _receive(self, change: Any) -> None:
        with self.hold_sync():
            for row, value in change.new["values"].items():
                if change.new["subject"] == self._subject:
                    self._on_input(int(row), float(value))
            self._answered = change.new["serial"]
