"""The axes and the colour bar of a still panel, as js/stage draws them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..drawing.colours import ramp
from ..drawing.panels import Range
from ..drawing.ticks import fitting
from .camera import Camera
from .canvas import Canvas, ink, shortened, text_width

_FLOOR = np.array([(-1, -1, -1), (1, -1, -1), (1, 1, -1), (-1, 1, -1)], float)
_TICK, _NAME = 11, 13  # sizes of text
_BAR_THICKNESS = 10
_LONGEST_NAME = 220


def _ticks(ruler: dict[str, Any], ends: Range, most: float) -> list[tuple[float, str]]:
    """Each tick's place, from 0 at the low end to 1, and its label."""
    low, high = ends
    return [((value - low) / (high - low), text) for value, text in fitting(ruler["ticks"], most)]


def ticks_width(ruler: dict[str, Any]) -> float:
    """The room that the labels of an upright ruler need."""
    return max((text_width(text, _TICK) for _, text in fitting(ruler["ticks"], 6)), default=0)


class Rulers:
    """The floor and grids, which go behind the surface, and the labels, which go in front."""

    def __init__(self, spec: dict[str, Any], camera: Camera) -> None:
        self._spec, self._camera = spec, camera
        self._floor = camera.project(_FLOOR)
        self._nearest = _FLOOR[self._floor[:, 2].argmax()]
        self._axes: dict[int, tuple[np.ndarray, list[tuple[float, str]]]] = {}
        for axis in (2, 0, 1):
            base = _FLOOR[self._floor[:, 0].argmin()] if axis == 2 else self._nearest
            ends = self._seen([np.where(np.arange(3) == axis, end, base) for end in (-1, 1)])
            if (length := np.linalg.norm(ends[1] - ends[0])) >= 24:
                most = np.clip(length / (22 if axis == 2 else 36), 2.5, 6)
                ticks = _ticks(spec["rulers"][axis], spec["ranges"][axis], most)
                self._axes[axis] = np.array(base), ticks

    def _seen(self, places: Any) -> np.ndarray:
        return self._camera.project(places)[..., :2]

    def _along(self, axis: int, share: float) -> np.ndarray:
        return self._seen(np.where(np.arange(3) == axis, 2 * share - 1, self._axes[axis][0]))

    def paint_grids(self, canvas: Canvas) -> None:
        canvas.fill(self._floor[:, :2], ink(0.03))
        x, y = -self._nearest[:2]
        grid = [self._floor[[0, 1, 2, 3, 0], :2]]
        for axis, (_, ticks) in self._axes.items():
            for s in (2 * share - 1 for share, _ in ticks):
                walls = [(x, -y, s), (x, y, s), (-x, y, s)]
                paths = [(s, -1, -1), (s, 1, -1)], [(-1, s, -1), (1, s, -1)], walls
                grid.append(self._seen(paths[axis]))
        canvas.lines(grid, ink(0.11))
        canvas.lines([[self._along(axis, end) for end in (0, 1)] for axis in self._axes], ink(0.45))

    def paint_labels(self, canvas: Canvas) -> None:
        taken: list[tuple[np.ndarray, np.ndarray]] = []

        def beside(text: str, size: int, at: Any, out: Any, gap: float) -> tuple[Any, Any]:
            half = np.array([text_width(text, size) / 2 + 3, 6])
            return at + out * (gap + np.abs(out) @ half), half

        for axis, (_, ticks) in self._axes.items():
            start, end = self._along(axis, 0), self._along(axis, 1)
            out = (end - start)[::-1] * [1, -1] / np.linalg.norm(end - start)
            out *= np.sign(out @ (start - self._floor[:, :2].mean(axis=0)))
            out = np.array([-1, 0]) if axis == 2 else out
            widest = 0.0
            for share, label in ticks:
                centre, half = beside(label, _TICK, self._along(axis, share), out, 4)
                widest = max(widest, 2 * np.abs(out) @ half)
                if not any((np.abs(centre - c) < half + h + 1).all() for c, h in taken):
                    taken.append((centre, half))
                    canvas.text(label, centre, _TICK, 0.8)
            name = shortened(self._spec["rulers"][axis]["label"], _NAME, _LONGEST_NAME)
            if axis < 2:
                centre, half = beside(name, _NAME, self._along(axis, 0.5), out, widest + 6)
            else:
                centre, half = beside(name, _NAME, end, np.array([0, 1]), 10)
            if name != self._spec["title"]:
                inside = np.clip(centre, half, [canvas.width, canvas.height] - half)
                canvas.text(name, inside, _NAME, style="italic")


class ColourBar:
    """An upright bar for the part of a panel's full range that the colours span."""

    def __init__(self, colours: dict[str, Any], part: Range, length: float) -> None:
        self._colours, self.length = colours, length
        low, high = np.interp(part, (0, 1), colours["range"])
        self._ticks = _ticks(colours, (low, high), length / 30)
        labels = max((text_width(label, _TICK) for _, label in self._ticks), default=0)
        self.width = _BAR_THICKNESS + 18 + labels

    def paint(self, canvas: Canvas, foot: np.ndarray) -> None:
        pixels = np.rint(255 * ramp(self._colours["stops"], 256).T[:, None]).astype(np.uint8)
        canvas.image(pixels, foot, (_BAR_THICKNESS, self.length))
        places = [foot + np.array([_BAR_THICKNESS, at * self.length]) for at, _ in self._ticks]
        canvas.lines([[at, at + np.array([3, 0])] for at in places], ink(0.8))
        for at, (_, label) in zip(places, self._ticks, strict=True):
            canvas.text(label, at + np.array([6, 0]), _TICK, 0.8, ha="left")
        name = shortened(self._colours["label"], _NAME, _LONGEST_NAME)
        spill = max(0, text_width(name, _NAME) - self.width + 4)
        top = foot + np.array([-spill, self.length + 18])
        canvas.text(name, top, _NAME, ha="left", style="italic")
