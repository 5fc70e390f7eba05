"""Setting outliers aside before smoothing, for ``interpolate(robust=True)``."""

from __future__ import annotations

from functools import cache

import numpy as np

from .column import ColumnFit
from .local.meshes import Meshes
from .outliers import fit_robustly
from .progress import Progress

# A smoothing spline takes a value whole or not at all. Tukey's weight falls to this at 3.3 standard
# deviations, which one good value in a thousand exceeds.
_LEAST_WEIGHT = 1 / 4


def without_outliers(
    points: np.ndarray, values: np.ndarray, rescale: bool, progress: Progress
) -> tuple[np.ndarray, np.ndarray]:
    """The values with each doubtful one replaced, and a mask of the gross outliers among those.

    A value is replaced by what the others predict. Smoothing then gives the same surface as if it
    were missing, while its point stays in the mesh.
    """

    @cache
    def predict(mask: bytes) -> tuple[np.ndarray, np.ndarray]:
        is_kept = np.frombuffer(mask, bool)
        fit = ColumnFit(Meshes(points[is_kept], None, rescale), values[is_kept], "auto", progress)
        predicted = fit.predictions(points, is_kept)
        return np.where(is_kept, values, predicted), values - predicted

    return fit_robustly(
        points, values, lambda weights: predict((weights > _LEAST_WEIGHT).tobytes())
    )
