"""What the commands that start a Jupyter server share."""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
from typing import NoReturn


def add_server_arguments(parser: argparse.ArgumentParser, program: str) -> None:
    parser.add_argument("--port", type=int, help="the port to serve on, at 127.0.0.1")
    parser.add_argument(
        "--no-browser", action="store_true", help="print the address, and open no browser"
    )
    parser.epilog = f"Other options, written as --name=value, go to {program}."
    parser.set_defaults(server_options=[])


def serve(module: str, options: list[str], arguments: argparse.Namespace) -> NoReturn:
    """Hand this process over to the server, which then gets Ctrl-C and other signals itself."""
    command = [sys.executable, "-m", module, *options, *arguments.server_options]
    command += ["--no-browser"] * arguments.no_browser
    command += [] if arguments.port is None else [f"--port={arguments.port}"]
    sys.stdout.flush()
    if os.name == "nt":  # where exec starts a second process and ends this one
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)
