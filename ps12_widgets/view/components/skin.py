"""The unseen widget that brings an explorer's style sheet and labels its controls."""

from anywidget import AnyWidget

from ..scripts import asset, script


class Skin(AnyWidget):
    _esm = script("widgets/skin.js")
    _css = asset("styles/style.css")

    def __init__(self) -> None:
        super().__init__(_dom_classes=["ps12-skin"])
