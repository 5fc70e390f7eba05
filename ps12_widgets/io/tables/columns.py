"""Choosing the x, y and z columns of a table, and guessing only where that is safe."""

from __future__ import annotations

import operator
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..files import shorten
from .cells import CONVINCING_ROWS
from .names import find_axes, folded, is_date, is_height, may_be_identifier, role
from .table import DataTable

Column = str | int


class ColumnChoiceError(ValueError):
    """The file is readable, but the user must say which columns to take."""


@dataclass
class ColumnChoice:
    """The columns to take.

    Attributes
    ----------
    columns : dict
        The index of each of "x", "y" and "z" that was given or can be guessed.
    has_values : bool
        False if the table holds nothing but places and their names.
    assumptions : list of str
        The guesses that the user should hear of.
    """

    columns: dict[str, int]
    has_values: bool = True
    assumptions: list[str] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        """The axes that the user still has to choose."""
        return [axis for axis in ("xyz" if self.has_values else "xy") if axis not in self.columns]


@np.errstate(over="ignore")
def choose_columns(
    table: DataTable, x: Column | None = None, y: Column | None = None, z: Column | None = None
) -> ColumnChoice:
    """Add to the columns that are given those that leave no real choice."""
    given = {
        axis: find(table.names, column)
        for axis, column in zip("xyz", (x, y, z), strict=True)
        if column is not None
    }
    if table.matrix_shape:
        across, down = table.names[:2]
        swapped = role(down) == "x" or role(across) == "y" or find_axes([across, down]) == (1, 0, 0)
        swapped = given.get("x", 1 - given.get("y", int(not swapped))) == 1
        return ColumnChoice({"x": int(swapped), "y": int(not swapped), "z": 2} | given)
    choice = ColumnChoice(dict(given), has_values=len(table.names) != 2 or z is not None)
    if len(table.names) == 2 and not any(table.names) and not table.doubts.north_first:
        choice.columns = {"x": 0, "y": 1} | given
        return choice
    _choose_by_name(table, choice)
    if choice.missing == ["z"] and _holds_only_identifiers(table, choice):
        choice.has_values = False
    elif choice.missing:
        _choose_by_place(table, choice, given)
    return choice


def _choose_by_name(table: DataTable, choice: ColumnChoice) -> None:
    chosen, given = choice.columns, dict(choice.columns)
    roles = list(map(role, table.names))
    for axis in "xyz":
        named = [i for i, found in enumerate(roles) if found == axis and i not in chosen.values()]
        if axis not in chosen and len(named) == 1:
            chosen[axis] = named[0]
    if "x" in chosen and "y" in chosen:
        return
    taken = {chosen.get("z", -1)} | (set(range(len(roles))) - set(table.numeric))
    axes = find_axes(table.names, taken)
    if axes and all(chosen.get(axis, at) == at for axis, at in (("x", axes.x), ("y", axes.y))):
        chosen.update(x=axes.x, y=axes.y)
        # After a column of values, as in "T,N,E", single letters are hardly compass points.
        before = [i for i in table.numeric if i < min(axes[:2]) and not roles[i]]
        follows_values = len(table.names[axes.x]) == 1 and any(
            not _is_identifier(table, i) for i in before
        )
        if (axes.in_doubt or follows_values) and not given.keys() & {"x", "y"}:
            choice.assumptions.append(_taken(table, {"x": axes.x, "y": axes.y}))


def _holds_only_identifiers(table: DataTable, choice: ColumnChoice) -> bool:
    """Whether the other columns only name or number the points."""
    others = [i for i in range(len(table.names)) if i not in choice.columns.values()]
    numeric = [i for i in others if i in table.numeric]
    if not numeric:
        return any(_has_identifier_name(table, i) for i in others)
    if all(_is_identifier(table, i) for i in numeric):
        return True
    first = numeric[0]
    leads = len(numeric) == 1 and first < min(choice.columns.values())
    if leads and _counts(table, first) and not is_height(table.names[first]):
        choice.assumptions.append(
            f"took {table.title(first)}, which counts the rows, as point numbers. "
            "If it holds the values, choose it as z"
        )
        return True
    return False


def _choose_by_place(table: DataTable, choice: ColumnChoice, given: dict[str, int]) -> None:
    chosen, missing = choice.columns, choice.missing
    free = [index for index in table.numeric if index not in chosen.values()]
    if len(free) > len(missing):  # Spreadsheets store a date as a number of days.
        free = [index for index in free if not is_date(table.names[index])]
    if len(free) != len(missing) or not choice.has_values:
        return
    if any(role(table.names[i]) or _is_identifier(table, i) for i in free):
        return
    guessed = dict(zip(missing, free, strict=True))
    places = {axis: index for axis, index in guessed.items() if axis != "z"}
    x, y, z = ((chosen | guessed)[axis] for axis in "xyz")
    if places and not (x < y < z or chosen == given):
        return
    if places and table.doubts.north_first:
        return
    if any(is_height(table.names[index]) for index in places.values()):
        return
    counting = [index for index in guessed.values() if _counts(table, index)]
    if "x" in places and x in counting and table.numbers(x)[0] in (0, 1):
        return  # A first column that counts the rows is an identifier, whatever it is called.
    chosen.update(guessed)
    if counting or any(table.names[index] for index in places.values()):
        remark = f", though {table.title(counting[0])} counts the rows" if counting else ""
        choice.assumptions.append(_taken(table, guessed, remark))


def _taken(table: DataTable, columns: dict[str, int], remark: str = "") -> str:
    parts = [f"{table.title(index)} as {axis}" for axis, index in columns.items()]
    return f"took {', '.join(parts)}{remark}; to be sure, choose the columns yourself"


def _has_identifier_name(table: DataTable, column: int) -> bool:
    return role(table.names[column]) == "id" or may_be_identifier(table.names[column])


def _is_identifier(table: DataTable, column: int) -> bool:
    """Whether a column is named like point numbers, and holds whole ones, distinct or in order."""
    if not _has_identifier_name(table, column):
        return False
    numbers = _known_numbers(table, column)
    is_orderly = (np.diff(numbers) >= 0).all() or len(np.unique(numbers)) == len(numbers)
    return bool(is_orderly and (numbers == np.trunc(numbers)).all())


def _known_numbers(table: DataTable, column: int) -> np.ndarray:
    """Return a column's numbers without its gaps, or none at all if it holds other text."""
    try:
        numbers = table.numbers(column)
    except ValueError:
        return np.empty(0)
    return numbers[~np.isnan(numbers)]


def _counts(table: DataTable, column: int) -> bool:
    """Whether a column runs through consecutive whole numbers."""
    numbers = _known_numbers(table, column)
    enough = len(numbers) >= CONVINCING_ROWS
    return enough and numbers[0].is_integer() and bool((np.diff(numbers) == 1).all())


def find(names: Sequence[str], column: Column) -> int:
    """Return the index of a column given by name, or by number counted from 0."""
    if isinstance(column, str):
        for same in (str, folded, lambda name: folded(name).lstrip("#%! ")):
            found = [index for index, name in enumerate(names) if same(name) == same(column)]
            if len(found) == 1:
                return found[0]
            if found:
                raise ColumnChoiceError(
                    f"several columns are named {column!r}: give a number. {listing(names)}"
                )
        if not re.fullmatch(r"-?\d{1,9}", column):
            hint = ""
            if not column.isascii():
                hint = " If the names look garbled, set encoding to the file's code page."
            raise ColumnChoiceError(f"no column is named {column!r}. {listing(names)}{hint}")
        column = int(column)
    index = operator.index(column)
    if not -len(names) <= index < len(names):
        raise ColumnChoiceError(f"there is no column {index}. {listing(names)}")
    return index % len(names)


def listing(names: Sequence[str]) -> str:
    """Return a sentence that lists the columns with their numbers."""
    shown = [
        f"{index} {shorten(name) if name else '(no name)'}" for index, name in enumerate(names[:40])
    ]
    return f"The columns are {', '.join(shown)}{', …' if len(names) > 40 else ''}."
