"""Fast products of a tall, narrow matrix with a small table, written into a large result."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from .ranges import chunks
from .threads import in_parallel, thread_count

# Rows (T, K), a table (K, P), and the array (T, P) that their product goes to.
Product = tuple[np.ndarray, np.ndarray, np.ndarray]

_HUGE_PAGE = 2**21
_CACHE_LINE = 64
# BLAS keeps a product of so few rows on the calling thread, and is fastest on it. Its own threads
# wait for each other in every call, which on a busy machine can take milliseconds.
_ROWS, _NARROW = 12, 64
# A thread is started only for at least this many bytes of the result, and fills so many at a time.
_SHARE_BYTES = 2**22


def _aligned(count: int, boundary: int) -> np.ndarray:
    """So many floats, starting at a multiple of ``boundary`` bytes."""
    room = np.empty(count + boundary // 4)
    return room[-room.ctypes.data % boundary // 8 :][:count]


def empty(shape: tuple[int, ...], dtype: Any = float) -> np.ndarray:
    """``np.empty``, but a large array lies wholly on huge pages, which are far cheaper to touch."""
    count = math.prod(shape)
    if dtype != np.dtype(float) or 8 * count < 4 * _HUGE_PAGE:
        return np.empty(shape, dtype)
    return _aligned(count, _HUGE_PAGE).reshape(shape)


def as_table(matrix: np.ndarray) -> np.ndarray:
    """A copy of a matrix that BLAS reads faster, because each row starts a cache line."""
    rows, width = matrix.shape
    stride = width + -width % (_CACHE_LINE // 8)
    table = _aligned(rows * stride, _CACHE_LINE).reshape(rows, stride)[:, :width]
    table[:] = matrix
    return table


def multiply(products: Sequence[Product]) -> None:
    """Carry out products with equally many rows, sharing the rows among threads if it pays."""
    count, size = len(products[0][0]), sum(out.nbytes for _, _, out in products)
    rows_at_once = count * _SHARE_BYTES // max(size, 1)

    def work(share: slice) -> None:
        for part in chunks(share.stop - share.start, rows_at_once):
            for rows, table, out in products:
                _in_stacks(rows[share][part], table, out[share][part])

    if size < 2 * _SHARE_BYTES:
        work(slice(0, count))
    else:
        in_parallel(work, chunks(count, -(-count // min(thread_count(), size // _SHARE_BYTES))))


def _in_stacks(rows: np.ndarray, table: np.ndarray, out: np.ndarray) -> None:
    """Multiply a few rows at a time, but in one NumPy call, which releases the GIL throughout."""
    height = _ROWS if table.shape[1] > _NARROW else 16 * _ROWS
    stacks, rest = divmod(len(rows), height)
    whole = len(rows) - rest
    if stacks:
        target = out[:whole].reshape(stacks, height, -1)
        np.matmul(rows[:whole].reshape(stacks, height, -1), table, out=target)
    if rest:
        np.matmul(rows[whole:], table, out=out[whole:])
