"""A limit on the work of taking a formula's exact derivatives.

Nearly all of that work is multiplying out irrational numbers, which can swell at every step of a
short formula. So each result's size is counted before it is made, and the sum is limited.
"""

from __future__ import annotations

import numpy as np
import sympy

from ..numerics import exact
from ..numerics.symbolic import expanded_size, written_size

# Work is counted in symbols written, of which sympy manages about 20,000 a second. All the points
# share about a minute's worth.
_SYMBOLS_IN_ALL = 1_000_000
# A point's share is kept within these. Ordinary formulas stay under the first, so they pass on any
# mesh. The second makes a refusal come within seconds.
_LEAST_SHARE, _MOST_SHARE = 15_000, 60_000
# A long formula gets more, at a few times the rate that a polynomial needs.
_FOR_EACH_SYMBOL_IN_FORMULA = 100


class Budget:
    """Counts a point's work, in one batch out of ``point_count`` points. Fractions cost nothing."""

    def __init__(self, formula: sympy.Expr, point_count: int) -> None:
        share = min(max(_SYMBOLS_IN_ALL // max(point_count, 1), _LEAST_SHARE), _MOST_SHARE)
        self._left = share + _FOR_EACH_SYMBOL_IN_FORMULA * written_size(formula)

    def tidy(self, numbers: np.ndarray) -> np.ndarray:
        """``exact.tidy`` on one number for each point, unless the limit would be passed."""
        sizes = (expanded_size(n) for n in numbers if isinstance(n, sympy.Basic))
        self._left -= max(sizes, default=0)
        if self._left < 0:
            raise ValueError(
                "the formula is too large to be exact: its derivatives on this mesh would take "
                "too long to multiply out. Use floats, with exact=False"
            )
        return exact.tidy(numbers)
