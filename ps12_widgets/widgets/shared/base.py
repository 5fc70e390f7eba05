"""What every explorer shares: its layout, controls that follow the state, text and pictures."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from os import PathLike
from typing import Any, TypeVar

import numpy as np
from ipywidgets import Box, FloatRangeSlider, FloatSlider, IntSlider, Text, Widget

from ...spline.spline import Spline
from ...view.components import stock
from ...view.components.closing import widgets_in
from ...view.components.text import Note
from ...view.drawing.fingerprint import fingerprint
from ...view.drawing.panels import SampledSurface, SceneLevels
from ...view.still import figures
from . import controls
from .state import Change, RefusedText, State
from .stateful import Stateful

Control = TypeVar("Control", bound=Widget)


def _unchanged(value: Any) -> Any:
    return value


def _is_echo(control: Widget, value: Any) -> bool:
    """A slider in the browser rounds a value to its step, and sends that back."""
    is_rounded = isinstance(control, FloatSlider | FloatRangeSlider)
    return is_rounded and np.abs(np.subtract(control.value, value)).max() < 0.501 * control.step


class Explorer(Stateful):
    """A card of controls and views that are drawn from its state.

    A subclass declares traits, makes its views and controls, and ends ``__init__`` with
    ``_compose``. It defines ``_next``, ``_draw`` and ``_summary``.
    """

    _last_pictured: State | None = None

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self._message = Note().add_class("ps12-message")
        self._followers.append(lambda: self._message.show(self.error, "bad"))
        self._skin.newer_picture = self._newer_picture
        self._skin.actions = {"press": self._end_gesture, "undo": self.undo, "redo": self.redo}

    def _summary(self) -> str:
        """What is shown, with numbers that are the same on every machine."""
        raise NotImplementedError

    def _fingerprinted(self) -> Sequence[Spline | SampledSurface]:
        """The surfaces whose every change shows in the text."""
        return [self._state.spline] if self._state.get("spline") is not None else []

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
        start: Mapping[str, Any] | None = None,
    ) -> None:
        """Lay the card out and draw it. ``start`` gives first values that are not traits.

        ``_message`` heads the main column unless it is among the parts. Just before a scene it
        lies over the top of that, so that nothing moves; anywhere else it takes its own room.
        """

        def boxed(kind: type[Box], name: str, children: Sequence[Widget]) -> list[Widget]:
            return [kind(children).add_class(f"ps12-{name}")] if children else []

        if self._message not in widgets_in([toolbar, main, side, below]):
            main = [self._message, *main]
        body = boxed(stock.VBox, "main", main) + boxed(stock.VBox, "side", side)
        top, bottom = boxed(stock.HBox, "toolbar", toolbar), boxed(stock.HBox, "below", below)
        self._fill(*top, *boxed(stock.HBox, "body", body), *bottom)
        try:
            self._start(start or {})
        except Exception:
            self.close()
            raise
        self._ready()

    def _follow(self, follower: Callable[[], None]) -> None:
        """Call a function that brings a control up to date, now and after every change."""
        self._followers.append(follower)
        if self._state:
            with self._drawing():
                follower()

    def _bind(
        self,
        name: str,
        control: Control,
        read: Callable[[Any], Any] = _unchanged,
        write: Callable[[Any], Any] = _unchanged,
    ) -> Control:
        """Let a control's ``value`` show a value of the state, and propose changes to it.

        ``read`` turns the control's value into the state's, and may raise ValueError; ``write``
        does the reverse. Refused text stays in its box, and any other control springs back.
        """
        is_box = isinstance(control, Text)
        gesture = name if isinstance(control, IntSlider | FloatSlider | FloatRangeSlider) else None

        def show() -> None:
            box = (name, control.description) if is_box else None
            typed = [text.text for text in self._state.refused if text[:2] == box]
            if control.value != (value := typed[0] if typed else write(self._state[name])):
                control.value = value
            if is_box:
                (control.add_class if typed else control.remove_class)("ps12-refused")

        def propose(_change: object) -> None:
            if self._state and not _is_echo(control, self._state[name]):
                typed = RefusedText(name, control.description, control.value) if is_box else None
                self._attempt(lambda: self._validated({name: read(control.value)}), gesture, typed)

        self._follow(show)
        control.observe(propose, "value")
        return control

    def _formula_box(
        self, name: str, label: str, example: str, otherwise: Callable[[], Any] = str
    ) -> controls.FormulaBox:
        """A box for the formula ``name``, with a line that says how it was read.

        ``otherwise`` gives the formula that is in use while none is typed.
        """
        field = controls.FormulaBox(label, example)
        self._bind(name, field.box)
        self._follow(lambda: field.show_reading(self._state[name] or otherwise()))
        return field

    def _undo_buttons(self) -> Widget:
        """Undo and Redo, each dimmed while it would do nothing."""
        undo = controls.button("Undo", "Take back the last edit", self.undo)
        redo = controls.button("Redo", "Make the edit again", self.redo)

        def dim() -> None:
            undo.disabled, redo.disabled = not self._done, not self._undone

        self._follow(dim)
        return controls.row(undo, redo).add_class("ps12-undo")

    def __repr__(self) -> str:
        if self._closed or not self._state:
            return f"{type(self).__name__} (closed)"
        with self._lock:
            surfaces = self._fingerprinted()
            mark = f" [surface {fingerprint(surfaces)}]" if surfaces else ""
            first, *rest = self._summary().split("\n")
            error = [f"error: {self.error}"] if self.error else []
            return "\n".join([f"{type(self).__name__}: {first}{mark}", *rest, *error])

    def _picture(self) -> bytes:
        self._last_pictured = self._state
        return figures.notebook_picture(self._pictured())

    def _newer_picture(self) -> bytes:
        """A picture for a notebook that is being saved, or nothing if it has that of this state."""
        with self._lock:
            return b"" if self._state is self._last_pictured else self._picture()

    def _require_open(self) -> None:
        if self._closed:
            raise ValueError("This explorer is closed; make a new one")

    def save_figure(
        self, path: str | PathLike[str], size: tuple[float, float] | None = None, dpi: float = 200
    ) -> None:
        """Write what is shown as a figure for print. It needs no browser.

        Parameters
        ----------
        path : str or path
            Ends in ``.png``, ``.svg`` or ``.pdf``.
        size : (float, float), optional
            The width and height in inches. The default suits what is shown.
        dpi : float
            Pixels per inch, of a PNG and of the surfaces in the other formats.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.RefinementExplorer(level=1).save_figure("hexagon.pdf", size=(8, 4.5))
        """
        self._require_open()
        figures.save(self._pictured(), path, size, dpi)

    def save_animation(
        self,
        path: str | PathLike[str],
        *,
        size: tuple[float, float] | None = None,
        dpi: float = 100,
        seconds: float = 0.8,
        **setting: Any,
    ) -> None:
        """Write a GIF with a frame for each value of one setting. The explorer stays as it is.

        Parameters
        ----------
        path : str or path
            Ends in ``.gif``.
        size : (float, float), optional
            The width and height in inches. The default suits what is shown.
        dpi : float
            Pixels per inch.
        seconds : float
            How long each frame is shown.
        **setting
            One attribute that can be set, and up to 500 values for it.

        Examples
        --------
        >>> import ps12_widgets as ps
        >>> ps.RefinementExplorer(shading="flat").save_animation("levels.gif", level=range(3))
        """
        from ...view.animation import save_animation

        def show(name: str, value: Any) -> Sequence[Sequence[figures.Paintable]]:
            asked = original.asking(self._validated({name: value}))
            new = self._next(Change(original, asked, {name}, None, original))
            if new.refusal or (name == "level" and new.level != value):
                raise ValueError(new.refusal or f"level {value} is above max_level, {new.level}")
            self._show(new)
            self._update_controls()
            return self._pictured()

        self._require_open()
        self._refuse_unknown(setting.keys() - self._settings)
        with self._lock, ExitStack() as cleanup:
            # A slider in the browser would answer a frame's value with a rounded one.
            for control in (part for part in widgets_in(self.children) if part.has_trait("value")):
                cleanup.enter_context(control.hold_sync())
            cleanup.callback(self._publish)
            cleanup.callback(self._show, original := self._state)
            save_animation(path, show, setting, size, dpi, seconds)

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
