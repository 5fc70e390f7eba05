"""The polyharmonic kernels that local fits are made of, from rough to smooth."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Kernel:
    """The radial function r^power (r² log r for power 2), plus polynomials up to a degree.

    With a `width` c, r² + c² takes the place of r², which rounds off the tip at r = 0.
    """

    name: str
    power: float
    degree: int
    width: float = 0.0

    @property
    def is_singular(self) -> bool:
        """Whether third derivatives fail to exist at the data points."""
        return self.power <= 3 and not self.width

    def __call__(self, squares: np.ndarray) -> np.ndarray:
        """Values at the given squared distances, signed to be conditionally positive definite."""
        squares = squares + self.width**2 if self.width else squares
        if self.power == 2:
            return squares * np.log(squares + 1e-300)
        result = _raised(squares, self.power / 2)
        return np.negative(result, out=result) if self.power % 4 < 2 else result

    def slopes(self, squares: np.ndarray, count: int) -> list[np.ndarray]:
        """The first `count` derivatives with respect to r² + c², at positive values of that."""
        half = self.power / 2
        if self.power == 2:
            slopes = [np.log(squares) + 1, 1 / squares]
        else:
            slopes = [(-half if self.power % 4 < 2 else half) * _raised(squares, half - 1)]
        while len(slopes) < count:
            slopes.append((half - len(slopes)) * slopes[-1] / squares)
        return slopes[:count]


def _raised(base: np.ndarray, exponent: float) -> np.ndarray:
    """A power whose exponent ends in 1/2 or 3/4, several times faster than by ``**``."""
    whole, fraction = divmod(exponent, 1)
    result = np.sqrt(base)
    if fraction == 0.75:
        result *= np.sqrt(result)
    for _ in range(abs(int(whole))):
        (np.multiply if whole > 0 else np.divide)(result, base, out=result)
    return result


THIN_PLATE = Kernel("r² log r + linear", 2, 1)
CUBIC = Kernel("r³ + linear", 3, 1)
QUINTIC = Kernel("r⁵ + quadratic", 5, 2)
# Each kernel comes with the lowest degree that it needs, except that the last reproduces quintics.
LADDER = (
    Kernel("r + linear", 1, 1),
    Kernel("r^1.5 + linear", 1.5, 1),
    THIN_PLATE,
    CUBIC,
    QUINTIC,
    Kernel("r⁷ + cubic", 7, 3),
    Kernel("r⁹ + quintic", 9, 5),
)
