"""The ``ps12-widgets`` command."""

from __future__ import annotations

import argparse
import codecs
import io
import re
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module

from . import __version__

COMMANDS = {
    "lab": "copy the example notebooks to a folder and open JupyterLab there",
    "surface": "fit a smooth surface to the points in a file, and write it",
    "worksheets": "write the classroom worksheets to a folder",
    "app": "serve the explorers as one page, for a projector",
}


_ERROR_HANDLER = "ps12-widgets-plain"
_PLAIN_SIGNS = str.maketrans("−–—×·“”‘’", "---x.\"\"''") | str.maketrans(
    {"≈": "~", "±": "+-", "≤": "<=", "≥": ">=", "→": "->"}
)


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    """Replace what an encoding lacks: "r⁹" becomes "r^9", and "à" becomes "a"."""
    assert isinstance(error, UnicodeEncodeError)
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", error.object[error.start : error.end])
    letters = unicodedata.normalize("NFKD", text).translate(_PLAIN_SIGNS)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return plain.encode("ascii", "backslashreplace").decode(), error.end


@contextmanager
def _printing_in_any_encoding() -> Iterator[None]:
    """Let text be printed where the output is in a legacy code page, as in Windows' pipes."""
    codecs.register_error(_ERROR_HANDLER, _spell_plainly)
    handlers = {s: s.errors for s in (sys.stdout, sys.stderr) if isinstance(s, io.TextIOWrapper)}
    for stream in handlers:
        stream.reconfigure(errors=_ERROR_HANDLER)
    try:
        yield
    finally:
        for stream, handler in handlers.items():
            stream.reconfigure(errors=handler)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its status."""
    with _printing_in_any_encoding():
        return _run(sys.argv[1:] if argv is None else argv)


def _run(argv: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="ps12-widgets", description="C² quintic splines on the Powell-Sabin 12-split."
    )
    parser.add_argument("--version", action="version", version=__version__)
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        if name in argv[:1]:  # only the chosen command's libraries are loaded
            command = import_module(f"{__package__}.commands.{name}")
            command.add_arguments(subparser)
    arguments, rest = parser.parse_known_args(argv)
    if rest and "server_options" not in arguments:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    arguments.server_options = rest
    try:
        return command.run(arguments)
    except (ValueError, OSError) as error:
        print(f"ps12-widgets {arguments.command}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main())
