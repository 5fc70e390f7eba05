"""Index ranges, for working through arrays in pieces."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np


def expand_ranges(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """All pairs (i, k) with 0 <= k < counts[i], as two arrays."""
    row = np.repeat(np.arange(len(counts)), counts)
    return row, np.arange(len(row)) - np.repeat(np.cumsum(counts) - counts, counts)


def chunks(total: int, size: int) -> Iterator[slice]:
    size = max(size, 1)
    return (slice(start, min(start + size, total)) for start in range(0, total, size))
