"""The unseen widget that dresses the projector page, and scales it to the window."""

from anywidget import AnyWidget

from ..scripts import asset, script


class Projector(AnyWidget):
    _esm = script("widgets/app.js")
    _css = asset("styles/app.css")
