"""Keeping dates and durations from being taken for plain numbers."""

from __future__ import annotations

import datetime

import numpy as np

_DATES = (datetime.date, np.datetime64)
_DURATIONS = (datetime.timedelta, np.timedelta64)


def refuse_dates(array: np.ndarray, name: str) -> None:
    """Raise a ValueError that says what to write, if the array holds dates or durations.

    NumPy would cast them to counts of whatever unit they happen to be stored in, and NaT to
    -2⁶³. Only the user can say from when to count, and in which unit derivatives are wanted.
    """
    if array.dtype.kind not in "MmO":
        return
    kinds = set(map(type, array.flat)) if array.dtype == object else {array.dtype.type}
    if any(issubclass(kind, _DATES) for kind in kinds):
        held, conversion = "dates", '(t - np.datetime64("2024-01-01")) / np.timedelta64(1, "D")'
        meaning = "days since a start of your choice"
    elif any(issubclass(kind, _DURATIONS) for kind in kinds):
        held, conversion, meaning = "durations", 't / np.timedelta64(1, "s")', "seconds"
    else:
        return
    raise ValueError(
        f"{name} holds {held}, which must first be turned into numbers, in the same way for the "
        f"data and for every query. Write {conversion} for {meaning}; NaT then becomes NaN"
    )
