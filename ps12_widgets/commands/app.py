"""``ps12-widgets app``: the explorers as one Voilà page, for a projector."""

from __future__ import annotations

import argparse
from pathlib import Path
from secrets import token_hex
from typing import Any

from jupyter_server.serverapp import ServerApp
from voila.app import Voila

from .serving import add_server_arguments, serve

# Voilà's page links to style sheets on the web. It needs none, and would wait for them.
_POLICY = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline'"


class ProjectorServer(Voila):
    """Voilà on this Python, which answers to the same host names as JupyterLab would."""

    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        # With nowhere to look for registered kernels, "python3" is the Python that runs this.
        self.kernel_spec_manager.kernel_dirs = []
        # A page that closes can end its kernel only with this cookie, which Voilà does not set.
        cookie = f"_xsrf={token_hex()}; Path=/; SameSite=Strict"
        return settings | {
            "allow_remote_access": ServerApp(ip=self.ip).allow_remote_access,
            "headers": {"Content-Security-Policy": _POLICY, "Set-Cookie": cookie},
        }


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dark", action="store_true", help="use a dark theme")
    add_server_arguments(parser, "Voilà")


def run(arguments: argparse.Namespace) -> int:
    settings = {
        "Voila.notebook_path": Path(__file__).with_name("explorers.py"),
        "Voila.ip": "127.0.0.1",
        "VoilaConfiguration.extension_language_mapping": ".py=python",
        "VoilaConfiguration.resources": {"metadata": {"name": "ps12-widgets"}},
        "show_tracebacks": True,
        "theme": "dark" if arguments.dark else None,
    }
    return serve(ProjectorServer, settings, arguments)
