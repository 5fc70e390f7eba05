"""The unseen widget that dresses the projector page, and scales it to the window."""

from anywidget import AnyWidget

from .scripts import asset, script


class Projector(AnyWidget):
    _esm = script("app-widget.js")
    _css = asset("app.css")
