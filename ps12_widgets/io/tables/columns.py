"""Choosing the x, y and z columns of a table, and guessing only where that is safe."""

import operator
import re
import unicodedata
from collections.abc import Sequence

from ..files import shorten

Column = str | int

_ROLES = {
    "x": {"x", "lon", "long", "lng", "longitude", "east", "easting", "eastings"},
    "y": {"y", "lat", "latitude", "north", "northing", "northings"},
    "z": {"z", "value", "values", "f"},
    "id": {"id", "index", "idx", "no", "nr", "number", "row", "fid", "objectid", "station"},
}
_HEIGHTS = re.compile(r"depth|height|elev|alt", re.IGNORECASE)
_AFFIXES = {"coord", "coordinate", "pos", "utm", "point", "m", "km", "mm", "ft", "deg", "dd"}


class ColumnChoiceError(ValueError):
    """The file is readable, but the user must say which columns to take."""


def role(name: str) -> str | None:
    """Return "x", "y", "z" or "id" if a column's name says so, units and letter case aside."""
    words = re.findall(r"[^\W_]+", re.split(r"[(\[]", _folded(name))[0])
    words = [word for word in words if word not in _AFFIXES]
    if words[-1:] == ["id"]:
        return "id"
    return next((key for key, names in _ROLES.items() if " ".join(words) in names), None)


def find(names: Sequence[str], column: Column) -> int:
    """Return the index of a column given by name, or by number counted from 0."""
    if isinstance(column, str):
        for same in (str, _folded):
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


def guess(names: Sequence[str], numeric: Sequence[int], given: dict[str, int]) -> dict[str, int]:
    """Add to the `given` columns those of x, y and z that leave no real choice.

    `numeric` holds the indices of the columns that have numbers in them.
    """
    chosen = dict(given)
    roles = {index: role(names[index]) for index in range(len(names))}
    for axis in "xyz":
        named = [i for i in roles if roles[i] == axis and i not in chosen.values()]
        if axis not in chosen and len(named) == 1:
            chosen[axis] = named[0]
    free = [index for index in numeric if index not in chosen.values()]
    missing = [axis for axis in "xyz" if axis not in chosen]
    if len(free) != len(missing) or any(roles[index] for index in free):
        return chosen
    by_position = chosen | dict(zip(missing, free, strict=True))
    in_order = by_position["x"] < by_position["y"] < by_position["z"]
    if any(_HEIGHTS.match(names[by_position[axis]]) for axis in missing if axis != "z"):
        return chosen
    return by_position if missing == ["z"] or in_order or chosen == given else chosen


def listing(names: Sequence[str]) -> str:
    """Return a sentence that lists the columns with their numbers."""
    shown = [
        f"{index} {shorten(name) if name else '(no name)'}" for index, name in enumerate(names[:40])
    ]
    return f"The columns are {', '.join(shown)}{', …' if len(names) > 40 else ''}."


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
