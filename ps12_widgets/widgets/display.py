"""What a notebook shows for a spline."""

from __future__ import annotations

from ..spline.spline import Spline
from .refinement.explorer import RefinementExplorer
from .shared.card import MimeBundle


def display_spline(spline: Spline) -> MimeBundle:
    """An explorer of the spline, or the spline's name and why there is none."""
    try:
        explorer = RefinementExplorer(spline)
    except ValueError as error:
        return {"text/plain": f"{spline!r}\n{error}"}
    return explorer._repr_mimebundle_()
