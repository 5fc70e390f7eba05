"""Each worksheet's source (NAME.md), and the key that sets and marks its exercises (NAME.py).

A key lists its ``EXERCISES`` in the worksheet's order. Each makes an exercise from a ``Draw``. A
student's numbers depend on the names of the lesson and of the recipe, so neither may change.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module

from ..draw import Draw
from ..exercises import Exercise

NAMES = (
    "triangles",
    "hermite",
    "quintic",
    "smoothness",
    "accuracy",
    "terrain",
    "shaping",
    "design",
)


def recipes(name: str) -> Sequence[Callable[[Draw], Exercise]]:
    return import_module(f"{__name__}.{name}").EXERCISES
