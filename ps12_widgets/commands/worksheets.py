"""``ps12-widgets worksheets``: classroom worksheets, checked and with their pictures drawn."""

from __future__ import annotations

import argparse
import os
import shlex
from pathlib import Path

from ..worksheets.publishing import publish, start
from ..worksheets.sources import NAMES, Source, numbered

_NUMBERS = range(1, len(NAMES) + 1)


def _seed(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise argparse.ArgumentTypeError("a seed is a number or a name")
    return text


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
    own = parser.add_mutually_exclusive_group()
    own.add_argument(
        "--new",
        action="store_true",
        help="start a worksheet of your own: '--new mine' writes mine.md and mine.py",
    )
    own.add_argument(
        "--from",
        action="append",
        dest="own",
        metavar="FILE",
        help="write your own worksheet, such as mine.md, and not the package's; repeat it for more",
    )


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.expanduser().resolve()
    if arguments.new:
        source = start(arguments.folder)
        print(
            f"Wrote {source.text.name} and {source.key.name} in {source.folder}. Next:\n"
            f"  ps12-widgets worksheets handout --from {shlex.quote(os.path.relpath(source.text))}"
        )
        return 0
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, not a folder")
    offered = arguments.own or _NUMBERS
    chosen = [numbered(offered, n, "worksheet") for n in sorted({*(arguments.only or [])})]
    names = {worksheet: Source(worksheet).notebook_name for worksheet in chosen or offered}
    missing = [worksheet for worksheet, name in names.items() if not os.path.lexists(folder / name)]
    if kept := [name for worksheet, name in names.items() if worksheet not in missing]:
        print(f"Already in {folder}, and left unchanged: {', '.join(kept)}.")
        print("Give each version a folder of its own, or empty this one to write it again.")
    if missing:
        version = "solution" if arguments.solutions else "student"
        print(f"Checking the {version} version, and writing it to {folder}:", flush=True)
        for files in publish(missing, folder, arguments.solutions, arguments.seed):
            print(" ", ", ".join(files), flush=True)
    return 0
