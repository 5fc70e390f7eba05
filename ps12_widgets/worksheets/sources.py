"""The two files that a worksheet is written in: its text, NAME.md, and its key, NAME.py.

A key lists ``EXERCISES``, the functions that each set an exercise from a ``Draw``. A student's
numbers depend on the names of the key and of the function.
"""

from __future__ import annotations

import os
import re
import runpy
from collections.abc import Callable, Sequence
from inspect import isfunction
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import unquote

from bs4 import UnicodeDammit

from .draw import Draw

LESSONS = Path(__file__).with_name("lessons")
NAMES = (
    "triangles",
    "hermite",
    "quintic",
    "smoothness",
    "accuracy",
    "terrain",
    "shaping",
    "design",
    "schemes",
    "details",
)
_QUOTED = re.compile(r"""(?=(["'`])(.+?)\1)""")
_LINKED = re.compile(r"\]\(([^)\s]+)")
_IMPORTED = re.compile(r"^ *(?:from|import) (\w+)", re.M)

Item = TypeVar("Item")


def numbered(items: Sequence[Item], number: object, what: str) -> Item:
    """The item with this number, counted from 1."""
    if not isinstance(number, Integral) or not 1 <= int(number) <= len(items):
        raise ValueError(f"there is no {what} {number!r}: they are numbered 1 to {len(items)}")
    return items[int(number) - 1]


def read_text(path: Path) -> str:
    text = UnicodeDammit(path.read_bytes(), user_encodings=["utf-8", "windows-1252"]).unicode_markup
    return (text or "").replace("\r\n", "\n")


class Source:
    """A worksheet's files, from the number of one of the package's or the path of either file.

    Attributes
    ----------
    which : int or str
        The number, or the key's full path.
    label : int or str
        What a notebook passes to ``Worksheet``: the number, or the name of the key beside it.
    """

    def __init__(self, which: int | str | os.PathLike[str]) -> None:
        is_own = isinstance(which, str | os.PathLike)
        path = Path(str(which)) if is_own else LESSONS / numbered(NAMES, which, "worksheet")
        self.name = re.sub(r"\.(md|py)$", "", path.name)
        self.text = path.with_name(f"{self.name}.md").expanduser().absolute()
        self.key, self.folder = self.text.with_suffix(".py"), self.text.parent
        self.which, self.label = (str(self.key), self.key.name) if is_own else (which, which)
        self.notebook_name = f"{self.name}.ipynb" if is_own else f"{which}-{self.name}.ipynb"

    def setters(self) -> Sequence[Callable[[Draw], Any]]:
        """Run the key, and give the functions that set its exercises."""
        if not self.key.is_file():
            raise FileNotFoundError(
                f"{self.key.name} holds the exercises, and is not in {self.folder}"
            )
        found = runpy.run_path(str(self.key)).get("EXERCISES")
        if not (isinstance(found, list | tuple) and found and all(map(isfunction, found))):
            raise ValueError(
                f"{self.key.name} must list its functions, as EXERCISES = [first, second]"
            )
        return found

    def files_named_in(self, text: str) -> dict[str, bytes]:
        """The files in the folder that a text quotes, links to or imports, and that those name.

        Texts and notebooks are left out, as they may hold solutions.
        """
        found, texts = {}, [text]
        for text in texts:
            names = [name for _, name in _QUOTED.findall(text)]
            names += [
                *map(unquote, _LINKED.findall(text)),
                *map("{}.py".format, _IMPORTED.findall(text)),
            ]
            for name in map(os.path.normpath, names):
                is_wanted = not (
                    os.path.isabs(name) or name.startswith("..") or name.endswith((".md", ".ipynb"))
                )
                if is_wanted and name not in found and os.path.isfile(path := self.folder / name):
                    found[name] = path.read_bytes()
                    texts += [read_text(path)] if name.endswith(".py") else []
        return found
