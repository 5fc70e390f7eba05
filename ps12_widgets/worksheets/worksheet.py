"""The object that a worksheet's cells talk to."""

from __future__ import annotations

import os
from collections.abc import Callable
from copy import deepcopy
from numbers import Integral
from typing import Any

from IPython.display import display

from .answers import brief
from .cards import WorksheetCard
from .draw import Draw
from .exercises import Exercise, Function, Verdict
from .sources import Source, numbered

_HEADINGS = {
    "right": "✓ Exercise {} is right.",
    "wrong": "✗ Exercise {} is not right yet.",
    "unanswered": "○ Exercise {} is not yet answered.",
}
_MOST_DRAWS = 50
_LINE_LENGTH = 96


class Worksheet:
    """One student's copy of a worksheet: it hands out their numbers, and checks their answers.

    The notebooks that ``ps12-widgets worksheets`` writes make one of these in their first cells.

    Parameters
    ----------
    number : int, str or path
        One of the package's worksheets, from 1 to 10, or the ``.py`` file of your own.
    seed : int or str
        A student number or a name. The same seed always gives the same numbers. Upper and lower
        case are alike, and spaces at the ends are ignored.

    Examples
    --------
    >>> from ps12_widgets.worksheets import Worksheet
    >>> sheet = Worksheet(3, seed="Ada")
    >>> sheet
    Worksheet 3, seed ada
    """

    def __init__(self, number: int | str | os.PathLike[str], seed: int | str = 0) -> None:
        if not isinstance(seed, Integral | str):
            raise TypeError(f"the seed must be a whole number, or text in quotes, not {seed!r}")
        self._source, self._seed = Source(number), str(seed).strip().casefold()
        self._setters = self._source.setters()
        self._exercises: dict[int, Exercise] = {}
        self._verdicts = {k + 1: Verdict("unanswered", "") for k in range(len(self._setters))}

    def given(self, exercise: int) -> object:
        """Show the student's numbers for an exercise, and return them in the order shown.

        Parameters
        ----------
        exercise : int
            The exercise's number in the worksheet, counted from 1.

        Returns
        -------
        object or tuple
            The value, or a tuple if the exercise gives several. They are copies, so the student
            may change them.

        Examples
        --------
        >>> from ps12_widgets.worksheets import Worksheet
        >>> v1, v2, v3, p = Worksheet(1).given(1)
        Your data (seed 0)
        v1 = (1, 0),  v2 = (5, 0),  v3 = (2, 7),  p = (2, 4)
        """
        given = self._exercise(exercise).given
        lines = [f"{name} = {brief(value)}" for name, value in given.items()]
        if len(together := ",  ".join(lines)) <= _LINE_LENGTH:
            lines = [together]
        display(WorksheetCard("note", "Your data", f"(seed {self._seed})", lines))
        values = deepcopy(tuple(given.values()))
        return values[0] if len(values) == 1 else values

    def check(self, exercise: int, answer: object) -> None:
        """Show whether an answer is right. If it is not, say what is wrong and offer hints.

        Parameters
        ----------
        exercise : int
            The exercise's number in the worksheet, counted from 1.
        answer : number, str, sympy expression, any container of these, or callable
            What the exercise asks for. Text is read as a formula, and is never executed.

        Raises
        ------
        AssertionError
            Only while nbgrader grades or validates, if the answer is wrong or missing.

        Examples
        --------
        >>> from ps12_widgets.worksheets import Worksheet
        >>> Worksheet(1).check(1, "3/28, 9/28, 4/7")
        ✗ Exercise 1 is not right yet. These are the right values, in the wrong order.
        Your answer: 3/28, 9/28, 4/7
        """
        task = self._exercise(exercise)
        state, message, reading = self._verdicts[exercise] = task.mark(answer)
        title = _HEADINGS[state].format(exercise)
        hints = () if state == "right" else task.hints
        display(WorksheetCard(state, title, message, [reading] if reading else [], hints))
        if state != "right" and os.environ.get("NBGRADER_EXECUTION"):
            raise AssertionError(f"{title} {message}")

    def watch(self, exercise: int, rule: Callable[..., object]) -> Any:
        """Make the picture that a student's function draws, be it right or wrong.

        Parameters
        ----------
        exercise : int
            An exercise that has a ``scene``. In the package's worksheets, those ask for a midpoint
            rule: 3 and 5 of worksheet 2, and 4 of worksheet 3.
        rule : callable
            The student's function, as for `check`.

        Returns
        -------
        object
            What the scene returns. The package's are explorers that compare the rule's curve or
            surface with the true spline. Their ``level`` is the number of subdivision steps.

        Examples
        --------
        >>> from ps12_widgets.worksheets import Worksheet
        >>> def averages(f0, d0, f1, d1, h):
        ...     return (f0 + f1) / 2, (d0 + d1) / 2
        >>> explorer = Worksheet(2).watch(3, averages)
        >>> explorer.level = 5
        >>> explorer.close()
        """
        task = self._exercise(exercise)
        if not isinstance(task, Function) or task.scene is None:
            raise ValueError(f"exercise {exercise} has no rule to watch")
        try:
            return task.scene(rule)
        except Exception:
            if task.mark(rule).state != "unanswered":
                raise
            return WorksheetCard("unanswered", "There is a picture here once your function works.")

    def progress(self) -> None:
        """List the exercises, each with the result of its last check.

        Examples
        --------
        >>> from ps12_widgets.worksheets import Worksheet
        >>> Worksheet(1).progress()  # doctest: +ELLIPSIS
        0 of 6 right. Worksheet 1, seed 0.
        ○ Exercise 1 is not yet answered.
        ...
        """
        states = [verdict.state for verdict in self._verdicts.values()]
        right, count = states.count("right"), len(states)
        lines = [_HEADINGS[state].format(number) for number, state in enumerate(states, 1)]
        tone = "right" if right == count else "note"
        display(WorksheetCard(tone, f"{right} of {count} right.", f"{self!r}.", lines))

    def _exercise(self, number: int) -> Exercise:
        setter = numbered(self._setters, number, "exercise")
        if number not in self._exercises:
            draw = Draw(self._seed, f"{self._source.name}/{setter.__name__}")
            # Draw again if a wrong method would happen to give the right answer.
            for _ in range(_MOST_DRAWS):
                if not isinstance(task := setter(draw), Exercise):
                    raise TypeError(f"{setter.__name__} must return Numbers, Exact or Function")
                if not task._confusion():
                    break
            self._exercises[number] = task
        return self._exercises[number]

    def __repr__(self) -> str:
        return f"Worksheet {self._source.label}, seed {self._seed}"
