"""The unseen widget that dresses the projector page, and scales it to the window."""

from __future__ import annotations

from ..scripts import asset
from .scripted import ScriptedWidget


class Projector(ScriptedWidget):
    _script = "widgets/app.js"
    _css = asset("styles/app.css")
