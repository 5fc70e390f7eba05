"""``ps12-widgets app``: the explorers as one Voilà page, for a projector."""

from __future__ import annotations

import argparse
from pathlib import Path

from .serving import add_server_arguments, serve

_RESOURCES = {"metadata": {"name": "ps12-widgets"}}
# Voilà's page links to style sheets on the web. It needs none, and would wait for them.
_POLICY = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline'"
_SETTINGS = {"headers": {"Content-Security-Policy": _POLICY}}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dark", action="store_true", help="use a dark theme")
    add_server_arguments(parser, "Voilà")


def run(arguments: argparse.Namespace) -> int:
    options = [
        str(Path(__file__).with_name("explorers.py")),
        "--Voila.ip=127.0.0.1",
        "--VoilaConfiguration.extension_language_mapping=.py=python",
        "--VoilaConfiguration.language_kernel_mapping=python=python3",
        f"--VoilaConfiguration.resources={_RESOURCES}",
        f"--Voila.tornado_settings={_SETTINGS}",
        "--show_tracebacks=True",
        *["--theme=dark"] * arguments.dark,
    ]
    serve("voila", options, arguments)
