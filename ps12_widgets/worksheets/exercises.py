"""The three kinds of exercise, and how each marks an answer."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from itertools import combinations, permutations
from typing import Any, Literal, NamedTuple

import numpy as np
import sympy

from ..functions.formula import X, Y
from .answers import (
    Unanswered,
    Unreadable,
    agree,
    brief,
    entries,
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


@dataclass(frozen=True, eq=False)
class Exercise:
    """One exercise, with one student's numbers.

    Attributes
    ----------
    expected
        The right answer.
    given : dict
        The student's numbers, by the names that the worksheet gives them.
    mistakes : dict
        What to say to a usual mistake -> the answer that it leads to.
    hints : list of str
        From the gentlest to the most telling.
    moral : str
        What to take away from the right answer.
    """

    expected: Any
    _: KW_ONLY
    given: Mapping[str, Any] = field(default_factory=dict)
    mistakes: Mapping[str, Any]
    hints: Sequence[str]
    moral: str

    _PROMPT = "Replace the dots in the cell above, run it, and run this cell again."

    def mark(self, answer: Any) -> Verdict:
        try:
            return self._mark(answer)
        except Unanswered:
            return Verdict("unanswered", self._PROMPT)
        except Unreadable as error:
            return Verdict("wrong", str(error))

    def is_telling(self) -> bool:
        """Whether these numbers keep the right answer and each usual mistake apart."""
        return True

    def _mark(self, answer: Any) -> Verdict:
        raise NotImplementedError


class _ValueExercise(Exercise):
    """An exercise whose answer is one value or a tuple. Subclasses read and compare values."""

    _NEAR: str

    def _read(self, item: Any) -> Any:
        raise NotImplementedError

    def _same(self, value: Any, wanted: Any) -> bool:
        raise NotImplementedError

    def _near(self, value: Any, wanted: Any) -> bool:
        raise NotImplementedError

    def _fault(self, value: Any, wanted: Any) -> str:
        """What is off about one value, as the end of a sentence."""
        if wanted == 0:
            return "is not right"
        if self._same(-value, wanted):
            return "has the wrong sign"
        factor = Fraction(float(value / wanted)).limit_denominator(12)
        if abs(factor) != 1 and 0 < abs(factor.numerator) <= 12:
            scaled = wanted * factor.numerator / factor.denominator
            if self._same(value, scaled) and 1 in (abs(factor.numerator), factor.denominator):
                return f"is off by a factor of {max(factor, 1 / factor, key=abs)}"
        return "is too high" if value > wanted else "is too low"

    def _values(self, answer: Any) -> list[Any]:
        count = len(self.expected) if isinstance(self.expected, tuple) else 1
        return [self._read(item) for item in entries(answer, count)]

    def _matches(self, values: Sequence[Any], wanted: Sequence[Any]) -> bool:
        return all(map(self._same, values, wanted))

    def is_telling(self) -> bool:
        answers = map(self._values, [self.expected, *self.mistakes.values()])
        return not any(self._matches(*pair) for pair in combinations(answers, 2))

    def _mark(self, answer: Any) -> Verdict:
        values, wanted = self._values(answer), self._values(self.expected)
        shown = (float(f"{v:.8g}") if isinstance(v, float) else v for v in values)
        reading = ", ".join(map(brief, shown))
        if self._matches(values, wanted):
            return Verdict("right", self.moral, reading)
        return Verdict("wrong", self._diagnosis(values, wanted), reading)

    def _diagnosis(self, values: list[Any], wanted: list[Any]) -> str:
        for message, mistake in self.mistakes.items():
            if self._matches(values, self._values(mistake)):
                return message
        if all(map(self._near, values, wanted)):
            return self._NEAR
        if len(values) == 1:
            return f"Your answer {self._fault(values[0], wanted[0])}."
        if any(self._matches(order, wanted) for order in permutations(values)):
            return "These are the right values, in the wrong order."
        remarks = [
            f"the {place} {'is right' if self._same(v, w) else self._fault(v, w)}"
            for place, v, w in zip(_PLACES, values, wanted, strict=False)
        ]
        return f"Of your {len(values)} values, {', '.join(remarks[:-1])} and {remarks[-1]}."


@dataclass(frozen=True, eq=False)
class Numbers(_ValueExercise):
    """Numbers to a relative tolerance; by default, to three significant digits."""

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
    """Exact numbers, or expressions in x and y, in any equivalent form."""

    _NEAR = (
        "That is close, but this answer must be exact. Python rounds 1/3 to a decimal; "
        'in quotes, "1/3" and "sqrt(2)/2" stay exact.'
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
        pairs = list(zip(found, samples(wanted) or (), strict=True))
        if agree(-value, wanted):
            return "has the wrong sign"
        if np.ptp([a / b for a, b in pairs]) < 1e-30:
            return "has the right form, but is off by a constant factor"
        if np.ptp([a - b for a, b in pairs]) < 1e-30:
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


@dataclass(frozen=True, eq=False)
class Function(Exercise):
    """A function that the student writes, tried on some arguments. So are `mistakes`.

    Attributes
    ----------
    trials : list of tuple
        The arguments, with those that are easiest to follow by hand first.
    scene : callable, optional
        Makes an explorer that is driven by the student's function.
    """

    _: KW_ONLY
    trials: Sequence[tuple[Any, ...]]
    scene: Callable[[Any], Any] | None = None

    _PROMPT = "Make your function return its result, and run both cells again."

    def _mark(self, answer: Any) -> Verdict:
        require_function(answer, len(self.trials[0]))
        count = np.size(self.expected(*self.trials[0]))

        def results(function: Callable[..., Any]) -> np.ndarray:
            return np.array([call(function, trial, count) for trial in self.trials])

        def close(function: Callable[..., Any]) -> np.ndarray:
            return np.isclose(found, results(function), rtol=1e-7, atol=1e-10, equal_nan=True)

        found = results(answer)
        if (right := close(self.expected)).all():
            return Verdict("right", self.moral, f"passes all {len(self.trials)} trials")
        row = int(right.all(axis=1).argmin())
        got, wanted = (
            ", ".join(f"{value:.8g}" for value in table[row] + 0.0)
            for table in (found, results(self.expected))
        )
        example = f"{call_text(answer, self.trials[row])} gave {got}, and should give {wanted}"
        for message, mistake in self.mistakes.items():
            if close(mistake).all():
                return Verdict("wrong", message, example)
        return Verdict("wrong", _pattern(right), example)


def _pattern(right: np.ndarray) -> str:
    """Which trials (rows) and which results (columns) are right."""
    if (always := right.all(axis=0)).any():
        places = " and ".join(_PLACES[column] for column in np.flatnonzero(~always))
        return f"Look again at the {places} of the values that you return. The rest is right."
    if passed := right.all(axis=1).sum():
        return f"It passes {passed} of {len(right)} trials. What is special about this one?"
    return "It does not return the right values yet. Try this case by hand."
