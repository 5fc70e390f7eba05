"""An explorer's life in a notebook: displayed, put to sleep, woken and closed."""

from __future__ import annotations

from base64 import b64encode
from threading import RLock
from typing import Any

import ipywidgets

from ...view.components.closing import widgets_in
from ...view.components.on_demand import OnDemand, disconnect
from ...view.components.skin import Skin
from . import lifetime
from .frontend import wants_pictures_only

MimeBundle = dict[str, Any] | tuple[dict[str, Any], dict[str, Any]]


class CardLayout(OnDemand, ipywidgets.Layout):
    """A card's own layout, which sleeps and wakes with it."""


class Card(OnDemand, ipywidgets.VBox):
    """A box that displays as text, a picture and a widget, and holds little while unseen.

    Its parts must be ``OnDemand`` widgets, as those of ``view/`` are.
    """

    # Until ``__init__`` has run there is nothing to close.
    _closed = True
    # ipywidgets 7 would display the widget through this, with no picture.
    _ipython_display_ = None

    def __init__(self, **traits: Any) -> None:
        # Controls may be served on another thread than the notebook's cells.
        self._lock = RLock()
        self._own_layout = None
        if not isinstance(traits.get("layout"), ipywidgets.Layout):
            traits["layout"] = self._own_layout = CardLayout(**traits.get("layout", {}))
        super().__init__(**traits)
        self._skin = Skin(self._views_changed)
        self._closed = False
        self.add_class("ps12")

    def _picture(self) -> bytes:
        """A PNG of what is shown."""
        raise NotImplementedError

    def _drop_arrays(self) -> None:
        """Let go of the arrays that can be computed again, as nothing shows the card."""

    def _restore_arrays(self) -> None:
        """Send the browser what ``_drop_arrays`` took from it."""

    def _on_close(self) -> None:
        """Stop whatever is still to happen."""

    def _fill(self, *parts: ipywidgets.Widget) -> None:
        self.children = self._own_children = (self._skin, *parts)

    def _ready(self) -> None:
        """Let the browser load the widgets while the kernel goes on to draw the picture."""
        if not wants_pictures_only():
            self.open()
            lifetime.sweep_after(self)

    def open(self) -> None:
        """Send the widgets to the browser. Displaying the explorer does that by itself."""
        if self._closed or self.comm is not None:
            return
        with self._lock:
            self._restore_arrays()
            super().open()
            lifetime.note_awake(self)

    def _repr_mimebundle_(self, **kwargs: Any) -> MimeBundle:
        live: dict[str, Any] = {}
        if not (self._closed or wants_pictures_only()):
            with self._lock:
                live[lifetime.VIEW] = self.get_view_spec()
                self._skin.expect_view()
                self._restore_arrays()
                lifetime.note_output(self)
            lifetime.sweep_after(self)
        bundle = {"text/plain": repr(self), **live}
        if not self._closed:
            with self._lock:
                bundle["image/png"] = b64encode(self._picture()).decode()
        # Colab loads third-party widgets only for outputs that carry anywidget's metadata.
        metadata = live and (self._skin._repr_mimebundle_() or ({}, {}))[1]
        return (bundle, metadata) if metadata else bundle

    @property
    def _is_abandoned(self) -> bool:
        return self._skin.is_abandoned

    def _views_changed(self) -> None:
        with self._lock:
            if self._is_abandoned:
                self._drop_arrays()
            else:
                self._restore_arrays()

    def _own_widgets(self) -> list[ipywidgets.Widget]:
        """The widgets that the card made; not a layout or a child that the user gave it."""
        own = [v for name, v in vars(self).items() if name[0] == "_" and name != "_trait_values"]
        return list(widgets_in(own, seen={id(self)}))

    def _sleep(self) -> None:
        """Close the channels and drop the arrays. Traits work on, and a display wakes it."""
        if self._lock.acquire(blocking=False):  # Another thread is using it otherwise.
            try:
                self._disconnect()
            finally:
                self._lock.release()

    def _disconnect(self) -> None:
        lifetime.note_asleep(self)
        for widget in (self, *self._own_widgets()):
            disconnect(widget)
        self._drop_arrays()

    def close(self) -> None:
        """Remove the explorer from the page for good, and free its widgets and arrays.

        This is seldom needed, as an explorer that nothing shows frees them by itself. A ``Layout``
        that you passed in stays open.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> explorer = ps.RefinementExplorer(level=1)
        >>> explorer.close()
        >>> explorer
        RefinementExplorer (closed)
        """
        if self._closed:
            return
        self._closed = True
        self._on_close()
        self._disconnect()
        self.unobserve_all()
