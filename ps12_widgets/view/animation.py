"""An explorer's pictures for several values of one setting, as a GIF with steady axes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from numbers import Real
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import FigureBase
from PIL import Image

from ..io.files import replacing, writable_file
from ..spline.size import check_size
from .components.plot import Plot, plot_axis
from .drawing.labels import number
from .drawing.panels import Panel, Range, span
from .scene.scene import Scene
from .still import figures
from .still.canvas import shortened
from .still.figure_canvas import FigureCanvas
from .still.panels import paint_panels
from .still.plot import paint_plot

Rows = Sequence[Sequence[figures.Paintable]]
MAX_FRAMES = 500
_CAPTION_INCHES = 0.3
_BYTES_PER_DOT = 20


class _Part(NamedTuple):
    """A part of a frame."""

    inches: tuple[float, float]
    paint: Callable[[FigureBase], None]


class _Axes:
    """The ranges that the frames need, by an axis's place and label.

    An axis that shows another quantity has another label, and so a range of its own.
    """

    def __init__(self) -> None:
        self._filled: dict[Hashable, list[Range]] = defaultdict(list)
        self._flat: dict[Hashable, list[tuple[Range, float]]] = defaultdict(list)
        self._diverging: set[Hashable] = set()

    def steady(self, view: figures.Paintable, place: Hashable) -> figures.Paintable:
        """Take in a view's ranges, and give it back with those of all the frames seen so far."""
        if isinstance(view, Scene):
            panels = [self._panel(panel, (place, k)) for k, panel in enumerate(view.panels)]
            look = panels, view.options, view.eye
            return _Part(view.inches, lambda figure: paint_panels(FigureCanvas(figure), *look))
        if isinstance(view, Plot) and view._spec:
            axes = {name: self._plot_axis(view._spec[name], (place, name)) for name in "xy"}
            return _Part(view.inches, partial(paint_plot, spec=view._spec | axes))
        return view

    def _widened(self, key: Hashable, ends: Range, values: np.ndarray | None = None) -> Range:
        """A flat surface has an arbitrary range, which must not dwarf those of the others."""
        if values is not None and np.ptp(values) < 1e-6 * np.ptp(ends):
            self._flat[key].append((ends, values.mean()))
        else:
            self._filled[key].append(ends)
        flat = self._flat[key]
        return span(self._filled[key] or [ends for ends, _ in flat], [level for _, level in flat])

    def _panel(self, panel: Panel, place: Hashable) -> Panel:
        (x, y, z), surface = panel.ranges, panel.surface
        scale = place, "colours", panel.colour_label or panel.labels[2]
        self._diverging |= {scale} if panel.diverging else set()
        colours = panel.colour_span and self._widened(scale, panel.colour_span, surface.colours)
        return replace(
            panel,
            plane=[self._widened((place, "x"), x), self._widened((place, "y"), y)],
            z_range=self._widened((place, "z", panel.labels[2]), z, surface.heights),
            colour_range=colours,
            diverging=scale in self._diverging,
        )

    def _plot_axis(self, axis: dict[str, Any], place: Hashable) -> dict[str, Any]:
        ends = self._widened((place, axis["label"], axis["log"]), axis["range"])
        return plot_axis(axis["label"], axis["log"], axis["whole"], ends)


def _one_setting(settings: Mapping[str, Any]) -> tuple[str, list[Any]]:
    if len(settings) != 1:
        raise TypeError("save_animation takes one setting and its values, as in level=range(5)")
    [(name, given)] = settings.items()
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list of values, one for each frame, not {given!r}")
    values = list(islice(given, MAX_FRAMES + 1))
    if not 0 < len(values) <= MAX_FRAMES:
        raise ValueError(f"{name} must have from 1 to {MAX_FRAMES} values, one for each frame")
    return name, values


def _caption(name: str, value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(_caption(*item) for item in value.items())
    return f"{name} = {number(value, 4) if isinstance(value, float) else value}"


def _paint_caption(text: str, figure: FigureBase) -> None:
    canvas = FigureCanvas(figure)
    canvas.text(shortened(text, 14, canvas.width), (canvas.width / 2, canvas.height / 2), 14)


def save_animation(
    path: str | PathLike[str],
    show: Callable[[str, Any], Rows],
    settings: Mapping[str, Any],
    size: tuple[float, float] | None = None,
    dpi: float = 100,
    seconds: float = 0.8,
) -> None:
    """Write a frame for each value of the one setting, which ``show(name, value)`` gives."""
    if writable_file(path).suffix.lower() != ".gif":
        raise ValueError(f"{writable_file(path).name!r} must end in .gif")
    if not (isinstance(seconds, Real) and 0.02 <= float(seconds) <= 600):
        raise ValueError(f"seconds must be a frame's time, from 0.02 to 600, not {seconds!r}")
    (name, values), axes = _one_setting(settings), _Axes()

    def frame(value: Any) -> Rows:
        rows = [
            [axes.steady(view, (i, j)) for j, view in enumerate(row)]
            for i, row in enumerate(show(name, value))
        ]
        caption = _Part((1, _CAPTION_INCHES), partial(_paint_caption, _caption(name, value)))
        return [*rows, [caption]]

    # The first pass checks every value, and finds the ranges and the size that suit them all.
    largest = np.max([figures.natural_size(frame(value)) for value in values], axis=0)
    size = figures.checked_size(largest if size is None else size, dpi)
    dots = len(values) * np.prod(size) * dpi**2
    check_size(dots * _BYTES_PER_DOT, f"{len(values)} frames", "Lower the size or dpi. ")
    frames = [figures.rendered(figures.compose(frame(value), dpi, size)) for value in values]
    write_gif(path, frames, seconds)


def write_gif(path: str | PathLike[str], frames: Sequence[np.ndarray], seconds: float) -> None:
    """Write RGBA frames with one palette, so that no colour flickers."""
    strip = Image.fromarray(np.vstack(frames)[..., :3]).quantize(method=Image.Quantize.MEDIANCUT)
    height, width = frames[0].shape[:2]
    first, *others = (strip.crop((0, y, width, y + height)) for y in range(0, strip.height, height))
    with replacing(path) as scratch:
        first.save(
            scratch, "gif", save_all=True, append_images=others, duration=1e3 * seconds, loop=0
        )
