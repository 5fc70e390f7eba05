"""The ``ps12-widgets`` command."""

from __future__ import annotations

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module

from . import __version__

COMMANDS = {
    "lab": "copy the example notebooks to a folder and open JupyterLab there",
    "surface": "fit a smooth surface to the points in a file, and write it",
    "worksheets": "write the classroom worksheets to a folder",
    "app": "serve the explorers as one page, for a projector",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or those of the process, and return its status."""
    argv = sys.argv[1:] if argv is None else argv
    if isinstance(sys.stdout, io.TextIOWrapper):  # it may lack "²", as Windows' pipes do
        sys.stdout.reconfigure(errors="backslashreplace")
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
