"""Arrays of numbers from lists, masked arrays and data frames."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from numbers import Real
from typing import Any

import numpy as np

from ...numerics.arrays import floats
from ...numerics.dates import refuse_dates

RowNamer = Callable[[np.ndarray], str]
_namer: ContextVar[RowNamer | None] = ContextVar("namer", default=None)


def read_numbers(data: Any, name: str, *, may_be_complex: bool = False) -> np.ndarray:
    """A new array of floats or complex numbers, with NaN for what is masked or missing."""
    if hasattr(data, "isna") and hasattr(data, "to_numpy"):
        data = np.where(np.asarray(data.isna()), np.nan, data.to_numpy(dtype=object))
    try:
        array = np.asarray(data)
    except ValueError:
        return floats(data, name)  # It explains that the rows are ragged.
    refuse_dates(array, name)
    if may_be_complex and _is_complex(array):
        try:
            return np.ma.filled(np.ma.asarray(data).astype(complex), np.nan)
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name} must be a regular array of numbers: {error}") from None
    return floats(data, name).copy()


def refuse_infinite(table: np.ndarray, name: str) -> np.ndarray:
    """Return the table, whose first axis runs over the points, unless it holds an infinity."""
    if len(rows := np.flatnonzero(np.isinf(table).reshape(len(table), -1).any(axis=1))):
        raise ValueError(f"{name} is infinite in {named(rows)}")
    return table


def check_smoothing(amount: object, robust: object) -> None:
    """Refuse wrong values of the options `smoothing` and `robust`."""
    is_size = (
        isinstance(amount, Real) and not isinstance(amount, bool) and 0 <= float(amount) < np.inf
    )
    if not is_size and not (isinstance(amount, str) and amount == "auto"):
        raise ValueError(
            f'smoothing must be "auto" or the size of the noise, 0 or more, not {amount!r}'
        )
    if not isinstance(robust, (bool, np.bool_)):
        raise ValueError(f"robust must be True or False, not {robust!r}")


def is_pair(data: object) -> bool:
    """Whether this is a pair such as (x, y). No surface has so few as two rows."""
    return isinstance(data, (tuple, list)) and len(data) == 2


def _is_complex(array: np.ndarray) -> bool:
    if array.dtype != object:
        return array.dtype.kind == "c"
    kinds = set(map(type, array.flat))
    return any(issubclass(kind, (complex, np.complexfloating)) for kind in kinds)


def named(rows: np.ndarray) -> str:
    """Some rows of the input, for a message: by their numbers, or as `naming_rows` asks."""
    if namer := _namer.get():
        return namer(rows)
    return f"row{'s' * (len(rows) > 1)} {listed(rows)} (counted from 0)"


@contextmanager
def naming_rows(namer: RowNamer | None) -> Iterator[None]:
    """Let this thread's messages name rows as the user knows them, such as by a file's lines."""
    token = _namer.set(namer)
    try:
        yield
    finally:
        _namer.reset(token)


def listed(numbers: np.ndarray) -> str:
    """The first few numbers, for a message."""
    return ", ".join(f"{n:.12g}" for n in numbers[:8]) + (", …" if len(numbers) > 8 else "")
