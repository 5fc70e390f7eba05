"""What every explorer shares: traits that redraw, errors that show, text and pictures."""

from __future__ import annotations

import asyncio
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from typing import Any, TypeVar

import numpy as np
from ipywidgets import Box, FloatRangeSlider, FloatSlider, Text, Widget
from traitlets import Unicode

from ...view.components.closing import widgets_in
from ...view.components.stock import HBox, VBox
from ...view.components.text import Note
from ...view.drawing.panels import SceneLevels
from ...view.still import figures
from .card import Card

Control = TypeVar("Control", bound=Widget)
_SETTLING_SECONDS = 0.4


def _same(a: object, b: object) -> bool:
    return a is b or (isinstance(a, int | float | str | tuple) and type(a) is type(b) and a == b)


def _is_echo(control: Widget, value: Any) -> bool:
    """A slider in the browser rounds a value to its step, and sends that back."""
    if isinstance(control, FloatSlider | FloatRangeSlider):
        return bool(np.abs(np.subtract(control.value, value)).max() < 0.501 * control.step)
    return False


class OldExplorer(Card):
    """A card of controls and views that follows its traits.

    A subclass declares traits, makes its views and controls, and ends ``__init__`` with
    ``_compose``. It defines ``_draw`` and ``_summary``.

    Attributes
    ----------
    error : str
        Why the last change was refused, or empty. The explorer keeps its last good state.
    """

    error = Unicode(read_only=True)

    def __init__(self, **traits: Any) -> None:
        self._settings = sorted(
            name
            for name, trait in self.traits().items()
            if not (name.startswith("_") or trait.read_only or hasattr(VBox, name))
        )
        if unknown := set(traits) - set(self.trait_names()):
            raise TypeError(
                f"{type(self).__name__} has no setting {min(unknown)!r}; "
                f"it has {', '.join(self._settings)}"
            )
        self._good: dict[str, Any] = {}
        self._in_browser: set[str] = set()
        self._drawing = self._restoring = False
        self._timer: asyncio.TimerHandle | None = None
        super().__init__(**traits)
        self._message = Note().add_class("ps12-error")

    def _draw(self, changed: set[str]) -> None:
        """Bring the views up to date with the traits named; the first call names them all."""
        raise NotImplementedError

    def _summary(self) -> str:
        """What is shown, with numbers that are the same on every machine."""
        raise NotImplementedError

    def _pictured(self) -> Sequence[Sequence[figures.Paintable]]:
        """The rows of views in a still picture."""
        return [[w for w in widgets_in(self.children) if isinstance(w, figures.Paintable)]]

    def _scene_levels(self) -> SceneLevels | None:
        """What an HTML page can turn and refine, or None if it can only hold the picture."""
        return None

    def _compose(
        self,
        *,
        toolbar: Sequence[Widget] = (),
        main: Sequence[Widget],
        side: Sequence[Widget] = (),
        below: Sequence[Widget] = (),
    ) -> None:
        """Lay the card out and draw it. An error here is raised, as there is no good state yet."""

        def boxed(kind: type[Box], name: str, children: Sequence[Widget]) -> list[Widget]:
            return [kind(children).add_class(f"ps12-{name}")] if children else []

        body = boxed(HBox, "body", boxed(VBox, "main", main) + boxed(VBox, "side", side))
        top, bottom = boxed(HBox, "toolbar", toolbar), boxed(HBox, "below", below)
        self._fill(*top, self._message, *body, *bottom)
        self._below = self.children[-1]
        try:
            self._redraw(set(self._settings))
        except Exception:
            self.close()
            raise
        self.observe(self._changed, self._settings)
        self._ready()

    def _redraw(self, changed: set[str]) -> None:
        self._drawing = True
        try:
            if changed - self._in_browser:
                self._draw(changed)
        finally:
            self._drawing = False
        self._good = {name: getattr(self, name) for name in self._settings}

    def _changed(self, _change: object) -> None:
        with self._lock:
            changed = {k for k, value in self._good.items() if not _same(getattr(self, k), value)}
            if changed and not (self._drawing or self._restoring or self._closed):
                with self._guard():
                    self._redraw(changed)
                    self._report("")

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """Show an error raised by a callback, and go back to the last good state."""
        with self._lock:
            try:
                yield
            except Exception as error:
                self._restore()
                plain = isinstance(error, ValueError) and str(error)
                self._report(plain or f"{type(error).__name__}: {error}")

    def _restore(self) -> None:
        spoilt = {k: v for k, v in self._good.items() if not _same(getattr(self, k), v)}
        self._restoring = True
        try:
            with self.hold_trait_notifications():
                for name, value in spoilt.items():
                    setattr(self, name, value)
            self._redraw(set(spoilt))
        finally:
            self._restoring = False

    def _report(self, message: str) -> None:
        self.set_trait("error", message)
        self._message.show(message, "bad")

    def _bind(self, name: str, control: Control) -> Control:
        """Keep a control's ``value`` and a trait equal. Refused text stays in its box."""

        def to_control(_change: object = None) -> None:
            if not (self._restoring and isinstance(control, Text)):
                control.value = getattr(self, name)

        def to_trait(_change: object) -> None:
            with self._guard():
                if self._drawing or self._restoring or _is_echo(control, getattr(self, name)):
                    return
                self._report("")
                setattr(self, name, control.value)
            if not isinstance(control, Text):
                to_control()

        to_control()
        self.observe(to_control, name)
        control.observe(to_trait, "value")
        return control

    def _when_settled(self, callback: Callable[[], None]) -> None:
        """Do slow work once the controls have come to rest; a later call replaces this one."""

        def run() -> None:
            if not self._closed:
                with self._guard():
                    callback()

        if self._timer:
            self._timer.cancel()
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            callback()
        else:
            self._timer = loop.call_later(_SETTLING_SECONDS, run)

    def __repr__(self) -> str:
        if self._closed or not self._good:
            return f"{type(self).__name__} (closed)"
        with self._lock:
            error = f"\nerror: {self.error}" if self.error else ""
            return f"{type(self).__name__}: {self._summary()}{error}"

    def _picture(self) -> bytes:
        return figures.notebook_picture(self._pictured())

    def _on_close(self) -> None:
        if self._timer:
            self._timer.cancel()

    def _require_open(self) -> None:
        if self._closed:
            raise ValueError("This explorer is closed; make a new one")

    def save_figure(self, path: str | PathLike[str]) -> None:
        """Write what is shown as a figure for print. It needs no browser.

        Parameters
        ----------
        path : str or path
            Ends in ``.png``, ``.svg`` or ``.pdf``.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.RefinementExplorer(level=1).save_figure("hexagon.pdf")
        """
        self._require_open()
        figures.save(self._pictured(), path)

    def save_html(self, path: str | PathLike[str], *, title: str | None = None) -> None:
        """Write one HTML file that needs no kernel and no network.

        Readers can turn its surface, and change the level and the shading.

        Parameters
        ----------
        path : str or path
            Ends in ``.html``.
        title : str, optional
            The page's heading.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.JumpExplorer(derivative="mmm").save_html("tear.html", title="The tear")
        """
        from ...view.page import save_page

        self._require_open()
        save_page(
            path,
            title=title or type(self).__name__,
            summary=self._summary(),
            views=self._pictured(),
            scene_levels=self._scene_levels(),
        )


Explorer = OldExplorer
