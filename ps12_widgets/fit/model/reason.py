"""Saying in plain words which model a surface has, and how far to trust it."""

from __future__ import annotations

import numpy as np

from ..correct.spikes import Spike
from ..local.metric import NOTICEABLE, Metric
from ..shape.wishes import Wishes
from .model import Model

_CHARACTER = {
    "rough": "A surface that swings little between the points predicts them best, as it does for "
    "terrain and most measurements.",
    "smooth": "The values follow a smooth shape, which the surface carries on between them.",
}


def describe(model: Model, asked: str, method: str, is_smoothed: bool, error: float) -> str:
    """The first part of an interpolant's `reason`. `asked` is the method that the user named."""
    why = (
        "as asked: the spline that bends least over the mesh." if asked == "energy" else "as asked."
    )
    if asked == "auto":
        why = (
            "as there are too few points to compare."
            if np.isnan(error)
            else f"chosen by cross-validation. {_CHARACTER[method]}"
        )
    parts = [f"Method {method!r}, {why}"]
    if ways := _distortions(model.metric):
        parts.append(f"Distance is not measured as on a map: {'; '.join(ways)}.")
    if is_smoothed:
        parts.append(f"Smoothing moved the values by {model.noise:.3g} RMS.")
    elif model.noise:
        parts.append(f"It meets every value, but its slopes allow for noise of {model.noise:.2g}.")
    return " ".join(parts)


def describe_result(wishes: Wishes, outliers: np.ndarray, error: float) -> str:
    """How every `reason` ends: the shape that is kept, what is left out, and the error."""
    left_out = f"It leaves out {len(outliers):,} outlier{'s' * (len(outliers) > 1)}. "
    changes = f"The surface is {wishes}. " * bool(wishes) + left_out * bool(len(outliers))
    if np.isnan(error):
        return f"{changes}There are too few points to tell how accurate the surface is."
    return (
        f"{changes}Expect a new measurement among these points to differ from the surface by about "
        f"{error:.3g} (root mean square)."
    )


def _distortions(metric: Metric) -> list[str]:
    ways = []
    if not np.isclose(metric.x_in_y, 1):
        ways.append(f"a step of 1 in x counts as much as one of {metric.x_in_y:.2g} in y")
    for name, amount in zip("xy", metric.bends, strict=True):
        if abs(amount) > np.log(NOTICEABLE):
            end = "low" if amount > 0 else "high"
            ways.append(f"steps in {name} count for more at its {end} end, as on a log scale")
    if np.linalg.cond(metric.matrix / np.hypot(*metric.matrix.T)[:, None]) > NOTICEABLE:
        ways.append("steps along one slanting direction count for less")
    return ways


def describe_spike(spike: Spike) -> str:
    """Where the surface overshoots, and how far past its values."""
    (x, y), count = spike.point, spike.count
    others = f", and overshoots in {count - 1} more triangles" if count > 1 else ""
    return (
        f"The surface overshoots near ({x:.8g}, {y:.8g}): it reaches {spike.height:.4g} "
        f"where the values run from {spike.span[0]:.4g} to {spike.span[1]:.4g}{others}."
    )
