"""What the data explorer says under its picture: the data, warnings, and how the fit was made."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...fit.recipe import explanation
from ...geometry.lattice import vertex_count
from ...io.tables.points import AssumptionWarning, NoDataWarning
from ...view.components.stock import Button, VBox, set_visible
from ...view.components.text import Note
from ...view.drawing.fitted import Fitted
from ...view.drawing.labels import number
from ..shared import controls
from .shape import SET_ASIDE


class Report(VBox):
    """Notes on a fit, or the question that stands in its way.

    Attributes
    ----------
    text : str
        The first line of the explorer's text form. It has the warnings about rows that were
        dropped or may be false, and none of the advice, which stored notebooks need not follow.
    """

    def __init__(self, on_bound: Callable[[], None]) -> None:
        self.text = ""
        self._dip, keep = (
            Note().add_class("ps12-warnings"),
            Button(description="Keep it at least 0"),
        )
        keep.on_click(lambda _: on_bound())
        self._offer = controls.row(self._dip, keep)
        self._question = Note().add_class("ps12-question")
        self._warnings = Note().add_class("ps12-warnings")
        self._about, self._reason, self._progress = Note(), Note(), Note()
        self._progress.add_class("ps12-progress")
        parts = [
            self._progress,
            self._question,
            self._about,
            self._offer,
            self._warnings,
            self._reason,
        ]
        super().__init__(parts, _dom_classes=["ps12-report"])

    def show_progress(self, text: str) -> None:
        """Say what is being computed, or nothing."""
        self._progress.show(text)

    def offer_bound(self, lowest: float) -> None:
        """Say that the surface is negative though its data are not, and offer the bound."""
        self._dip.show(f"No value is negative, but the surface goes down to {number(lowest, 3)}.")
        set_visible(self._offer, True)

    def ask(self, question: str, notices: Sequence[Warning]) -> None:
        """Show what the user must settle before there can be a surface."""
        self.text = question
        self._show(question, "", notices, "")

    def show_fit(self, fitted: Fitted | None, notices: Sequence[Warning], outliers: str) -> None:
        """Describe a fit, with the warnings that reading and fitting gave, and what it left out."""
        if fitted is None:
            self.ask("", [])
            return
        data, spline = fitted.data, fitted.spline
        count = vertex_count(spline.mesh, 0) if fitted.recipe.keeps_the_hull else data.count
        about = f"{data.name}: {count:,} points, {len(spline.mesh.triangles):,} triangles"
        of_rows = [_worded(n) for n in notices if type(n) in (UserWarning, NoDataWarning)]
        self.text = "; ".join([about, *of_rows])
        reason = " ".join(filter(None, [outliers, data.remark, explanation(spline)]))
        for notice in notices:  # A fit's reason repeats its warning.
            reason = reason.replace(str(notice), "")
        placed = [
            fitted.recipe.by_place(n, data.points, data.values, data.triangles) for n in notices
        ]
        self._show("", about, placed, reason.strip())

    def _show(self, question: str, about: str, notices: Sequence[Warning], reason: str) -> None:
        urgent_first = sorted(notices, key=lambda notice: isinstance(notice, AssumptionWarning))
        lines = [_worded(notice) for notice in urgent_first]
        self._question.show(question)
        self._about.show(about, "heading")
        self._warnings.show(
            "\n".join(f"{line[:1].upper()}{line[1:].rstrip('.')}." for line in lines)
        )
        self._reason.show(reason)
        set_visible(self._offer, False)
        for note in (self._question, self._about, self._warnings, self._reason):
            set_visible(note, bool(note.text))


def _worded(notice: Warning) -> str:
    """A warning's text, naming the explorer's controls where it would name an argument."""
    if isinstance(notice, NoDataWarning):
        return f"{notice.finding}. Type {notice.typed_codes} in “No data” to drop such rows"
    return str(notice).replace(
        "pass robust=True to set them aside", f"press “{SET_ASIDE}” under Shape"
    )
