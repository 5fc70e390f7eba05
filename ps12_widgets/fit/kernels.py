"""The polyharmonic kernels that local fits are made of, from rough to smooth."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Kernel:
    """The radial function r^power (r² log r for power 2), plus polynomials up to a degree."""

    name: str
    power: float
    degree: int

    @property
    def is_singular(self) -> bool:
        """Whether third derivatives fail to exist at the data points."""
        return self.power <= 3

    def __call__(self, squares: np.ndarray) -> np.ndarray:
        """Values at the given squared distances, signed to be conditionally positive definite."""
        result = np.log(squares + 1e-300) if self.power == 2 else np.sqrt(squares)
        if self.power == 1.5:
            result *= np.sqrt(result)
        for _ in range(int(self.power // 2)):
            result *= squares
        return np.negative(result, out=result) if self.power % 4 < 2 else result

    def slopes(self, squares: np.ndarray, count: int) -> list[np.ndarray]:
        """The first `count` derivatives with respect to the squared distance, which is positive."""
        if self.power == 2:
            slopes = [np.log(squares) + 1]
            if count > 1:
                slopes.append(1 / squares)
            if count > 2:
                slopes.append(-slopes[1] / squares)
            return slopes
        slopes, last = [], self(squares)
        for order in range(count):
            last = last / squares
            last *= self.power / 2 - order
            slopes.append(last)
        return slopes


THIN_PLATE = Kernel("r² log r + linear", 2, 1)
LADDER = (
    Kernel("r + linear", 1, 1),
    Kernel("r^1.5 + linear", 1.5, 1),
    THIN_PLATE,
    Kernel("r³ + linear", 3, 1),
    Kernel("r⁵ + quadratic", 5, 2),
    Kernel("r⁷ + cubic", 7, 3),
    Kernel("r⁹ + quintic", 9, 5),
)
