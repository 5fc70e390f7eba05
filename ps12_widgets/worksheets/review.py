"""Checking an author's work on many seeds, before a worksheet is handed out."""

from __future__ import annotations

import os
import re
import traceback
from collections.abc import Iterator, Sequence
from contextlib import chdir, contextmanager
from symtable import symtable
from types import CodeType
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager
from IPython.utils.capture import capture_output

from .notebook import Piece, pieces
from .sources import Source
from .worksheet import Worksheet

_DISPLAY = re.compile(r"\A\s*print\(|Explorer\(|\.watch\(|\.plot\(|plt\.")
_UNSTABLE = "the answer changes from run to run: take all random numbers from draw"
_FAULTS = {
    "solution": "the solution of exercise {} is marked wrong (seed {}). {} {}",
    "student": "exercise {} is marked right while it is left blank (seed {})",
}


def review(worksheet: int | str | os.PathLike[str], seeds: Sequence[int | str]) -> None:
    """Run both versions for each seed, and raise a ValueError that names the first fault's line.

    This runs the author's cells, so call it in a kernel.
    """
    source = Source(worksheet)
    code = [piece for piece in pieces(source, 0) if piece.kind == "code"]
    with chdir(source.folder), capture_output():
        with _located(source, source.key.name):
            setters = dict(enumerate(source.setters(), 1))
            versions = {name: _compiled(source, code, name) for name in ("solution", "student")}
        checks = {number: _check_of(source, code, number) for number in setters}
        for seed in seeds:
            sheet, twin = Worksheet(source.which, seed), Worksheet(source.which, seed)
            for number, setter in setters.items():
                place = f"{source.key.name}, line {setter.__code__.co_firstlineno}"
                with _located(source, place, f" (exercise {number}, seed {seed})"):
                    task = sheet._exercise(number)
                    again = (twin if seed in seeds[:3] else sheet)._exercise(number)
                is_stable = task._matches(task._right, again._right)
                if fault := task._confusion() if is_stable else _UNSTABLE:
                    raise ValueError(f"{place}: in exercise {number}, {fault} (seed {seed})")
            for version, cells in versions.items():
                with _located(source, source.text.name, f" ({version} version, seed {seed})"):
                    _run(cells, sheet)
                for number, verdict in sheet._verdicts.items():
                    if (verdict.state == "right") != (version == "solution"):
                        fault = _FAULTS[version].format(number, seed, *verdict[1:])
                        raise ValueError(f"{checks[number]}: {fault}".strip())


def _check_of(source: Source, code: list[Piece], number: int) -> str:
    """The place of the one cell that earns an exercise's point."""
    places = [f"{source.text.name}, line {p.line}" for p in code if p.exercise == number]
    if len(places) != 1:
        raise ValueError(
            f"{places[1] if places else source.text.name}: exercise {number} needs exactly one "
            f"sheet.check({number}, answer), in a python block of its own"
        )
    return places[0]


def _compiled(source: Source, code: list[Piece], version: str) -> list[CodeType]:
    """The cells, but for those that only show something, as they take the most time."""
    cells: list[CodeType] = []
    needed: set[str] = set()
    for piece in reversed(code):
        text = piece.text if version == "solution" else piece.unsolved(keep_lines=True)
        text = "\n" * (piece.line - 1) + TransformerManager().transform_cell(text)
        names = symtable(text, str(source.text), "exec").get_symbols()
        is_needed = any(name.is_local() and name.get_name() in needed for name in names)
        if is_needed or piece.exercise or not _DISPLAY.search(text):
            cells.insert(0, compile(text, source.text, "exec", dont_inherit=True))
            needed |= set(re.findall(r"\w+", text))
    return cells


def _run(cells: list[CodeType], sheet: Worksheet) -> None:
    names: dict[str, Any] = {"__name__": "__main__"}
    for cell in cells:
        exec(cell, names)  # noqa: S102 (a worksheet is a program that its author asks to run)
        names |= {"sheet": sheet, "seed": sheet._seed}


@contextmanager
def _located(source: Source, place: str, when: str = "") -> Iterator[None]:
    """Report an error by the last of the author's lines that led to it, or else by `place`."""
    try:
        yield
    except (Exception, SystemExit) as error:
        trail = [
            (frame.filename, frame.lineno)
            for step in filter(None, (error, error.__cause__))
            for frame in traceback.extract_tb(step.__traceback__)
        ]
        what = f"{type(error).__name__}: {error}"
        if isinstance(error, SyntaxError):
            trail, what = [*trail, (str(error.filename), error.lineno)], f"SyntaxError: {error.msg}"
        own = {str(path): path.name for path in (source.text, source.key)}
        places = [place, *(f"{own[file]}, line {line}" for file, line in trail if file in own)]
        raise ValueError(f"{places[-1]}: {what}{when}") from error
