"""``ps12-widgets lab``: the examples in JupyterLab."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from jupyterlab.labapp import LabApp

from .._assets import asset_folder
from .serving import add_server_arguments, serve

FIRST_NOTEBOOK = "tour.ipynb"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("ps12-examples"),
        help="where the example notebooks are copied (default: %(default)s)",
    )
    add_server_arguments(parser, "JupyterLab")


def copy_examples(folder: Path) -> list[Path]:
    """Copy the examples that the folder lacks, and return them."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    copied = []
    for source in sorted(asset_folder("examples").glob("*.ipynb")):
        if not os.path.lexists(target := folder / source.name):
            with target.open("xb") as file:
                file.write(source.read_bytes())
            copied.append(target)
    return copied


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder.expanduser().resolve()
    copied = copy_examples(folder)
    print(
        f"Copied {len(copied)} notebooks to {folder}; any that were there are unchanged.",
        flush=True,
    )
    # The examples' kernel "python3" must be this Python, whatever else is registered as that.
    places = [str(Path(sys.prefix, "share", "jupyter")), os.environ.get("JUPYTER_PATH")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, places))
    settings = {
        "ServerApp.root_dir": folder,
        "LabApp.default_url": f"/lab/tree/{FIRST_NOTEBOOK}",
        "ServerApp.allow_root": True,  # Root is the usual user of a container.
    }
    return serve(LabApp, settings, arguments)
