"""An explorer's state, and a change that is proposed to it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple


def same(a: object, b: object) -> bool:
    """Whether two values are one object, or equal numbers, strings, tuples or dicts."""
    if a is not b and isinstance(a, int | float | str | tuple | dict):
        with suppress(ValueError):  # They hold arrays.
            return type(a) is type(b) and bool(a == b)
    return a is b


class State(Mapping[str, Any]):
    """All that an explorer shows, as named values that never change. Read them as attributes.

    It holds each trait's value, whatever else the explorer works out from those, and these:

    Attributes
    ----------
    refusal : str
        Why the last change was refused. The next change that is accepted empties it.
    refused : tuple of RefusedText
        The text that stands in a box although it was refused.
    warning : str
        What is wrong with the surface that is shown. It stays until the explorer empties it.
    by_user : frozenset of str
        The names of the values that the user has given so far, in code or with a control.
    """

    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(values)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"The state has no {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A state never changes; use state.but({name}=...)")

    def __getitem__(self, name: str) -> Any:
        return vars(self)[name]

    def __iter__(self) -> Iterator[str]:
        return iter(vars(self))

    def __len__(self) -> int:
        return len(vars(self))

    def but(self, **values: Any) -> State:
        """Give a state with these values, and the rest as in this one."""
        return State(vars(self) | values)

    def asking(self, values: Mapping[str, Any]) -> State:
        """Give this state with values that the user asks for."""
        return self.but(refusal="", by_user=self.by_user.union(values), **values)

    def refusing(self, reason: str, typed: RefusedText | None) -> State:
        """Give this state with the reason for a refusal, which typed text keeps with it."""
        if typed is None:
            return self.but(refusal=reason)
        others = (text for text in self.refused if text[:2] != typed[:2])
        return self.but(refusal="", refused=(typed._replace(reason=reason), *others))

    def changed_since(self, old: State) -> set[str]:
        """Name the values that the old state lacks, or in which it differs."""
        before = vars(old)
        return {k for k, v in vars(self).items() if k not in before or not same(v, before[k])}


class RefusedText(NamedTuple):
    """What was typed for the value ``name``, in the box with this label, and why it was refused."""

    name: str
    label: str
    text: str
    reason: str = ""


class Change(NamedTuple):
    """What an explorer's ``_next`` decides on.

    Attributes
    ----------
    old : State
        The state before. It is empty, and so false, while the explorer is being made.
    new : State
        The old state with the values that are asked for.
    given : set of str
        The names of those values, changed or not; at first, of the constructor's keywords. A
        value that does not fit is refused if it is given, and has to follow if it is not.
    gesture : hashable
        The same for all the steps of one drag, and None for a change that stands alone.
    start : State
        The state before the gesture's first edit, or else ``old``.
    """

    old: State
    new: State
    given: set[str]
    gesture: Hashable
    start: State

    def alters(self, *names: str) -> bool:
        """Whether any of these values changes. At first they all do."""
        return any(k not in self.old or not same(self.new[k], self.old[k]) for k in names)
