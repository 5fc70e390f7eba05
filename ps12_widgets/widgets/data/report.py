"""What the data explorer says under its picture: the data, warnings, and how the fit was made."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from ...fit.cautions import SpikeWarning
from ...fit.outliers import OutlierWarning
from ...fit.request import describe_outliers, describe_suspects
from ...geometry.lattice import vertex_count
from ...io.tables.points import AssumptionWarning, NoDataWarning
from ...view.components.stock import VBox, set_visible
from ...view.components.text import Note
from ...view.drawing.labels import number
from ..shared import controls
from ..shared.state import State
from .form import SET_ASIDE

_DIP = "No value is negative, but the surface goes down to {}."


def headline(work: State) -> str:
    """The first line of the explorer's text form. It has the warnings about dropped rows."""
    of_rows = [n for n in work.notices if type(n) in (UserWarning, NoDataWarning)]
    return "; ".join([_about(work), *(getattr(n, "finding", str(n)) for n in of_rows)])


class Report(VBox):
    """Notes on a fit, or the question that stands in its way."""

    def __init__(self, on_bound: Callable[[], None]) -> None:
        self._progress = Note().add_class("ps12-progress")
        self._question = Note().add_class("ps12-question")
        self._dip, self._warnings = (Note().add_class("ps12-warnings") for _ in range(2))
        self._about, self._reason = Note(), Note()
        keep = controls.button("Keep it at least 0", "Fit again, with that bound", on_bound)
        self._offer = controls.row(self._dip, keep)
        notes = [self._question, self._about, self._offer, self._warnings, self._reason]
        super().__init__([self._progress, *notes], _dom_classes=["ps12-report"])

    @contextmanager
    def busy(self, text: str) -> Iterator[None]:
        """Say what is being computed, for as long as that takes."""
        self._progress.show(text)
        try:
            yield
        finally:
            self._progress.show("")

    def show(self, work: State) -> None:
        """Describe a fit, with the warnings that reading and fitting gave, and what it left out."""
        urgent_first = sorted(work.notices, key=lambda n: isinstance(n, AssumptionWarning))
        lines = [_worded(notice, work).rstrip(".") for notice in urgent_first]
        self._warnings.show("\n".join(f"{line[:1].upper()}{line[1:]}." for line in lines))
        self._question.show(work.question)
        self._about.show(_about(work) if work.spline else "", "heading")
        self._reason.show(_how(work) if work.spline else "")
        self._dip.show(_DIP.format(number(work.dip, 3)) if work.dip else "")
        set_visible(self._offer, bool(work.dip))


def _about(work: State) -> str:
    data, mesh = work.dataset, work.spline.mesh
    count = vertex_count(mesh, 0) if work.request.keeps_the_hull else data.count
    return f"{data.name}: {count:,} points, {len(mesh.triangles):,} triangles"


def _how(work: State) -> str:
    outliers = f"{_outliers(describe_outliers, work)}." * work.robust
    return " ".join(filter(None, [outliers, work.dataset.remark, work.spline.reason]))


def _outliers(describe: Callable[[np.ndarray, np.ndarray], str], work: State) -> str:
    """Name the outliers by their places, and by their lines in the file."""
    data, rows = work.dataset, work.outliers
    text = describe(data.points[rows], data.values[rows]).rstrip(".")
    return f"{text} ({data.name_rows(rows)})" if len(rows) else text


def _worded(notice: Warning, work: State) -> str:
    """A warning's text, naming the explorer's controls where it would name an argument."""
    if isinstance(notice, NoDataWarning):
        return f"{notice.finding}. Type none in “No data” to keep such rows"
    if isinstance(notice, SpikeWarning):
        return f"{notice.finding} Consider auto in “Smoothing”, or bounds under Shape"
    if isinstance(notice, OutlierWarning) and work.spline:
        return (
            f"{_outliers(describe_suspects, work)}. Outliers distort the surface: correct them, or "
            f"press “{SET_ASIDE}” under Shape"
        )
    return str(notice)
