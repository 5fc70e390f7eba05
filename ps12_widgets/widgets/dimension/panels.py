"""What stands beside the map: the counts, and the steps of the proof."""

from __future__ import annotations

from collections.abc import Callable

from ...theory.spaces.space import BezierSpace
from ...view.components.stock import HTML, Button, VBox
from ...view.components.text import Note
from ..shared import controls


def button(label: str, tooltip: str, action: Callable[[], None]) -> Button:
    made = Button(description=label, tooltip=tooltip)
    made.on_click(lambda _: action())
    return made


class Counts(HTML):
    """The dimension beside its lower bound, and how far the chosen points have come."""

    def __init__(self) -> None:
        super().__init__(_dom_classes=["ps12-counts"])

    def show(self, space: BezierSpace, chosen: int, determined: int) -> None:
        dimension, bound = space.dimension, space.lower_bound
        figures = {
            "Dimension": dimension,
            "Lower bound": "<small>none known</small>" if bound is None else bound,
            "Chosen": f"{chosen}<small> of {dimension}</small>",
            "Determined": f"{determined}<small> of {len(space.domain_points)}</small>",
        }
        terms = "".join(f"<dt>{name}</dt><dd>{value}</dd>" for name, value in figures.items())
        bar = f'class="ps12-progress{" ps12-full" * (chosen == dimension)}"'
        share = f'style="--share: {chosen / dimension:.1%}"'
        self.value = f"<dl>{terms}</dl><div {bar} {share}></div>"


class ProofPanel(VBox):
    """Buttons that call ``go`` with −1 or 1, and the words of the present step."""

    def __init__(self, go: Callable[[int], None]) -> None:
        self._heading, self._text = Note(), Note()
        self._back = button("Back", "The step before", lambda: go(-1))
        self._next = button("Next", "The next step", lambda: go(1))
        top = controls.row(self._heading, self._back, self._next)
        super().__init__([top, self._text], _dom_classes=["ps12-proof"])

    def show(self, step: int, count: int, text: str) -> None:
        """Show one of ``count`` steps. Step 0 invites the user to start."""
        self._heading.show(
            f"Proof, step {step} of {count}" if step else "The paper's proof", "heading"
        )
        self._text.show(text)
        self._next.description = "Next" if step else "Start"
        self._back.disabled, self._next.disabled = step == 0, step == count
