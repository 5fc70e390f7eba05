"""What the commands that start a Jupyter server share."""

from __future__ import annotations

import argparse

from traitlets.config import Application


def add_server_arguments(parser: argparse.ArgumentParser, program: str) -> None:
    parser.add_argument("--port", type=int, help="the port to serve on, at 127.0.0.1")
    parser.add_argument(
        "--no-browser", action="store_true", help="print the address, and open no browser"
    )
    parser.epilog = f"Other options, written as --name=value, go to {program}."
    parser.set_defaults(server_options=[])


def serve(server: type[Application], ours: dict[str, object], arguments: argparse.Namespace) -> int:
    """Run the server in this process, so that it gets Ctrl-C itself and can end its kernels.

    Of ``ours``, a setting is left out if it is None or if the user has given it too.
    """
    given = {_setting_name(option) for option in arguments.server_options}
    ours = {**ours, "port": arguments.port}
    options = [
        f"--{name}={value}"
        for name, value in ours.items()
        if value is not None and _setting_name(name) not in given
    ]
    options += ["--no-browser"] * arguments.no_browser
    server.launch_instance([*options, *arguments.server_options])
    return 0


def _setting_name(option: str) -> str:
    """``root_dir`` for ``--ServerApp.root_dir=notes``, and for its short forms."""
    name = option.partition("=")[0].rpartition(".")[2].lstrip("-").replace("-", "_")
    return name.replace("notebook_dir", "root_dir")
