"""``ps12-widgets worksheets``: the classroom worksheets, with their pictures drawn."""

from __future__ import annotations

import argparse
import os
from pathlib import Path

import nbformat

from ..worksheets.lessons import NAMES
from ..worksheets.notebook import build, file_name
from ..worksheets.running import store_outputs

_NUMBERS = range(1, len(NAMES) + 1)


def _seed(text: str) -> int | str:
    """A number stays a number, unless that would drop its leading zeros."""
    if not text.strip() or not text.isprintable():
        raise argparse.ArgumentTypeError("a seed is a number or a name")
    return int(text) if text.isdecimal() and str(int(text)) == text else text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, help="where to write them; it is made if it is not there"
    )
    parser.add_argument(
        "--solutions",
        action="store_true",
        help="include the answers; nbgrader starts from this version",
    )
    parser.add_argument(
        "--seed",
        type=_seed,
        default=0,
        help="a student's number or name, which picks the data in the exercises (default: 0)",
    )
    parser.add_argument(
        "--only",
        type=int,
        nargs="+",
        choices=_NUMBERS,
        metavar="N",
        help=f"write only these worksheets, from 1 to {len(NAMES)}",
    )


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.expanduser().resolve()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    paths = {number: folder / file_name(number) for number in sorted(arguments.only or _NUMBERS)}
    missing = {number: path for number, path in paths.items() if not os.path.lexists(path)}
    if kept := [path.name for number, path in paths.items() if number not in missing]:
        print(f"Already in {folder}, and left unchanged: {', '.join(kept)}.")
        print("Student and solution versions have the same names, so each needs its own folder.")
    if missing:
        version = "solution" if arguments.solutions else "student"
        print(f"Writing the {version} version to {folder}, and drawing its pictures:", flush=True)
        blank = (build(n, solutions=arguments.solutions, seed=arguments.seed) for n in missing)
        for path, notebook in zip(missing.values(), store_outputs(blank), strict=True):
            text = nbformat.writes(notebook) + "\n"
            with path.open("x", encoding="utf-8") as file:
                file.write(text)
            print(f"  {path.name}", flush=True)
    return 0
