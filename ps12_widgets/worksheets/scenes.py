"""Explorers that are driven by a student's midpoint rule, so that a wrong one is seen."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..spline.spline import Spline
from ..view.components.plot import Curve, Plot
from ..view.components.stock import IntSlider
from ..view.components.text import Note
from ..view.drawing.labels import number
from ..view.drawing.panels import Panel, SampledSurface, span
from ..widgets.shared.base import Explorer
from ..widgets.shared.state import Change, State
from ..widgets.shared.surface import SurfaceExplorer, limit_level
from ..widgets.shared.traits import WholeNumber
from .answers import Unanswered, Unreadable
from .subdivision import Step, halve_curve, halve_surface

_CURVE_LEVELS = 6
_SURFACE_LEVELS = 5
_NOISE = 1e-7


class _Run:
    """The levels that a rule gives, up to the top or to the first that it fails on."""

    def __init__(self, levels: list[np.ndarray], top: int, halve: Callable[..., Any]) -> None:
        self.levels = levels
        self._trouble: tuple[str, str] | None = None
        try:
            while len(levels) <= top:
                levels.append(halve(levels[-1], len(levels) - 1))
        except Unanswered:
            self._trouble = (
                f"Your rule is not written yet, so it stops at level {self.top}.",
                "note",
            )
        except Unreadable as error:
            self._trouble = f"Your rule stops at level {self.top}. {error}", "bad"

    @property
    def top(self) -> int:
        return len(self.levels) - 1

    def remark(self, gap: float, what: str, spline: str) -> Note:
        """How the rule compares with a spline, given the largest error at the top level.

        A rule that gives something else need not be wrong, and it is for the check to say so.
        """
        same = f"✓ Your rule gives the {what} of {spline}, up to level {self.top}.", "good"
        other = (
            f"By level {self.top} your rule's {what} are off by up to {number(gap, 2)}, "
            f"compared with {spline}.",
            "note",
        )
        return Note(*self._trouble or (same if gap < _NOISE else other))


class CurveScene(Explorer):
    """A curve and its slope from `rule`, over the spline that it gives, or else the first.

    `data` has a row of (x, value, slope) for each knot, and `splines` holds rules by name.
    """

    level = WholeNumber(3, min=0, max=_CURVE_LEVELS)

    def __init__(self, data: np.ndarray, splines: dict[str, Any], rule: Any) -> None:
        super().__init__()
        self._run, *truths = (
            _Run([data], _CURVE_LEVELS, lambda rows, _, r=r: halve_curve(r, rows))
            for r in (rule, *splines.values())
        )
        gaps = [
            np.abs(self._run.levels[-1] - truth.levels[self._run.top]).max() for truth in truths
        ]
        k = int(np.argmax(np.less(gaps, _NOISE)))
        self._name, self._limit = list(splines)[k], truths[k].levels[-1]
        self._verdict = self._run.remark(gaps[k], "values and slopes", self._name)
        self._plots = [Plot(height=220), Plot(height=220)]
        slider = self._bind("level", IntSlider(max=_CURVE_LEVELS, description="Level"))
        self._compose(toolbar=[slider], main=[self._verdict], below=self._plots)

    def _draw(self, changed: set[str]) -> None:
        rows = self._run.levels[min(self.level, self._run.top)]
        for column, plot, title in zip((1, 2), self._plots, ("Values", "Slopes"), strict=True):
            plot.show(
                Curve(self._limit[:, 0], self._limit[:, column], self._name, "grey", dashed=True),
                Curve(rows[:, 0], rows[:, column], "your rule", markers=len(rows) < 30),
                title=title,
                x_label="x",
            )

    def _summary(self) -> str:
        return f"level {self.level}\n{self._verdict.text}"


class SurfaceScene(SurfaceExplorer):
    """A spline refined by `rule` from level 1 on, beside its distance from the true one."""

    def __init__(self, spline: Spline, step: Step, rule: Any) -> None:
        super().__init__(level=4)
        self._spline = spline
        self._true = spline.refine(_SURFACE_LEVELS).values
        start = [spline.refine(k).jets[..., : len(step.rules)] for k in (0, 1)]
        self._run = _Run(
            start, _SURFACE_LEVELS, lambda jets, k: halve_surface(rule, step, spline, jets, k)
        )
        self._gap = float(np.abs(self._error(self._run.top)).max())
        self._verdict = self._run.remark(self._gap, "values", "the spline")
        self._compose(toolbar=[self._level_control()], main=[self._verdict, self._scene])

    def _next(self, change: Change) -> State:
        return limit_level(change.new, self._spline.mesh, panels=2, top=self._run.top)

    def _fingerprinted(self) -> list[SampledSurface]:
        """The error is left out, as that of a right rule is rounding noise."""
        return [self._scene.panels[0].surface]

    def _error(self, level: int) -> np.ndarray:
        heights = self._run.levels[level][..., 0]
        return heights - self._true[:, : heights.shape[1]]

    def _panels(self, level: int) -> list[Panel]:
        mesh, heights = self._spline.mesh, self._run.levels[level][..., 0]
        z_range = span(self._true, self._run.levels[-1][..., 0])
        is_off = self._gap >= _NOISE
        reach = self._gap if is_off else (z_range[1] - z_range[0]) / 2
        error = self._error(level)
        agreement = "no difference" if self._run.top > 1 else "levels 0 and 1 are given"
        return [
            Panel(
                SampledSurface(mesh, level, heights, colours=heights),
                title="Your rule",
                note=self._spline.element.title,
                z_range=z_range,
                colour_range=z_range,
                options={"shading": "flat"},
            ),
            Panel(
                SampledSurface(mesh, level, error, colours=error if is_off else None),
                title="Your rule − the spline",
                note="on a scale of its own" if is_off else agreement,
                labels=("x", "y", "error"),
                z_range=(-reach, reach),
                colour_range=(-reach, reach),
                diverging=True,
                options={"shading": "flat", "show_mesh": True},
            ),
        ]

    def _summary(self) -> str:
        return f"{self._spline.element.title}, level {self.level}\n{self._verdict.text}"
