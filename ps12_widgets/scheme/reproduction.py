"""Which polynomials a step reproduces, in exact arithmetic.

The rules are linear and affine invariant. So it is enough to try each power of x and y, on the
triangle with A = (0, 0), B = (1, 0) and C = (0, 1).
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, lru_cache
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ..numerics import exact
from .jets import along, column, jet_size
from .polynomials import jets_at
from .reading import EDGE_SITES
from .rules import Rules
from .steps import CORNERS, edge_column, edge_frame


class Failure(NamedTuple):
    """For the polynomial xⁱyʲ, the rule for a derivative gives ``found`` in place of ``right``."""

    degree: int
    j: int
    derivative: str
    found: Fraction
    right: Fraction


@cache
def _data(i: int, j: int, site: str) -> np.ndarray:
    """The jet of xⁱyʲ at a site, along the t and m that a rule means there."""
    counts = [site.count(corner) for corner in "ABC"]
    shares = exact.to_exact([n**2 - n // 2 for n in counts])  # AAB is (3A + B) / 4
    x, y = (shares @ CORNERS / shares.sum())[:, None]
    powers = exact.zeros((jet_size(i + j), 1), x)
    powers[column(i, j)] += 1
    edge = next((k for k, sites in enumerate(EDGE_SITES) if site in sites), 2)
    return along(jets_at(powers, i + j, x, y, range(4)), edge_frame(edge), range(4))[0]


def first_failure(rules: Rules) -> Failure:
    """The first power of x and y that a rule gets wrong. Finitely many data cannot fit them all."""
    terms = {name: frozenset(weights.items()) for name, weights in rules.items()}
    by_degree = ([f for rule in terms.items() for f in _failures(*rule, n)] for n in count())
    return min(next(filter(None, by_degree)))


@lru_cache(maxsize=1024)
def _failures(name: str, terms: frozenset[Any], degree: int) -> list[Failure]:
    """Those of one rule in one degree. They are kept, as a slider changes few rules."""
    failures = []
    for j in range(degree + 1):
        found = sum(w * _data(degree - j, j, site)[edge_column(d)] for (d, site), w in terms)
        if found != (right := _data(degree - j, j, "AB")[edge_column(name)]):
            failures.append(Failure(degree, j, name, Fraction(found), right))
    return failures
