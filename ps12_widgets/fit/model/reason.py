"""Saying in plain words how a surface was made, and how far to trust it."""

from __future__ import annotations

import numpy as np

from ..local.metric import Metric
from .choice import Choice
from .evidence import CLEAR

_CHARACTER = {
    "rough": "A surface that swings little between the points predicts them best, as it does for "
    "terrain and most measurements.",
    "smooth": "The values follow a smooth shape, which the surface carries on between them.",
}


def describe_method(asked: str, choice: Choice) -> tuple[str, str]:
    """The method that was used, and why."""
    if asked == "energy":
        return asked, "Method 'energy', as asked: the spline that bends least over the mesh."
    if asked != "auto":
        return asked, f"Method {asked!r}, as asked."
    method = "rough" if choice.kernel.is_singular else "smooth"
    if np.isnan(choice.expected_error):
        return method, f"Method {method!r}, as there are too few points to compare."
    text = f"Method {method!r}, chosen by cross-validation. {_CHARACTER[method]}"
    if choice.is_noisy:
        text += (
            " It meets every value, but takes their last digits for noise in finding its slopes."
        )
    return method, text


def describe_metric(metric: Metric) -> str:
    """How a metric for the user's points differs from distance at face value."""
    in_x, in_y = np.hypot(*metric.matrix.T) / metric.extent
    ways = [f"a step of 1 in x counts as much as one of {in_x / in_y:.2g} in y"]
    for name, amount in zip("xy", metric.bends, strict=True):
        if abs(amount) > np.log(CLEAR):
            end = "low" if amount > 0 else "high"
            ways.append(f"steps in {name} count for more at its {end} end, as on a log scale")
    if np.linalg.cond(metric.matrix / np.hypot(*metric.matrix.T)[:, None]) > CLEAR:
        ways.append("the values change least along a slanting direction")
    return f"Distance at face value does not suit these data: {'; '.join(ways)}."


def describe_error(expected: float) -> str:
    if np.isnan(expected):
        return "There are too few points to tell how accurate the surface is."
    return (
        "Expect a new measurement among these points to differ from the surface by about "
        f"{expected:.3g} (root mean square)."
    )


def describe_spike(point: np.ndarray, height: float, count: int, values: np.ndarray) -> str:
    others = f", and overshoots in {count - 1} more triangles" if count > 1 else ""
    return (
        f"The surface overshoots near ({point[0]:.8g}, {point[1]:.8g}): it reaches {height:.4g} "
        f"where the values run from {values.min():.4g} to {values.max():.4g}{others}. Close points "
        "with different values, or very thin triangles, are the usual cause. "
        'Consider smoothing="auto".'
    )
