"""Pages that share one place in an explorer."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ipywidgets import Widget

from .stock import ToggleButtons, VBox


class Tabs(VBox):
    """Pages by name, each a widget or a function that makes one when it is first opened.

    Attributes
    ----------
    bar : ToggleButtons
        Its ``value`` is the name of the open page, to set or observe.
    """

    def __init__(self, pages: Mapping[str, Widget | Callable[[], Widget]]) -> None:
        self._pages = dict(pages)
        self.bar = ToggleButtons(options=list(pages), _dom_classes=["ps12-tab-bar"])
        super().__init__(_dom_classes=["ps12-tabs"])
        self.bar.observe(lambda _: self._open_page(), "value")
        self._open_page()

    def _open_page(self) -> None:
        page = self._pages[self.bar.value]
        if not isinstance(page, Widget):
            page = self._pages[self.bar.value] = page()
        self.children = [self.bar, page]
