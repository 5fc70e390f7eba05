"""How much evidence to gather, and how much it takes to leave the plainest model."""

from __future__ import annotations

import numpy as np

# One rule for every choice: the plain option stays unless another differs from it by this factor.
# Smaller differences come and go with the sample, and following them gains little.
CLEAR = 2.0
# Choices are made on this many neighbourhoods, some 3,000 points, which settles an error to a few
# per cent however many more there are.
_SAMPLE = 24


def has_like_extents(box: np.ndarray) -> bool:
    """Whether a width and a height are so alike that nothing hints at unlike units."""
    return bool(box.max() <= CLEAR * box.min())


def sample(count: int) -> list[int]:
    """The numbers of an evenly spread sample of `count` neighbourhoods."""
    return np.linspace(0, count - 1, min(count, _SAMPLE)).astype(int).tolist()
