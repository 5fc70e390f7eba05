"""The three kinds of exercise, and how each marks an answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import combinations
from textwrap import shorten
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import sympy

from ..functions.formula import X, Y
from .answers import (
    Unanswered,
    Unreadable,
    agree,
    brief,
    entries,
    has_decimals,
    miscount,
    read_formula,
    read_number,
    samples,
)
from .calls import call, call_text, require_function

State = Literal["right", "wrong", "unanswered"]
_PLACES = ("first", "second", "third", "fourth")


class Verdict(NamedTuple):
    """How an answer stands, what to tell the student, and the answer as it was understood."""

    state: State
    message: str
    reading: str = ""


@dataclass(eq=False)
class Exercise(ABC):
    """One exercise, with one student's numbers. A subclass reads answers as lists of values."""

    expected: Any
    _: KW_ONLY
    given: Mapping[str, Any] = field(default_factory=dict)
    mistakes: Mapping[str, Any] = field(default_factory=dict)
    hints: Sequence[str] = ()
    moral: str = ""

    _PROMPT = "Replace the dots in the cell above, run it, and run this cell again."

    def __post_init__(self) -> None:
        for name, form in ("given", '{"name": value}'), ("mistakes", '{"what to say": answer}'):
            table = getattr(self, name)
            if not isinstance(table, Mapping) or not all(isinstance(key, str) for key in table):
                raise TypeError(f"{name} must have the form {form}")
        self.hints = [self.hints] if isinstance(self.hints, str) else list(map(str, self.hints))
        self._right = self._values(self.expected)
        self._wrong = {message: self._values(wrong) for message, wrong in self.mistakes.items()}

    def mark(self, answer: Any) -> Verdict:
        """Mark an answer, as a student's ``check`` does.

        Parameters
        ----------
        answer : object
            What the student gives.

        Returns
        -------
        Verdict
            Its ``state`` is "right", "wrong" or "unanswered", and its ``message`` says why.

        Examples
        --------
        >>> from ps12_widgets.worksheets import Numbers
        >>> Numbers(6, mistakes={"Halve it.": 12}).mark(12).message
        'Halve it.'
        """
        try:
            return self._mark(answer)
        except Unanswered:
            return Verdict("unanswered", self._PROMPT)
        except Unreadable as error:
            return Verdict("wrong", str(error))

    def _confusion(self) -> str:
        """Name two that these numbers do not keep apart, of the answer and the usual mistakes."""
        named = {f"the mistake “{message}”": values for message, values in self._wrong.items()}
        pairs = combinations({"the right answer": self._right, **named}.items(), 2)
        alike = (f"{b} cannot be told from {a}" for (a, u), (b, v) in pairs if self._matches(u, v))
        return next(alike, "")

    def _matches(self, values: Sequence[Any], wanted: Sequence[Any]) -> bool:
        return len(values) == len(wanted) and all(map(self._same, values, wanted))

    def _mistake(self, values: Sequence[Any]) -> str:
        return next((text for text, to in self._wrong.items() if self._matches(values, to)), "")

    @abstractmethod
    def _values(self, answer: Any) -> list[Any]:
        """Read an answer, or raise Unanswered or Unreadable."""

    @abstractmethod
    def _same(self, value: Any, wanted: Any) -> bool:
        """Whether one value is right."""

    @abstractmethod
    def _mark(self, answer: Any) -> Verdict:
        """Mark an answer, or raise as `_values` does."""


@dataclass(eq=False)
class _ValueExercise(Exercise):
    """An exercise whose answer is one value or several. Subclasses read and compare values."""

    feedback: Callable[..., str | None] | None = field(default=None, kw_only=True)

    _NEAR: ClassVar[str]

    @abstractmethod
    def _read(self, item: Any) -> Any:
        """Read one part of an answer."""

    @abstractmethod
    def _near(self, value: Any, wanted: Any) -> bool:
        """Whether one value would be right with more digits."""

    def _fault(self, value: Any, wanted: Any) -> str:
        """What is off about one value, as the end of a sentence."""
        if not wanted:
            return "is not right"
        if self._same(-value, wanted):
            return "has the wrong sign"
        for factor in range(2, 13):
            if self._same(value, factor * wanted) or self._same(factor * value, wanted):
                return f"is off by a factor of {factor}"
        return "is too high" if value > wanted else "is too low"

    def _values(self, answer: Any) -> list[Any]:
        return [self._read(item) for item in entries(answer)]

    def _mark(self, answer: Any) -> Verdict:
        items = entries(answer)
        values = self._values(items)
        echoes = (
            str(item).strip() if has_decimals(item) else brief(value)
            for item, value in zip(items, values, strict=True)
        )
        reading = shorten(f"Your answer: {', '.join(echoes)}", 400)
        if self._matches(values, self._right):
            return Verdict("right", self.moral, reading)
        return Verdict("wrong", self._mistake(values) or self._diagnosis(values), reading)

    def _diagnosis(self, values: list[Any]) -> str:
        wanted, count = self._right, len(values)
        if count != len(wanted):
            comma = " Decimals take a point, not a comma." if count > len(wanted) else ""
            return miscount(count, len(wanted)) + comma
        if self.feedback and (message := self.feedback(*values)):
            return message
        if all(map(self._near, values, wanted)):
            return self._NEAR
        if count == 1:
            return f"Your answer {self._fault(values[0], wanted[0])}."
        tallies = [[sum(self._same(v, w) for v in row) for w in wanted] for row in (values, wanted)]
        if tallies[0] == tallies[1]:
            return "These are the right values, in the wrong order."
        remarks = [
            "is right" if self._same(v, w) else self._fault(v, w)
            for v, w in zip(values, wanted, strict=True)
        ]
        if count > len(_PLACES):
            place, remark = next(pair for pair in enumerate(remarks, 1) if pair[1] != "is right")
            return f"Of your {count} values, number {place} is the first to be wrong: it {remark}."
        *first, last = map("the {} {}".format, _PLACES, remarks)
        return f"Of your {count} values, {', '.join(first)} and {last}."


@dataclass(eq=False)
class Numbers(_ValueExercise):
    """An exercise whose answer is one number or several, to a tolerance.

    Parameters
    ----------
    expected : number, or a sequence of numbers
        The right answer.
    given : dict, optional
        The student's data by name. ``Worksheet.given`` shows and returns them in this order.
    mistakes : dict, optional
        For each usual mistake, what to say to it, and the wrong answer that it leads to.
    hints : list of str, optional
        From the gentlest to the most telling. The student opens them one at a time.
    moral : str, optional
        What to say to the right answer.
    feedback : callable, optional
        Gets the numbers of any other wrong answer, one an argument, and returns what to say. If
        it returns None, the student is told which number is too high or too low.
    tolerance : float
        The relative error that is allowed. The default passes three significant digits. Use 0
        for a count.

    Examples
    --------
    >>> from ps12_widgets.worksheets import Numbers
    >>> def area(draw):
    ...     base, height = draw.numbers(2, 3, 9)
    ...     return Numbers(
    ...         base * height / 2,
    ...         given={"base": base, "height": height},
    ...         mistakes={"That is the rectangle's area.": base * height},
    ...     )
    """

    tolerance: float = field(default=5e-3, kw_only=True)

    _NEAR = "That is close. Keep more digits, and round only at the end."

    def _read(self, item: Any) -> float:
        return read_number(item)

    def _same(self, value: float, wanted: float, slack: int = 1) -> bool:
        if wanted == 0:
            return abs(value) < 1e-9
        return abs(value - wanted) <= (slack * self.tolerance + 1e-12) * abs(wanted)

    def _near(self, value: float, wanted: float) -> bool:
        return self._same(value, wanted, slack=8)


class Exact(_ValueExercise):
    """An exercise whose answer is exact: numbers, or expressions in x and y, in any form.

    An answer that has floats in it is right if it is off by their rounding only.

    Parameters
    ----------
    expected : str, int, Fraction, sympy expression, or a sequence of these
        The right answer. Text is read as a formula.
    given, mistakes, hints, moral, feedback : optional
        As for `Numbers`, but that ``feedback`` gets sympy expressions.

    Examples
    --------
    >>> from ps12_widgets.worksheets import Exact
    >>> def slope(draw):
    ...     n = draw.randint(3, 9)
    ...     return Exact(f"{n} x^{n - 1}", given={"n": n}, hints=["Bring the power down."])
    """

    _NEAR = (
        "That is close, but this answer must be exact. Do not round: "
        'write fractions and roots in quotes, as in "1/3" and "sqrt(2)/2".'
    )

    def _read(self, item: Any) -> sympy.Expr:
        return read_formula(item)

    def _same(self, value: sympy.Expr, wanted: sympy.Expr) -> bool:
        return agree(value, wanted)

    def _near(self, value: sympy.Expr, wanted: sympy.Expr) -> bool:
        return agree(value, wanted, 2e-3)

    def _fault(self, value: sympy.Expr, wanted: sympy.Expr) -> str:
        if (found := samples(value)) is None:
            return "is not real and finite everywhere"
        if not wanted.free_symbols:
            if value.free_symbols:
                return "should be a number, with no x or y in it"
            return "is rounded" if self._near(value, wanted) else super()._fault(value, wanted)
        if missing := wanted.free_symbols - value.free_symbols:
            return f"should depend on {' and '.join(sorted(map(str, missing)))}"
        if extra := value.free_symbols - wanted.free_symbols:
            return f"should not depend on {extra.pop()}"
        ours, theirs = found[0], (samples(wanted) or found)[0]
        if agree(-value, wanted):
            return "has the wrong sign"
        if agree(value * theirs, wanted * ours):
            return "has the right form, but is off by a constant factor"
        if agree(value + theirs, wanted + ours):
            return "is off by an added constant"
        if value.is_polynomial(X, Y) and wanted.is_polynomial(X, Y):
            degree, right = (sympy.total_degree(p, X, Y) for p in (value, wanted))
            if degree != right:
                return f"has degree {degree}, and should have degree {right}"
        return _place_of_difference(value, wanted)


def _place_of_difference(value: sympy.Expr, wanted: sympy.Expr) -> str:
    for x, y in ((0, 0), (1, 0), (0, 1), (1, 1), (2, 1)):
        ours, theirs = (formula.subs({X: x, Y: y}) for formula in (value, wanted))
        if ours.is_real and not agree(ours, theirs):
            place = f"x = {x}, y = {y}" if wanted.has(Y) else f"x = {x}"
            return f"is {brief(ours)} at {place}, which is too {'high' if ours > theirs else 'low'}"
    return "is right at the simplest points, but not between them"


@dataclass(eq=False)
class Function(Exercise):
    """An exercise whose answer is a Python function, which must be right to seven digits.

    Parameters
    ----------
    expected : callable
        A right function. It returns a number, or several.
    trials : list of tuple
        The arguments that the functions are tried on. Put first those that are easiest to follow
        by hand, as the student is shown the first that fails.
    mistakes : dict, optional
        For each usual mistake, what to say to it, and a function that makes it.
    given, hints, moral : optional
        As for `Numbers`.
    scene : callable, optional
        Gets the student's function, and returns an explorer or anything else to show. It serves
        ``Worksheet.watch``.

    Examples
    --------
    >>> from ps12_widgets.worksheets import Function
    >>> def midpoint(draw):
    ...     return Function(lambda a, b: (a + b) / 2, trials=[(0, 2), draw.numbers(2)])
    """

    _: KW_ONLY
    trials: Sequence[tuple[Any, ...]]
    scene: Callable[[Any], Any] | None = None

    _PROMPT = "Make your function return its result, and run both cells again."

    def __post_init__(self) -> None:
        self.trials = [trial if isinstance(trial, tuple) else (trial,) for trial in self.trials]
        if not self.trials:
            raise ValueError("trials must list the arguments of at least one call")
        super().__post_init__()

    def _values(self, answer: Any) -> list[np.ndarray]:
        require_function(answer, len(self.trials[0]))
        return [call(answer, trial) for trial in self.trials]

    def _same(self, value: np.ndarray, wanted: np.ndarray) -> bool:
        return value.shape == wanted.shape and bool(_close(value, wanted).all())

    def _mark(self, answer: Any) -> Verdict:
        found = self._values(answer)
        if all(passed := list(map(self._same, found, self._right))):
            return Verdict("right", self.moral, f"Your function passes all {len(passed)} trials")
        row = passed.index(False)
        got, wanted = (
            ", ".join(f"{value:.8g}" for value in table[row] + 0.0)
            for table in (found, self._right)
        )
        example = f"{call_text(answer, self.trials[row])} gave {got}, and should give {wanted}"
        return Verdict("wrong", self._mistake(found) or self._pattern(found, passed), example)

    def _pattern(self, found: list[np.ndarray], passed: list[bool]) -> str:
        """Which trials are right, or which of the values in all of them."""
        row = passed.index(False)
        if len(found[row]) != len(self._right[row]):
            return miscount(len(found[row]), len(self._right[row]))
        is_table = all(len(part) == len(found[0]) <= len(_PLACES) for part in found + self._right)
        if is_table and (always := _close(found, self._right).all(axis=0)).any():
            places = " and ".join(_PLACES[column] for column in np.flatnonzero(~always))
            return f"Look again at the {places} of the values that you return. The rest is right."
        if any(passed):
            return f"It passes {sum(passed)} of {len(passed)} trials. What sets this one apart?"
        return "It does not return the right values yet. Try this case by hand."


def _close(found: Any, wanted: Any) -> np.ndarray:
    return np.isclose(found, wanted, rtol=1e-7, atol=1e-10, equal_nan=True)
