"""Products of linear forms, which give the values, derivatives and blossoms of Bézier forms."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any


def multiply_out(factors: Iterable[Sequence[Any]], one: Any) -> dict[tuple[int, int, int], Any]:
    """Multiply out linear forms in three variables, giving each monomial's nonzero coefficient.

    The coefficients are numbers of the same kind as `one`.
    """
    product = {(0, 0, 0): one}
    for p, q, r in factors:
        terms, product = product, defaultdict(int)
        for (i, j, k), term in terms.items():
            product[i + 1, j, k] += p * term
            product[i, j + 1, k] += q * term
            product[i, j, k + 1] += r * term
    return {index: term for index, term in product.items() if term != 0}
