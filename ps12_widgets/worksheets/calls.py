"""Calling a student's function, which may do anything."""

from __future__ import annotations

import inspect
import traceback
import warnings
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr
from copy import deepcopy
from decimal import Decimal
from io import StringIO
from numbers import Real
from threading import RLock
from typing import Any

import numpy as np
import sympy

from .answers import Unanswered, Unreadable, brief, entries, miscount, plain

_ADVICE = {
    NameError: " Look for a slip in the spelling, or a cell above that has not been run.",
    ZeroDivisionError: " Which of these arguments makes a denominator zero?",
    RecursionError: " The function calls itself without end.",
}
# Two threads that swapped the warning filters and stderr at once would leave them swapped.
_ONE_AT_A_TIME = RLock()


def call_text(function: Any, arguments: Sequence[Any]) -> str:
    name = getattr(function, "__name__", "f").replace("<lambda>", "f")
    return f"{name}({', '.join(map(brief, arguments))})"


def require_function(function: Any, argument_count: int) -> None:
    """Raise unless this is something to call with so many arguments."""
    if function is None or function is ...:
        raise Unanswered
    if not callable(function):
        raise Unreadable(
            f"This exercise needs a function, and got {brief(function)}. "
            "Pass its name alone, with no brackets after it."
        )
    try:
        inspect.signature(function).bind(*range(argument_count))
    except TypeError:
        raise Unreadable(
            f"The function must take {argument_count} arguments: keep its def line as it was given."
        ) from None
    except ValueError:  # Some built-in functions have no signature. Calling them will tell.
        pass


def call(
    function: Callable[..., Any], arguments: Sequence[Any], count: int | None = None
) -> np.ndarray:
    """The floats that a function returns. It gets copies, so it can spoil nothing."""
    try:
        # nbgrader gives no points to a cell that writes to stderr.
        with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"), redirect_stderr(StringIO()):
            parts = entries(result := function(*deepcopy(arguments)))
            if count is not None and len(parts) != count:
                raise Unreadable(miscount(len(parts), count))
            return np.array([_real(plain(part)) for part in parts])
    except (NotImplementedError, Unanswered):
        raise Unanswered("the function returns nothing") from None
    except Unreadable as error:
        said = f"{call_text(function, arguments)} returned {brief(result)}."
        raise Unreadable(f"{said} {error}") from None
    except (Exception, SystemExit) as error:
        raise Unreadable(_failure(function, arguments, error)) from error


def _real(part: Any) -> float:
    exact = isinstance(part, sympy.Expr) and part.is_number and part.is_real
    if not (exact or isinstance(part, Real | Decimal | np.bool_)):
        raise Unreadable("It should return real numbers only.")
    return float(part)


def _failure(function: Any, arguments: Sequence[Any], error: BaseException) -> str:
    home = getattr(getattr(function, "__code__", None), "co_filename", None)
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == home]
    where = f" at the line “{own[-1].line}”" if own and own[-1].line else ""
    advice = _ADVICE.get(type(error), "")
    if isinstance(error, TypeError) and "for ^" in str(error):
        advice = " In Python a power is written **, not ^."
    return (
        f"{call_text(function, arguments)} stopped{where} with "
        f"{type(error).__name__}: {str(error)[:200].rstrip('.')}.{advice}"
    )
