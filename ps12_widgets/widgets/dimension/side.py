"""What stands beside the map: the counts, and a note on the space or on a step of the proof."""

from __future__ import annotations

from collections.abc import Callable

from ...theory.spaces.space import BezierSpace
from ...theory.spaces.vertices import is_read_from_floats
from ...view.components.stock import HTML, VBox, set_visible
from ...view.components.text import Note
from ..shared import controls
from .examples import ANY_MESH, PAPER, example_like, examples, proof

_FLOATS = (
    "Coordinates in floats",
    "The dimension depends on which edges are exactly in line. These coordinates are read as they "
    "print, so 0.1 is 1/10. A vertex that you drag snaps exactly.",
)


class DimensionCounts(HTML):
    """The dimension beside its lower bound, and how far the chosen points have come."""

    def __init__(self) -> None:
        super().__init__(_dom_classes=["ps12-counts"])

    def show(self, space: BezierSpace, chosen: int, determined: int) -> None:
        dimension, bound = space.dimension, space.lower_bound
        is_above = bound is not None and dimension > bound
        figures = {
            "Dimension": f'<mark title="Above the lower bound">{dimension:,}</mark>'
            if is_above
            else f"{dimension:,}",
            "Lower bound": "<small>none known</small>" if bound is None else f"{bound:,}",
            "Chosen": f"{chosen:,}<small> of {dimension:,}</small>",
            "Determined": f"{determined:,}<small> of {len(space.domain_points):,}</small>",
        }
        terms = "".join(f"<dt>{name}</dt><dd>{value}</dd>" for name, value in figures.items())
        bar = f'class="ps12-tally{" ps12-full" * (chosen == dimension)}"'
        share = f'style="--share: {chosen / dimension:.1%}"'
        self.value = f"<dl>{terms}</dl><div {bar} {share}></div>"


class SpaceNote(VBox):
    """What to look for in a space. Its buttons call ``step_by`` to go through the proof."""

    def __init__(self, step_by: Callable[[int], None], leave: Callable[[], None]) -> None:
        self._heading, self._text = Note(), Note()
        self._leave = controls.button("Leave", "End the proof, and take the tools again", leave)
        self._back = controls.button("Back", "The step before", lambda: step_by(-1))
        self._next = controls.button("Next", "The next step of the proof", lambda: step_by(1))
        top = controls.row(self._heading, self._leave, self._back, self._next)
        super().__init__([top, self._text], _dom_classes=["ps12-space-note"])

    def show(self, space: BezierSpace, step: int) -> None:
        """Show a step of the proof, or else how floats were read, or else the example's note."""
        is_rounded = is_read_from_floats(space.mesh)
        example = None if is_rounded else example_like(space)
        general = _FLOATS if is_rounded else ANY_MESH
        heading, text = (example.heading, example.note) if example else general
        if step:
            heading, text = f"The proof, step {step} of {len(proof())}", proof()[step - 1].text
        self._heading.show(heading, "heading")
        self._text.show(text)
        self._next.description = "Next" if step else "Start"
        self._back.disabled, self._next.disabled = step == 1, step > 0 and step == len(proof())
        for button in (self._leave, self._back):
            set_visible(button, step > 0)
        set_visible(self._next, example is examples()[PAPER])
