"""What the map says of the domain point under the pointer."""

from __future__ import annotations

from ...theory.proof import points_after, unknown_names
from ..shared.state import State
from .examples import proof
from .state import solved

# For the points whose coefficients the proof does not know yet.
_OPEN = {
    "free": "has not been reached yet",
    "unknown": "is the unknown {}",
    "expressed": "is expressed in c₁, c₂ and c₃",
}


def explained(state: State, point: int) -> tuple[str, list[int]]:
    """Say what is known of a point, as it is drawn, and list the chosen points that it reads."""
    if point in state.chosen:
        click = "Click to see its spline"
        if point == state.picked:
            click = "Its spline is drawn" if state.proof_step else "Click to take it back"
        return f"Point {point} is chosen. {click}.", []
    if state.proof_step:
        groups, _ = points_after(proof(), state.proof_step)
        for kind, words in _OPEN.items():
            if point in groups.get(kind, ()):
                return f"Point {point} {words.format(unknown_names(proof()).get(point))}.", []
    if point not in state.determined:
        return f"Point {point} is free.", []
    count = len(sources := solved(state).sources(point))
    return f"Point {point} follows from {count} chosen point{'s' * (count != 1)}.", sources
