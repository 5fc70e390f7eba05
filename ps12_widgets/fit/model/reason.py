"""Saying in plain words which model a surface has, and how far to trust it."""

from __future__ import annotations

import numpy as np

from ..correct.spikes import Spike
from ..local.metric import NOTICEABLE, Metric
from .model import Model

_CHARACTER = {
    "rough": "A surface that swings little between the points predicts them best, as it does for "
    "terrain and most measurements.",
    "smooth": "The values follow a smooth shape, which the surface carries on between them.",
}


def describe(model: Model, asked: str, method: str, is_smoothed: bool, error: float) -> str:
    """The `reason` of a surface. `asked` is the method that the user named."""
    if asked == "energy":
        parts = ["Method 'energy', as asked: the spline that bends least over the mesh."]
    elif asked != "auto":
        parts = [f"Method {asked!r}, as asked."]
    elif np.isnan(error):
        parts = [f"Method {method!r}, as there are too few points to compare."]
    else:
        parts = [f"Method {method!r}, chosen by cross-validation. {_CHARACTER[method]}"]
    if ways := _distortions(model.metric):
        parts.append(f"Distance is not measured as on a map: {'; '.join(ways)}.")
    if is_smoothed:
        parts.append(f"Smoothing moved the values by {model.noise:.3g} RMS.")
    elif model.noise:
        parts.append(f"It meets every value, but its slopes allow for noise of {model.noise:.2g}.")
    if np.isnan(error):
        parts.append("There are too few points to tell how accurate the surface is.")
    else:
        parts.append(
            "Expect a new measurement among these points to differ from the surface by about "
            f"{error:.3g} (root mean square)."
        )
    return " ".join(parts)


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


def describe_spike(spike: Spike, values: np.ndarray) -> str:
    """Where the surface overshoots, and how far past its values."""
    (x, y), count = spike.point, spike.count
    others = f", and overshoots in {count - 1} more triangles" if count > 1 else ""
    return (
        f"The surface overshoots near ({x:.8g}, {y:.8g}): it reaches {spike.height:.4g} "
        f"where the values run from {values.min():.4g} to {values.max():.4g}{others}."
    )
