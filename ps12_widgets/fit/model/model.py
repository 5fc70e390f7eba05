"""What an interpolating fit chooses, as plain data."""

from __future__ import annotations

from dataclasses import dataclass

from ..local.kernels import Kernel
from ..local.metric import Metric


@dataclass(frozen=True)
class Model:
    """How the values are taken to vary from place to place.

    Attributes
    ----------
    metric : Metric
        How distance is measured. ``metric(points)`` gives the coordinates in which it is the
        usual distance.
    kernel : Kernel
        The radial function r^power, with its `name`. The higher the `power`, the smoother it is.
        Smoothing may round off its tip at r = 0, over a `width` in the metric's coordinates.
    nugget : float
        The variance of the noise, in units of the kernel. It is 0 for exact values.
    noise : float
        How far the model is from the values because of that noise, root mean square.

    Examples
    --------
    >>> import ps12_widgets as ps
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).random((2, 60))
    >>> model = ps.interpolate((x, y), np.sin(3 * x) + y).model
    >>> model.kernel.power > 3, model.noise
    (True, 0.0)
    """

    metric: Metric
    kernel: Kernel
    nugget: float = 0.0
    noise: float = 0.0
